// SPDX-License-Identifier: GPL-2.0
// Stands in for the iCE40's PLL. It does not multiply: give it the phase clock.
`default_nettype none

module SB_PLL40_CORE #(
	parameter FEEDBACK_PATH = "",
	parameter [3:0] DIVR = 0,
	parameter [6:0] DIVF = 0,
	parameter [2:0] DIVQ = 0,
	parameter [2:0] FILTER_RANGE = 0
) (
	input  wire REFERENCECLK,
	input  wire RESETB,
	input  wire BYPASS,
	output wire PLLOUTGLOBAL,
	output wire LOCK
);
	// The real one would make the phase clock from a quarter of it.
	localparam IS_TIMES_FOUR = {25'b0, DIVF} + 1 == 4 * ({28'b0, DIVR} + 1) << DIVQ;

	assign PLLOUTGLOBAL = REFERENCECLK;
	assign LOCK = RESETB && !BYPASS && FEEDBACK_PATH == "SIMPLE" && IS_TIMES_FOUR &&
		      FILTER_RANGE != 0;
endmodule

`default_nettype wire
