// SPDX-License-Identifier: GPL-2.0
// The timing core: a sequencer that knows no sensor.
//
//  SPI, I2C -> port -> regs, banks -> sequencer -+-> guard ------> V driver
//                                                +-> line -------> output stage
//                                                +-> afe --------> AFE serial port
//  AFE samples ----------------------------------+-> pixels -----> capture core
//
// A board top adds ccd_timing_cdc_phases for the waveforms, and lets every
// sensor and AFE pin float while drive is low.
`default_nettype none
`include "ccd_regs.vh"

module ccd_timing #(
	parameter [6:0] I2C_ADDRESS = 7'h3c,
	// Ticks of ref_clk, below 1024, after which a pulse is cut: 8 us is right.
	parameter PULSE_TICKS = 200
) (
	input  wire        clk,
	// Independent of clk, and never stopped
	input  wire        ref_clk,
	input  wire        reset_n,

	input  wire        spi_cs_n,
	input  wire        spi_sck,
	input  wire        spi_mosi,
	output wire        spi_miso,
	input  wire        i2c_scl,
	input  wire        i2c_sda,
	output wire        i2c_sda_pull,

	output wire        drive,
	output wire [3:0]  xv,
	output wire [3:0]  xsg,
	output wire        xsub,
	// Eight slots each, lowest first: H1, H2, RG, SHP, SHD, DATACLK
	output wire [47:0] waves,
	output wire        clpob,
	output wire        pblk,
	output wire        afe_sl,
	output wire        afe_sck,
	output wire        afe_sdata,
	// Left-aligned
	input  wire [15:0] afe_data,

	input  wire        trigger,
	output wire        strobe,
	output wire        sync,
	output wire        amp_low,
	output wire        shutter,
	output wire        sub_bias,

	output wire [15:0] pix_data,
	output wire        pix_valid,
	output wire        pix_line,
	output wire        pix_frame,
	output wire        pix_field,
	output wire        pix_run
);
	// Reset ends the pulses, then parks the electrodes, then lets the pins go.
	wire      reset;
	reg [1:0] reset_age = 0;

	ccd_cdc_sync reset_sync (.clk(clk), .in(!reset_n), .out(reset));

	always @(posedge clk)
		reset_age <= {reset_age[0], reset};

	wire        spi_restart, spi_put, spi_take, i2c_restart, i2c_put, i2c_take, write;
	wire [7:0]  spi_byte, i2c_byte, take_byte;
	wire [14:0] address;
	wire [31:0] word, read_word, program_word;

	ccd_timing_spi spi (
		.clk(clk), .cs_n(spi_cs_n), .sck(spi_sck), .mosi(spi_mosi), .miso(spi_miso),
		.restart(spi_restart), .put(spi_put), .put_byte(spi_byte),
		.take(spi_take), .take_byte(take_byte));

	ccd_timing_i2c #(.ADDRESS(I2C_ADDRESS)) i2c (
		.clk(clk), .scl(i2c_scl), .sda(i2c_sda), .sda_pull(i2c_sda_pull),
		.restart(i2c_restart), .put(i2c_put), .put_byte(i2c_byte),
		.take(i2c_take), .take_byte(take_byte));

	ccd_timing_port port (
		.clk(clk), .restart(spi_restart || i2c_restart),
		.put(spi_put || i2c_put), .put_byte(spi_put ? spi_byte : i2c_byte),
		.take(spi_take || i2c_take), .take_byte(take_byte),
		.address(address), .write(write), .word(word), .read_word(read_word));

	wire        running, bank, pending;
	wire [5:0]  fault;
	wire [4:0]  command, pipeline;
	wire [13:0] invert, window_start, window_end, clamp_start, clamp_end;
	wire [1:0]  trigger_setup;
	wire [23:0] phase_ccd, phase_afe;

	ccd_timing_regs regs (
		.clk(clk), .reset(reset_age[1]),
		.address(address), .write(write), .word(word), .read_word(read_word),
		.program_word(program_word),
		.running(running), .bank(bank), .pending(pending), .fault(fault),
		.command(command), .drive(drive), .invert(invert),
		.window_start(window_start), .window_end(window_end),
		.clamp_start(clamp_start), .clamp_end(clamp_end),
		.pipeline(pipeline), .trigger(trigger_setup),
		.phase_ccd(phase_ccd), .phase_afe(phase_afe));

	wire        fetch, fetch_bank;
	wire [8:0]  fetch_address;
	wire [31:0] instruction;

	ccd_timing_banks banks (
		.clk(clk), .fetch(fetch), .fetch_bank(fetch_bank),
		.fetch_address(fetch_address), .instruction(instruction),
		.bank(bank), .running(running), .pending(pending),
		.address(address), .write(write), .word(word), .read_word(program_word));

	wire         start = command[`CCDT_COMMAND_START] && drive && !running;
	wire         bad_instruction, triggered, trigger_held, use_trigger;
	wire         afe_busy, load_afe, load_subs, load_tag, want_sub;
	wire [27:15] step;
	wire [5:0]   events;
	wire [2:0]   levels;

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
		.load_tag(load_tag), .step(step), .events(events), .levels(levels));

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
		.slot(step[`CCDT_OP_STEP_SUB]),
		.measure(events[`CCDT_OP_EVENT_MEASURE]),
		.exposed(events[`CCDT_OP_EVENT_EXPOSED]),
		.sub(want_sub), .strobe(exposing), .sync(syncing),
		.now(now), .exposure(exposure), .exposed_at(exposed_at));

	wire [3:0] v, gates;
	wire       sub, halt, halt_seen;

	ccd_timing_guard guard (
		.clk(clk), .enable(running && drive && !reset), .clear(start || reset),
		.bad_instruction(bad_instruction), .bad_clock(halt_seen),
		.want_v(step[`CCDT_OP_STEP_V]), .want_gates(step[`CCDT_OP_STEP_GATES]),
		.want_sub(want_sub), .v(v), .gates(gates), .sub(sub), .fault(fault));

	ccd_timing_cdc_watchdog #(.PULSE_TICKS(PULSE_TICKS)) watchdog (
		.clk(clk), .gate(|gates), .sub(sub), .halt_seen(halt_seen),
		.ref_clk(ref_clk), .halt(halt));

	ccd_timing_afe afe (
		.clk(clk), .load(load_afe), .word(instruction[`CCDT_OP_AFE_WORD]),
		.busy(afe_busy), .sl(afe_sl), .sck(afe_sck), .sdata(afe_sdata));

	wire [23:0] wave_ccd, wave_afe;
	wire        blanking, clamping, in_window, in_black, complete;

	ccd_timing_line line (
		.clk(clk), .running(running),
		.h(step[`CCDT_OP_STEP_H]), .pair(step[`CCDT_OP_STEP_PAIR]),
		.window(step[`CCDT_OP_STEP_WINDOW]), .clamp(step[`CCDT_OP_STEP_CLAMP]),
		.window_start(window_start), .window_end(window_end),
		.clamp_start(clamp_start), .clamp_end(clamp_end),
		.phase_ccd(phase_ccd), .phase_afe(phase_afe),
		.wave_ccd(wave_ccd), .wave_afe(wave_afe), .blanking(blanking),
		.clamping(clamping), .in_window(in_window), .in_black(in_black),
		.complete(complete));

	ccd_timing_pixels pixels (
		.clk(clk), .running(running), .pipeline(pipeline), .afe_data(afe_data),
		.open_field(events[`CCDT_OP_EVENT_OPEN]), .second(events[`CCDT_OP_EVENT_SECOND]),
		.close_field(events[`CCDT_OP_EVENT_CLOSE]),
		.in_window(in_window), .in_black(in_black), .complete(complete),
		.load_tag(load_tag), .new_tag(instruction[27:0]),
		.now(now), .exposure(exposure), .exposed_at(exposed_at),
		.triggers(triggers), .missed(missed),
		.data(pix_data), .valid(pix_valid), .line(pix_line), .frame(pix_frame),
		.field(pix_field), .run(pix_run));

	assign xv = ~v ^ {4{invert[`CCDT_INVERT_XV]}};
	assign xsg = (~gates | {4{halt}}) ^ {4{invert[`CCDT_INVERT_XSG]}};
	assign xsub = (!sub || halt) ^ invert[`CCDT_INVERT_XSUB];
	assign waves = {wave_afe, wave_ccd} ^
		{{8{invert[`CCDT_INVERT_DATACLK]}}, {16{invert[`CCDT_INVERT_SAMPLE]}},
		 {8{invert[`CCDT_INVERT_RG]}}, {16{invert[`CCDT_INVERT_H]}}};
	assign clpob = !clamping ^ invert[`CCDT_INVERT_CLPOB];
	assign pblk = !blanking ^ invert[`CCDT_INVERT_PBLK];
	assign amp_low = levels[`CCDT_OP_LEVELS_AMP_LOW] ^ invert[`CCDT_INVERT_AMP_LOW];
	assign shutter = levels[`CCDT_OP_LEVELS_SHUTTER] ^ invert[`CCDT_INVERT_SHUTTER];
	assign sub_bias = levels[`CCDT_OP_LEVELS_SUB_BIAS] ^ invert[`CCDT_INVERT_SUB_BIAS];
	assign strobe = exposing ^ invert[`CCDT_INVERT_STROBE];
	assign sync = syncing ^ invert[`CCDT_INVERT_SYNC];
endmodule

`default_nettype wire
