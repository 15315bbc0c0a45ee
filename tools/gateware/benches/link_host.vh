// SPDX-License-Identifier: GPL-2.0
// The host of the SPI capture core. The bench declares spi_sck, spi_mosi,
// spi_miso and link_ns, the period of SCK.

bit        link_cs_n = 1, link_busy = 0;
bit [63:0] link_command;
// The answer, and whether its CRC was right
bit [15:0] block [0:2047];
bit        block_is_whole;
// Bits of the next transfer, counted from 1: one to flip, and the last to send
int        link_bits, flipped_bit = 0, last_bit = 0;

// A process, since a simulator may copy a task into each of its callers.
always @(posedge link_busy) begin : link_host
	localparam COMMAND_BITS = 16 * `CCDS_COMMAND_WORDS;

	bit [31:0] crc;
	bit [15:0] word;
	bit        level, flip;
	int        at;

	block_is_whole = 0;
	#(link_ns) link_cs_n = 0;
	for (int i = 0; i < link_bits; i++) begin
		if (i == 0 || i == COMMAND_BITS)
			crc = ~0;
		flip = i + 1 == flipped_bit;
		level = i < 64 ? link_command[i ^ 7] : i < COMMAND_BITS ? crc[31] : one_in(2);
		spi_mosi = level ^ flip;
		#(link_ns / 2);
		if (i >= COMMAND_BITS)
			level = spi_miso ^ flip;
		spi_sck = last_bit == 0 || i < last_bit;
		#(link_ns / 2) spi_sck = 0;

		crc = crc << 1 ^ (crc[31] != level ? `CCDS_CRC_POLYNOMIAL : 0);
		word[i % 16 ^ 7] = level;
		at = i / 16 - `CCDS_COMMAND_WORDS;
		if (i % 16 == 15 && at >= 0) begin
			block[at] = word;
			if (at == `CCDS_BLOCK_PAYLOAD + block[`CCDS_BLOCK_COUNT] + 1)
				block_is_whole = crc == 0;
		end
	end
	link_cs_n = 1;
	flipped_bit = 0;
	last_bit = 0;
	#(link_ns) link_busy = 0;
end

task automatic link_transfer(bit [15:0] operation, number, length, width);
	link_command = {width, length, number, operation};
	link_bits = 16 * (`CCDS_COMMAND_WORDS + `CCDS_BLOCK_PAYLOAD + `CCDS_CRC_WORDS +
			  (operation == `CCDS_OP_READ ? length : 0));
	#(link_ns) link_busy = 1;
	@(negedge link_busy);
endtask
