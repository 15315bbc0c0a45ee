// SPDX-License-Identifier: GPL-2.0
// Runs the program. Only STEP takes time: while one step holds the pins, the
// instructions up to the next run at one a clock. If they outlast the step, it
// is held longer. So it is until a pixel ends, if the next step changes what the
// H register does, and after WAIT until the receiver is ready.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_sequencer (
	input  wire         clk,
	input  wire         reset,

	input  wire         start,
	input  wire         stop,
	input  wire         commit,
	input  wire         cancel,
	input  wire         faulted,
	input  wire         sub,
	output reg          running,
	output reg          bank,
	output reg          pending,
	output reg          bad_instruction,

	output reg          fetch,
	output reg          fetch_bank,
	output reg  [8:0]   fetch_address,
	input  wire [31:0]  instruction,

	input  wire         triggered,
	input  wire         trigger_held,
	output reg          use_trigger,
	input  wire         afe_busy,
	output reg          load_afe,
	output reg          load_subs,
	output reg          load_tag,
	input  wire         receiver_ready,
	output reg          waiting,

	// The clocks of a pixel are numbered from 0 to last_beat.
	input  wire [3:0]   last_beat,
	output reg  [3:0]   beat,
	output wire         pixel_ends,

	// The operands of the step in force, and what came with it
	output reg  [27:15] step,
	output reg  [7:0]   events,
	output reg  [2:0]   levels,
	output reg  [1:0]   clamp_mode
);
	localparam PAIR = `CCDT_OP_STEP_PAIR, CLAMP = `CCDT_OP_STEP_CLAMP, H = `CCDT_OP_STEP_H;

	reg [8:0]  pc = 0;
	reg [14:0] clocks_left = 0;
	reg [7:0]  next_events = 0;
	reg [2:0]  next_levels = 0;
	reg [1:0]  next_clamp_mode = 0;
	reg [27:0] tally = 0;
	reg        stopping = 0, begun = 0, in_field = 0, may_wait = 0, ready = 0;

	// The innermost call is in registers, its callers on the stack.
	reg [2:0]  depth = 0;
	reg [8:0]  return_to = 0, routine = 0;
	reg [18:0] repeats = 0;
	reg [36:0] stack [0:`CCDT_STACK_DEPTH - 1];

	wire [3:0] code = instruction[`CCDT_OP_WORD_CODE];
	wire [1:0] caller = depth[1:0] - 1;
	wire calls = instruction[`CCDT_OP_CALL_COUNT] != 0;

	// The instruction has work to do in this clock; it is a jump that is taken; it
	// is a step that is put off.
	reg acts, jumps, waits;

	initial {running, bank, pending, bad_instruction, waiting} = 0;
	initial {beat, step, events, levels, clamp_mode} = 0;

	assign pixel_ends = beat == last_beat;

	always @* begin
		{acts, jumps, waits, fetch, use_trigger, load_afe, load_subs, load_tag} = 0;
		fetch_address = pc + 1;
		fetch_bank = bank;
		if (!running) begin
			fetch = start;
			fetch_address = 0;
			fetch_bank = bank ^ (start && (pending || commit));
		end else if (code != `CCDT_OP_STEP) begin
			acts = 1;
			fetch = 1;
			case (code)
			`CCDT_OP_CALL:
				if (calls)
					fetch_address = instruction[`CCDT_OP_CALL_TARGET];
			`CCDT_OP_RETURN:
				fetch_address = repeats == 1 ? return_to : routine;
			`CCDT_OP_JUMP: begin
				jumps = (!instruction[`CCDT_OP_JUMP_IF_TRIGGERED] || triggered) &&
					(!instruction[`CCDT_OP_JUMP_IF_HELD] || trigger_held) &&
					(!instruction[`CCDT_OP_JUMP_IF_TALLY] || tally != 0);
				use_trigger = jumps && instruction[`CCDT_OP_JUMP_IF_TRIGGERED];
				if (jumps)
					fetch_address = instruction[`CCDT_OP_JUMP_TARGET];
			end
			`CCDT_OP_END: begin
				fetch_address = `CCDT_CYCLE_ENTRY;
				fetch_bank = bank ^ pending;
			end
			`CCDT_OP_AFE: begin
				load_afe = !afe_busy;
				fetch = !afe_busy;
			end
			`CCDT_OP_SUBS: load_subs = 1;
			`CCDT_OP_TAG:  load_tag = 1;
			default: ;
			endcase
		end else if (clocks_left == 0) begin
			acts = pixel_ends || (begun && instruction[PAIR:CLAMP] == step[PAIR:CLAMP]);
			waits = may_wait && in_field && !ready &&
				!(|step[`CCDT_OP_STEP_GATES]) && !step[`CCDT_OP_STEP_SUB] &&
				!(step[H] && instruction[H]);
			fetch = acts && !waits;
		end
	end

	always @(posedge clk) begin
		ready <= receiver_ready;
		events <= 0;
		bad_instruction <= 0;
		if (clocks_left != 0)
			clocks_left <= clocks_left - 1;

		if (acts)
			case (code)
			`CCDT_OP_STEP: begin
				if (waits) begin
					step[`CCDT_OP_STEP_WINDOW] <= 0;
					step[CLAMP] <= 0;
					clocks_left <= {11'b0, last_beat};
				end else begin
					step <= instruction[27:15];
					clocks_left <= instruction[`CCDT_OP_STEP_CLOCKS] - 1;
					bad_instruction <= instruction[`CCDT_OP_STEP_CLOCKS] == 0;
					levels <= next_levels;
					clamp_mode <= next_clamp_mode;
					may_wait <= 0;
					begun <= 1;
				end
				waiting <= waits;
				events <= next_events;
				next_events <= 0;
			end
			`CCDT_OP_CALL: begin
				bad_instruction <= depth == `CCDT_STACK_DEPTH;
				if (calls) begin
					stack[depth[1:0]] <= {return_to, routine, repeats};
					depth <= depth + 1;
					return_to <= pc + 1;
					routine <= instruction[`CCDT_OP_CALL_TARGET];
					repeats <= instruction[`CCDT_OP_CALL_COUNT];
				end
			end
			`CCDT_OP_RETURN: begin
				bad_instruction <= depth == 0;
				if (repeats == 1) begin
					{return_to, routine, repeats} <= stack[caller];
					depth <= depth - 1;
				end else
					repeats <= repeats - 1;
			end
			`CCDT_OP_JUMP:
				if (use_trigger)
					tally <= 0;
				else if (jumps && instruction[`CCDT_OP_JUMP_IF_TALLY])
					tally <= tally - 1;
				else if (jumps && instruction[`CCDT_OP_JUMP_IF_HELD] && !(&tally))
					tally <= tally + 1;
			`CCDT_OP_EVENT: begin
				next_events <= next_events | instruction[7:0];
				in_field <= instruction[`CCDT_OP_EVENT_OPEN] ||
					    (in_field && !instruction[`CCDT_OP_EVENT_CLOSE]);
			end
			`CCDT_OP_END:    bad_instruction <= depth != 0;
			`CCDT_OP_LEVELS: next_levels <= instruction[2:0];
			`CCDT_OP_CLAMP:  next_clamp_mode <= instruction[1:0];
			`CCDT_OP_WAIT:   may_wait <= 1;
			`CCDT_OP_AFE, `CCDT_OP_SUBS, `CCDT_OP_TAG: ;
			default:         bad_instruction <= 1;
			endcase

		if (fetch || commit || cancel) begin
			pending <= (pending || commit) && !cancel && fetch_bank == bank;
			bank <= fetch_bank;
		end
		if (fetch)
			pc <= fetch_address;

		if (!running) begin
			running <= start;
			{stopping, begun, in_field, may_wait, waiting} <= 0;
			{beat, depth, clocks_left, next_events} <= 0;
			{next_levels, levels, next_clamp_mode, clamp_mode} <= 0;
			// The first step follows the parked state, V1 and V2 at M.
			step <= 0;
			step[`CCDT_OP_STEP_V] <= 4'b0011;
		end else begin
			if (faulted)
				running <= 0;
			if (stopping) begin
				if (pixel_ends && !(|step[`CCDT_OP_STEP_GATES] || sub))
					running <= 0;
			end else if (stop)
				stopping <= 1;
			beat <= pixel_ends ? 0 : beat + 1;
		end
		if (reset)
			{running, bank, pending} <= 0;
	end
endmodule

`default_nettype wire
