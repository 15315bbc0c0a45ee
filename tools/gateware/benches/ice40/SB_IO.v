// SPDX-License-Identifier: GPL-2.0
// Stands in for an iCE40 pad with a plain input, and an output on both edges
// that can float. Each level is taken at the edge that begins it.
`default_nettype none

module SB_IO #(
	parameter [5:0] PIN_TYPE = 0
) (
	inout  wire PACKAGE_PIN,
	input  wire OUTPUT_ENABLE,
	input  wire OUTPUT_CLK,
	input  wire CLOCK_ENABLE,
	input  wire D_OUT_0,
	input  wire D_OUT_1,
	output wire D_IN_0
);
	reg level = 0;

	always @(posedge OUTPUT_CLK or negedge OUTPUT_CLK)
		if (CLOCK_ENABLE)
			level <= OUTPUT_CLK ? D_OUT_0 : D_OUT_1;

	assign PACKAGE_PIN = OUTPUT_ENABLE && PIN_TYPE == 6'b1000_01 ? level : 1'bz;
	assign D_IN_0 = PACKAGE_PIN;
endmodule

`default_nettype wire
