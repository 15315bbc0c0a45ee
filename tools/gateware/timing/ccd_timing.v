// SPDX-License-Identifier: GPL-2.0
// The timing core: a sequencer that knows no sensor.
//
//  SPI, I2C -> port -> regs, banks -> sequencer -+-> guard ------> V driver
//                       ^                        +-> line, waves > output stage
//                      pads                      +-> afe --------> AFE serial port
//  AFE's bus -> samples -------------------------+-> pixels -----> receiver
//
// A board top adds ccd_timing_cdc_phases for the waveforms, and lets every
// sensor and AFE pin float while drive is low.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing #(
	parameter [6:0] I2C_ADDRESS = 7'h3c,
	// Only for the I2C target's hold time
	parameter CLK_HZ = 18_000_000,
	// Parts of a clock that the output stage plays: 8, 16 or 32
	parameter PHASES = 16,
	// Ticks of ref_clk without four of clk, after which that counts as stopped
	parameter STALL_TICKS = 200
) (
	input  wire        clk,
	// clk again, for the host's side. It may pause once reset_n and both buses
	// have been idle for 512 clocks, which saves a simulator much of its work.
	input  wire        host_clk,
	// Independent of clk, and never stopped
	input  wire        ref_clk,
	// A constant: the ticks of ref_clk in 8 us, after which a pulse is cut
	input  wire [9:0]  pulse_ticks,
	input  wire        reset_n,

	input  wire        spi_cs_n,
	input  wire        spi_sck,
	input  wire        spi_mosi,
	output wire        spi_miso,
	input  wire        i2c_scl,
	input  wire        i2c_sda,
	output wire        i2c_sda_pull,

	// Both are in the order of CCDT_PADS: what the pads read, and what the slow
	// ones, XV1 to SYNC, are to give.
	input  wire [24:0] pads,
	output wire [18:0] slow_pins,
	output wire        drive,
	// From the lowest bits: H1, H2, RG, SHP, SHD, DATACLK, each earliest first
	output wire [6*PHASES-1:0] waves,
	// While this is low, SDATA floats too.
	output wire        afe_sdata_drive,
	// Left-aligned
	input  wire [15:0] afe_data,

	input  wire        trigger,

	output wire [15:0] pix_data,
	output wire        pix_valid,
	output wire        pix_line,
	output wire        pix_frame,
	output wire        pix_field,
	output wire        pix_run,
	// The receiver has room for another line. Tie it high if it always has.
	input  wire        pix_ready
);
	// Reset ends the pulses, then parks the electrodes, then lets the pins go.
	wire      reset;
	reg [1:0] reset_age = 0;

	ccd_cdc_sync reset_sync (.clk(host_clk), .in(!reset_n), .out(reset));

	always @(posedge host_clk)
		reset_age <= {reset_age[0], reset};

	wire        spi_restart, spi_put, spi_take, i2c_restart, i2c_put, i2c_take, write;
	wire        spi_reading, i2c_reading;
	wire [7:0]  spi_byte, i2c_byte, take_byte;
	wire [14:0] address;
	wire [31:0] word, read_word, program_word;

	ccd_timing_spi spi (
		.clk(host_clk), .cs_n(spi_cs_n), .sck(spi_sck), .mosi(spi_mosi), .miso(spi_miso),
		.reading(spi_reading), .restart(spi_restart), .put(spi_put), .put_byte(spi_byte),
		.take(spi_take), .take_byte(take_byte));

	ccd_timing_i2c #(.ADDRESS(I2C_ADDRESS), .CLK_HZ(CLK_HZ)) i2c (
		.clk(host_clk), .scl(i2c_scl), .sda(i2c_sda), .sda_pull(i2c_sda_pull),
		.reading(i2c_reading), .restart(i2c_restart), .put(i2c_put), .put_byte(i2c_byte),
		.take(i2c_take), .take_byte(take_byte));

	ccd_timing_port port (
		.clk(host_clk), .restart(spi_restart || i2c_restart),
		.put(spi_put || i2c_put), .put_byte(spi_put ? spi_byte : i2c_byte),
		.take(spi_take || i2c_take), .take_byte(take_byte),
		.address(address), .write(write), .word(word), .read_word(read_word));

	wire        reading = spi_reading || i2c_reading;
	wire        driving, running, bank, pending, waiting, mismatch, may_drive;
	wire [5:0]  fault;
	wire [4:0]  command, pipeline;
	wire [13:0] invert;
	wire [24:0] pad_levels;
	wire [27:0] window, clamp, settle;
	wire [1:0]  trigger_setup;
	wire [15:0] scan, afe_answer;
	wire [47:0] eighths;
	wire [53:0] rises, falls;
	wire        registers_move = write || reset_age[1];
	wire        unused_scan = ^scan[3:2];

	ccd_timing_regs #(.PHASES(PHASES)) regs (
		.clk(host_clk), .reset(reset_age[1]),
		.address(address), .write(write), .word(word),
		.reading(reading), .read_word(read_word), .program_word(program_word),
		.running(running), .bank(bank), .pending(pending), .waiting(waiting),
		.fault(fault), .pads(pad_levels), .mismatch(mismatch), .may_drive(may_drive),
		.afe_answer(afe_answer), .command(command), .drive(driving), .invert(invert),
		.window(window), .clamp(clamp), .settle(settle),
		.pipeline(pipeline), .trigger(trigger_setup), .scan(scan),
		.eighths(eighths), .rises(rises), .falls(falls));

	ccd_timing_cdc_pads polarity (
		.clk(host_clk), .pads(pads), .drive(driving), .invert(invert[`CCDT_INVERT_RG:0]),
		.invert_may_change(registers_move),
		.levels(pad_levels), .mismatch(mismatch), .may_drive(may_drive));

	wire        fetch, fetch_bank;
	wire [8:0]  fetch_address;
	wire [31:0] instruction;

	ccd_timing_banks banks (
		.clk(clk), .host_clk(host_clk), .fetch(fetch), .fetch_bank(fetch_bank),
		.fetch_address(fetch_address), .instruction(instruction),
		.bank(bank), .running(running), .pending(pending),
		.address(address), .reading(reading), .write(write), .word(word),
		.read_word(program_word));

	wire         start = command[`CCDT_COMMAND_START] && driving && !running;
	wire         bad_instruction, triggered, trigger_held, use_trigger, pixel_ends;
	wire         afe_busy, load_afe, load_subs, load_tag, want_sub;
	wire [3:0]   beat;
	wire [27:15] step;
	wire [7:0]   events;
	wire [2:0]   levels;
	wire [1:0]   clamp_mode;

	ccd_timing_sequencer sequencer (
		.clk(clk), .reset(reset || |reset_age),
		.start(start), .stop(command[`CCDT_COMMAND_STOP]),
		.commit(command[`CCDT_COMMAND_COMMIT]), .cancel(command[`CCDT_COMMAND_CANCEL]),
		.faulted(|fault), .sub(want_sub), .running(running), .bank(bank),
		.pending(pending), .bad_instruction(bad_instruction),
		.fetch(fetch), .fetch_bank(fetch_bank), .fetch_address(fetch_address),
		.instruction(instruction),
		.triggered(triggered), .trigger_held(trigger_held), .use_trigger(use_trigger),
		.afe_busy(afe_busy), .load_afe(load_afe), .load_subs(load_subs),
		.load_tag(load_tag), .receiver_ready(pix_ready), .waiting(waiting),
		.last_beat(scan[`CCDT_SCAN_LAST_CLOCK]), .beat(beat), .pixel_ends(pixel_ends),
		.step(step), .events(events), .levels(levels), .clamp_mode(clamp_mode));

	wire [15:0] triggers, missed;

	ccd_timing_trigger trigger_input (
		.clk(clk), .running(running), .pin(trigger),
		.external(trigger_setup[`CCDT_TRIGGER_EXTERNAL]),
		.active_low(trigger_setup[`CCDT_TRIGGER_ACTIVE_LOW]),
		.software(command[`CCDT_COMMAND_TRIGGER]),
		.arm(events[`CCDT_OP_EVENT_ARM]), .used(use_trigger),
		.triggered(triggered), .held(trigger_held),
		.accepted(triggers), .missed(missed));

	wire        exposing, syncing;
	wire [47:0] now, exposure, exposed_at;

	ccd_timing_exposure shutter_timer (
		.clk(clk), .running(running), .load(load_subs),
		.load_count(instruction[`CCDT_OP_SUBS_COUNT]),
		.load_sync(instruction[`CCDT_OP_SUBS_SYNC]),
		.slot(step[`CCDT_OP_STEP_SUB]), .events(events),
		.sub(want_sub), .strobe(exposing), .sync(syncing),
		.now(now), .exposure(exposure), .exposed_at(exposed_at));

	wire [3:0] v, gates;
	wire       sub, halt, halt_seen, let_go;

	ccd_timing_guard guard (
		.clk(clk), .enable(running && driving && !reset), .clear(start || reset),
		.bad_instruction(bad_instruction), .bad_clock(halt_seen),
		.want_v(step[`CCDT_OP_STEP_V]), .want_gates(step[`CCDT_OP_STEP_GATES]),
		.want_sub(want_sub), .v(v), .gates(gates), .sub(sub), .fault(fault));

	ccd_timing_cdc_watchdog #(.STALL_TICKS(STALL_TICKS)) watchdog (
		.clk(clk), .gate(|gates), .sub(sub), .halt_seen(halt_seen),
		.ref_clk(ref_clk), .pulse_ticks(pulse_ticks), .halt(halt), .let_go(let_go));

	wire afe_sl, afe_sck, afe_sdata;

	ccd_timing_afe afe (
		.clk(clk), .running(running), .load_program(load_afe),
		.program_word(instruction[16:0]), .load_host(write && address == `CCDT_AFE),
		.host_word(word[16:0]), .release_after(word[`CCDT_AFE_RELEASE]),
		.busy(afe_busy), .bits(afe_answer), .sl(afe_sl), .sck(afe_sck),
		.sdata(afe_sdata), .sdata_drive(afe_sdata_drive),
		.sdata_pad(pads[`CCDT_PADS_SDATA]));

	wire second_of_pair, blanking, clamping, in_window, in_black, complete;

	ccd_timing_line line (
		.clk(clk), .pixel_ends(pixel_ends),
		.h(step[`CCDT_OP_STEP_H]), .pair(step[`CCDT_OP_STEP_PAIR]),
		.window(step[`CCDT_OP_STEP_WINDOW]), .clamp(step[`CCDT_OP_STEP_CLAMP]),
		.clamp_mode(clamp_mode),
		.window_columns(window), .clamp_columns(clamp), .settle_columns(settle),
		.second_of_pair(second_of_pair), .blanking(blanking), .clamping(clamping),
		.in_window(in_window), .in_black(in_black), .complete(complete));

	ccd_timing_waves #(.PHASES(PHASES)) fast_pins (
		.clk(clk), .running(running), .beat(beat),
		.h(step[`CCDT_OP_STEP_H]), .second_of_pair(second_of_pair),
		.written(registers_move), .use_edges(scan[`CCDT_SCAN_EDGES]),
		.eighths(eighths), .rises(rises), .falls(falls),
		.invert(invert[`CCDT_INVERT_DATACLK:`CCDT_INVERT_H]), .waves(waves));

	wire        is_open, fresh, of_frame, of_window, of_black;
	wire [15:0] sample;

	ccd_timing_samples samples (
		.clk(clk), .running(running), .beat(beat), .pipeline(pipeline),
		.bytes(scan[`CCDT_SCAN_BYTES]), .take(scan[`CCDT_SCAN_TAKE]),
		.take_high(scan[`CCDT_SCAN_TAKE_HIGH]), .afe_data(afe_data),
		.is_open(is_open), .in_window(in_window), .in_black(in_black),
		.complete(complete), .sample(sample), .fresh(fresh),
		.of_frame(of_frame), .of_window(of_window), .of_black(of_black));

	ccd_timing_pixels pixels (
		.clk(clk), .running(running), .waiting(waiting),
		.open_field(events[`CCDT_OP_EVENT_OPEN]), .second(events[`CCDT_OP_EVENT_SECOND]),
		.close_field(events[`CCDT_OP_EVENT_CLOSE]), .is_open(is_open),
		.sample(sample), .fresh(fresh),
		.of_frame(of_frame), .of_window(of_window), .of_black(of_black),
		.load_tag(load_tag), .new_tag(instruction[27:0]),
		.now(now), .exposure(exposure), .exposed_at(exposed_at),
		.triggers(triggers), .missed(missed),
		.data(pix_data), .valid(pix_valid), .line(pix_line), .frame(pix_frame),
		.field(pix_field), .run(pix_run));

	// In the order of CCDT_PADS
	reg [18:0] inverted;

	always @* begin
		inverted = 0;
		inverted[`CCDT_PADS_XV] = {4{invert[`CCDT_INVERT_XV]}};
		inverted[`CCDT_PADS_XSG] = {4{invert[`CCDT_INVERT_XSG]}};
		inverted[`CCDT_PADS_XSUB] = invert[`CCDT_INVERT_XSUB];
		inverted[`CCDT_PADS_PBLK:`CCDT_PADS_CLPOB] =
			invert[`CCDT_INVERT_PBLK:`CCDT_INVERT_CLPOB];
		inverted[`CCDT_PADS_SYNC:`CCDT_PADS_AMP_LOW] =
			invert[`CCDT_INVERT_SYNC:`CCDT_INVERT_AMP_LOW];
	end

	wire [4:0] pulses = halt ? 0 : {sub, gates};

	assign drive = driving && !let_go;
	assign slow_pins = inverted ^ {syncing, exposing, levels, afe_sdata, afe_sck, afe_sl,
				       ~{blanking, clamping, pulses, v}};
endmodule

`default_nettype wire
