// SPDX-License-Identifier: GPL-2.0
// What the timing core promises at the V driver's inputs, on any board. The bus
// port and the program banks are cut out, so any register write and any
// instruction may come at any clock. The lemmas only make the promises inductive;
// they are proved too.
`default_nettype none
`include "ccd_regs.vh"

module timing_proof #(
	parameter STALL_TICKS = 200
) (
	input wire        clk,
	input wire        ref_clk,
	input wire        reset_n,
	input wire        trigger,
	input wire        pix_ready,
	input wire [24:0] stray_levels
);
	// Written out, so that a change in the register map cannot loosen them
	localparam MOST_CLOCKS = 128, REST_PER_CLOCK = 1024, SUB_REST = 255;
	localparam MOST_DEBT = MOST_CLOCKS * REST_PER_CLOCK;
	localparam SETTLING_CLOCKS = 253, STALLED = STALL_TICKS + 5;
	localparam [3:0] XV_PARKED = 4'b1100;
	localparam [47:0] WAVES_PARKED = 48'h00_ff_ff_00_00_00;
	localparam [24:0] GUARDED = 25'h3001ff;

	// The solver picks these once: the watchdog's limit, and what the board inverts.
	reg [9:0] pulse_ticks;
	reg       inverts_xv, inverts_xsg, inverts_xsub, inverts_h, inverts_rg;
	wire [4:0] board = {inverts_rg, inverts_h, inverts_xsub, inverts_xsg, inverts_xv};

	always @($global_clock) begin
		pulse_ticks <= pulse_ticks;
		{inverts_rg, inverts_h, inverts_xsub, inverts_xsg, inverts_xv} <= board;
	end

	wire        drive;
	wire [18:0] slow_pins;
	wire [3:0]  core_xv = slow_pins[3:0], core_xsg = slow_pins[7:4];
	wire        core_xsub = slow_pins[8];
	wire [47:0] core_waves;

	(* hierconn *) wire \core.driving ;

	// A pad may read as anything until its resistor has had time.
	reg  [7:0]  floated = SETTLING_CLOCKS;
	wire [24:0] pulled = {3'b0, inverts_rg, inverts_h, 11'b0, !inverts_xsub,
			      {4{!inverts_xsg}}, {4{!inverts_xv}}};
	wire [24:0] pads = !\core.driving && floated >= SETTLING_CLOCKS ?
			   pulled | stray_levels & ~GUARDED : stray_levels;

	always @(posedge clk)
		floated <= \core.driving ? 0 : floated + !(&floated);

	ccd_timing #(.PHASES(8), .STALL_TICKS(STALL_TICKS)) core (
		.clk(clk), .host_clk(clk), .ref_clk(ref_clk), .pulse_ticks(pulse_ticks),
		.reset_n(reset_n), .trigger(trigger), .pix_ready(pix_ready), .pads(pads),
		.drive(drive), .slow_pins(slow_pins), .waves(core_waves));

	// Flattening joins these to the core's wires of the same names.
	(* hierconn *) wire [31:0] \core.instruction ;
	(* hierconn *) wire [13:0] \core.invert ;
	(* hierconn *) wire [5:0]  \core.fault ;
	(* hierconn *) wire [2:0]  \core.sequencer.depth ;
	(* hierconn *) wire        \core.running , \core.start , \core.halt , \core.halt_seen ;
	(* hierconn *) wire        \core.fetch , \core.waiting , \core.in_window , \core.in_black ;
	(* hierconn *) wire [27:15] \core.step ;
	(* hierconn *) wire [15:0] \core.scan ;
	(* hierconn *) wire [3:0]  \core.v ;

	// Floating pins are idle.
	wire [13:0] invert = \core.invert ;
	wire [3:0]  xv = drive ? core_xv ^ {4{inverts_xv}} : 4'hf;
	wire [3:0]  xsg = drive ? core_xsg ^ {4{inverts_xsg}} : 4'hf;
	wire        xsub = drive ? core_xsub ^ inverts_xsub : 1'b1;
	wire [47:0] waves = core_waves ^
		{{8{invert[`CCDT_INVERT_DATACLK]}}, {16{invert[`CCDT_INVERT_SAMPLE]}},
		 {8{inverts_rg}}, {16{inverts_h}}};

	wire       readout = !(&xsg), sub = !xsub;
	wire [1:0] at_h = {!(&xsg[3:2]), !(&xsg[1:0])};
	wire [3:0] at_l = {{2{xv[2]}}, {2{xv[0]}}};
	wire       v_parked = !drive || (xv == XV_PARKED && !readout && !sub);
	wire       h_parked = !drive || waves == WAVES_PARKED;

	wire [3:0] code = \core.instruction [`CCDT_OP_WORD_CODE];
	wire [14:0] clocks = \core.instruction [`CCDT_OP_STEP_CLOCKS];
	reg        illegal, was_illegal = 0;

	always @*
		case (code)
		`CCDT_OP_STEP:   illegal = clocks == 0 && \core.fetch ;
		`CCDT_OP_CALL:   illegal = \core.sequencer.depth == `CCDT_STACK_DEPTH;
		`CCDT_OP_RETURN: illegal = \core.sequencer.depth == 0;
		`CCDT_OP_END:    illegal = \core.sequencer.depth != 0;
		`CCDT_OP_JUMP, `CCDT_OP_SUBS, `CCDT_OP_EVENT, `CCDT_OP_LEVELS, `CCDT_OP_AFE,
		`CCDT_OP_TAG, `CCDT_OP_WAIT, `CCDT_OP_CLAMP:
				 illegal = 0;
		default:         illegal = 1;
		endcase

	// No reset clears any of this record of the past.
	reg [3:0]  last_xsg = 4'hf, last_at_l = 4'hf;
	reg [13:0] last_invert = 0;
	reg        last_sub = 0, last_drive = 0, stall_unseen = 0;
	reg [7:0]  readout_clocks = 0, sub_clocks = 0;
	reg [19:0] readout_debt = 0;
	// V3 and V1: at H since the debt was last paid, and so before this pulse
	reg [1:0]  spent = 0, spent_before = 0;
	reg [7:0]  sub_debt = 0;
	reg [10:0] readout_ticks = 0, sub_ticks = 0, quiet_ticks = 0, stalled_ticks = 0;
	// Bit n: it happened n + 1 clocks ago, or for a trip, at least that long ago.
	reg [4:0]  was_reset = 0;
	reg [2:0]  tripped = 0;
	reg        reset_since_trip = 0;

	wire stalled = quiet_ticks == STALLED;
	wire trips = \core.running && \core.driving && (was_illegal || \core.halt_seen );

	always @($global_clock) begin
		{last_xsg, last_at_l, last_sub} <= {xsg, at_l, sub};
		{last_invert, last_drive} <= {invert, drive};
		readout_clocks <= readout ? readout_clocks + clk : 0;
		sub_clocks <= sub ? sub_clocks + clk : 0;
		readout_ticks <= readout ? readout_ticks + ref_clk : 0;
		sub_ticks <= sub ? sub_ticks + ref_clk : 0;
		quiet_ticks <= clk ? 0 : quiet_ticks + (ref_clk && !stalled);
		stalled_ticks <= clk ? 0 : stalled_ticks +
				 (ref_clk && stalled && stalled_ticks <= STALL_TICKS);
		stall_unseen <= (stalled || stall_unseen) && !(clk && \core.halt_seen );
	end

	always @(posedge clk) begin
		readout_debt <= readout ? readout_debt + REST_PER_CLOCK :
					  readout_debt - (readout_debt != 0);
		spent <= readout ? spent | at_h : readout_debt > 1 ? spent : 0;
		if (!readout)
			spent_before <= spent;
		was_illegal <= \core.running && illegal;
		sub_debt <= sub ? SUB_REST : sub_debt - (sub_debt != 0);
		was_reset <= {was_reset[3:0], !reset_n};
		tripped <= \core.start ? 0 : {tripped[1:0], tripped[0] || trips};
		reset_since_trip <= was_reset[1] || (reset_since_trip && tripped[0]);
	end

	always @* begin
		readout_width: assert (readout_clocks <= MOST_CLOCKS);
		readout_duty: assert ((at_h & spent_before) == 0);
		readout_budget: assert (readout_debt <= 2 * MOST_DEBT);
		sub_width: assert (sub_clocks <= MOST_CLOCKS);
		sub_rest: assert (!(sub && !last_sub) || sub_debt == 0);
		never_floats: assert ((~xsg & at_l) == 0);
		high_from_middle: assert ((~xsg & last_at_l) == 0);
		high_to_middle: assert ((~last_xsg & at_l) == 0);
		polarity_holds: assert (invert == last_invert || !(drive || last_drive));
		polarity_matches: assert (!drive || invert[4:0] == board);

		readout_time: assert (readout_ticks <= pulse_ticks + 3);
		sub_time: assert (sub_ticks <= pulse_ticks + 3);
		stall_cuts: assert (!(stalled || stall_unseen) || !(readout || sub));
		stall_is_seen: assert (!(stalled || stall_unseen) || \core.halt ||
				       \core.halt_seen );
		stall_lets_go: assert (stalled_ticks <= STALL_TICKS || !drive);

		reset_cuts: assert (!was_reset[2] || !(readout || sub));
		reset_parks: assert (!was_reset[3] || (v_parked && h_parked));
		reset_lets_go: assert (!was_reset[4] || !drive);

		trip_cuts: assert (!tripped[0] || !(readout || sub));
		trip_parks: assert ((!tripped[1] || v_parked) && (!tripped[2] || h_parked));
		trip_is_reported: assert (!tripped[0] || reset_since_trip || \core.fault != 0);
	end

	// Waiting and slow scan. The pins follow the step a clock later.
	wire [3:0]  last_beat = \core.scan [`CCDT_SCAN_LAST_CLOCK];
	wire        h = \core.step [`CCDT_OP_STEP_H], waiting = \core.running && \core.waiting ;
	wire        takes_step = \core.running && \core.fetch && code == `CCDT_OP_STEP;
	reg  [3:0]  beat = 0, earlier_last_beat = 0, earlier_v = 0;
	reg  [14:0] clocks_owed = 0;
	reg  [1:0]  was_waiting = 0;
	reg         was_running = 0, had_h = 0, h_was_next = 0, was_owed = 0, was_faulty = 0;

	always @(posedge clk) begin
		beat <= \core.running && beat != last_beat ? beat + 1 : 0;
		clocks_owed <= takes_step ? clocks - 1 :
			       \core.running ? clocks_owed - (clocks_owed != 0) : 0;
		was_waiting <= {was_waiting[0], waiting};
		{was_running, had_h, earlier_last_beat, earlier_v} <=
			{\core.running , h, last_beat, \core.v };
		h_was_next <= \core.instruction [`CCDT_OP_STEP_H];
		was_owed <= clocks_owed != 0;
		was_faulty <= \core.fault != 0;
	end

	always @* begin
		h_rests_low: assert (was_running || h_parked);

		wait_has_no_pulse: assert (!was_waiting[0] || !(readout || sub));
		wait_holds_v: assert (!(&was_waiting) || \core.v == earlier_v ||
				      \core.v == ~XV_PARKED);
		wait_delivers_nothing: assert (!was_waiting[0] ||
					       !(\core.in_window || \core.in_black ));
		wait_is_between_lines: assert (!waiting || was_waiting[0] ||
					       !(was_owed || (h && h_was_next)));

		divider_holds: assert (!was_running || last_beat == earlier_last_beat);
		whole_pixels: assert (!was_running || h == had_h || beat == 0);
		stop_ends_pixel: assert (!was_running || \core.running || beat == 0 ||
					 was_faulty || was_reset[4:2] != 0);
	end

`ifdef LEMMAS
`include "timing_lemmas.vh"
`endif
endmodule

`default_nettype wire
