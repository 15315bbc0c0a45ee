// SPDX-License-Identifier: GPL-2.0
// The virtual board with a timing core of version 1.0, which has fewer ports.
`default_nettype none

module vboard_timing (
	input  wire         clk,
	input  wire         host_clk,
	input  wire         ref_clk,
	// Ticks of ref_clk in 8 us
	input  wire [9:0]   pulse_ticks,
	// See enum fpga_input, enum pin and enum pixel_bus.
	input  wire [8:0]   inputs,
	output wire [20:0]  pins,
	output wire [20:0]  pixel_bus,
	// The level at each pad while it floats: the slow pins, then the six fast
	input  wire [24:0]  pads,
	// 32 bits for each fast pin, of which the lowest "phases" count
	output wire [191:0] waves,
	output wire [5:0]   phases,
	input  wire [15:0]  afe_data,
	output wire         spi_miso,
	output wire         i2c_sda_pull
);
	wire [47:0] eighths;
	wire        unused = ^{host_clk, pulse_ticks, pads, inputs[8:7]};

	// With one pixel period to a tick, this is 3.7 to 9.8 us.
	ccd_timing #(.PULSE_TICKS(66)) timing (
		.clk(clk), .ref_clk(ref_clk), .reset_n(inputs[0]),
		.spi_cs_n(inputs[1]), .spi_sck(inputs[2]), .spi_mosi(inputs[3]),
		.spi_miso(spi_miso),
		.i2c_scl(inputs[4]), .i2c_sda(inputs[5] && !i2c_sda_pull),
		.i2c_sda_pull(i2c_sda_pull), .trigger(inputs[6]),
		.xv(pins[3:0]), .xsg(pins[7:4]), .xsub(pins[8]), .clpob(pins[9]),
		.pblk(pins[10]), .afe_sl(pins[11]), .afe_sck(pins[12]), .afe_sdata(pins[13]),
		.amp_low(pins[14]), .shutter(pins[15]), .sub_bias(pins[16]),
		.strobe(pins[17]), .sync(pins[18]), .drive(pins[19]),
		.waves(eighths), .afe_data(afe_data),
		.pix_data(pixel_bus[15:0]), .pix_valid(pixel_bus[16]), .pix_line(pixel_bus[17]),
		.pix_frame(pixel_bus[18]), .pix_field(pixel_bus[19]), .pix_run(pixel_bus[20]));

	assign pins[20] = 0;
	assign phases = 8;
	assign waves = {24'b0, eighths[47:40], 24'b0, eighths[39:32], 24'b0, eighths[31:24],
			24'b0, eighths[23:16], 24'b0, eighths[15:8], 24'b0, eighths[7:0]};
endmodule

`default_nettype wire
