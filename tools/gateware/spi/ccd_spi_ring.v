// SPDX-License-Identifier: GPL-2.0
// Keeps the ring's accounts and carries out the host's commands. A block stays
// in the ring until the host asks for the next, so a damaged one can be read again.
//
//	| count: the last block | backlog          | free |
//	^ start                                    ^ head
`default_nettype none
`include "ccd_spi_regs.vh"

module ccd_spi_ring #(
	parameter DEPTH = 6144,
	parameter BITS = $clog2(DEPTH)
) (
	input  wire            clk,
	input  wire            pix_run,
	input  wire [31:0]     pix_time,
	output reg             pix_ready,

	output wire            capturing,
	output reg  [13:0]     width,
	input  wire            push,
	input  wire            flush,
	input  wire            too_short,
	input  wire            too_long,
	output wire            store,
	output reg  [BITS-1:0] head,

	// A command waits while request and acknowledge differ.
	input  wire            request,
	input  wire [1:0]      operation,
	input  wire [15:0]     wanted_sequence,
	input  wire [13:0]     length,
	input  wire [13:0]     new_width,
	output reg             acknowledge,

	// The answer, which holds still until the next command
	output reg             enabled,
	output reg             running,
	output reg  [3:0]      faults,
	output reg  [15:0]     block_sequence,
	output reg  [BITS-1:0] start,
	output reg  [13:0]     count,
	output reg  [13:0]     backlog,
	output reg  [31:0]     answered_at,

	output reg             has_news
);
	localparam [1:0]  WAIT = 0, MEASURE = 1, ANSWER = 2;
	localparam [14:0] SIZE = DEPTH;

	reg [1:0]  step = WAIT;
	// Words from start: to head, and to the last one that the encoder flushed
	reg [13:0] held = 0, urgent = 0;
	reg [13:0] threshold = 0;
	reg [3:0]  live_faults = 0;
	reg        was_running = 0;

	wire arrives = step == WAIT && request != acknowledge;
	wire starts = arrives && operation == `CCDS_OP_START;
	wire advances = arrives && operation == `CCDS_OP_READ &&
			wanted_sequence == block_sequence + 16'd1;
	wire full = held == SIZE[13:0];
	wire [13:0] freed = advances ? count : 0;
	wire [13:0] now_held = held - freed + {13'b0, store};
	wire [13:0] taken = operation != `CCDS_OP_READ ? 0 : held < length ? held : length;
	wire [14:0] block_end = {{15 - BITS{1'b0}}, start} + {1'b0, count};

	initial begin
		{acknowledge, enabled, has_news, width, head, start, count, block_sequence} = 0;
		pix_ready = 1;
	end

	assign capturing = enabled && live_faults == 0 && !starts;
	assign store = capturing && push && !full && !too_short && !too_long;

	always @(posedge clk) begin
		held <= now_held;
		if (store)
			head <= head == SIZE[BITS-1:0] - 1'b1 ? 0 : head + 1;
		if (store && flush)
			urgent <= now_held;
		else
			urgent <= urgent > freed ? urgent - freed : 0;

		was_running <= pix_run;
		if (capturing) begin
			live_faults[`CCDS_FAULT_OVERFLOW] <= push && full;
			live_faults[`CCDS_FAULT_SHORT] <= too_short;
			live_faults[`CCDS_FAULT_LONG] <= too_long;
			live_faults[`CCDS_FAULT_STOPPED] <= was_running && !pix_run;
		end

		pix_ready <= !capturing || {1'b0, held} + {1'b0, width} <= SIZE - `CCDS_MARGIN;
		has_news <= enabled &&
			    (held - count >= threshold || urgent > count || live_faults != 0);

		if (advances) begin
			block_sequence <= wanted_sequence;
			start <= block_end[BITS-1:0] - (block_end >= SIZE ? SIZE[BITS-1:0] : 0);
		end
		if (starts) begin
			{held, urgent, head, start, block_sequence, live_faults} <= 0;
			enabled <= 1;
			width <= new_width;
			threshold <= length;
		end
		if (arrives && operation == `CCDS_OP_STOP)
			enabled <= 0;

		case (step)
		WAIT:
			if (arrives)
				step <= MEASURE;
		MEASURE: begin
			count <= taken;
			backlog <= held - taken;
			faults <= live_faults;
			running <= pix_run;
			answered_at <= pix_time;
			step <= ANSWER;
		end
		default: begin
			acknowledge <= request;
			step <= WAIT;
		end
		endcase
	end
endmodule

`default_nettype wire
