// SPDX-License-Identifier: GPL-2.0
// Clock crossing: independent bits, or a Gray code, through two flip-flops.
`default_nettype none

module ccd_cdc_sync #(
	parameter WIDTH = 1
) (
	input  wire             clk,
	input  wire [WIDTH-1:0] in,
	output wire [WIDTH-1:0] out
);
	(* ASYNC_REG = "TRUE" *) reg [WIDTH-1:0] first = 0;
	(* ASYNC_REG = "TRUE" *) reg [WIDTH-1:0] second = 0;

	always @(posedge clk) begin
		second <= first;
		first <= in;
	end

	assign out = second;
endmodule

`default_nettype wire
