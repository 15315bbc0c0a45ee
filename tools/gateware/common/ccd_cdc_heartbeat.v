// SPDX-License-Identifier: GPL-2.0
// Clock crossing: tells whether another clock ticks. clk must run at a third
// of the watched clock's rate or more.
`default_nettype none

module ccd_cdc_heartbeat #(
	// Ticks of clk to wait for four ticks of the watched clock, below 65536
	parameter PATIENCE = 1024
) (
	input  wire watched_clk,
	input  wire clk,
	output reg  alive
);
	reg [2:0]  divider = 0;
	reg [15:0] silence = 0;
	reg        last_beat = 0;
	wire       beat;

	initial alive = 0;

	always @(posedge watched_clk)
		divider <= divider + 1;

	ccd_cdc_sync beat_sync (.clk(clk), .in(divider[2]), .out(beat));

	always @(posedge clk) begin
		last_beat <= beat;
		if (beat != last_beat) begin
			silence <= 0;
			alive <= 1;
		end else if (silence >= PATIENCE[15:0])
			alive <= 0;
		else
			silence <= silence + 1;
	end
endmodule

`default_nettype wire
