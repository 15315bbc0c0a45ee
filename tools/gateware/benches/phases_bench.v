// SPDX-License-Identifier: GPL-2.0
// Edge times through the output stage with 32 phases, as the Zynq has it.
`default_nettype none

module phases_bench;
	`include "bench.vh"

	localparam PHASES = 32, WIDTH = PHASES / 8, PIXELS = 2048;

	bit                 clk = 0, phase_clk = 0, take = 0;
	bit  [3:0]          beat = 0;
	bit  [53:0]         rises = 0, falls = 0;
	wire [6*PHASES-1:0] waves;
	wire [6*WIDTH-1:0]  levels;

	ccd_timing_waves #(.PHASES(PHASES)) fast_pins (
		.clk(clk), .running(1'b1), .beat(beat), .h(1'b1), .second_of_pair(1'b0),
		.written(1'b1), .use_edges(1'b1), .eighths(48'b0), .rises(rises), .falls(falls),
		.invert(4'b0), .waves(waves));

	ccd_timing_cdc_phases #(.PHASES(PHASES)) stage (
		.waves(waves), .phase_clk(phase_clk), .take(take), .levels(levels));

	function automatic bit level_at(int pin, int now);
		int up = rises[9*pin +: 9], down = falls[9*pin +: 9];

		return up <= down ? now >= up && now < down : now >= up || now < down;
	endfunction

	task automatic play_clock;
		#1 clk = 1;
		#1 clk = 0;
		for (int tick = 0; tick < 8; tick++) begin
			take = tick == 0;
			#1 phase_clk = 1;
			#1 phase_clk = 0;
			for (int i = 0; i < 6 * WIDTH; i++)
				check("a fast pin", levels[i],
				      level_at(i / WIDTH, PHASES * beat + WIDTH * tick + i % WIDTH));
		end
	endtask

	initial begin
		int pixel, divider;

		for (pixel = 0; pixel < PIXELS; pixel++) begin
			divider = pixel % 16 + 1;
			for (int pin = 0; pin < 6; pin++) begin
				rises[9*pin +: 9] = pick(0, PHASES * divider - 1);
				falls[9*pin +: 9] = pick(0, PHASES * divider - 1);
			end
			for (int i = 0; i < divider; i++) begin
				beat = i;
				play_clock();
			end
		end
		$display("pixels=%0d", pixel);
		$finish;
	end
endmodule

`default_nettype wire
