// SPDX-License-Identifier: GPL-2.0
// Clock crossing: reads the pads while they float. The board's resistors then
// hold every pin idle, so the levels tell what the board inverts, and the pins
// may be driven only with the polarity that agrees.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_cdc_pads (
	input  wire        clk,
	input  wire [24:0] pads,
	input  wire        drive,
	input  wire [`CCDT_INVERT_RG:0] invert,
	input  wire        invert_may_change,

	output wire [24:0] levels,
	output reg         mismatch,
	output reg         may_drive
);
	localparam [24:0] IDLE = `CCDT_PADS_IDLE, GUARDED = `CCDT_PADS_GUARDED;

	(* ASYNC_REG = "TRUE" *) reg [24:0] first = 0;
	(* ASYNC_REG = "TRUE" *) reg [24:0] second = 0;
	// The pads have floated since power came, so at first only the flip-flops lag.
	reg [7:0] settling = 2;

	function differs(input [24:0] found);
		reg [24:0] inverted;
		begin
			inverted = 0;
			inverted[`CCDT_PADS_XV] = {4{invert[`CCDT_INVERT_XV]}};
			inverted[`CCDT_PADS_XSG] = {4{invert[`CCDT_INVERT_XSG]}};
			inverted[`CCDT_PADS_XSUB] = invert[`CCDT_INVERT_XSUB];
			inverted[`CCDT_PADS_H2] = invert[`CCDT_INVERT_H];
			inverted[`CCDT_PADS_RG] = invert[`CCDT_INVERT_RG];
			differs = ((found ^ inverted ^ IDLE) & GUARDED) != 0;
		end
	endfunction

	initial {mismatch, may_drive} = 0;

	assign levels = second;

	always @(posedge clk)
		if (drive) begin
			settling <= `CCDT_FLOAT_CLOCKS;
			may_drive <= 0;
		end else begin
			mismatch <= differs(second);
			may_drive <= !differs(second) && settling == 0 && !invert_may_change;
			if (settling != 0)
				settling <= settling - 1;
			second <= first;
			first <= pads;
		end
endmodule

`default_nettype wire
