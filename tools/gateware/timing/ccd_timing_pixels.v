// SPDX-License-Identifier: GPL-2.0
// Drives the pixel bus: the AFE's samples under the marks that belong to them,
// the frame's number between lines, and a record after each field.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_pixels (
	input  wire        clk,
	input  wire        running,
	input  wire [4:0]  pipeline,
	input  wire [15:0] afe_data,

	input  wire        open_field,
	input  wire        second,
	input  wire        close_field,
	input  wire        in_window,
	input  wire        in_black,
	input  wire        complete,

	input  wire        load_tag,
	input  wire [27:0] new_tag,
	input  wire [47:0] now,
	input  wire [47:0] exposure,
	input  wire [47:0] exposed_at,
	input  wire [15:0] triggers,
	input  wire [15:0] missed,

	output reg  [15:0] data,
	output reg         valid,
	output reg         line,
	output reg         frame,
	output reg         field,
	output reg         run
);
	// The marks wait for the output stage, the AFE and the input register.
	reg [32:0] frame_delay = 0, window_delay = 0, black_delay = 0, complete_delay = 0;
	wire [5:0] tap = {1'b0, pipeline} + 1;
	wire in_frame = frame_delay[tap];
	wire in_line = in_frame && window_delay[tap];
	wire is_sample = complete_delay[tap];

	reg        is_open = 0;
	reg [15:0] sample = 0, number = 0, check = 0, black_count = 0;
	reg [31:0] black_sum = 0;
	reg [27:0] tag = 0;
	reg [47:0] sent_at = 0;
	reg [11:0] ramp = 0, ramp_start = 0, walker = 1;
	reg [4:0]  index = `CCDT_RECORD_WORDS;

	function [15:0] record_word(input [4:0] at);
		case (at)
		`CCDT_RECORD_VERSION:        record_word = `CCDT_MAJOR_VALUE;
		`CCDT_RECORD_TAG:            record_word = tag[15:0];
		`CCDT_RECORD_TAG + 1:        record_word = {4'b0, tag[27:16]};
		`CCDT_RECORD_EXPOSURE:       record_word = exposure[15:0];
		`CCDT_RECORD_EXPOSURE + 1:   record_word = exposure[31:16];
		`CCDT_RECORD_EXPOSURE + 2:   record_word = exposure[47:32];
		`CCDT_RECORD_EXPOSED_AT:     record_word = exposed_at[15:0];
		`CCDT_RECORD_EXPOSED_AT + 1: record_word = exposed_at[31:16];
		`CCDT_RECORD_EXPOSED_AT + 2: record_word = exposed_at[47:32];
		`CCDT_RECORD_SENT_AT:        record_word = sent_at[15:0];
		`CCDT_RECORD_SENT_AT + 1:    record_word = sent_at[31:16];
		`CCDT_RECORD_SENT_AT + 2:    record_word = sent_at[47:32];
		`CCDT_RECORD_BLACK_SUM:      record_word = black_sum[15:0];
		`CCDT_RECORD_BLACK_SUM + 1:  record_word = black_sum[31:16];
		`CCDT_RECORD_BLACK_COUNT:    record_word = black_count;
		`CCDT_RECORD_TRIGGERS:       record_word = triggers;
		`CCDT_RECORD_MISSED:         record_word = missed;
		default:                     record_word = check - data;
		endcase
	endfunction

	initial {valid, line, frame, field, run} = 0;

	always @(posedge clk) begin
		if (in_line) begin
			case (tag[`CCDT_OP_TAG_PATTERN])
			1:       data <= {ramp, 4'b0};
			2:       data <= {walker, 4'b0};
			default: data <= sample;
			endcase
			valid <= is_sample;
			if (is_sample) begin
				ramp <= ramp + 1;
				walker <= {walker[10:0], walker[11]};
			end
		end else if (index != `CCDT_RECORD_WORDS) begin
			data <= record_word(index);
			valid <= 1;
			check <= index == 0 ? 16'hffff : check - data;
			index <= index + 1;
		end else begin
			data <= number;
			valid <= 0;
			ramp <= ramp_start;
			walker <= 1;
		end

		if (line && !in_line)
			ramp_start <= ramp_start + 1;
		if (in_frame && black_delay[tap] && is_sample) begin
			black_sum <= black_sum + {16'b0, sample};
			black_count <= black_count + 1;
		end
		if (frame && !in_frame) begin
			index <= 0;
			sent_at <= now;
		end
		line <= in_line;
		frame <= in_frame;

		frame_delay <= {frame_delay[31:0], is_open};
		window_delay <= {window_delay[31:0], in_window};
		black_delay <= {black_delay[31:0], in_black};
		complete_delay <= {complete_delay[31:0], complete};
		sample <= afe_data;

		if (close_field)
			is_open <= 0;
		if (open_field) begin
			is_open <= 1;
			field <= second;
			if (!second)
				number <= number + 1;
			{black_sum, black_count, ramp_start} <= 0;
		end
		if (load_tag)
			tag <= new_tag;

		run <= running;
		if (!running) begin
			{is_open, frame_delay, valid, line, frame} <= 0;
			number <= 16'hffff;
			index <= `CCDT_RECORD_WORDS;
		end
	end
endmodule

`default_nettype wire
