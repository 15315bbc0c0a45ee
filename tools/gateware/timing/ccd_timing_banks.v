// SPDX-License-Identifier: GPL-2.0
// The two program banks. The sequencer has the read port of the bank that it
// runs and the host has the other, so what is read back is what will run.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing_banks (
	input  wire        clk,
	// The same clock
	input  wire        host_clk,

	input  wire        fetch,
	input  wire        fetch_bank,
	input  wire [8:0]  fetch_address,
	output wire [31:0] instruction,

	input  wire        bank,
	input  wire        running,
	input  wire        pending,

	input  wire [14:0] address,
	input  wire        reading,
	input  wire        write,
	input  wire [31:0] word,
	output wire [31:0] read_word
);
	localparam [14:0] BASE0 = `CCDT_BANK0, BASE1 = `CCDT_BANK1;

	// No word is wanted in the clock in which it is written.
	(* no_rw_check *) reg [31:0] memory0 [0:`CCDT_BANK_WORDS - 1];
	(* no_rw_check *) reg [31:0] memory1 [0:`CCDT_BANK_WORDS - 1];
	reg [31:0] out0, out1;

	function free(input number);
		free = !running || bank != number;
	endfunction

	always @(posedge clk)
		if (fetch || reading) begin
			if ((fetch && !fetch_bank) || free(0))
				out0 <= memory0[fetch && !fetch_bank ? fetch_address : address[8:0]];
			if ((fetch && fetch_bank) || free(1))
				out1 <= memory1[fetch && fetch_bank ? fetch_address : address[8:0]];
		end

	always @(posedge host_clk)
		if (write) begin
			if (free(0) && address[14:9] == BASE0[14:9] && !(pending && bank))
				memory0[address[8:0]] <= word;
			if (free(1) && address[14:9] == BASE1[14:9] && !(pending && !bank))
				memory1[address[8:0]] <= word;
		end

	assign instruction = bank ? out1 : out0;
	assign read_word = running && address[14:9] == (bank ? BASE1[14:9] : BASE0[14:9]) ? 0 :
			   address[14:9] == BASE0[14:9] ? out0 :
			   address[14:9] == BASE1[14:9] ? out1 : 0;
endmodule

`default_nettype wire
