// SPDX-License-Identifier: GPL-2.0
// Clock crossing: times pulses by the reference clock, so that a pixel clock
// that stops or crawls cannot leave one on. halt cuts the pulses at the pins,
// and stays up until the pixel domain has seen it and ended them itself.
`default_nettype none

module ccd_timing_cdc_watchdog #(
	parameter PULSE_TICKS = 200
) (
	input  wire clk,
	input  wire gate,
	input  wire sub,
	output wire halt_seen,

	input  wire ref_clk,
	output reg  halt
);
	reg [9:0] gate_ticks = 0, sub_ticks = 0;
	reg       request = 0;
	wire      alive, gate_on, sub_on, acknowledged;

	initial halt = 0;

	ccd_cdc_heartbeat #(.PATIENCE(PULSE_TICKS)) heartbeat (
		.watched_clk(clk), .clk(ref_clk), .alive(alive));
	ccd_cdc_sync halt_sync (.clk(clk), .in(request), .out(halt_seen));
	ccd_cdc_sync #(.WIDTH(3)) pulse_sync (
		.clk(ref_clk), .in({gate, sub, halt_seen}),
		.out({gate_on, sub_on, acknowledged}));

	always @(posedge ref_clk) begin
		gate_ticks <= gate_on ? gate_ticks + 1 : 0;
		sub_ticks <= sub_on ? sub_ticks + 1 : 0;
		if (!alive || gate_ticks == PULSE_TICKS[9:0] || sub_ticks == PULSE_TICKS[9:0])
			halt <= 1;
		else if (request && acknowledged && !gate_on && !sub_on)
			{halt, request} <= 0;
		// The answer to an earlier halt must not end this one.
		if (halt && !acknowledged)
			request <= 1;
	end
endmodule

`default_nettype wire
