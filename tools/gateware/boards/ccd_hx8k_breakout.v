// SPDX-License-Identifier: GPL-2.0
// A whole camera's gateware on Lattice's iCE40-HX8K breakout board: the timing
// core and the SPI capture core, on two chip selects of one SPI bus.
`default_nettype none

module ccd_hx8k_breakout #(
	parameter PIXEL_HZ = 18_000_000
) (
	// Twice the pixel clock, because the PLL takes nothing under 10 MHz
	input  wire        oscillator,
	// The board's own 12 MHz oscillator
	input  wire        ref_clk,
	input  wire        reset_n,

	input  wire        spi_sck,
	input  wire        spi_mosi,
	output wire        spi_miso,
	input  wire        timing_cs_n,
	input  wire        capture_cs_n,
	// Active low, so that an unconfigured FPGA's pull-up asks for nothing
	output wire        ready_n,
	// The timing core may be on I2C instead.
	input  wire        i2c_scl,
	inout  wire        i2c_sda,

	// ccd_head_pins names the bits.
	inout  wire [8:0]  v_driver,
	inout  wire [5:0]  fast,
	inout  wire [4:0]  afe_control,
	inout  wire [4:0]  auxiliary,
	input  wire [11:0] afe_data,
	input  wire        trigger
);
	wire        clk, timing_miso, capture_miso, sda_pull, pix_ready, ready;
	wire [20:0] pixel_bus;
	reg  [31:0] pix_time = 0;

	ccd_ice40_head #(.PIXEL_HZ(PIXEL_HZ), .REF_HZ(12_000_000)) head (
		.oscillator(oscillator), .ref_clk(ref_clk), .reset_n(reset_n), .clk(clk),
		.locked(), .spi_cs_n(timing_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi),
		.spi_miso(timing_miso),
		.i2c_scl(i2c_scl), .i2c_sda(i2c_sda), .i2c_sda_pull(sda_pull),
		.v_driver(v_driver), .fast(fast), .afe_control(afe_control), .auxiliary(auxiliary),
		.afe_data(afe_data), .trigger(trigger),
		.pixel_bus(pixel_bus), .pix_ready(pix_ready));

	always @(posedge clk)
		pix_time <= pix_time + 1;

	ccd_spi_capture capture (
		.pix_clk(clk), .pix_data(pixel_bus[15:0]), .pix_valid(pixel_bus[16]),
		.pix_line(pixel_bus[17]), .pix_frame(pixel_bus[18]), .pix_field(pixel_bus[19]),
		.pix_run(pixel_bus[20]), .pix_ready(pix_ready), .pix_time(pix_time),
		.spi_cs_n(capture_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi),
		.spi_miso(capture_miso), .ready(ready));

	wire miso = capture_cs_n ? timing_miso : capture_miso;

	assign spi_miso = timing_cs_n && capture_cs_n ? 1'bz : miso;
	assign i2c_sda = sda_pull ? 1'b0 : 1'bz;
	assign ready_n = !ready;
endmodule

`default_nettype wire
