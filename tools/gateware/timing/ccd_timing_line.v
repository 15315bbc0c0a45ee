// SPDX-License-Identifier: GPL-2.0
// The horizontal part of a line: counts columns, and marks the window and the
// clamp.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_line (
	input  wire        clk,
	input  wire        pixel_ends,
	input  wire        h,
	input  wire        pair,
	input  wire        window,
	input  wire        clamp,
	input  wire [1:0]  clamp_mode,

	input  wire [27:0] window_columns,
	input  wire [27:0] clamp_columns,
	input  wire [27:0] settle_columns,

	output wire        second_of_pair,
	output reg         blanking,
	output reg         clamping,
	output reg         in_window,
	output reg         in_black,
	output reg         complete
);
	reg [13:0] column = 0;
	reg        will_blank = 1, will_clamp = 0;

	function among(input [27:0] columns);
		among = column >= columns[13:0] && column < columns[27:14];
	endfunction

	initial {blanking, clamping, in_window, in_black, complete} = 5'b10000;

	assign second_of_pair = pair && column[0] != window_columns[0];

	always @(posedge clk) begin
		// These two wait a clock more, as the waveforms do in the output stage.
		blanking <= will_blank;
		clamping <= will_clamp;
		will_blank <= !h;

		will_clamp <= 0;
		in_window <= 0;
		in_black <= 0;
		if (h) begin
			if (window) begin
				in_window <= among(window_columns);
				complete <= !pair || second_of_pair;
			end
			if (clamp) begin
				if (among(clamp_columns)) begin
					in_black <= window;
					will_clamp <= clamp_mode == 0;
				end
				if (clamp_mode == 1 << `CCDT_OP_CLAMP_SETTLE)
					will_clamp <= among(settle_columns);
			end
			if (pixel_ends)
				column <= column + 1;
		end else
			column <= 0;
	end
endmodule

`default_nettype wire
