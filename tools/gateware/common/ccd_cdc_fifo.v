// SPDX-License-Identifier: GPL-2.0
// Clock crossing: a FIFO with Gray-coded pointers. It has no reset, since the
// writer's clock may be absent; the reader empties it instead.
`default_nettype none

module ccd_cdc_fifo #(
	parameter WIDTH = 8,
	parameter DEPTH_BITS = 4
) (
	input  wire             write_clk,
	input  wire             push,
	input  wire [WIDTH-1:0] write_data,
	output wire             full,

	input  wire             read_clk,
	input  wire             pop,
	output reg  [WIDTH-1:0] read_data,
	output reg              valid
);
	localparam [DEPTH_BITS:0] LAP = 3 << (DEPTH_BITS - 1);

	reg  [WIDTH-1:0]    memory [0:(1 << DEPTH_BITS) - 1];
	reg  [DEPTH_BITS:0] written = 0, written_gray = 0;
	reg  [DEPTH_BITS:0] taken = 0, taken_gray = 0;
	wire [DEPTH_BITS:0] written_seen, taken_seen;
	wire [DEPTH_BITS:0] written_next = written + 1;
	wire [DEPTH_BITS:0] taken_next = taken + 1;

	initial valid = 0;

	ccd_cdc_sync #(.WIDTH(DEPTH_BITS + 1)) written_sync (
		.clk(read_clk), .in(written_gray), .out(written_seen));
	ccd_cdc_sync #(.WIDTH(DEPTH_BITS + 1)) taken_sync (
		.clk(write_clk), .in(taken_gray), .out(taken_seen));

	assign full = written_gray == (taken_seen ^ LAP);

	always @(posedge write_clk)
		if (push && !full) begin
			memory[written[DEPTH_BITS-1:0]] <= write_data;
			written <= written_next;
			written_gray <= written_next ^ (written_next >> 1);
		end

	always @(posedge read_clk)
		if (pop || !valid) begin
			valid <= taken_gray != written_seen;
			if (taken_gray != written_seen) begin
				read_data <= memory[taken[DEPTH_BITS-1:0]];
				taken <= taken_next;
				taken_gray <= taken_next ^ (taken_next >> 1);
			end
		end
endmodule

`default_nettype wire
