// SPDX-License-Identifier: GPL-2.0
// Runs the program. Only STEP takes time: while one step holds the pins, the
// instructions up to the next run at one a clock. If they outlast the step, it
// is held longer.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_sequencer (
	input  wire        clk,
	input  wire        reset,

	input  wire        start,
	input  wire        stop,
	input  wire        commit,
	input  wire        cancel,
	input  wire        faulted,
	input  wire        sub,
	output reg         running,
	output reg         bank,
	output reg         pending,
	output wire        bad_instruction,

	output wire        fetch,
	output reg         fetch_bank,
	output reg  [8:0]  fetch_address,
	input  wire [31:0] instruction,

	input  wire        triggered,
	input  wire        trigger_held,
	output wire        use_trigger,
	input  wire        afe_busy,
	output wire        load_afe,
	output wire        load_subs,
	output wire        load_tag,

	// The operands of the step in force, and what came with it
	output reg  [27:15] step,
	output reg  [5:0]  events,
	output reg  [2:0]  levels
);
	reg [8:0]  pc = 0;
	reg [14:0] clocks_left = 0;
	reg [5:0]  next_events = 0;
	reg [2:0]  next_levels = 0;
	reg [27:0] tally = 0;
	reg        stopping = 0;

	// The innermost call is in registers, its callers on the stack.
	reg [2:0]  depth = 0;
	reg [8:0]  return_to = 0, routine = 0;
	reg [18:0] repeats = 0;
	reg [36:0] stack [0:`CCDT_STACK_DEPTH - 1];

	wire [3:0] code = running ? instruction[`CCDT_OP_WORD_CODE] : 0;
	wire [1:0] caller = depth[1:0] - 1;
	wire step_due = clocks_left == 0;
	wire pulsing = |step[`CCDT_OP_STEP_GATES] || sub;
	wire calls = instruction[`CCDT_OP_CALL_COUNT] != 0;
	wire jumps = (!instruction[`CCDT_OP_JUMP_IF_TRIGGERED] || triggered) &&
		     (!instruction[`CCDT_OP_JUMP_IF_HELD] || trigger_held) &&
		     (!instruction[`CCDT_OP_JUMP_IF_TALLY] || tally != 0);

	initial {running, bank, pending, step, events, levels} = 0;

	assign fetch = running || start;
	assign load_afe = code == `CCDT_OP_AFE && !afe_busy;
	assign load_subs = code == `CCDT_OP_SUBS;
	assign load_tag = code == `CCDT_OP_TAG;
	assign use_trigger = code == `CCDT_OP_JUMP && jumps &&
			     instruction[`CCDT_OP_JUMP_IF_TRIGGERED];
	assign bad_instruction = running && (code == 0 || code > `CCDT_OP_TAG ||
		(code == `CCDT_OP_STEP && instruction[`CCDT_OP_STEP_CLOCKS] == 0) ||
		(code == `CCDT_OP_CALL && depth == `CCDT_STACK_DEPTH) ||
		(code == `CCDT_OP_RETURN && depth == 0) ||
		(code == `CCDT_OP_END && depth != 0));

	always @* begin
		fetch_address = pc + 1;
		fetch_bank = bank;
		case (code)
		`CCDT_OP_STEP:   if (!step_due) fetch_address = pc;
		`CCDT_OP_AFE:    if (afe_busy) fetch_address = pc;
		`CCDT_OP_CALL:   if (calls) fetch_address = instruction[`CCDT_OP_CALL_TARGET];
		`CCDT_OP_JUMP:   if (jumps) fetch_address = instruction[`CCDT_OP_JUMP_TARGET];
		`CCDT_OP_RETURN: fetch_address = repeats == 1 ? return_to : routine;
		`CCDT_OP_END: begin
			fetch_address = `CCDT_CYCLE_ENTRY;
			fetch_bank = bank ^ pending;
		end
		default: ;
		endcase
		if (!running) begin
			fetch_address = 0;
			fetch_bank = bank ^ (start && (pending || commit));
		end
	end

	always @(posedge clk) begin
		pc <= fetch_address;
		bank <= fetch_bank;
		pending <= (pending || commit) && !cancel && fetch_bank == bank;
		events <= 0;
		if (!step_due)
			clocks_left <= clocks_left - 1;

		case (code)
		`CCDT_OP_STEP:
			if (step_due) begin
				step <= instruction[27:15];
				clocks_left <= instruction[`CCDT_OP_STEP_CLOCKS] - 1;
				events <= next_events;
				levels <= next_levels;
				next_events <= 0;
			end
		`CCDT_OP_CALL:
			if (calls) begin
				stack[depth[1:0]] <= {return_to, routine, repeats};
				depth <= depth + 1;
				return_to <= pc + 1;
				routine <= instruction[`CCDT_OP_CALL_TARGET];
				repeats <= instruction[`CCDT_OP_CALL_COUNT];
			end
		`CCDT_OP_RETURN:
			if (repeats == 1) begin
				{return_to, routine, repeats} <= stack[caller];
				depth <= depth - 1;
			end else
				repeats <= repeats - 1;
		`CCDT_OP_JUMP:
			if (use_trigger)
				tally <= 0;
			else if (jumps && instruction[`CCDT_OP_JUMP_IF_TALLY])
				tally <= tally - 1;
			else if (jumps && instruction[`CCDT_OP_JUMP_IF_HELD] && !(&tally))
				tally <= tally + 1;
		`CCDT_OP_EVENT:  next_events <= next_events | instruction[5:0];
		`CCDT_OP_LEVELS: next_levels <= instruction[2:0];
		default: ;
		endcase

		if (stop)
			stopping <= 1;
		if (!running) begin
			running <= start;
			{stopping, depth, clocks_left, next_events, next_levels, levels} <= 0;
			// The first step follows the parked state, V1 and V2 at M.
			step <= 0;
			step[`CCDT_OP_STEP_V] <= 4'b0011;
		end else if (faulted || (stopping && !pulsing))
			running <= 0;
		if (reset)
			{running, bank, pending} <= 0;
	end
endmodule

`default_nettype wire
