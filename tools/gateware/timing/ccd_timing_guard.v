// SPDX-License-Identifier: GPL-2.0
// The interlocks. Whatever is asked for, a readout pulse is short, rare, and
// leaves and returns to M; a SUB pulse is short. A request that would break
// one of these ends every pulse and latches a fault.
//
// The counters have no reset, so that resets cannot add up to more duty.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_guard (
	input  wire       clk,
	input  wire       enable,
	input  wire       clear,
	input  wire       bad_instruction,
	input  wire       bad_clock,

	input  wire [3:0] want_v,
	input  wire [3:0] want_gates,
	input  wire       want_sub,

	output reg  [3:0] v,
	output reg  [3:0] gates,
	output reg        sub,
	output reg  [5:0] fault
);
	localparam [3:0] PARKED = 4'b0011;

	reg [6:0]  gate_clocks = 0, sub_clocks = 0;
	reg [16:0] gate_rest = 0;
	reg [7:0]  sub_rest = 0;
	reg [5:0]  breach;

	wire [3:0] in_use = want_gates | gates;
	wire [1:0] at_m = {v[2] && want_v[2], v[0] && want_v[0]};
	wire pass = enable && fault == 0 && breach == 0;

	initial {v, gates, sub, fault} = {PARKED, 11'b0};

	always @* begin
		breach[`CCDT_FAULT_PULSE_WIDTH] =
			|want_gates && |gates && gate_clocks == `CCDT_MAX_PULSE - 1;
		breach[`CCDT_FAULT_PULSE_DUTY] = |want_gates && !(|gates) && gate_rest != 0;
		breach[`CCDT_FAULT_GATE_LEVEL] =
			(|in_use[1:0] && !at_m[0]) || (|in_use[3:2] && !at_m[1]);
		breach[`CCDT_FAULT_SUB] = want_sub &&
			(sub ? sub_clocks == `CCDT_MAX_PULSE - 1 : sub_rest != 0);
		breach[`CCDT_FAULT_INSTRUCTION] = bad_instruction;
		breach[`CCDT_FAULT_CLOCK] = bad_clock;
	end

	always @(posedge clk) begin
		gates <= pass ? want_gates : 0;
		sub <= pass && want_sub;
		if (pass)
			v <= want_v;
		else if (gates == 0)
			v <= PARKED;

		if (enable && fault == 0)
			fault <= breach;
		else if (clear)
			fault <= 0;

		gate_clocks <= |gates ? gate_clocks + 1 : 0;
		if (|gates)
			gate_rest <= gate_rest + `CCDT_PULSE_REST;
		else if (gate_rest != 0)
			gate_rest <= gate_rest - 1;

		sub_clocks <= sub ? sub_clocks + 1 : 0;
		if (sub)
			sub_rest <= `CCDT_SUB_REST;
		else if (sub_rest != 0)
			sub_rest <= sub_rest - 1;
	end
endmodule

`default_nettype wire
