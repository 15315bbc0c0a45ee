// SPDX-License-Identifier: GPL-2.0
// The interlocks. Whatever is asked for, a readout pulse is short, rare, and
// leaves and returns to M; a SUB pulse is short. A request that would break
// one of these ends every pulse and latches a fault.
//
// Each clock of a readout pulse adds to a debt of rest. V1 and V3 may have one
// pulse each, together or in turn, and no more until the debt is paid.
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

	reg [7:0]  gate_clocks = 0, sub_clocks = 0;
	reg [18:0] gate_rest = 0;
	reg [7:0]  sub_rest = 0;
	// V3 and V1: pulsed since there was no debt, and so before the pulse that is on
	reg [1:0]  pulsed = 0, pulsed_before = 0;
	reg [5:0]  breach;

	function [1:0] electrodes(input [3:0] of_gates);
		electrodes = {|of_gates[3:2], |of_gates[1:0]};
	endfunction

	wire [1:0] at_m = {v[2] && want_v[2], v[0] && want_v[0]};
	wire [1:0] barred = |gates ? pulsed_before : pulsed;

	initial {v, gates, sub, fault} = {PARKED, 11'b0};

	always @* begin
		breach = 0;
		if (|want_gates || |gates) begin
			breach[`CCDT_FAULT_PULSE_WIDTH] =
				|want_gates && |gates && gate_clocks == `CCDT_MAX_LONG_PULSE - 1;
			breach[`CCDT_FAULT_PULSE_DUTY] = |(electrodes(want_gates) & barred);
			breach[`CCDT_FAULT_GATE_LEVEL] = |(electrodes(want_gates | gates) & ~at_m);
		end
		if (want_sub)
			breach[`CCDT_FAULT_SUB] =
				sub ? sub_clocks == `CCDT_MAX_LONG_PULSE - 1 : sub_rest != 0;
		if (bad_instruction)
			breach[`CCDT_FAULT_INSTRUCTION] = 1;
		if (bad_clock)
			breach[`CCDT_FAULT_CLOCK] = 1;
	end

	always @(posedge clk) begin
		if (|gates) begin
			gate_clocks <= gate_clocks + 1;
			gate_rest <= gate_rest + `CCDT_PULSE_REST;
			pulsed <= pulsed | electrodes(gates);
		end else begin
			gate_clocks <= 0;
			pulsed_before <= pulsed;
			if (gate_rest == 1)
				pulsed <= 0;
			if (gate_rest != 0)
				gate_rest <= gate_rest - 1;
		end

		if (sub) begin
			sub_clocks <= sub_clocks + 1;
			sub_rest <= `CCDT_SUB_REST;
		end else if (sub_rest != 0) begin
			sub_clocks <= 0;
			sub_rest <= sub_rest - 1;
		end

		if (enable && fault == 0 && breach == 0) begin
			v <= want_v;
			gates <= want_gates;
			sub <= want_sub;
		end else begin
			if (gates == 0)
				v <= PARKED;
			gates <= 0;
			sub <= 0;
			if (enable && fault == 0)
				fault <= breach;
			else if (clear)
				fault <= 0;
		end
	end
endmodule

`default_nettype wire
