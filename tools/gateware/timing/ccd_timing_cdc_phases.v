// SPDX-License-Identifier: GPL-2.0
// Clock crossing, between related clocks: the output stage. It plays each
// pixel's eight-slot waveforms during the next pixel. phase_clk is eight times
// clk, from the same PLL, with a rising edge on each of clk's.
`default_nettype none

module ccd_timing_cdc_phases #(
	parameter PINS = 6
) (
	input  wire              clk,
	input  wire [8*PINS-1:0] waves,

	input  wire              phase_clk,
	output wire [PINS-1:0]   pins
);
	reg       toggle = 0;
	reg [1:0] toggle_seen = 0;
	reg [4:0] countdown = 0;

	always @(posedge clk)
		toggle <= !toggle;

	// The waveforms are taken a whole pixel after they changed, less one slot.
	always @(posedge phase_clk) begin
		toggle_seen <= {toggle_seen[0], toggle};
		countdown <= {countdown[3:0], ^toggle_seen};
	end

	genvar pin;
	generate
		for (pin = 0; pin < PINS; pin = pin + 1) begin : outputs
			reg [7:0] slots = 0;
			reg       level = 0;

			always @(posedge phase_clk) begin
				slots <= countdown[4] ? waves[8*pin +: 8] : slots >> 1;
				level <= slots[0];
			end

			assign pins[pin] = level;
		end
	endgenerate
endmodule

`default_nettype wire
