// SPDX-License-Identifier: GPL-2.0
// What every board top needs: the timing core, its output stage, and pins to
// the camera head that float until the driver has set their polarity. The six
// fast pins go through the top's own serialisers.
`default_nettype none

module ccd_head_pins #(
	parameter PIXEL_HZ = 18_000_000,
	parameter REF_HZ = 12_000_000,
	parameter PHASES = 16
) (
	input  wire        clk,
	// See ccd_timing_cdc_phases.
	input  wire        phase_clk,
	input  wire        take_waves,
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
	inout  wire [8:0]  v_driver,
	// SDATA, SCK, SL, PBLK, CLPOB
	inout  wire [4:0]  afe_control,
	// SYNC, STROBE, SUB_BIAS, SHUTTER, AMP_LOW
	inout  wire [4:0]  auxiliary,
	// DATACLK, SHD, SHP, RG, H2, H1. They must float while drive is low.
	output wire [6*PHASES/8-1:0] fast_levels,
	input  wire [5:0]  fast_pads,
	output wire        drive,
	// A byte-wide bus takes the top eight.
	input  wire [11:0] afe_data,
	input  wire        trigger,

	// Run, field, frame, line, valid, data
	output wire [20:0] pixel_bus,
	input  wire        pix_ready
);
	localparam TICKS_IN_8_US = REF_HZ / 125_000;

	wire [6*PHASES-1:0] waves;
	wire [8:0]          v_levels;
	wire [4:0]          afe_levels, auxiliary_levels;
	wire                sdata_drive;

	ccd_timing #(.CLK_HZ(PIXEL_HZ), .PHASES(PHASES), .STALL_TICKS(TICKS_IN_8_US)) core (
		.clk(clk), .host_clk(clk), .ref_clk(ref_clk),
		.pulse_ticks(TICKS_IN_8_US[9:0]), .reset_n(reset_n),
		.spi_cs_n(spi_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi), .spi_miso(spi_miso),
		.i2c_scl(i2c_scl), .i2c_sda(i2c_sda), .i2c_sda_pull(i2c_sda_pull),
		.pads({fast_pads, auxiliary, afe_control, v_driver}),
		.slow_pins({auxiliary_levels, afe_levels, v_levels}), .drive(drive), .waves(waves),
		.afe_sdata_drive(sdata_drive), .afe_data({afe_data, 4'b0}), .trigger(trigger),
		.pix_data(pixel_bus[15:0]), .pix_valid(pixel_bus[16]), .pix_line(pixel_bus[17]),
		.pix_frame(pixel_bus[18]), .pix_field(pixel_bus[19]), .pix_run(pixel_bus[20]),
		.pix_ready(pix_ready));

	ccd_timing_cdc_phases #(.PHASES(PHASES)) phases (
		.waves(waves), .phase_clk(phase_clk), .take(take_waves), .levels(fast_levels));

	assign v_driver = drive ? v_levels : 9'bz;
	assign afe_control[3:0] = drive ? afe_levels[3:0] : 4'bz;
	assign afe_control[4] = drive && sdata_drive ? afe_levels[4] : 1'bz;
	assign auxiliary = drive ? auxiliary_levels : 5'bz;
endmodule

`default_nettype wire
