// SPDX-License-Identifier: GPL-2.0
// A stand-alone timing FPGA: an iCE40 HX8K between the camera head and a host
// that has a capture core.
`default_nettype none

module ccd_ice40 #(
	parameter PIXEL_HZ = 18_000_000,
	parameter REF_HZ = 12_000_000
) (
	// Twice the pixel clock, because the PLL takes nothing under 10 MHz
	input  wire        oscillator,
	// From an oscillator of its own
	input  wire        ref_clk,
	input  wire        reset_n,

	input  wire        spi_cs_n,
	input  wire        spi_sck,
	input  wire        spi_mosi,
	output wire        spi_miso,
	input  wire        i2c_scl,
	inout  wire        i2c_sda,

	// ccd_head_pins names the bits.
	inout  wire [8:0]  v_driver,
	inout  wire [5:0]  fast,
	inout  wire [4:0]  afe_control,
	inout  wire [4:0]  auxiliary,
	input  wire [11:0] afe_data,
	input  wire        trigger,

	output wire        pix_clk,
	output wire [20:0] pixel_bus
);
	wire clk, unused_locked, miso, sda_pull;

	ccd_ice40_head #(.PIXEL_HZ(PIXEL_HZ), .REF_HZ(REF_HZ)) head (
		.oscillator(oscillator), .ref_clk(ref_clk), .reset_n(reset_n),
		.clk(clk), .locked(unused_locked),
		.spi_cs_n(spi_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi), .spi_miso(miso),
		.i2c_scl(i2c_scl), .i2c_sda(i2c_sda), .i2c_sda_pull(sda_pull),
		.v_driver(v_driver), .fast(fast), .afe_control(afe_control), .auxiliary(auxiliary),
		.afe_data(afe_data), .trigger(trigger), .pixel_bus(pixel_bus), .pix_ready(1'b1));

	// Inverted, so that it rises in the middle of the data.
	SB_IO #(.PIN_TYPE(6'b010001)) forwarded_clock (
		.PACKAGE_PIN(pix_clk), .OUTPUT_CLK(clk), .D_OUT_0(1'b0), .D_OUT_1(1'b1));

	assign spi_miso = spi_cs_n ? 1'bz : miso;
	assign i2c_sda = sda_pull ? 1'b0 : 1'bz;
endmodule

`default_nettype wire
