// SPDX-License-Identifier: GPL-2.0
// Packs samples into 32-bit beats, and beats into bursts. A burst never
// crosses 64 bytes, which also suits AXI3 ports.
`default_nettype none
`include "ccd_regs.vh"

module ccd_capture_packer (
	input  wire        clk,
	input  wire        reset,
	input  wire [1:0]  pack,

	input  wire        store,
	input  wire        flush,
	input  wire [15:0] sample,
	input  wire [25:0] offset,

	output wire        push_beat,
	output reg  [31:0] beat,
	output reg  [3:0]  strobes,
	output wire        push_burst,
	output wire [23:0] burst_word,
	output wire [3:0]  burst_length
);
	reg [31:0] held = 0;
	reg [3:0]  held_strobes = 0;
	reg [3:0]  beats = 0;
	reg [23:0] first_word = 0;

	always @* begin
		beat = held;
		strobes = held_strobes;
		if (store && pack == `CCDC_PACK_8) begin
			beat[8*offset[1:0] +: 8] = sample[15:8];
			strobes[offset[1:0]] = 1;
		end else if (store) begin
			beat[16*offset[1] +: 16] = pack == `CCDC_PACK_12 ? sample >> 4 : sample;
			strobes[2*offset[1] +: 2] = 2'b11;
		end
	end

	assign push_beat = strobes[3] || (flush && strobes != 0);
	assign push_burst = push_beat ? flush || &offset[5:2] || &beats : flush && beats != 0;
	assign burst_word = beats == 0 ? offset[25:2] : first_word;
	assign burst_length = push_beat ? beats : beats - 1;

	always @(posedge clk) begin
		held <= beat;
		held_strobes <= push_beat || reset ? 0 : strobes;
		first_word <= burst_word;
		if (push_burst || reset)
			beats <= 0;
		else if (push_beat)
			beats <= beats + 1;
	end
endmodule

`default_nettype wire
