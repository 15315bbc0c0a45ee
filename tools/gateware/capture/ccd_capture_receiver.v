// SPDX-License-Identifier: GPL-2.0
// Turns the pixel bus into tokens. Where the FIFO was full, one TOKEN_LOST
// stands for all that is missing.
`default_nettype none
`include "ccd_capture_tokens.vh"

module ccd_capture_receiver (
	input  wire        clk,
	input  wire [15:0] pix_data,
	input  wire        pix_valid,
	input  wire        pix_line,
	input  wire        pix_frame,
	input  wire        pix_field,

	input  wire        full,
	output wire        push,
	output wire [18:0] token
);
	reg [15:0] data = 0;
	reg [2:0]  kind = 0;
	reg        have = 0, lost = 0, line = 0, frame = 0, in_record = 0;

	assign push = have || lost;
	assign token = {lost ? `TOKEN_LOST : kind, data};

	always @(posedge clk) begin
		lost <= push && full;
		data <= pix_data;
		have <= 1;
		if (pix_frame && !frame)
			kind <= pix_field ? `TOKEN_SECOND_FIELD : `TOKEN_FIRST_FIELD;
		else if (pix_valid)
			kind <= pix_frame ? `TOKEN_SAMPLE : `TOKEN_RECORD;
		else if (line && !pix_line)
			kind <= `TOKEN_LINE_END;
		else if (in_record)
			kind <= `TOKEN_RECORD_END;
		else
			have <= 0;
		line <= pix_line;
		frame <= pix_frame;
		in_record <= pix_valid && !pix_frame;
	end
endmodule

`default_nettype wire
