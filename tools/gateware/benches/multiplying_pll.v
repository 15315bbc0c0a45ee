// SPDX-License-Identifier: GPL-2.0
// Stands in for the iCE40's PLL in a netlist, and multiplies as its dividers say.
`default_nettype none

module multiplying_pll #(
	parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0
) (
	input  wire REFERENCECLK,
	input  wire RESETB,
	input  wire BYPASS,
	output bit  PLLOUTGLOBAL,
	output bit  LOCK
);
	localparam int FACTOR = (DIVF + 1) / (DIVR + 1) >> DIVQ;

	real began = 0, period = 0;

	always @(posedge REFERENCECLK) begin
		period = began == 0 ? 0 : $realtime - began;
		began = $realtime;
		LOCK = period != 0 && RESETB && !BYPASS && FEEDBACK_PATH == "SIMPLE" &&
		       FILTER_RANGE != 0;
		PLLOUTGLOBAL = LOCK;
		repeat (LOCK ? 2 * FACTOR - 1 : 0)
			#(period / 2 / FACTOR) PLLOUTGLOBAL = !PLLOUTGLOBAL;
	end
endmodule

`default_nettype wire
