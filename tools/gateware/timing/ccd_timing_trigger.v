// SPDX-License-Identifier: GPL-2.0
// Accepts one trigger each time the program arms it, and counts the rest.
`default_nettype none

module ccd_timing_trigger (
	input  wire        clk,
	input  wire        running,
	input  wire        pin,
	input  wire        external,
	input  wire        active_low,
	input  wire        software,
	input  wire        arm,
	input  wire        used,

	output reg         triggered,
	output reg         held,
	output reg  [15:0] accepted,
	output reg  [15:0] missed
);
	wire level;
	reg  armed = 0;

	wire active = external && level != active_low;

	ccd_cdc_sync pin_sync (.clk(clk), .in(pin), .out(level));

	always @(posedge clk) begin
		held <= active;
		if (arm)
			armed <= 1;
		if (used)
			triggered <= 0;
		if (software || (active && !held)) begin
			if (armed) begin
				{armed, triggered} <= 2'b01;
				accepted <= accepted + 1;
			end else
				missed <= missed + 1;
		end
		if (!running)
			{armed, triggered, accepted, missed} <= 0;
	end
endmodule

`default_nettype wire
