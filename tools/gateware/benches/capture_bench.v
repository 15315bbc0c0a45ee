// SPDX-License-Identifier: GPL-2.0
// The capture core between unrelated clocks and a memory that stalls. Each trial
// picks a format, sends three frames and compares every byte of memory.
`default_nettype none
`include "ccd_regs.vh"

module capture_bench;
	`include "bench.vh"

	localparam BASE = 32'h1fff_8000, ROOM = 16384, FRAMES = 3;
	// What befalls the middle frame, or with SMALL_BUFFER all three; 0 is nothing.
	localparam OVERFLOW = 1, BUS_ERROR = 2, SMALL_BUFFER = 3, MISHAPS = 4;

	real pixel_ns = 100, bus_ns = 10;
	bit  pix_clk = 0, aclk = 0, aresetn = 0;

	always #(pixel_ns / 2) pix_clk = !pix_clk;
	always #(bus_ns / 2) aclk = !aclk;

	bit [15:0]  pix_data;
	bit         pix_valid, pix_line, pix_frame, pix_field;
	bit [11:0]  reg_address;
	bit [31:0]  reg_word;
	bit         reg_write, reg_read, stalled, failing;
	bit [6:0]   aw_share, w_share, b_share;
	wire [31:0] read_word, awaddr, wdata;
	wire [7:0]  awlen;
	wire [3:0]  wstrb;
	wire [1:0]  bresp;
	wire        written, read, awvalid, awready, wlast, wvalid, wready, bvalid;

	ccd_capture core (
		.pix_clk(pix_clk), .pix_data(pix_data), .pix_valid(pix_valid),
		.pix_line(pix_line), .pix_frame(pix_frame), .pix_field(pix_field), .pix_run(1'b1),
		.aclk(aclk), .aresetn(aresetn),
		.s_axi_awaddr(reg_address), .s_axi_awvalid(reg_write), .s_axi_wdata(reg_word),
		.s_axi_wvalid(reg_write), .s_axi_bvalid(written), .s_axi_bready(1'b1),
		.s_axi_araddr(reg_address), .s_axi_arvalid(reg_read), .s_axi_rdata(read_word),
		.s_axi_rvalid(read), .s_axi_rready(1'b1),
		.m_axi_awaddr(awaddr), .m_axi_awlen(awlen), .m_axi_awvalid(awvalid),
		.m_axi_awready(awready), .m_axi_wdata(wdata), .m_axi_wstrb(wstrb),
		.m_axi_wlast(wlast), .m_axi_wvalid(wvalid), .m_axi_wready(wready),
		.m_axi_bresp(bresp), .m_axi_bvalid(bvalid));

	axi_memory #(.BASE(BASE), .BYTES(FRAMES * ROOM)) memory (
		.clk(aclk), .aw_share(stalled ? 7'd0 : aw_share), .w_share(w_share),
		.b_share(b_share), .failing(failing),
		.awaddr(awaddr), .awlen(awlen), .awvalid(awvalid), .awready(awready),
		.wdata(wdata), .wstrb(wstrb), .wlast(wlast), .wvalid(wvalid), .wready(wready),
		.bresp(bresp), .bvalid(bvalid));

	always @(posedge aclk)
		if (core.finished)
			check("writes in flight as a buffer finishes", memory.unanswered, 0);

	// A read leaves its result in reg_word.
	task automatic access(bit writing, int address, int word);
		@(negedge aclk);
		{reg_address, reg_word} = {address[11:0], word};
		{reg_write, reg_read} = {writing, !writing};
		@(negedge aclk);
		check("the register's answer", {written, read}, {writing, !writing});
		{reg_write, reg_read, reg_word} = {2'b00, read_word};
	endtask

	task automatic await_buffers(int count);
		int polls = 0;

		do begin
			access(0, `CCDC_DONE, 0);
			polls++;
			check("a buffer overdue", polls > 200_000, 0);
		end while (reg_word != count);
	endtask

	int        mishap, pack, fields, second_on_top, width, lines, stride, size, sample_bytes;
	int        expected [FRAMES * ROOM];
	bit [15:0] records [FRAMES * 2 * `CCDC_RECORD_ROOM];
	int        compared = 0, overflows = 0;

	task automatic send(bit valid, bit line, bit frame, bit [15:0] data);
		@(negedge pix_clk);
		{pix_valid, pix_line, pix_frame, pix_data} = {valid, line, frame, data};
	endtask

	function automatic void expect_sample(int frame, int row, int column, bit [15:0] sample);
		int offset = row * stride + column * sample_bytes;
		bit [15:0] stored = pack == `CCDC_PACK_8 ? sample >> 8 :
				    pack == `CCDC_PACK_12 ? sample >> 4 : sample;

		for (int i = 0; i < sample_bytes; i++)
			if (offset + i < size)
				expected[frame * ROOM + offset + i] = stored[8*i +: 8];
	endfunction

	task automatic send_field(int frame, int field);
		bit [15:0] word, sum = 0;
		bit gaps = one_in(4);

		pix_field = field;
		send(0, 0, 1, frame);
		for (int y = 0; y < lines; y++) begin
			for (int x = 0; x < width; x++) begin
				word = $urandom;
				expect_sample(frame, fields == 2 ? 2 * y + (field ^ second_on_top) : y, x, word);
				// As when the timing core adds columns in twos
				if (gaps)
					send(0, 1, 1, $urandom);
				send(1, 1, 1, word);
			end
			for (int blank = pick(1, 4); blank > 0; blank--)
				send(0, 0, 1, frame);
		end
		send(0, 0, 0, frame);
		for (int i = 0; i < `CCDT_RECORD_WORDS; i++) begin
			word = i == `CCDT_RECORD_CHECK ? ~sum : $urandom;
			sum += word;
			records[(2 * frame + field) * `CCDC_RECORD_ROOM + i] = word;
			send(1, 0, 0, word);
		end
		send(0, 0, 0, frame);
	endtask

	// The trial's number runs through every mishap, packing and weave.
	function automatic void choose(int trial);
		int least_share;

		mishap = trial % MISHAPS;
		pack = trial / MISHAPS % 3;
		fields = 1 + trial / MISHAPS / 3 % 2;
		second_on_top = fields == 2 && one_in(2);
		sample_bytes = pack == `CCDC_PACK_8 ? 1 : 2;
		width = mishap == OVERFLOW ? pick(180, 220) : one_in(4) ? pick(1, 4) : pick(5, 70);
		lines = mishap == OVERFLOW ? 15 : pick(1, 4);
		stride = (width + pick(0, 9)) * sample_bytes;
		size = (fields * lines - 1) * stride + width * sample_bytes;
		if (mishap == SMALL_BUFFER)
			size = pick(0, size - 1);

		// Small frames fit the FIFO whatever memory does. Large ones need it to keep up.
		least_share = mishap == OVERFLOW ? 60 : 5;
		aw_share = pick(least_share, 100);
		w_share = pick(least_share, 100);
		b_share = pick(least_share, 100);
		pixel_ns = pick(55_000, 154_000) / 1000.0;
		bus_ns = pixel_ns * pick(100, mishap == OVERFLOW ? 700 : 1000) / 1000;
		for (int i = 0; i < FRAMES * ROOM; i++) begin
			expected[i] = -1;
			memory.bytes[i] = -1;
		end
	endfunction

	task automatic send_frames;
		bit troubled = mishap == OVERFLOW || mishap == BUS_ERROR;

		for (int frame = 0; frame < FRAMES; frame++) begin
			stalled = frame == 1 && mishap == OVERFLOW;
			failing = frame == 1 && mishap == BUS_ERROR;
			for (int field = 0; field < fields; field++)
				send_field(frame, field);
			stalled = 0;
			if (troubled)
				await_buffers(frame + 1);
		end
		await_buffers(FRAMES);
	endtask

	// Half of the stalls end in the midst of the field that they damaged.
	always @(posedge stalled)
		if (one_in(2)) begin
			wait (core.tokens_full);
			#(pixel_ns * pick(3, 200)) stalled = 0;
		end

	task automatic check_buffer(int frame);
		bit overflowed = frame == 1 && mishap == OVERFLOW;
		int result = (fields - 1) << `CCDC_RESULT_SECOND, last = frame * ROOM + ROOM;

		// A damaged buffer may lack bytes, but holds no wrong ones.
		for (int i = frame * ROOM; i < last; i++)
			if (memory.bytes[i] != -1 || !(overflowed || mishap == SMALL_BUFFER)) begin
				check("a byte of memory", memory.bytes[i], expected[i]);
				compared += expected[i] != -1;
			end

		if (overflowed)
			result = 1 << `CCDC_RESULT_OVERFLOW | 1 << `CCDC_RESULT_NO_RECORD;
		if (frame == 1 && mishap == BUS_ERROR)
			result |= 1 << `CCDC_RESULT_BUS_ERROR;
		if (mishap == SMALL_BUFFER)
			result |= 1 << `CCDC_RESULT_LONG;
		access(0, `CCDC_RESULT + 4 * frame, 0);
		check("RESULT", reg_word, result);
		overflows += reg_word[`CCDC_RESULT_OVERFLOW];
		access(0, `CCDC_SEQUENCE + 4 * frame, 0);
		check("SEQUENCE", reg_word, frame);

		for (int i = 0; i < fields * `CCDT_RECORD_WORDS && !overflowed; i++) begin
			last = (2 * frame + i / `CCDT_RECORD_WORDS) * `CCDC_RECORD_ROOM +
			       i % `CCDT_RECORD_WORDS;
			access(0, `CCDC_RECORDS + 4 * last, 0);
			check("a word of the record", reg_word, records[last]);
		end
	endtask

	initial begin
		#(4 * bus_ns) aresetn = 1;
		#(4 * bus_ns);
		for (int trial = option("trials") - 1; trial >= 0; trial--) begin
			choose(trial);
			access(1, `CCDC_FORMAT, pack | (fields - 1) << `CCDC_FORMAT_WEAVE |
						second_on_top << `CCDC_FORMAT_SECOND_ON_TOP);
			access(1, `CCDC_GEOMETRY, lines << 16 | width);
			access(1, `CCDC_STRIDE, stride);
			access(1, `CCDC_SIZE, size);
			access(1, `CCDC_CONTROL, 1);
			for (int frame = 0; frame < FRAMES; frame++)
				access(1, `CCDC_QUEUE, BASE + frame * ROOM);
			send_frames();
			for (int frame = 0; frame < FRAMES; frame++)
				check_buffer(frame);
			access(1, `CCDC_CONTROL, 0);
		end
		$display("bytes=%0d overflows=%0d data_first=%0d", compared, overflows,
			 memory.data_first);
		$finish;
	end
endmodule

`default_nettype wire
