// SPDX-License-Identifier: GPL-2.0
// Works out the six fast pins' levels in each phase of the coming clock.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_waves #(
	parameter PHASES = 16
) (
	input  wire                clk,
	input  wire                running,
	// Which clock of its pixel this is
	input  wire [3:0]          beat,
	input  wire                h,
	input  wire                second_of_pair,

	input  wire                written,
	input  wire                use_edges,
	input  wire [47:0]         eighths,
	input  wire [53:0]         rises,
	input  wire [53:0]         falls,
	input  wire [`CCDT_INVERT_DATACLK:`CCDT_INVERT_H] invert,

	// H1, H2, RG, SHP, SHD and DATACLK, from the lowest bits; the earliest lowest
	output reg  [6*PHASES-1:0] waves
);
	localparam H1 = 0, H2 = 1, RG = 2, SHP = 3, SHD = 4, DATACLK = 5;
	localparam DROPPED = $clog2(`CCDT_EDGE_UNITS / PHASES);
	localparam [PHASES-1:0] LOW = 0, HIGH = ~LOW;

	// The phases of this clock that are at or after a time in the pixel
	function [PHASES-1:0] from(input [8:0] moment);
		from = beat < moment[8:5] ? LOW :
		       beat > moment[8:5] ? HIGH : HIGH << (moment[4:0] >> DROPPED);
	endfunction

	function [PHASES-1:0] between(input [8:0] rise, input [8:0] fall);
		between = from(rise) ^ from(fall) ^ (rise >> DROPPED > fall >> DROPPED ? HIGH : LOW);
	endfunction

	function [PHASES-1:0] widened(input [7:0] levels);
		integer i;
		for (i = 0; i < 8; i = i + 1)
			widened[PHASES/8*i +: PHASES/8] = {PHASES/8{levels[i]}};
	endfunction

	// A pin plays its waveform, or else stands at a level.
	task play(input integer pin, input moves, input level, input inverted);
		if (!moves)
			waves[PHASES*pin +: PHASES] <= {PHASES{level ^ inverted}};
		else if (use_edges)
			waves[PHASES*pin +: PHASES] <=
				between(rises[9*pin +: 9], falls[9*pin +: 9]) ^ {PHASES{inverted}};
		else
			waves[PHASES*pin +: PHASES] <=
				widened(eighths[8*pin +: 8]) ^ {PHASES{inverted}};
	endtask

	// At full speed most clocks are like the last, and a simulator can skip them.
	reg  [6:0] last_place = 0;
	reg        stale = 1;
	wire [6:0] place = {running, beat, h, second_of_pair};

	initial waves = {LOW, HIGH, HIGH, LOW, LOW, LOW};

	always @(posedge clk) begin
		if (stale || place != last_place) begin
			// Parked, both H clocks are low: +15 V may be down.
			play(H1, running && h, running, invert[`CCDT_INVERT_H]);
			play(H2, running && h, 0, invert[`CCDT_INVERT_H]);
			// With no reset and no new reference, the second packet adds to the first.
			play(RG, running && !second_of_pair, 0, invert[`CCDT_INVERT_RG]);
			play(SHP, running && !second_of_pair, 1, invert[`CCDT_INVERT_SAMPLE]);
			play(SHD, running, 1, invert[`CCDT_INVERT_SAMPLE]);
			play(DATACLK, running, 0, invert[`CCDT_INVERT_DATACLK]);
			last_place <= place;
		end
		stale <= written;
	end
endmodule

`default_nettype wire
