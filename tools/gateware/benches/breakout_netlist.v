// SPDX-License-Identifier: GPL-2.0
// The breakout board's synthesised netlist, seen only through its pads. A host
// loads a program and reads a frame that is larger than the ring, on one bus.
// The samples follow the V and H clocks at the head's pads.
`default_nettype none
`include "ccd_regs.vh"
`include "ccd_spi_regs.vh"

module breakout_netlist;
	`include "bench.vh"

	localparam FIRST_COLUMN = 5, WIDTH = 200, LINES = 33, BLOCK_WORDS = 1000;
	localparam PARKED = 4'b0011, SHIFTING = 4'b0111;

	real pixel_ns = 55.552, link_ns = 31.25;
	bit  oscillator = 0, ref_clk = 0, reset_n = 0;

	always #(pixel_ns / 4) oscillator = !oscillator;
	always #(1000.0 / 24) ref_clk = !ref_clk;

	`include "spi_host.vh"
	`include "link_host.vh"

	// With the head's resistors, as far as the core checks them
	tri1 [8:0]  v_driver;
	tri0 [5:0]  fast;
	tri0 [4:0]  afe_control, auxiliary;
	tri1        i2c_sda;
	wire        ready_n, xv3 = v_driver[2], h2 = fast[1];
	bit  [11:0] afe_data;

	ccd_hx8k_breakout board (
		.oscillator(oscillator), .ref_clk(ref_clk), .reset_n(reset_n),
		.spi_sck(spi_sck), .spi_mosi(spi_mosi), .spi_miso(spi_miso),
		.timing_cs_n(spi_cs_n), .capture_cs_n(link_cs_n), .ready_n(ready_n),
		.i2c_scl(1'b1), .i2c_sda(i2c_sda),
		.v_driver(v_driver), .afe_control(afe_control), .auxiliary(auxiliary),
		.fast(fast), .afe_data(afe_data), .trigger(1'b0));

	function automatic bit [11:0] light(int row, int column);
		return (row * 331 + column) * 2654435761 >> 13;
	endfunction

	int row = -1, column = 0;

	always @(negedge xv3 or posedge h2)
		if (!xv3) begin
			row++;
			column = 0;
		end else begin
			afe_data = light(row, column);
			column++;
		end

	function automatic bit [31:0] op(bit [3:0] code, bit [27:0] operand);
		return {code, operand};
	endfunction

	function automatic bit [31:0] step(bit [3:0] wells, bit reading, bit [14:0] clocks);
		bit [27:0] operand = clocks;

		operand[`CCDT_OP_STEP_V] = wells;
		operand[`CCDT_OP_STEP_H] = reading;
		operand[`CCDT_OP_STEP_WINDOW] = reading;
		return op(`CCDT_OP_STEP, operand);
	endfunction

	task automatic load_program;
		localparam [8:0] LINE = 3, FIELD = 9;
		bit [31:0] words [$];

		words.push_back(op(`CCDT_OP_JUMP, {FIELD, 19'd0}));
		words.push_back(step(PARKED, 0, 1000));
		words.push_back(op(`CCDT_OP_END, 0));

		words.push_back(op(`CCDT_OP_WAIT, 0));
		words.push_back(step(PARKED, 0, 8));
		words.push_back(step(SHIFTING, 0, 8));
		words.push_back(step(PARKED, 0, 8));
		words.push_back(step(PARKED, 1, FIRST_COLUMN + WIDTH + 5));
		words.push_back(op(`CCDT_OP_RETURN, 0));

		words.push_back(op(`CCDT_OP_EVENT, 1 << `CCDT_OP_EVENT_OPEN));
		words.push_back(step(PARKED, 0, 20));
		words.push_back(op(`CCDT_OP_CALL, {LINE, 19'(LINES)}));
		words.push_back(op(`CCDT_OP_EVENT, 1 << `CCDT_OP_EVENT_CLOSE));
		words.push_back(op(`CCDT_OP_END, 0));

		for (int i = 0; i < words.size(); i++)
			spi_write(`CCDT_BANK0 + i, words[i]);
		spi_write(`CCDT_WINDOW, (FIRST_COLUMN + WIDTH) << 16 | FIRST_COLUMN);
		spi_write(`CCDT_PHASE_CCD, 24'h03_f0_0f);
	endtask

	int number = 0, taken = 0, count = 0;

	task automatic next_word(output bit [15:0] word);
		if (taken == count) begin
			wait (!ready_n);
			number++;
			link_transfer(`CCDS_OP_READ, number, BLOCK_WORDS, 0);
			check("a whole block", block_is_whole, 1);
			check("the sequence", block[`CCDS_BLOCK_SEQUENCE], number);
			count = block[`CCDS_BLOCK_COUNT];
			taken = 0;
		end
		word = block[`CCDS_BLOCK_PAYLOAD + taken];
		taken++;
	endtask

	task automatic expect_word(string what, bit [15:0] wanted);
		bit [15:0] word;

		next_word(word);
		check(what, word, wanted);
	endtask

	initial begin
		repeat (8) #(1ms);
		check("the time left", 0, 1);
	end

	initial begin : host
		bit [31:0] status;
		bit [15:0] word, sum, waited;

		#2000 reset_n = 1;
		load_program;
		spi_write(`CCDT_DRIVE, 1);
		link_transfer(`CCDS_OP_START, 0, BLOCK_WORDS, WIDTH);
		spi_write(`CCDT_COMMAND, 1 << `CCDT_COMMAND_START);

		status = 0;
		while (!status[`CCDT_STATUS_WAITING]) begin
			spi_read(`CCDT_STATUS, status);
			check("RUNNING", status[`CCDT_STATUS_RUNNING], 1);
		end

		expect_word("the field's mark", `CCDS_MARK_FIRST_FIELD);
		expect_word("the frame's number", 0);
		for (int y = 0; y < LINES; y++) begin
			expect_word("a line's mark", `CCDS_MARK_LINE);
			for (int x = 0; x < WIDTH; x++)
				expect_word("a sample", light(y, FIRST_COLUMN + x) << 4);
		end

		expect_word("the record's mark", `CCDS_MARK_RECORD);
		sum = 0;
		for (int i = 0; i < `CCDS_RECORD_ROOM; i++) begin
			next_word(word);
			sum += word;
			if (i == `CCDT_RECORD_WAITED)
				waited = word;
		end
		check("the record's sum", sum, 16'hffff);
		$display("samples=%0d blocks=%0d waited=%0d", LINES * WIDTH, number, waited);
		$finish;
	end
endmodule

`default_nettype wire
