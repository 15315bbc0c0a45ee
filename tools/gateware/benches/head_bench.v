// SPDX-License-Identifier: GPL-2.0
// The iCE40's head from its pads: the polarity interlock, the AFE's serial port,
// and random fields at every divider, with each sixteenth of each clock checked.
`default_nettype none
`include "ccd_regs.vh"

module head_bench;
	`include "bench.vh"

	localparam PHASES = 16, PHASE_NS = 4, LINES = 3, COLUMNS = 24;
	// This board inverts XSG and H.
	localparam INVERTED = 1 << `CCDT_INVERT_XSG | 1 << `CCDT_INVERT_H;
	localparam [24:0] PULLED = `CCDT_PADS_IDLE ^ 25'h1800f0;
	localparam [3:0] IDLE = 4'b0011, SHIFTING = 4'b0111;

	real pixel_ns = PHASES * PHASE_NS;

	`include "spi_host.vh"

	bit         phase_clk = 0, reset_n = 1, ready = 1;
	bit [11:0]  afe_data = 0;
	wire        clk;
	wire [24:0] pads;
	wire [20:0] bus;
	wire        valid = bus[16], line = bus[17], frame = bus[18], run = bus[20];

	always #(PHASE_NS) phase_clk = !phase_clk;

	// The simulator pulls a whole net one way, so here the resistors act only on demand.
	bit answering = 0, answer_bit = 0;

	assign pads = head.drive ? 25'bz : PULLED;
	assign pads[`CCDT_PADS_SDATA] = answering ? answer_bit : 1'bz;

	ccd_ice40_head #(.REF_HZ(16_000_000)) head (
		.oscillator(phase_clk), .ref_clk(clk), .reset_n(reset_n), .clk(clk),
		.spi_cs_n(spi_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi), .spi_miso(spi_miso),
		.i2c_scl(1'b1), .i2c_sda(1'b1), .trigger(1'b0), .afe_data(afe_data),
		.v_driver(pads[8:0]), .afe_control(pads[13:9]), .auxiliary(pads[18:14]),
		.fast(pads[24:19]), .pixel_bus(bus), .pix_ready(ready));

	task automatic expect_register(string name, int address, bit [31:0] wanted);
		bit [31:0] word;

		spi_read(address, word);
		check(name, word, wanted);
	endtask

	task automatic try_every_polarity;
		expect_register("PADS", `CCDT_PADS, PULLED);
		for (int mask = 0; mask < 32; mask++) begin
			spi_write(`CCDT_INVERT, mask);
			spi_write(`CCDT_DRIVE, 1);
			expect_register("STATUS", `CCDT_STATUS,
					int'(mask != INVERTED) << `CCDT_STATUS_MISMATCH);
			// Parked differs from floating only in V1 and V2.
			check("the pads", pads, mask == INVERTED ? PULLED ^ 3 : PULLED);
			spi_write(`CCDT_DRIVE, 0);
		end
		spi_write(`CCDT_INVERT, INVERTED | 14'h3fe0);
		spi_write(`CCDT_DRIVE, 1);
		#(8 * pixel_ns) check("the inverted pads", pads, PULLED ^ 25'h1c7c603);
		reset_n = 0;
		#(8 * pixel_ns) reset_n = 1;
		check("the pads after reset", pads, PULLED);
		spi_write(`CCDT_INVERT, INVERTED);
		spi_write(`CCDT_DRIVE, 1);
	endtask

	// A serial port that takes the highest bit first. If that is set, it answers.
	bit [15:0] heard = 0;
	bit [8:0]  answer = 0;
	int        bits_heard = 0;
	bit        asked = 0;

	always @(negedge pads[`CCDT_PADS_SL])
		bits_heard = 0;
	always @(posedge pads[`CCDT_PADS_SCK]) begin
		heard = {heard, pads[`CCDT_PADS_SDATA]};
		bits_heard++;
	end
	always @(negedge pads[`CCDT_PADS_SCK]) begin
		#10 answering = asked && bits_heard >= 7 && bits_heard < 16;
		answer_bit = answer[15 - bits_heard];
	end

	task automatic talk_to_the_afe;
		bit [15:0] word = $urandom;

		asked = 0;
		spi_write(`CCDT_AFE, word);
		#(40 * pixel_ns) check("a word, lowest bit first", heard, 16'({<<{word}}));
		spi_write(`CCDT_AFE, word | 1 << `CCDT_AFE_MSB_FIRST);
		#(40 * pixel_ns) check("a word, highest bit first", heard, word);
		check("its bits", bits_heard, 16);
		asked = 1;
		answer = $urandom;
		spi_write(`CCDT_AFE, word | 1 << `CCDT_AFE_MSB_FIRST | 4 << 20);
		expect_register("the answer", `CCDT_AFE, {word[15:12], 3'b0, answer});
		asked = 0;
	endtask

	// A field's settings. Times of edges are in 32nds of a clock.
	int       divider, delay, take, take_high, clamp_mode, rise [6], fall [6];
	int       window [2], clamp [2], settle [2];
	bit [7:0] eighths [6];
	bit       edges, bytes, pair, restarted;

	function automatic bit among(int column, int columns [2]);
		return column >= columns[0] && column < columns[1];
	endfunction

	function automatic bit waveform(int pin, int beat, int phase);
		int now = beat * PHASES + phase, up = rise[pin] / 2, down = fall[pin] / 2;

		if (!edges)
			return eighths[pin][phase / 2];
		return up <= down ? now >= up && now < down : now >= up || now < down;
	endfunction

	function automatic bit [15:0] sample_of(int pixel);
		return pixel * 40503 + 12345 & (bytes ? 16'hffff : 16'hfff0);
	endfunction

	// Clocks since the pins began to play, and the times of what they showed
	int        clock = -2, column = -1, black_sum, black_count, lines_begun, phases = 0;
	int        sub_ended, strobe_fell, sync_fell;
	bit [24:0] earlier;
	bit [3:0]  was_ready;
	bit [15:0] expected [$], record [$];

	function automatic bit fell(int pad);
		return earlier[pad] && !pads[pad];
	endfunction

	function automatic void follow_slow_pins(int beat, int pixel);
		bit h = pads[`CCDT_PADS_PBLK], delivers;

		if (beat == 0)
			column = h ? column + 1 : -1;
		check("H within a pixel", h, column >= 0);
		check("CLPOB", !pads[`CCDT_PADS_CLPOB],
		      clamp_mode != 1 && among(column, clamp_mode == 2 ? settle : clamp));

		delivers = beat == 0 && (!pair || (column ^ window[0]) & 1);
		if (delivers && among(column, window))
			expected.push_back(sample_of(pixel));
		if (delivers && among(column, clamp)) begin
			black_sum += sample_of(pixel);
			black_count++;
		end

		if (fell(2)) begin
			check("the receiver as a line begins", was_ready[2], 1);
			lines_begun++;
		end
		if (!earlier[`CCDT_PADS_XSUB] && pads[`CCDT_PADS_XSUB])
			sub_ended = clock;
		if (fell(`CCDT_PADS_STROBE))
			strobe_fell = clock;
		if (fell(`CCDT_PADS_SYNC))
			sync_fell = clock;
	endfunction

	// The bus is right only in the clocks in which it should be read.
	function automatic void play_the_afe(int beat, int pixel);
		afe_data = $urandom;
		if (!bytes && beat == take)
			afe_data = sample_of(pixel - delay) >> 4;
		else if (bytes && beat == take)
			afe_data[11:4] = sample_of(pixel - delay);
		else if (bytes && beat == take_high)
			afe_data[11:4] = sample_of(pixel - delay + (take_high > take)) >> 8;
	endfunction

	function automatic void check_fast_pins(int beat, int phase);
		bit       h = column >= 0, second = h && pair && (column ^ window[0]) & 1;
		bit [5:0] wanted;

		for (int pin = 0; pin < 6; pin++)
			wanted[pin] = waveform(pin, beat, phase);
		if (!h)
			wanted[1:0] = 2'b01;
		if (second)
			wanted[3:2] = 2'b10;
		check("the fast pins", pads[24:19] ^ 6'b11, wanted);
		phases++;
	endfunction

	always @(posedge clk) begin
		was_ready = {was_ready, ready};
		#(PHASE_NS / 2) clock = run ? clock + 1 : -2;
		if (valid && line) begin
			check("a sample that is due", expected.size() > 0, 1);
			check("a sample", bus[15:0], expected.pop_front());
		end else if (valid && !frame)
			record.push_back(bus[15:0]);

		if (clock >= 0) begin
			follow_slow_pins(clock % divider, clock / divider);
			play_the_afe(clock % divider, clock / divider);
			for (int phase = 0; phase < PHASES; phase++) begin
				if (phase != 0)
					#(PHASE_NS);
				check_fast_pins(clock % divider, phase);
			end
		end
		earlier = pads;
	end

	bit [31:0] words [$];
	// The program's time if it never waits, and the marks of its last step
	int        due;
	bit [3:0]  last_marks;

	function automatic void emit(bit [3:0] code, bit [27:0] operands = 0);
		words.push_back({code, operands});
	endfunction

	// Returns when the step begins.
	function automatic int step(bit [3:0] v, bit sub, bit [3:0] marks, int clocks);
		if (marks != last_marks)
			due = (due + divider - 1) / divider * divider;
		last_marks = marks;
		emit(`CCDT_OP_STEP, {v, 4'b0, sub, marks, clocks[14:0]});
		due += clocks;
		return due - clocks;
	endfunction

	// Returns the clocks from RESTART to MEASURE.
	function automatic int write_program();
		int restart, measure;

		words.delete();
		{due, last_marks} = 0;
		emit(`CCDT_OP_SUBS, 1 << `CCDT_OP_SUBS_SYNC | 1);
		void'(step(IDLE, 1, 0, pick(4, 30)));
		void'(step(IDLE, 0, 0, pick(4, 30)));
		emit(`CCDT_OP_EVENT, 1 << `CCDT_OP_EVENT_RESTART | 1 << `CCDT_OP_EVENT_EXPOSED);
		restart = step(IDLE, 0, 0, pick(6, 30));
		emit(`CCDT_OP_CLAMP, clamp_mode);
		emit(`CCDT_OP_EVENT, 1 << `CCDT_OP_EVENT_OPEN);
		repeat (LINES) begin
			emit(`CCDT_OP_WAIT);
			void'(step(SHIFTING, 0, 0, pick(4, 40)));
			void'(step(IDLE, 0, {pair, 3'b111}, COLUMNS / 2 * divider));
			// In the middle of a line this must do nothing.
			emit(`CCDT_OP_WAIT);
			void'(step(IDLE, 0, {pair, 3'b111}, COLUMNS / 2 * divider));
		end
		emit(`CCDT_OP_EVENT, 1 << `CCDT_OP_EVENT_CLOSE | 1 << `CCDT_OP_EVENT_MEASURE |
				     int'(restarted) << `CCDT_OP_EVENT_RESTARTED);
		measure = step(IDLE, 0, 0, 4);
		emit(`CCDT_OP_JUMP, words.size() - 1 << 19);
		return measure - restart;
	endfunction

	task automatic choose_columns(input int address, output int columns [2]);
		columns[0] = pick(0, COLUMNS / 2 - 1);
		columns[1] = columns[0] + 2 * pick(1, COLUMNS / 4);
		spi_write(address, columns[1] << 16 | columns[0]);
	endtask

	task automatic choose_settings(int trial);
		bit [31:0] word;

		divider = trial % 18 < 16 ? trial % 18 + 1 : 1;
		edges = trial % 18 != 17;
		bytes = divider > 1 && one_in(2);
		take = pick(0, divider - 1);
		take_high = bytes ? (take + pick(1, divider - 1)) % divider : 0;
		delay = pick(bytes, 31);
		clamp_mode = pick(0, 2);
		{pair, restarted} = $urandom;
		choose_columns(`CCDT_WINDOW, window);
		choose_columns(`CCDT_CLAMP, clamp);
		choose_columns(`CCDT_SETTLE, settle);

		foreach (eighths[pin])
			eighths[pin] = $urandom;
		spi_begin(0, `CCDT_PIPELINE);
		spi_word(delay, word);
		spi_word(0, word);
		spi_word({eighths[2], eighths[1], eighths[0]}, word);
		spi_word({eighths[5], eighths[4], eighths[3]}, word);
		spi_cs_n = 1;
		// A driver for core 1.0 stops here.
		if (edges) begin
			spi_write(`CCDT_SCAN, take_high << 12 | take << 8 | divider - 1 << 4 |
					      {bytes, edges});
			spi_begin(0, `CCDT_EDGES);
			foreach (rise[pin]) begin
				rise[pin] = pick(0, 32 * divider - 1);
				fall[pin] = pick(0, 32 * divider - 1);
				spi_word(fall[pin] << 16 | rise[pin], word);
			end
			spi_cs_n = 1;
			expect_register("EDGES", `CCDT_EDGES + trial % 6,
					fall[trial % 6] << 16 | rise[trial % 6]);
		end
	endtask

	function automatic int record_value(int at);
		return {record[at + 1], record[at]};
	endfunction

	int waited = 0;

	task automatic run_a_field(int trial);
		bit [31:0] word;
		bit [15:0] sum = 0;
		bit        stalls = trial % 5 != 0;
		int        planned;

		choose_settings(trial);
		planned = write_program();
		spi_begin(0, `CCDT_BANK0);
		for (int i = 0; i < words.size(); i++)
			spi_word(words[i], word);
		spi_cs_n = 1;

		{black_sum, black_count, lines_begun} = 0;
		record.delete();
		ready = 1;
		spi_write(`CCDT_COMMAND, 1 << `CCDT_COMMAND_START);
		// One stall is long enough for the column count to come round.
		if (trial == 16) begin
			while (lines_begun == 0)
				@(negedge clk);
			ready = 0;
			repeat (17000) @(negedge clk);
		end
		while (record.size() < `CCDT_RECORD_LONG_WORDS) begin
			@(negedge clk);
			if (stalls && one_in(20))
				ready = one_in(3);
			check("a field that ends", clock < 100_000, 1);
		end
		spi_write(`CCDT_COMMAND, 1 << `CCDT_COMMAND_STOP);
		#(24 * pixel_ns) check("the parked pads", pads, PULLED ^ 3);

		check("samples that never came", expected.size(), 0);
		check("lines", lines_begun, LINES);
		check("the record's length", record.size(), `CCDT_RECORD_LONG_WORDS);
		for (int i = 0; i < record.size(); i++) begin
			sum += record[i];
			if (i == `CCDT_RECORD_CHECK || i == `CCDT_RECORD_LONG_CHECK)
				check("the record's sum", sum, 16'hffff);
		end
		check("TAG", record_value(`CCDT_RECORD_TAG), 1 << `CCDT_RECORD_TAG_LONG);
		check("BLACK_SUM", record_value(`CCDT_RECORD_BLACK_SUM), black_sum);
		check("BLACK_COUNT", record[`CCDT_RECORD_BLACK_COUNT], black_count);
		check("EXPOSURE", record_value(`CCDT_RECORD_EXPOSURE),
		      sync_fell - (restarted ? strobe_fell : sub_ended));
		check("WAITED", record_value(`CCDT_RECORD_WAITED), sync_fell - strobe_fell - planned);
		if (!stalls)
			check("WAITED with no stall", record_value(`CCDT_RECORD_WAITED), 0);
		waited += record_value(`CCDT_RECORD_WAITED) != 0;
	endtask

	initial begin
		#(8 * pixel_ns);
		expect_register("FEATURES", `CCDT_FEATURES, PHASES);
		try_every_polarity();
		repeat (4)
			talk_to_the_afe();
		for (int trial = 0; trial < option("trials"); trial++)
			run_a_field(trial);
		$display("phases=%0d waited=%0d", phases, waited);
		$finish;
	end
endmodule

`default_nettype wire
