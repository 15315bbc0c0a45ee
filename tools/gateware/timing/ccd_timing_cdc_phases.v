// SPDX-License-Identifier: GPL-2.0
// Clock crossing, between related clocks: the output stage. It plays each
// clock's waveforms during the next. phase_clk is eight times the core's clock,
// and in each of its ticks a pad's serialiser gets an eighth of the phases.
`default_nettype none

module ccd_timing_cdc_phases #(
	parameter PHASES = 16
) (
	input  wire [6*PHASES-1:0]   waves,

	input  wire                  phase_clk,
	// High for one tick in eight, late in the core's clock, when waves is steady
	input  wire                  take,
	// For each pin in turn, the earliest lowest
	output wire [6*PHASES/8-1:0] levels
);
	localparam WIDTH = PHASES / 8;

	genvar pin;
	generate
		for (pin = 0; pin < 6; pin = pin + 1) begin : outputs
			reg [PHASES-1:0] wave = 0;

			always @(posedge phase_clk)
				wave <= take ? waves[PHASES*pin +: PHASES] : wave >> WIDTH;

			assign levels[WIDTH*pin +: WIDTH] = wave[WIDTH-1:0];
		end
	endgenerate
endmodule

`default_nettype wire
