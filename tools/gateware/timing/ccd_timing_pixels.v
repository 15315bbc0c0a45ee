// SPDX-License-Identifier: GPL-2.0
// Drives the pixel bus: the frame's number as a field begins, its samples, and
// a record after it.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_pixels (
	input  wire        clk,
	input  wire        running,
	input  wire        waiting,
	input  wire        open_field,
	input  wire        second,
	input  wire        close_field,
	output reg         is_open,

	input  wire [15:0] sample,
	input  wire        fresh,
	input  wire        of_frame,
	input  wire        of_window,
	input  wire        of_black,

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
	localparam [4:0] SENT = `CCDT_RECORD_LONG_WORDS;
	localparam [15:0] IS_LONG = 1 << `CCDT_RECORD_TAG_LONG - 16;

	reg [15:0] number = 0, check = 0, black_count = 0;
	reg [31:0] black_sum = 0, waited = 0;
	reg [27:0] tag = 0;
	reg [47:0] sent_at = 0;
	reg [11:0] ramp = 0, ramp_start = 0, walker = 1;
	reg [4:0]  index = SENT;

	function [15:0] record_word(input [4:0] at);
		case (at)
		`CCDT_RECORD_VERSION:        record_word = `CCDT_MAJOR_VALUE;
		`CCDT_RECORD_TAG:            record_word = tag[15:0];
		`CCDT_RECORD_TAG + 1:        record_word = {4'b0, tag[27:16]} | IS_LONG;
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
		`CCDT_RECORD_WAITED:         record_word = waited[15:0];
		`CCDT_RECORD_WAITED + 1:     record_word = waited[31:16];
		default:                     record_word = check - data;
		endcase
	endfunction

	initial {is_open, data, valid, line, frame, field, run} = 0;

	always @(posedge clk) begin
		if (of_frame && of_window) begin
			case (tag[`CCDT_OP_TAG_PATTERN])
			1:       data <= {ramp, 4'b0};
			2:       data <= {walker, 4'b0};
			default: data <= sample;
			endcase
			if (fresh && tag[`CCDT_OP_TAG_PATTERN] != 0) begin
				ramp <= ramp + 1;
				walker <= {walker[10:0], walker[11]};
			end
			valid <= fresh;
			line <= 1;
		end else if (index != SENT) begin
			check <= index == 0 ? 16'hffff : check - data;
			data <= record_word(index);
			valid <= 1;
			line <= 0;
			index <= index + 1;
		end else begin
			data <= number;
			valid <= 0;
			ramp <= ramp_start;
			walker <= 1;
			if (line)
				ramp_start <= ramp_start + 1;
			line <= 0;
		end

		if (of_frame && of_black && fresh) begin
			black_sum <= black_sum + {16'b0, sample};
			black_count <= black_count + 1;
		end
		if (frame && !of_frame) begin
			index <= 0;
			sent_at <= now;
		end
		frame <= of_frame;

		if (waiting && !(&waited))
			waited <= waited + 1;
		if (close_field)
			is_open <= 0;
		if (open_field) begin
			is_open <= 1;
			field <= second;
			if (!second)
				number <= number + 1;
			waited <= {31'b0, waiting};
			black_sum <= 0;
			black_count <= 0;
			ramp_start <= 0;
		end
		if (load_tag)
			tag <= new_tag;

		run <= running;
		if (!running) begin
			{is_open, valid, line, frame} <= 0;
			number <= 16'hffff;
			index <= SENT;
		end
	end
endmodule

`default_nettype wire
