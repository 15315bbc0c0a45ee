// SPDX-License-Identifier: GPL-2.0
// The electronic shutter: lets a number of SUB pulses through, and times the
// exposure that the last one starts.
`default_nettype none

module ccd_timing_exposure (
	input  wire        clk,
	input  wire        running,
	input  wire        load,
	input  wire [26:0] load_count,
	input  wire        load_sync,
	input  wire        slot,
	input  wire        measure,
	input  wire        exposed,

	output wire        sub,
	output reg         strobe,
	output reg         sync,
	output reg  [47:0] now,
	output reg  [47:0] exposure,
	output reg  [47:0] exposed_at
);
	reg [26:0] pulses_left = 0;
	reg [47:0] started_at = 0;
	reg        with_sync = 0, was_slot = 0;

	initial {strobe, sync, now, exposure, exposed_at} = 0;

	assign sub = slot && pulses_left != 0;

	always @(posedge clk) begin
		if (measure) begin
			exposure <= now - started_at;
			sync <= 0;
		end
		if (exposed) begin
			exposed_at <= now;
			strobe <= 0;
		end
		if (slot && pulses_left == 1) begin
			strobe <= 1;
			sync <= with_sync;
		end
		if (was_slot && !slot && pulses_left != 0) begin
			started_at <= now;
			pulses_left <= pulses_left - 1;
		end
		if (load) begin
			pulses_left <= load_count;
			with_sync <= load_sync;
		end
		if (!running)
			{pulses_left, strobe, sync} <= 0;
		was_slot <= slot;
		now <= now + 1;
	end
endmodule

`default_nettype wire
