// SPDX-License-Identifier: GPL-2.0
// The timing core's registers.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_regs #(
	parameter [7:0] PHASES = 16
) (
	input  wire        clk,
	input  wire        reset,

	input  wire [14:0] address,
	input  wire        write,
	input  wire [31:0] word,
	input  wire        reading,
	output reg  [31:0] read_word,
	input  wire [31:0] program_word,

	input  wire        running,
	input  wire        bank,
	input  wire        pending,
	input  wire        waiting,
	input  wire [5:0]  fault,
	input  wire [24:0] pads,
	input  wire        mismatch,
	input  wire        may_drive,
	input  wire [15:0] afe_answer,

	output reg  [4:0]  command,
	output reg         drive,
	output reg  [13:0] invert,
	// END above START
	output reg  [27:0] window,
	output reg  [27:0] clamp,
	output reg  [27:0] settle,
	output reg  [4:0]  pipeline,
	output reg  [1:0]  trigger,
	output reg  [15:0] scan,
	// H1 in the lowest bits, DATACLK in the highest
	output reg  [47:0] eighths,
	output reg  [53:0] rises,
	output reg  [53:0] falls
);
	localparam [15:0] SCAN_BITS = 16'hfff3;

	wire    unused_bits = ^word[31:30];
	integer pin;

	function [31:0] as_columns(input [27:0] pair);
		as_columns = {2'b0, pair[27:14], 2'b0, pair[13:0]};
	endfunction

	initial {command, drive, invert, scan} = 0;

	always @(posedge clk) begin
		if (reading) begin
			read_word <= 0;
			case (address)
			`CCDT_ID:
				read_word <= `CCDT_ID_VALUE;
			`CCDT_VERSION: begin
				read_word[`CCDT_VERSION_MAJOR] <= `CCDT_MAJOR_VALUE;
				read_word[`CCDT_VERSION_MINOR] <= `CCDT_MINOR_VALUE;
			end
			`CCDT_STATUS: begin
				read_word[`CCDT_STATUS_RUNNING] <= running;
				read_word[`CCDT_STATUS_BANK] <= bank;
				read_word[`CCDT_STATUS_PENDING] <= pending;
				read_word[`CCDT_STATUS_MISMATCH] <= mismatch;
				read_word[`CCDT_STATUS_WAITING] <= waiting;
				read_word[`CCDT_STATUS_FAULT] <= fault;
			end
			`CCDT_DRIVE:     read_word[`CCDT_DRIVE_ENABLE] <= drive;
			`CCDT_INVERT:    read_word[13:0] <= invert;
			`CCDT_WINDOW:    read_word <= as_columns(window);
			`CCDT_CLAMP:     read_word <= as_columns(clamp);
			`CCDT_SETTLE:    read_word <= as_columns(settle);
			`CCDT_PIPELINE:  read_word[`CCDT_PIPELINE_DELAY] <= pipeline;
			`CCDT_TRIGGER:   read_word[1:0] <= trigger;
			`CCDT_PHASE_CCD: read_word[23:0] <= eighths[23:0];
			`CCDT_PHASE_AFE: read_word[23:0] <= eighths[47:24];
			`CCDT_SCAN:      read_word[15:0] <= scan;
			`CCDT_FEATURES:  read_word[`CCDT_FEATURES_PHASES] <= PHASES;
			`CCDT_PADS:      read_word[24:0] <= pads;
			`CCDT_AFE:       read_word[`CCDT_AFE_WORD] <= afe_answer;
			default:         read_word <= program_word;
			endcase
			for (pin = 0; pin < 6; pin = pin + 1)
				if (address == `CCDT_EDGES + pin[14:0]) begin
					read_word[`CCDT_EDGES_RISE] <= rises[9*pin +: 9];
					read_word[`CCDT_EDGES_FALL] <= falls[9*pin +: 9];
				end
		end

		command <= 0;
		if (reset) begin
			// A clock after the pins let go, or an inverted one would glitch.
			if (!drive)
				invert <= 0;
			drive <= 0;
			{window, clamp} <= 0;
			{settle, pipeline, trigger, scan} <= 0;
			eighths <= 0;
			rises <= 0;
			falls <= 0;
		end else if (write) begin
			case (address)
			`CCDT_DRIVE:
				if (!running)
					drive <= word[`CCDT_DRIVE_ENABLE] && (drive || may_drive);
			`CCDT_INVERT:
				if (!drive)
					invert <= word[13:0];
			`CCDT_SCAN:
				if (!running)
					scan <= word[15:0] & SCAN_BITS;
			`CCDT_COMMAND:   command <= word[4:0];
			`CCDT_WINDOW:    window <= {word[`CCDT_WINDOW_END], word[`CCDT_WINDOW_START]};
			`CCDT_CLAMP:     clamp <= {word[`CCDT_CLAMP_END], word[`CCDT_CLAMP_START]};
			`CCDT_SETTLE:    settle <= {word[`CCDT_SETTLE_END], word[`CCDT_SETTLE_START]};
			`CCDT_PIPELINE:  pipeline <= word[`CCDT_PIPELINE_DELAY];
			`CCDT_TRIGGER:   trigger <= word[1:0];
			`CCDT_PHASE_CCD: eighths[23:0] <= word[23:0];
			`CCDT_PHASE_AFE: eighths[47:24] <= word[23:0];
			default: ;
			endcase
			for (pin = 0; pin < 6; pin = pin + 1)
				if (address == `CCDT_EDGES + pin[14:0]) begin
					rises[9*pin +: 9] <= word[`CCDT_EDGES_RISE];
					falls[9*pin +: 9] <= word[`CCDT_EDGES_FALL];
				end
			// A driver that knows only core 1.0 gets core 1.0, whatever ran before.
			if ((address == `CCDT_PHASE_CCD || address == `CCDT_PHASE_AFE) && !running)
				scan <= 0;
		end
	end
endmodule

`default_nettype wire
