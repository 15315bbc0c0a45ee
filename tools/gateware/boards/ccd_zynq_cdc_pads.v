// SPDX-License-Identifier: GPL-2.0
// Clock crossing, between related clocks: the Zynq's six fast pads. Each has a
// serialiser that plays four levels in a tick of phase_clk, which makes 32 phases.
`default_nettype none

module ccd_zynq_cdc_pads (
	// At 1, 8 and 16 times the pixel clock, from one MMCM
	input  wire        clk,
	input  wire        phase_clk,
	input  wire        serial_clk,
	input  wire        locked,

	output wire        take_waves,
	input  wire [23:0] levels,
	input  wire        drive,
	output wire [5:0]  pads,
	inout  wire [5:0]  pins
);
	reg       toggle = 0;
	reg [1:0] toggle_seen = 0;
	reg [3:0] countdown = 0;
	wire      ready;

	always @(posedge clk)
		toggle <= !toggle;

	// The waveforms are taken at the sixth tick, since the serialisers take about two.
	always @(posedge phase_clk) begin
		countdown <= {countdown[2:0], ^toggle_seen};
		toggle_seen <= {toggle_seen[0], toggle};
	end

	assign take_waves = countdown[3];

	ccd_cdc_sync lock_sync (.clk(phase_clk), .in(locked), .out(ready));

	genvar pin;
	generate
		for (pin = 0; pin < 6; pin = pin + 1) begin : serialisers
			wire level, floats;

			OSERDESE2 #(
				.DATA_RATE_OQ("DDR"), .DATA_WIDTH(4),
				.DATA_RATE_TQ("BUF"), .TRISTATE_WIDTH(1)
			) serialiser (
				.CLK(serial_clk), .CLKDIV(phase_clk), .RST(!ready), .OCE(1'b1), .TCE(1'b1),
				.D1(levels[4*pin]), .D2(levels[4*pin + 1]),
				.D3(levels[4*pin + 2]), .D4(levels[4*pin + 3]), .OQ(level),
				// In reset it gives a low level, which an inverting board must not get.
				.T1(!drive || !ready), .TQ(floats));

			IOBUF pad (.I(level), .T(floats), .O(pads[pin]), .IO(pins[pin]));
		end
	endgenerate
endmodule

`default_nettype wire
