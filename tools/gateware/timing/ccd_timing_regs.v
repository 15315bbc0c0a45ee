// SPDX-License-Identifier: GPL-2.0
// The timing core's registers.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_regs (
	input  wire        clk,
	input  wire        reset,

	input  wire [14:0] address,
	input  wire        write,
	input  wire [31:0] word,
	output reg  [31:0] read_word,
	input  wire [31:0] program_word,

	input  wire        running,
	input  wire        bank,
	input  wire        pending,
	input  wire [5:0]  fault,

	output reg  [4:0]  command,
	output reg         drive,
	output reg  [13:0] invert,
	output reg  [13:0] window_start,
	output reg  [13:0] window_end,
	output reg  [13:0] clamp_start,
	output reg  [13:0] clamp_end,
	output reg  [4:0]  pipeline,
	output reg  [1:0]  trigger,
	output reg  [23:0] phase_ccd,
	output reg  [23:0] phase_afe
);
	wire unused_bits = ^word[31:30];

	initial {command, drive, invert} = 0;

	always @(posedge clk) begin
		command <= 0;
		if (reset) begin
			// A clock after the pins let go, or an inverted one would glitch.
			if (!drive)
				invert <= 0;
			{drive, pipeline, trigger, phase_ccd, phase_afe} <= 0;
			{window_start, window_end, clamp_start, clamp_end} <= 0;
		end else if (write)
			case (address)
			`CCDT_COMMAND:
				command <= word[4:0];
			`CCDT_DRIVE:
				if (!running)
					drive <= word[`CCDT_DRIVE_ENABLE];
			`CCDT_INVERT:
				if (!drive)
					invert <= word[13:0];
			`CCDT_WINDOW: begin
				window_start <= word[`CCDT_WINDOW_START];
				window_end <= word[`CCDT_WINDOW_END];
			end
			`CCDT_CLAMP: begin
				clamp_start <= word[`CCDT_CLAMP_START];
				clamp_end <= word[`CCDT_CLAMP_END];
			end
			`CCDT_PIPELINE:  pipeline <= word[`CCDT_PIPELINE_DELAY];
			`CCDT_TRIGGER:   trigger <= word[1:0];
			`CCDT_PHASE_CCD: phase_ccd <= word[23:0];
			`CCDT_PHASE_AFE: phase_afe <= word[23:0];
			default: ;
			endcase
	end

	always @* begin
		read_word = 0;
		case (address)
		`CCDT_ID:
			read_word = `CCDT_ID_VALUE;
		`CCDT_VERSION: begin
			read_word[`CCDT_VERSION_MAJOR] = `CCDT_MAJOR_VALUE;
			read_word[`CCDT_VERSION_MINOR] = `CCDT_MINOR_VALUE;
		end
		`CCDT_STATUS: begin
			read_word[`CCDT_STATUS_RUNNING] = running;
			read_word[`CCDT_STATUS_BANK] = bank;
			read_word[`CCDT_STATUS_PENDING] = pending;
			read_word[`CCDT_STATUS_FAULT] = fault;
		end
		`CCDT_WINDOW: begin
			read_word[`CCDT_WINDOW_START] = window_start;
			read_word[`CCDT_WINDOW_END] = window_end;
		end
		`CCDT_CLAMP: begin
			read_word[`CCDT_CLAMP_START] = clamp_start;
			read_word[`CCDT_CLAMP_END] = clamp_end;
		end
		`CCDT_DRIVE:     read_word[`CCDT_DRIVE_ENABLE] = drive;
		`CCDT_INVERT:    read_word[13:0] = invert;
		`CCDT_PIPELINE:  read_word[`CCDT_PIPELINE_DELAY] = pipeline;
		`CCDT_TRIGGER:   read_word[1:0] = trigger;
		`CCDT_PHASE_CCD: read_word[23:0] = phase_ccd;
		`CCDT_PHASE_AFE: read_word[23:0] = phase_afe;
		default:         read_word = program_word;
		endcase
	end
endmodule

`default_nettype wire
