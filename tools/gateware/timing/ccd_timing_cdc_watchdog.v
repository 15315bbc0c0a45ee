// SPDX-License-Identifier: GPL-2.0
// Clock crossing: times pulses by the reference clock, so that a pixel clock
// that stops or crawls cannot leave one on. halt cuts the pulses at the pins,
// and stays up until the pixel domain has seen it and ended them itself.
//
// A stopped clock also freezes H, perhaps high, and keeps reset from acting. So
// once V has had time to fall, let_go floats every pin, until the clock has been
// back for long enough to park them.
`default_nettype none

module ccd_timing_cdc_watchdog #(
	// Below 1024
	parameter STALL_TICKS = 200
) (
	input  wire       clk,
	input  wire       gate,
	input  wire       sub,
	output wire       halt_seen,

	input  wire       ref_clk,
	input  wire [9:0] pulse_ticks,
	output reg        halt,
	output reg        let_go
);
	reg [9:0] gate_ticks = 0, sub_ticks = 0, stopped_ticks = 0;
	reg       request = 0;
	wire      alive, gate_on, sub_on, acknowledged;

	initial {halt, let_go} = 0;

	ccd_cdc_heartbeat #(.PATIENCE(STALL_TICKS)) heartbeat (
		.watched_clk(clk), .clk(ref_clk), .alive(alive));
	ccd_cdc_sync halt_sync (.clk(clk), .in(request), .out(halt_seen));
	ccd_cdc_sync #(.WIDTH(3)) pulse_sync (
		.clk(ref_clk), .in({gate, sub, halt_seen}),
		.out({gate_on, sub_on, acknowledged}));

	always @(posedge ref_clk) begin
		if (!alive || let_go || gate_ticks == pulse_ticks || sub_ticks == pulse_ticks)
			halt <= 1;
		else if (request && acknowledged && !gate_on && !sub_on)
			{halt, request} <= 0;
		// The answer to an earlier halt must not end this one.
		if (halt && !acknowledged)
			request <= 1;

		if (halt && !alive) begin
			if (stopped_ticks == STALL_TICKS[9:0])
				let_go <= 1;
			else
				stopped_ticks <= stopped_ticks + 1;
		end else if (stopped_ticks != 0) begin
			if (stopped_ticks == 1)
				let_go <= 0;
			stopped_ticks <= stopped_ticks - 1;
		end

		gate_ticks <= gate_on ? gate_ticks + 1 : 0;
		sub_ticks <= sub_on ? sub_ticks + 1 : 0;
	end
endmodule

`default_nettype wire
