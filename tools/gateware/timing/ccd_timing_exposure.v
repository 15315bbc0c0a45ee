// SPDX-License-Identifier: GPL-2.0
// The electronic shutter: lets a number of SUB pulses through, and times the
// exposure that the last one starts, or that the program says it has restarted.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_exposure (
	input  wire        clk,
	input  wire        running,
	input  wire        load,
	input  wire [26:0] load_count,
	input  wire        load_sync,
	input  wire        slot,
	input  wire [7:0]  events,

	output wire        sub,
	output reg         strobe,
	output reg         sync,
	output reg  [47:0] now,
	output reg  [47:0] exposure,
	output reg  [47:0] exposed_at
);
	reg [26:0] pulses_left = 0;
	reg [47:0] started_at = 0, restarted_at = 0;
	reg        with_sync = 0, was_slot = 0;

	initial {strobe, sync, now, exposure, exposed_at} = 0;

	assign sub = slot && pulses_left != 0;

	always @(posedge clk) begin
		if (events != 0) begin
			if (events[`CCDT_OP_EVENT_MEASURE]) begin
				exposure <= now - (events[`CCDT_OP_EVENT_RESTARTED] ?
						   restarted_at : started_at);
				exposed_at <= now;
				sync <= 0;
			end
			if (events[`CCDT_OP_EVENT_EXPOSED]) begin
				exposed_at <= now;
				strobe <= 0;
			end
			if (events[`CCDT_OP_EVENT_RESTART])
				restarted_at <= now;
		end
		if (slot) begin
			if (pulses_left == 1) begin
				strobe <= 1;
				sync <= with_sync;
			end
			was_slot <= 1;
		end else if (was_slot) begin
			if (pulses_left != 0) begin
				started_at <= now;
				pulses_left <= pulses_left - 1;
			end
			was_slot <= 0;
		end
		if (load) begin
			pulses_left <= load_count;
			with_sync <= load_sync;
		end
		if (!running)
			{pulses_left, strobe, sync} <= 0;
		now <= now + 1;
	end
endmodule

`default_nettype wire
