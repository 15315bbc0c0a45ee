// SPDX-License-Identifier: GPL-2.0
// The head's side of any iCE40 top: the clocks, the timing core, and fast pins
// that move on both edges of the phase clock, which makes 16 phases.
`default_nettype none

module ccd_ice40_head #(
	parameter PIXEL_HZ = 18_000_000,
	parameter REF_HZ = 12_000_000
) (
	// Twice the pixel clock, because the PLL takes nothing under 10 MHz
	input  wire        oscillator,
	// From an oscillator of its own
	input  wire        ref_clk,
	input  wire        reset_n,
	output wire        clk,
	output wire        locked,

	input  wire        spi_cs_n,
	input  wire        spi_sck,
	input  wire        spi_mosi,
	output wire        spi_miso,
	input  wire        i2c_scl,
	input  wire        i2c_sda,
	output wire        i2c_sda_pull,

	// ccd_head_pins names the bits. These four go straight to the top's ports.
	inout  wire [8:0]  v_driver,
	inout  wire [5:0]  fast,
	inout  wire [4:0]  afe_control,
	inout  wire [4:0]  auxiliary,
	input  wire [11:0] afe_data,
	input  wire        trigger,

	output wire [20:0] pixel_bus,
	input  wire        pix_ready
);
	// The VCO runs at 533 to 1066 MHz, and at 2^DIVQ times the phase clock.
	localparam DIVQ = $clog2((533_000_000 - 1) / (8 * PIXEL_HZ) + 1);
	localparam FILTER = PIXEL_HZ < 8_500_000 ? 1 : PIXEL_HZ < 13_000_000 ? 2 : 3;
	localparam [5:0] DDR_OUTPUT_WITH_ENABLE = 6'b1000_01;

	wire        phase_clk, drive;
	wire [11:0] fast_levels;
	wire [5:0]  fast_pads;
	reg  [2:0]  tick = 0;
	reg         take_waves = 0;

	SB_PLL40_CORE #(
		.FEEDBACK_PATH("SIMPLE"), .DIVR(4'd0), .DIVF((7'd4 << DIVQ) - 7'd1),
		.DIVQ(DIVQ[2:0]), .FILTER_RANGE(FILTER[2:0])
	) pll (
		.REFERENCECLK(oscillator), .PLLOUTGLOBAL(phase_clk), .LOCK(locked),
		.RESETB(1'b1), .BYPASS(1'b0));

	// The PLL has no output at an eighth. clk rises as the count turns 4, and the
	// waveforms are taken seven ticks later, which check_timing.py relies on.
	always @(posedge phase_clk) begin
		take_waves <= tick == 1;
		tick <= tick + 1;
	end

	SB_GB pixel_clock (.USER_SIGNAL_TO_GLOBAL_BUFFER(tick[2]), .GLOBAL_BUFFER_OUTPUT(clk));

	ccd_head_pins #(.PIXEL_HZ(PIXEL_HZ), .REF_HZ(REF_HZ), .PHASES(16)) pins (
		.clk(clk), .phase_clk(phase_clk), .take_waves(take_waves), .ref_clk(ref_clk),
		.reset_n(reset_n && locked),
		.spi_cs_n(spi_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi), .spi_miso(spi_miso),
		.i2c_scl(i2c_scl), .i2c_sda(i2c_sda), .i2c_sda_pull(i2c_sda_pull),
		.v_driver(v_driver), .afe_control(afe_control), .auxiliary(auxiliary),
		.fast_levels(fast_levels), .fast_pads(fast_pads), .drive(drive),
		.afe_data(afe_data), .trigger(trigger),
		.pixel_bus(pixel_bus), .pix_ready(pix_ready));

	genvar pin;
	generate
		for (pin = 0; pin < 6; pin = pin + 1) begin : pads
			// The pad takes its second level half a tick after its first.
			reg second = 0;

			always @(negedge phase_clk)
				second <= fast_levels[2*pin + 1];

			SB_IO #(.PIN_TYPE(DDR_OUTPUT_WITH_ENABLE)) pad (
				.PACKAGE_PIN(fast[pin]), .OUTPUT_ENABLE(drive),
				.OUTPUT_CLK(phase_clk), .CLOCK_ENABLE(1'b1),
				.D_OUT_0(fast_levels[2*pin]), .D_OUT_1(second), .D_IN_0(fast_pads[pin]));
		end
	endgenerate
endmodule

`default_nettype wire
