// SPDX-License-Identifier: GPL-2.0
// A Yosys techmap rule. Each step of a proof is an instant, and a clock wire
// says whether that clock has an edge then. The solver picks the wires freely,
// so it tries every ratio, phase and stop of the clocks.
`default_nettype none

(* techmap_celltype = "$dff" *)
module clocks_as_ticks #(
	parameter WIDTH = 1,
	parameter CLK_POLARITY = 1,
	parameter [WIDTH-1:0] _TECHMAP_WIREINIT_Q_ = 0
) (
	input  wire             CLK,
	input  wire [WIDTH-1:0] D,
	output wire [WIDTH-1:0] Q
);
	wire _TECHMAP_FAIL_ = !CLK_POLARITY;
	wire [WIDTH-1:0] _TECHMAP_REMOVEINIT_Q_ = {WIDTH{1'b1}};
	// Flattening drops the initial value of a wire that a proof joins.
	(* init = _TECHMAP_WIREINIT_Q_ *) wire [WIDTH-1:0] state;

	\$ff #(.WIDTH(WIDTH)) flop (.D(CLK ? D : state), .Q(state));

	assign Q = state;
endmodule

`default_nettype wire
