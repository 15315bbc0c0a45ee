// SPDX-License-Identifier: GPL-2.0
// Clock crossing: block RAM with a clock for each port. Only words that were
// written before a command's acknowledgement are used.
`default_nettype none

module ccd_spi_cdc_memory #(
	parameter DEPTH = 6144,
	parameter BITS = $clog2(DEPTH)
) (
	input  wire            write_clk,
	input  wire            write,
	input  wire [BITS-1:0] write_address,
	input  wire [15:0]     write_word,

	input  wire            read_clk,
	input  wire            read,
	input  wire [BITS-1:0] read_address,
	output reg  [15:0]     read_word
);
	reg [15:0] words [0:DEPTH - 1];

	always @(posedge write_clk)
		if (write)
			words[write_address] <= write_word;

	always @(posedge read_clk)
		if (read)
			read_word <= words[read_address];
endmodule

`default_nettype wire
