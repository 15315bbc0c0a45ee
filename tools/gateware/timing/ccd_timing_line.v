// SPDX-License-Identifier: GPL-2.0
// The horizontal part of a line: counts columns, marks the window and the
// clamp, and picks each fast pin's waveform for the coming pixel.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_line (
	input  wire        clk,
	input  wire        running,
	input  wire        h,
	input  wire        pair,
	input  wire        window,
	input  wire        clamp,

	input  wire [13:0] window_start,
	input  wire [13:0] window_end,
	input  wire [13:0] clamp_start,
	input  wire [13:0] clamp_end,
	input  wire [23:0] phase_ccd,
	input  wire [23:0] phase_afe,

	output reg  [23:0] wave_ccd,
	output reg  [23:0] wave_afe,
	output reg         blanking,
	output reg         clamping,
	output reg         in_window,
	output reg         in_black,
	output reg         complete
);
	reg [13:0] column = 0;
	reg        will_blank = 1, will_clamp = 0;

	wire second_of_pair = pair && column[0] != window_start[0];
	wire in_clamp = h && clamp && column >= clamp_start && column < clamp_end;

	always @(posedge clk) begin
		wave_ccd <= phase_ccd;
		wave_afe <= phase_afe;
		if (!h || !running) begin
			wave_ccd[`CCDT_PHASE_CCD_H1] <= 8'hff;
			wave_ccd[`CCDT_PHASE_CCD_H2] <= 8'h00;
		end
		// With no reset and no new reference, the second packet adds to the first.
		if (second_of_pair || !running) begin
			wave_ccd[`CCDT_PHASE_CCD_RG] <= 8'h00;
			wave_afe[`CCDT_PHASE_AFE_SHP] <= 8'hff;
		end
		if (!running) begin
			wave_afe[`CCDT_PHASE_AFE_SHD] <= 8'hff;
			wave_afe[`CCDT_PHASE_AFE_DATACLK] <= 8'h00;
		end

		// These two wait a clock more, as the waveforms do in the output stage.
		{blanking, will_blank} <= {will_blank, !h};
		{clamping, will_clamp} <= {will_clamp, in_clamp};
		in_window <= h && window && column >= window_start && column < window_end;
		in_black <= in_clamp && window;
		complete <= !pair || second_of_pair;
		column <= h ? column + 1 : 0;
	end
endmodule

`default_nettype wire
