// SPDX-License-Identifier: GPL-2.0
// The output stage: every slot of every pin, one pixel after it was asked for.
// +lag_ps delays clk behind phase_clk, as a divider does.
`default_nettype none

module phases_bench;
	`include "bench.vh"

	localparam PINS = 6, PIXELS = 4096, SLOT_NS = 7;

	bit              clk = 0, phase_clk = 0;
	bit [8*PINS-1:0] waves = 0, playing = 0;
	wire [PINS-1:0]  pins;
	int              pixel = 0;
	real             lag_ns;

	ccd_timing_cdc_phases stage (.clk(clk), .waves(waves), .phase_clk(phase_clk), .pins(pins));

	// Each pin goes through all 256 waveforms, and then random ones.
	always @(posedge clk) begin
		playing <= waves;
		for (int pin = 0; pin < PINS; pin++)
			waves[8*pin +: 8] <= pixel < 256 ? pixel + 41 * pin : $urandom;
	end

	initial begin
		lag_ns = option("lag_ps") / 1000.0;
		#1;
		for (pixel = 0; pixel < PIXELS; pixel++)
			for (int slot = 0; slot < 8; slot++) begin
				phase_clk = 1;
				if (lag_ns > 0)
					#(lag_ns);
				clk = slot < 4;
				#(SLOT_NS - 1 - lag_ns) phase_clk = 0;
				for (int pin = 0; pin < PINS; pin++)
					check("a fast pin", pins[pin], playing[8*pin + slot]);
				#1;
			end
		$display("pixels=%0d", pixel);
		$finish;
	end
endmodule

`default_nettype wire
