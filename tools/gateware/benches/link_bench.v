// SPDX-License-Identifier: GPL-2.0
// The SPI capture core between unrelated clocks, with a host that stalls, flips
// bits, breaks off transfers and talks to other chips. Each trial picks clocks
// and a shape, and compares every word of the stream.
`default_nettype none
`include "ccd_spi_regs.vh"

module link_bench;
	`include "bench.vh"

	// Small, so that the ring wraps and fills often, and no power of two
	localparam DEPTH = 384, FIELDS = 4;
	// What befalls the last field; 0 is nothing.
	localparam IMPATIENT = 1, SHORT = 2, LONG = 3, STOPPED = 4, MISHAPS = 8;

	real pixel_ns = 100, link_ns = 100;
	bit  pix_clk = 0, clock_runs = 1;

	always #(pixel_ns / 2) pix_clk = clock_runs && !pix_clk;

	bit [31:0] pix_time = 32'hffff_0000;
	bit [15:0] pix_data;
	bit        pix_valid, pix_line, pix_frame, pix_field, pix_run, spi_sck, spi_mosi;
	wire       pix_ready, spi_miso, ready;

	`include "link_host.vh"

	always @(posedge pix_clk)
		pix_time <= pix_time + 1;

	ccd_spi_capture #(.DEPTH(DEPTH)) core (
		.pix_clk(pix_clk), .pix_data(pix_data), .pix_valid(pix_valid),
		.pix_line(pix_line), .pix_frame(pix_frame), .pix_field(pix_field),
		.pix_run(pix_run), .pix_ready(pix_ready), .pix_time(pix_time),
		.spi_cs_n(link_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi),
		.spi_miso(spi_miso), .ready(ready));

	bit [15:0] expected [$];
	int        width, block_words, mishap, number;
	int        words = 0, waits = 0, repeats = 0, faults = 0;
	bit        sending = 0, host_is_away = 0;

	task automatic send_line(int samples, bit sparse);
		expected.push_back(`CCDS_MARK_LINE);
		for (int i = 0; i < samples; i++) begin
			{pix_line, pix_valid} = 2'b10;
			if (sparse)
				@(negedge pix_clk);
			{pix_valid, pix_data} = {1'b1, 16'($urandom)};
			expected.push_back(pix_data);
			@(negedge pix_clk);
		end
		{pix_line, pix_valid} = 0;
	endtask

	task automatic send_record;
		int        length = pick(1, `CCDS_RECORD_ROOM);
		bit [31:0] sent_at;

		pix_frame = 0;
		@(negedge pix_clk) sent_at = pix_time;
		expected.push_back(`CCDS_MARK_RECORD);
		for (int i = 0; i < `CCDS_RECORD_ROOM; i++) begin
			{pix_valid, pix_data} = {i < length, 16'($urandom)};
			expected.push_back(pix_valid ? pix_data : 0);
			@(negedge pix_clk);
		end
		pix_valid = 0;
		expected.push_back(sent_at[15:0]);
		expected.push_back(sent_at[31:16]);
		repeat (pick(3, 40)) @(negedge pix_clk);
	endtask

	task automatic send_field(int befalls);
		int lines = befalls == IMPATIENT ? 2 * DEPTH / width : pick(1, 8);
		bit sparse = one_in(3);

		@(negedge pix_clk) host_is_away = befalls == IMPATIENT;
		{pix_frame, pix_field, pix_data} = {1'b1, 17'($urandom)};
		expected.push_back(pix_field ? `CCDS_MARK_SECOND_FIELD : `CCDS_MARK_FIRST_FIELD);
		expected.push_back(pix_data);
		@(negedge pix_clk);
		repeat (lines) begin
			@(negedge pix_clk) waits += !pix_ready;
			while (!pix_ready && befalls != IMPATIENT)
				@(negedge pix_clk);
			send_line(width + (befalls == LONG) - (befalls == SHORT), sparse);
		end
		host_is_away = 0;
		if (befalls == STOPPED)
			{pix_run, pix_frame} = 0;
		else
			send_record;
	endtask

	always @(posedge sending) begin
		for (int i = 1; i <= FIELDS; i++)
			send_field(i == FIELDS ? mishap : 0);
		sending = 0;
	end

	task automatic read_block;
		int length = one_in(4) ? pick(0, block_words) : block_words;
		int bits = 16 * (`CCDS_COMMAND_WORDS + `CCDS_BLOCK_PAYLOAD + length);
		bit harmed, good;

		do begin
			harmed = one_in(4);
			if (harmed && one_in(2))
				flipped_bit = pick(1, one_in(2) ? 16 * `CCDS_COMMAND_WORDS : bits);
			else if (harmed)
				last_bit = pick(1, bits);
			link_transfer(`CCDS_OP_READ, number, length, $urandom);
			good = block_is_whole &&
			       block[`CCDS_BLOCK_STATUS][`CCDS_BLOCK_STATUS_ANSWERED];
			check("a good answer to a good command", good || harmed, 1);
			repeats += !good;
		end while (!good);

		check("the sequence", block[`CCDS_BLOCK_SEQUENCE], number++);
		check("a count within the length", block[`CCDS_BLOCK_COUNT] <= length, 1);
		for (int i = 0; i < block[`CCDS_BLOCK_COUNT]; i++) begin
			check("a word too many", expected.size() == 0, 0);
			check("a word", block[`CCDS_BLOCK_PAYLOAD + i], expected.pop_front());
			words++;
		end
	endtask

	task automatic be_elsewhere;
		repeat (pick(0, 40)) begin
			spi_mosi = $urandom;
			#(link_ns / 2) spi_sck = 1;
			#(link_ns / 2) spi_sck = 0;
		end
		if (one_in(8))
			#(pixel_ns * pick(1, 2 * DEPTH));
	endtask

	// The driver starts the core before the sensor's clock.
	task automatic start_without_a_clock;
		clock_runs = 0;
		#(2 * pixel_ns) link_transfer(`CCDS_OP_STOP, 0, 0, 0);
		link_transfer(`CCDS_OP_START, 0, block_words, width);
		check("the status of START", block[`CCDS_BLOCK_STATUS][1:0],
		      1 << `CCDS_BLOCK_STATUS_ACCEPTED);
		link_transfer(`CCDS_OP_READ, 1, 4, 0);
		check("the status of READ", block[`CCDS_BLOCK_STATUS][1:0],
		      1 << `CCDS_BLOCK_STATUS_ACCEPTED);
		check("a whole, empty block", {block_is_whole, block[`CCDS_BLOCK_COUNT]}, 1 << 16);
		check("ready without a clock", ready, 0);
		clock_runs = 1;
		repeat (8) @(negedge pix_clk);
	endtask

	task automatic trial;
		bit [3:0] fault = 0, wanted = 0;

		pixel_ns = one_in(2) ? 153.8 : pick(555, 1538) / 10.0;
		link_ns = one_in(2) ? pixel_ns / 8 : pick(312, 2500) / 10.0;
		width = pick(2, 150);
		block_words = (DEPTH - `CCDS_MARGIN - width) / 2;
		number = 1;
		expected.delete();

		link_transfer(`CCDS_OP_IDENTIFY, 0, 0, 0);
		check("a whole block", block_is_whole, 1);
		check("the ID", {block[1], block[0]}, `CCDS_ID_VALUE);
		check("the depth", block[`CCDS_BLOCK_DEPTH], DEPTH);
		if (one_in(2))
			start_without_a_clock;
		else
			link_transfer(`CCDS_OP_START, 0, block_words, width);
		check("ready with an empty ring", ready, 0);
		{pix_run, sending} = 2'b11;

		// Only the ready line makes the host read, so a lost call would hang.
		while ((sending || ready) && (fault == 0 || block[`CCDS_BLOCK_BACKLOG] != 0)) begin
			if (ready && !host_is_away)
				read_block;
			if (number > 1)
				fault = block[`CCDS_BLOCK_STATUS][`CCDS_BLOCK_STATUS_FAULT];
			be_elsewhere;
			#(4 * pixel_ns);
			if (!sending)
				#(4 * pixel_ns);
		end
		wait (!sending);

		case (mishap)
		IMPATIENT: wanted[`CCDS_FAULT_OVERFLOW] = 1;
		SHORT:     wanted[`CCDS_FAULT_SHORT] = 1;
		LONG:      wanted[`CCDS_FAULT_LONG] = 1;
		STOPPED:   wanted[`CCDS_FAULT_STOPPED] = 1;
		default:   check("words that never came", expected.size(), 0);
		endcase
		check("the fault", fault, wanted);
		faults += fault != 0;

		link_transfer(`CCDS_OP_STOP, 0, 0, 0);
		check("ready and pix_ready after STOP", {ready, pix_ready}, 1);
	endtask

	always begin : watchdog
		int seen;

		seen = words;
		repeat (40) #(1ms);
		check("progress", words != seen, 1);
	end

	initial begin
		for (int i = 0; i < option("trials"); i++) begin
			mishap = i % MISHAPS;
			trial;
		end
		$display("words=%0d waits=%0d repeats=%0d faults=%0d", words, waits, repeats, faults);
		$finish;
	end
endmodule

`default_nettype wire
