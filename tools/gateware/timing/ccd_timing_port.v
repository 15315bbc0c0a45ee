// SPDX-License-Identifier: GPL-2.0
// Turns a bus target's bytes into big-endian 32-bit accesses at rising
// addresses. A word that is cut short is not written.
`default_nettype none

module ccd_timing_port (
	input  wire        clk,

	input  wire        restart,
	input  wire        put,
	input  wire [7:0]  put_byte,
	input  wire        take,
	output wire [7:0]  take_byte,

	output reg  [14:0] address,
	output reg         write,
	output reg  [31:0] word,
	input  wire [31:0] read_word
);
	reg [1:0] address_bytes = 0;
	reg [1:0] index = 0;

	initial write = 0;

	assign take_byte = index == 0 ? read_word[31:24] : word[23:16];

	always @(posedge clk) begin
		write <= 0;
		if (write)
			address <= address + 1;

		if (restart) begin
			address_bytes <= 0;
			index <= 0;
		end else if (put && address_bytes != 2) begin
			address <= {address[6:0], put_byte};
			address_bytes <= address_bytes + 1;
		end else if (put) begin
			word <= {word[23:0], put_byte};
			write <= index == 3;
			index <= index + 1;
		end else if (take) begin
			word <= index == 0 ? read_word : word << 8;
			if (index == 3)
				address <= address + 1;
			index <= index + 1;
		end
	end
endmodule

`default_nettype wire
