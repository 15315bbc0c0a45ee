// SPDX-License-Identifier: GPL-2.0
// The timing core's SPI and I2C targets at the edges of their timing, each
// reading what the other wrote.
`default_nettype none
`include "ccd_regs.vh"

module buses_bench;
	`include "bench.vh"

	localparam ROUNDS = 24, MOST_WORDS = 6;
	localparam [6:0] ADDRESS = 7'h3c;
	// Fast mode, in nanoseconds
	localparam PERIOD = 2500, LEAST_HIGH = 600, LEAST_LOW = 1300, DATA_SETUP = 100;
	localparam DATA_VALID = 900, SPIKE = 50, HOLD = 300;

	real pixel_ns = 1e9 / option("pixel_hz");

	`include "spi_host.vh"

	bit         clk = 0;
	bit         scl = 1, host_sda = 1, scl_spike = 0, sda_spike = 0;
	wire        sda_pull;
	wire        sda = host_sda && !sda_pull;
	// The target sees SCL fall this long after the host does.
	int         lag_ns = 0;
	bit         late_scl = 1;

	always #(pixel_ns / 2) clk = !clk;

	always @(scl) begin
		if (!scl && lag_ns != 0)
			#(lag_ns);
		late_scl = scl;
	end

	// The hold time is a parameter, so there is a core for each end of the range.
	wire [1:0] misos, pulls;
	wire       fastest = pixel_ns < 100;

	for (genvar fast = 0; fast < 2; fast++) begin : cores
		wire own_clk = clk && fastest == fast;

		ccd_timing #(.CLK_HZ(fast ? 18_000_000 : 6_500_000)) core (
			.clk(own_clk), .host_clk(own_clk), .ref_clk(1'b0), .reset_n(1'b1),
			.spi_cs_n(spi_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi),
			.spi_miso(misos[fast]), .i2c_scl(late_scl ^ scl_spike),
			.i2c_sda(sda ^ sda_spike), .i2c_sda_pull(pulls[fast]));
	end

	assign {spi_miso, sda_pull} = {misos[fastest], pulls[fastest]};

	int  high_ns = LEAST_HIGH, spikes = 0;
	bit  noisy = 0;
	real scl_fell = 0, slowest_answer = 0;

	always @(sda_pull)
		if ($time > 0) begin
			check("SCL as the target moves SDA", scl, 0);
			check("the target's hold time", $realtime - scl_fell >= HOLD, 1);
			if ($realtime - scl_fell > slowest_answer)
				slowest_answer = $realtime - scl_fell;
		end

	// From SCL falling to SCL rising, with no hold time or with the least set-up
	task automatic i2c_low(bit level);
		scl = 0;
		scl_fell = $realtime + lag_ns;
		if (one_in(2))
			host_sda = level;
		#(PERIOD - high_ns - DATA_SETUP) host_sda = level;
		#(DATA_SETUP) scl = 1;
	endtask

	task automatic i2c_bit(input bit sent, output bit received);
		i2c_low(sent);
		received = sda;
		#(high_ns / 2);
		if (noisy) begin
			{scl_spike, sda_spike} = pick(1, 2);
			spikes++;
		end
		#(SPIKE) {scl_spike, sda_spike} = 0;
		#(high_ns / 2 - SPIKE);
	endtask

	task automatic i2c_start;
		host_sda = 0;
		#(LEAST_HIGH);
	endtask

	task automatic i2c_stop;
		i2c_low(0);
		#(LEAST_HIGH) host_sda = 1;
		#(LEAST_LOW + pick(0, 150));
	endtask

	task automatic i2c_send(bit [7:0] value, bit acknowledged);
		bit level;

		for (int i = 7; i >= 0; i--) begin
			i2c_bit(value[i], level);
			check("SDA while the host sends", level, value[i]);
		end
		i2c_bit(1, level);
		check("the acknowledge", !level, acknowledged);
	endtask

	task automatic i2c_begin(bit [6:0] target, bit [15:0] address);
		i2c_start();
		i2c_send({target, 1'b0}, target == ADDRESS);
		i2c_send(address[15:8], target == ADDRESS);
		i2c_send(address[7:0], target == ADDRESS);
	endtask

	bit [31:0] words [MOST_WORDS + 1];

	task automatic i2c_put(bit [6:0] target, int address, int bytes);
		i2c_begin(target, address);
		for (int i = 0; i < bytes; i++)
			i2c_send(words[i / 4] >> 24 - 8 * (i % 4) ^ target ^ ADDRESS, target == ADDRESS);
		i2c_stop();
	endtask

	task automatic i2c_compare(int address, int count);
		bit level;

		i2c_begin(ADDRESS, address);
		i2c_low(1);
		#(LEAST_HIGH) i2c_start();
		i2c_send({ADDRESS, 1'b1}, 1);
		for (int i = 0; i < 32 * count; i++) begin
			i2c_bit(1, level);
			check("a bit read by I2C", level, words[i / 32][31 - i % 32]);
			if (i % 8 == 7)
				i2c_bit(i == 32 * count - 1, level);
		end
		i2c_stop();
	endtask

	task automatic spi_put(int address, int bytes);
		bit [7:0] ignored;

		spi_begin(0, address);
		for (int i = 0; i < bytes; i++)
			spi_byte(words[i / 4] >> 24 - 8 * (i % 4), ignored);
		spi_cs_n = 1;
	endtask

	task automatic spi_compare(int address, int count);
		bit [31:0] word;

		spi_begin(1, address);
		for (int i = 0; i < count; i++) begin
			spi_word($urandom, word);
			check("a word read by SPI", word, words[i]);
		end
		spi_cs_n = 1;
	endtask

	task automatic exchange(bit by_spi);
		int count = pick(1, MOST_WORDS);
		int address = pick(`CCDT_BANK0, `CCDT_BANK1 + `CCDT_BANK_WORDS - count - 1);
		int bytes = 4 * count + pick(0, 3);
		bit [31:0] survivor = $urandom;

		foreach (words[i])
			words[i] = $urandom;
		spi_write(address + count, survivor);
		if (by_spi)
			spi_put(address, bytes);
		else
			i2c_put(ADDRESS, address, bytes);
		// Neither a word cut short nor another target's transfer may land.
		words[count] = survivor;
		i2c_put(ADDRESS ^ 1 << pick(0, 6), address, 4);
		spi_compare(address, count + 1);
		i2c_compare(address, count + 1);
	endtask

	initial begin
		#(8 * pixel_ns);
		words[0] = `CCDT_ID_VALUE;
		spi_compare(`CCDT_ID, 1);
		i2c_compare(`CCDT_ID, 1);

		for (int round = 0; round < ROUNDS; round++) begin
			high_ns = round % 3 == 0 ? LEAST_HIGH : PERIOD - LEAST_LOW;
			noisy = round % 3 == 2;
			lag_ns = round % 4 < 2 ? HOLD : 0;
			exchange(round % 2);
		end
		check("SDA in time", slowest_answer <= DATA_VALID, 1);
		$display("spikes=%0d slowest_answer_ns=%0d", spikes, int'(slowest_answer));
		$finish;
	end
endmodule

`default_nettype wire
