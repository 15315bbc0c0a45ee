// SPDX-License-Identifier: GPL-2.0
// An SPI controller at the core's limits. The bench declares pixel_ns.

bit  spi_cs_n = 1, spi_sck = 0, spi_mosi = 0;
wire spi_miso;

task automatic spi_byte(input bit [7:0] sent, output bit [7:0] received);
	for (int i = 7; i >= 0; i--) begin
		spi_mosi = sent[i];
		// A pixel clock early, which leaves that long for pads and wires
		#(2 * pixel_ns) received[i] = spi_miso;
		#(pixel_ns) spi_sck = 1;
		#(3 * pixel_ns) spi_sck = 0;
	end
endtask

task automatic spi_begin(bit reading, bit [14:0] address);
	bit [7:0] ignored;

	#(pixel_ns * pick(200, 299) / 100) spi_cs_n = 0;
	spi_byte({reading, address[14:8]}, ignored);
	spi_byte(address[7:0], ignored);
	spi_byte($urandom, ignored);
endtask

task automatic spi_word(input bit [31:0] sent, output bit [31:0] received);
	bit [7:0] part;

	for (int i = 3; i >= 0; i--) begin
		spi_byte(sent[8*i +: 8], part);
		received[8*i +: 8] = part;
	end
endtask

task automatic spi_write(bit [14:0] address, bit [31:0] word);
	bit [31:0] ignored;

	spi_begin(0, address);
	spi_word(word, ignored);
	spi_cs_n = 1;
endtask

task automatic spi_read(input bit [14:0] address, output bit [31:0] word);
	spi_begin(1, address);
	spi_word($urandom, word);
	spi_cs_n = 1;
endtask
