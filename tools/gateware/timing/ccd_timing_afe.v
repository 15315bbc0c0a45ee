// SPDX-License-Identifier: GPL-2.0
// The AFE's serial port: 16-bit words at half the pixel clock. What SDATA
// carries is shifted in as the word goes out, which reads a register back.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_afe (
	input  wire        clk,
	// The port is the program's while one runs, and otherwise the host's.
	input  wire        running,
	input  wire        load_program,
	input  wire [16:0] program_word,
	input  wire        load_host,
	input  wire [16:0] host_word,
	// If not zero, SDATA floats after this many of the host's bits.
	input  wire [3:0]  release_after,
	output wire        busy,
	output reg  [15:0] bits,

	output reg         sl,
	output reg         sck,
	output reg         sdata,
	output reg         sdata_drive,
	input  wire        sdata_pad
);
	localparam [5:0] FIRST = `CCDT_AFE_CLOCKS - 1, LAST = FIRST - 32;

	reg [5:0] clocks_left = 0;
	reg [3:0] driven_left = 0;
	reg       upwards = 0;

	task begin_word(input [16:0] word, input [3:0] driven);
		begin
			bits <= word[`CCDT_AFE_WORD];
			sdata <= word[`CCDT_AFE_MSB_FIRST] ? word[15] : word[0];
			upwards <= word[`CCDT_AFE_MSB_FIRST];
			driven_left <= driven;
			sl <= 0;
			clocks_left <= FIRST;
		end
	endtask

	function [15:0] shifted(input carried);
		shifted = upwards ? {bits[14:0], carried} : {carried, bits[15:1]};
	endfunction

	initial {bits, sl, sck, sdata, sdata_drive} = {16'b0, 4'b1001};

	assign busy = clocks_left != 0;

	always @(posedge clk)
		if (busy) begin
			// The AFE moves SDATA only once it has seen SCK fall.
			if (sck) begin
				sdata <= clocks_left > LAST + 1 && (upwards ? bits[14] : bits[1]);
				bits <= shifted(sdata_drive ? sdata : sdata_pad);
				if (driven_left == 1)
					sdata_drive <= 0;
				if (driven_left != 0)
					driven_left <= driven_left - 1;
			end
			if (clocks_left == 1)
				sdata_drive <= 1;
			sck <= clocks_left > LAST && !sck;
			sl <= clocks_left <= LAST;
			clocks_left <= clocks_left - 1;
		end else if (load_program)
			begin_word(program_word, 0);
		else if (load_host && !running)
			begin_word(host_word, release_after);
endmodule

`default_nettype wire
