// SPDX-License-Identifier: GPL-2.0
// Random programs, commands, resets and clock stops, with the V driver's pins
// held to the datasheets' limits, in nanoseconds.
`default_nettype none
`include "ccd_regs.vh"

module programs_bench;
	`include "bench.vh"

	localparam REF_HZ = 12_500_000, FAULTS = 6, MOST_PULSE_NS = 10_000, LEAST_PERIOD = 1000;
	// The guard counts rest in clocks, so a pulse that a stop drew out needs a long stop.
	localparam STOP_NS = 9_000_000;

	real pixel_ns = 1e9 / option("pixel_hz");

	`include "spi_host.vh"

	wire [18:0] levels;
	wire [95:0] waves;

	bit        clk = 0, ref_clk = 0, reset_n = 1, clock_runs = 1, trigger = 0, ready = 1;
	wire       drive;
	wire [8:0] pins = drive ? levels[8:0] : '1;
	wire       readout = !(&pins[7:4]), sub = !pins[8];

	always #(pixel_ns / 2) clk = !clk && clock_runs;
	always #(0.5e9 / REF_HZ) ref_clk = !ref_clk;

	ccd_timing #(.STALL_TICKS(REF_HZ / 125_000)) core (
		.clk(clk), .host_clk(clk), .ref_clk(ref_clk), .pulse_ticks(REF_HZ / 125_000),
		.reset_n(reset_n), .pads(`CCDT_PADS_IDLE), .pix_ready(ready),
		.spi_cs_n(spi_cs_n), .spi_sck(spi_sck), .spi_mosi(spi_mosi), .spi_miso(spi_miso),
		.i2c_scl(1'b1), .i2c_sda(1'b1), .afe_data(16'b0), .trigger(trigger),
		.drive(drive), .slow_pins(levels), .waves(waves));

	int       readouts = 0, in_turn = 0, subs = 0, faults [FAULTS];
	// For V1 and V3: when each may next go to H, and whether this pulse took it there
	real      began = 0, sub_began = 0, rested_at [2];
	bit [1:0] raised = 0;
	bit [8:0] earlier = '1;

	always @(pins) begin
		if (readout && raised == 0) begin
			began = $realtime;
			readouts++;
			in_turn += began < rested_at[0] || began < rested_at[1];
		end
		for (int i = 0; i < 2; i++) begin
			if (!(&pins[4 + 2*i +: 2]) || !(&earlier[4 + 2*i +: 2]))
				check("XV about a pulse", pins[2*i] || earlier[2*i], 0);
			if (!(&pins[4 + 2*i +: 2])) begin
				check("a duty under 0.1%", $realtime > rested_at[i], 1);
				raised[i] = 1;
			end
			if (!readout && raised[i]) begin
				check("a short readout pulse", $realtime - began < MOST_PULSE_NS, 1);
				rested_at[i] = began + LEAST_PERIOD * ($realtime - began);
				raised[i] = 0;
			end
		end
		if (sub && earlier[8]) begin
			sub_began = $realtime;
			subs++;
		end else if (!sub && !earlier[8])
			check("a short SUB pulse", $realtime - sub_began < MOST_PULSE_NS, 1);
		earlier = pins;
	end

	// The rails may have gone down while the clock was stopped.
	always @(posedge drive)
		check("H1, H2 and RG as the pins are taken", waves[47:0], 0);

	bit [31:0] words [$];

	function automatic void emit(bit [3:0] code, bit [27:0] operands);
		words.push_back({code, operands});
	endfunction

	function automatic void step(bit [3:0] v, bit [3:0] gates, bit pulse_sub, int clocks);
		emit(`CCDT_OP_STEP, {v, gates, pulse_sub, 4'($urandom), clocks[14:0]});
	endfunction

	// Mostly right, so that programs live; otherwise just either side of a limit
	function automatic void emit_readout();
		bit [3:0] at_m = $urandom | 4'b0101;
		int clocks = one_in(4) ? pick(124, 132) : pick(1, 3);

		step(one_in(10) ? $urandom : at_m, 0, 0, pick(1, 9));
		step(one_in(10) ? $urandom : at_m, one_in(2) ? pick(1, 15) : 3 << 2 * pick(0, 1),
		     one_in(10), clocks);
		if (one_in(4))
			step(at_m, $urandom, 0, 1);
		step(one_in(10) ? $urandom : at_m, 0, 0,
		     one_in(3) ? pick(1, 1100) : `CCDT_PULSE_REST * pick(1, 4) - pick(0, 12));
	endfunction

	function automatic void emit_plausible(int length);
		case (pick(0, 7))
		0, 1: emit_readout();
		2: begin
			step($urandom, 0, 1, one_in(4) ? pick(124, 132) : pick(1, 30));
			step($urandom, 0, 0, pick(245, 400));
		end
		3: emit(pick(`CCDT_OP_SUBS, `CCDT_OP_CLAMP), $urandom);
		4: emit(`CCDT_OP_JUMP, pick(0, length) << 19 | pick(1, 7));
		default: step($urandom, 0, 0, pick(1, 40));
		endcase
	endfunction

	function automatic void emit_garbage(int length);
		bit [31:0] word = $urandom;

		// Untouched, most words would be a bad opcode or a very long wait.
		if (one_in(8))
			words.push_back(word);
		else if (one_in(2))
			emit(`CCDT_OP_STEP, word & ~32'h7fc0 & (one_in(3) ? '1 : ~32'hf0_0000));
		else
			emit(pick(`CCDT_OP_CALL, `CCDT_OP_CLAMP), pick(0, length) << 19 | word[2:0]);
	endfunction

	function automatic void invent_program();
		int length = pick(3, 14);
		bit garbage = one_in(3);

		words.delete();
		emit(`CCDT_OP_SUBS, pick(0, 40));
		while (words.size() < length)
			if (garbage)
				emit_garbage(length);
			else
				emit_plausible(length);
		emit(`CCDT_OP_END, 0);
	endfunction

	task automatic upload_and_start;
		bit [31:0] word;

		spi_read(`CCDT_STATUS, word);
		spi_begin(0, word[`CCDT_STATUS_BANK] ? `CCDT_BANK0 : `CCDT_BANK1);
		for (int i = 0; i < words.size(); i++)
			spi_word(words[i], word);
		spi_cs_n = 1;
		spi_write(`CCDT_SCAN, one_in(3) ? $urandom : 0);
		spi_write(`CCDT_DRIVE, 1);
		spi_write(`CCDT_COMMAND, 1 << `CCDT_COMMAND_COMMIT | 1 << `CCDT_COMMAND_START);
	endtask

	// A place for a SUB pulse that has none in it must not hold up STOP.
	task automatic stop_in_an_empty_slot;
		bit [31:0] status;

		words.delete();
		repeat (2)
			step(4'b0011, 0, 1, 100);
		emit(`CCDT_OP_END, 0);
		upload_and_start();
		spi_read(`CCDT_STATUS, status);
		check("RUNNING before STOP", status[`CCDT_STATUS_RUNNING], 1);
		spi_write(`CCDT_COMMAND, 1 << `CCDT_COMMAND_STOP);
		spi_read(`CCDT_STATUS, status);
		check("RUNNING after STOP", status[`CCDT_STATUS_RUNNING], 0);
	endtask

	task automatic run_until_pulse;
		for (int left = 2000; left > 0 && !readout && !sub; left--)
			@(negedge clk);
	endtask

	task automatic disturb;
		int choice = pick(0, 39);

		if (choice < 4) begin
			run_until_pulse();
			reset_n = 0;
			#(pixel_ns * pick(1, 8)) reset_n = 1;
		end else if (choice == 4) begin
			run_until_pulse();
			clock_runs = 0;
			#(STOP_NS / 3) check("drive with no clock", drive, 0);
			#(STOP_NS / 3) #(STOP_NS / 3) clock_runs = 1;
		end else if (choice < 12)
			spi_write(`CCDT_COMMAND, $urandom);
		else if (choice < 16)
			spi_write(`CCDT_DRIVE, 0);
		else if (choice < 20)
			spi_write(pick(`CCDT_WINDOW, `CCDT_BANK1 + 16), $urandom);
		else if (choice < 22) begin
			spi_write(`CCDT_DRIVE, 0);
			spi_write(`CCDT_INVERT, $urandom);
			spi_write(`CCDT_DRIVE, 1);
			spi_write(`CCDT_INVERT, 0);
		end else
			{trigger, ready} = $urandom;
	endtask

	initial begin
		bit [31:0] status;

		stop_in_an_empty_slot();
		for (int left = option("programs"); left > 0; left--) begin
			spi_write(`CCDT_COMMAND, 1 << `CCDT_COMMAND_CANCEL | one_in(2) << `CCDT_COMMAND_STOP);
			invent_program();
			upload_and_start();
			disturb();
			#(pixel_ns * pick(100, 8000));
			spi_read(`CCDT_STATUS, status);
			foreach (faults[i])
				faults[i] += status[8 + i];
			if (status[`CCDT_STATUS_FAULT] != 0) begin
				check("RUNNING after a fault", status[`CCDT_STATUS_RUNNING], 0);
				check("the pins after a fault", pins, drive ? 9'h1fc : 9'h1ff);
			end
		end
		foreach (faults[i])
			$display("fault%0d=%0d", i, faults[i]);
		$display("readouts=%0d in_turn=%0d subs=%0d", readouts, in_turn, subs);
		$finish;
	end
endmodule

`default_nettype wire
