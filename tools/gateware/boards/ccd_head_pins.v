// SPDX-License-Identifier: GPL-2.0
// What every board top needs: the timing core, its output stage, and pins to
// the camera head that float until the driver has set their polarity.
`default_nettype none

module ccd_head_pins #(
	parameter REF_HZ = 12_000_000
) (
	input  wire        clk,
	input  wire        phase_clk,
	input  wire        ref_clk,
	input  wire        reset_n,

	input  wire        spi_cs_n,
	input  wire        spi_sck,
	input  wire        spi_mosi,
	output wire        spi_miso,
	input  wire        i2c_scl,
	input  wire        i2c_sda,
	output wire        i2c_sda_pull,

	// XSUB, XSG3B, XSG3A, XSG1B, XSG1A, XV4 to XV1
	output wire [8:0]  v_driver,
	// DATACLK, SHD, SHP, RG, H2, H1
	output wire [5:0]  fast,
	// SDATA, SCK, SL, PBLK, CLPOB
	output wire [4:0]  afe_control,
	// SYNC, STROBE, SUB_BIAS, SHUTTER, AMP_LOW
	output wire [4:0]  auxiliary,
	input  wire [11:0] afe_data,
	input  wire        trigger,

	// Run, field, frame, line, valid, data
	output wire [20:0] pixel_bus
);
	localparam TICKS_IN_8_US = REF_HZ / 125_000;

	wire        drive;
	wire [47:0] waves;
	wire [8:0]  v_levels;
	wire [5:0]  fast_levels;
	wire [4:0]  afe_levels, auxiliary_levels;

	ccd_timing #(.PULSE_TICKS(TICKS_IN_8_US)) core (
		.clk(clk), .ref_clk(ref_clk), .reset_n(reset_n),
		.spi_cs_n(spi_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi), .spi_miso(spi_miso),
		.i2c_scl(i2c_scl), .i2c_sda(i2c_sda), .i2c_sda_pull(i2c_sda_pull),
		.drive(drive), .xv(v_levels[3:0]), .xsg(v_levels[7:4]), .xsub(v_levels[8]),
		.waves(waves), .clpob(afe_levels[0]), .pblk(afe_levels[1]),
		.afe_sl(afe_levels[2]), .afe_sck(afe_levels[3]), .afe_sdata(afe_levels[4]),
		.afe_data({afe_data, 4'b0}), .trigger(trigger),
		.amp_low(auxiliary_levels[0]), .shutter(auxiliary_levels[1]),
		.sub_bias(auxiliary_levels[2]), .strobe(auxiliary_levels[3]),
		.sync(auxiliary_levels[4]),
		.pix_data(pixel_bus[15:0]), .pix_valid(pixel_bus[16]), .pix_line(pixel_bus[17]),
		.pix_frame(pixel_bus[18]), .pix_field(pixel_bus[19]), .pix_run(pixel_bus[20]));

	ccd_timing_cdc_phases phases (
		.clk(clk), .waves(waves), .phase_clk(phase_clk), .pins(fast_levels));

	assign v_driver = drive ? v_levels : 9'bz;
	assign fast = drive ? fast_levels : 6'bz;
	assign afe_control = drive ? afe_levels : 5'bz;
	assign auxiliary = drive ? auxiliary_levels : 5'bz;
endmodule

`default_nettype wire
