// SPDX-License-Identifier: GPL-2.0
// Turns the pixel bus into the stream's words. The data waits one clock, which
// leaves room for a mark before each field, line and record.
`default_nettype none
`include "ccd_spi_regs.vh"

module ccd_spi_encoder (
	input  wire        clk,
	input  wire        enable,
	input  wire [13:0] width,

	input  wire [15:0] pix_data,
	input  wire        pix_valid,
	input  wire        pix_line,
	input  wire        pix_frame,
	input  wire        pix_field,
	input  wire [31:0] pix_time,

	output reg         push,
	output reg  [15:0] word,
	// The host should have this word at once: it ends a field's opening or record.
	output reg         flush,
	output reg         too_short,
	output reg         too_long
);
	localparam [5:0] TRAILER = `CCDS_RECORD_ROOM + `CCDS_TIME_WORDS;

	reg [15:0] data = 0;
	reg [13:0] column = 0;
	reg [5:0]  trailer_left = 0;
	reg [31:0] record_time = 0;
	reg        line = 0, frame = 0, in_record = 0, have_data = 0, opened = 0;
	// A field that was under way at START is left out.
	reg        joined = 0;

	wire opens = enable && pix_frame && !frame;
	wire line_begins = joined && pix_line && !line;
	wire record_begins = joined && pix_valid && !pix_frame && !in_record;
	wire marks = opens || line_begins || record_begins;
	wire is_sample = joined && pix_valid && pix_frame;

	initial {push, flush, too_short, too_long} = 0;

	always @(posedge clk) begin
		push <= marks || have_data || trailer_left != 0;
		flush <= opened || trailer_left == 1;
		too_short <= joined && line && !pix_line && column != width;
		too_long <= (is_sample && (!pix_line || column == width)) ||
			    (marks && (have_data || trailer_left != 0)) ||
			    (have_data && trailer_left == `CCDS_TIME_WORDS);

		if (opens)
			word <= pix_field ? `CCDS_MARK_SECOND_FIELD : `CCDS_MARK_FIRST_FIELD;
		else if (line_begins)
			word <= `CCDS_MARK_LINE;
		else if (record_begins)
			word <= `CCDS_MARK_RECORD;
		else if (trailer_left == 2)
			word <= record_time[15:0];
		else if (trailer_left == 1)
			word <= record_time[31:16];
		else
			word <= have_data ? data : 0;

		if (record_begins) begin
			trailer_left <= TRAILER;
			record_time <= pix_time;
		end else if (trailer_left != 0)
			trailer_left <= trailer_left - 1;

		if (!pix_line)
			column <= 0;
		else if (pix_valid)
			column <= column + 1;

		have_data <= opens || (joined && pix_valid);
		joined <= joined || opens;
		opened <= opens;
		data <= pix_data;
		line <= pix_line;
		frame <= pix_frame;
		in_record <= pix_valid && !pix_frame;
		if (!enable)
			{joined, have_data, trailer_left, push, too_short, too_long} <= 0;
	end
endmodule

`default_nettype wire
