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
	output wire [8:0]  v_driver,
	output wire [5:0]  fast,
	output wire [4:0]  afe_control,
	output wire [4:0]  auxiliary,
	input  wire [11:0] afe_data,
	input  wire        trigger,

	output wire        pix_clk,
	output wire [20:0] pixel_bus
);
	// The VCO runs at 533 to 1066 MHz, and at 2^DIVQ times the phase clock.
	localparam DIVQ = $clog2((533_000_000 - 1) / (8 * PIXEL_HZ) + 1);
	localparam FILTER = PIXEL_HZ < 8_500_000 ? 1 : PIXEL_HZ < 13_000_000 ? 2 : 3;

	wire      phase_clk, clk, locked, miso, sda_pull;
	reg [2:0] slot = 0;

	SB_PLL40_CORE #(
		.FEEDBACK_PATH("SIMPLE"), .DIVR(4'd0), .DIVF((7'd4 << DIVQ) - 7'd1),
		.DIVQ(DIVQ[2:0]), .FILTER_RANGE(FILTER[2:0])
	) pll (
		.REFERENCECLK(oscillator), .PLLOUTGLOBAL(phase_clk), .LOCK(locked),
		.RESETB(1'b1), .BYPASS(1'b0));

	// The PLL has no output at an eighth. check_timing.py allows for this one's lag.
	always @(posedge phase_clk)
		slot <= slot + 1;

	SB_GB pixel_clock (.USER_SIGNAL_TO_GLOBAL_BUFFER(slot[2]), .GLOBAL_BUFFER_OUTPUT(clk));

	// Inverted, so that it rises in the middle of the data.
	SB_IO #(.PIN_TYPE(6'b010001)) forwarded_clock (
		.PACKAGE_PIN(pix_clk), .OUTPUT_CLK(clk), .D_OUT_0(1'b0), .D_OUT_1(1'b1));

	ccd_head_pins #(.REF_HZ(REF_HZ)) head (
		.clk(clk), .phase_clk(phase_clk), .ref_clk(ref_clk), .reset_n(reset_n && locked),
		.spi_cs_n(spi_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi), .spi_miso(miso),
		.i2c_scl(i2c_scl), .i2c_sda(i2c_sda), .i2c_sda_pull(sda_pull),
		.v_driver(v_driver), .fast(fast), .afe_control(afe_control), .auxiliary(auxiliary),
		.afe_data(afe_data), .trigger(trigger), .pixel_bus(pixel_bus));

	assign spi_miso = spi_cs_n ? 1'bz : miso;
	assign i2c_sda = sda_pull ? 1'b0 : 1'bz;
endmodule

`default_nettype wire
