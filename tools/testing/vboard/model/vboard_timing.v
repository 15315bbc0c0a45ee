// SPDX-License-Identifier: GPL-2.0
// The virtual board's timing core. Ports are packed so that the C side has few
// to touch.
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
	wire [95:0] sixteenths;
	wire [18:0] slow_pins;
	wire        drive, sdata_drive;

	// The phases are the iCE40's. One build serves every pixel clock, so I2C is
	// set for the slowest. The stall is 3.5 to 9.7 us.
	ccd_timing #(.PHASES(16), .CLK_HZ(6_500_000), .STALL_TICKS(63)) timing (
		.clk(clk), .host_clk(host_clk), .ref_clk(ref_clk),
		.pulse_ticks(pulse_ticks), .reset_n(inputs[0]),
		.pads({pads[24:14], sdata_drive ? pads[13] : inputs[8], pads[12:0]}),
		.spi_cs_n(inputs[1]), .spi_sck(inputs[2]), .spi_mosi(inputs[3]),
		.spi_miso(spi_miso),
		.i2c_scl(inputs[4]), .i2c_sda(inputs[5] && !i2c_sda_pull),
		.i2c_sda_pull(i2c_sda_pull), .trigger(inputs[6]),
		.slow_pins(slow_pins), .drive(drive),
		.waves(sixteenths), .afe_sdata_drive(sdata_drive), .afe_data(afe_data),
		.pix_ready(inputs[7]),
		.pix_data(pixel_bus[15:0]), .pix_valid(pixel_bus[16]), .pix_line(pixel_bus[17]),
		.pix_frame(pixel_bus[18]), .pix_field(pixel_bus[19]), .pix_run(pixel_bus[20]));

	assign pins = {!sdata_drive, drive, slow_pins};
	assign phases = 16;
	assign waves = {16'b0, sixteenths[95:80], 16'b0, sixteenths[79:64],
			16'b0, sixteenths[63:48], 16'b0, sixteenths[47:32],
			16'b0, sixteenths[31:16], 16'b0, sixteenths[15:0]};
endmodule

`default_nettype wire
