// SPDX-License-Identifier: GPL-2.0
// A small FIFO in one clock domain.
`default_nettype none

module ccd_fifo #(
	parameter WIDTH = 8,
	parameter DEPTH_BITS = 4
) (
	input  wire             clk,
	input  wire             reset,
	input  wire             push,
	input  wire [WIDTH-1:0] write_data,
	output wire             full,
	input  wire             pop,
	output wire [WIDTH-1:0] read_data,
	output wire             valid
);
	localparam [DEPTH_BITS:0] LAP = 1 << DEPTH_BITS;

	reg [WIDTH-1:0]    memory [0:(1 << DEPTH_BITS) - 1];
	reg [DEPTH_BITS:0] written = 0, taken = 0;

	assign full = written == (taken ^ LAP);
	assign valid = written != taken;
	assign read_data = memory[taken[DEPTH_BITS-1:0]];

	always @(posedge clk) begin
		if (push && !full) begin
			memory[written[DEPTH_BITS-1:0]] <= write_data;
			written <= written + 1;
		end
		if (pop && valid)
			taken <= taken + 1;
		if (reset) begin
			written <= 0;
			taken <= 0;
		end
	end
endmodule

`default_nettype wire
