// SPDX-License-Identifier: GPL-2.0
// Sends 16-bit words to the AFE, bit 0 first, at half the pixel clock.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_afe (
	input  wire        clk,
	input  wire        load,
	input  wire [15:0] word,
	output wire        busy,

	output reg         sl,
	output reg         sck,
	output wire        sdata
);
	localparam [5:0] FIRST = `CCDT_AFE_CLOCKS - 1, LAST = FIRST - 32;

	reg [15:0] bits = 0;
	reg [5:0]  clocks_left = 0;

	initial {sl, sck} = 2'b10;

	assign busy = clocks_left != 0;
	assign sdata = bits[0];

	always @(posedge clk)
		if (busy) begin
			if (sck)
				bits <= bits >> 1;
			sck <= clocks_left > LAST && !sck;
			sl <= clocks_left <= LAST;
			clocks_left <= clocks_left - 1;
		end else if (load) begin
			bits <= word;
			sl <= 0;
			clocks_left <= FIRST;
		end
endmodule

`default_nettype wire
