// SPDX-License-Identifier: GPL-2.0
// What the timing core promises at the V driver's inputs. The bus port and the
// program banks are cut out, so any register write and any instruction may come
// at any clock. The lemmas only make the promises inductive; they are proved too.
`default_nettype none
`include "ccd_regs.vh"

module timing_proof #(
	parameter PULSE_TICKS = 200
) (
	input wire clk,
	input wire ref_clk,
	input wire reset_n,
	input wire trigger
);
	// Written out, so that a change in the register map cannot loosen them
	localparam MOST_CLOCKS = 64, REST_PER_CLOCK = 1024, SUB_REST = 255;
	localparam MOST_TICKS = PULSE_TICKS + 3, STALL_TICKS = PULSE_TICKS + 5;
	localparam [3:0] XV_PARKED = 4'b1100;
	localparam [47:0] WAVES_PARKED = 48'h00_ff_ff_00_00_ff;

	wire        drive, core_xsub;
	wire [3:0]  core_xv, core_xsg;
	wire [47:0] core_waves;

	ccd_timing #(.PULSE_TICKS(PULSE_TICKS)) core (
		.clk(clk), .ref_clk(ref_clk), .reset_n(reset_n), .trigger(trigger),
		.drive(drive), .xv(core_xv), .xsg(core_xsg), .xsub(core_xsub),
		.waves(core_waves));

	// Flattening joins these to the core's wires of the same names.
	(* hierconn *) wire [31:0] \core.instruction ;
	(* hierconn *) wire [13:0] \core.invert ;
	(* hierconn *) wire [5:0]  \core.fault ;
	(* hierconn *) wire [2:0]  \core.sequencer.depth ;
	(* hierconn *) wire        \core.running , \core.start , \core.halt , \core.halt_seen ;

	// The board inverts what INVERT says, and pulls floating pins up.
	wire [13:0] invert = \core.invert ;
	wire [3:0]  xv = drive ? core_xv ^ {4{invert[`CCDT_INVERT_XV]}} : 4'hf;
	wire [3:0]  xsg = drive ? core_xsg ^ {4{invert[`CCDT_INVERT_XSG]}} : 4'hf;
	wire        xsub = drive ? core_xsub ^ invert[`CCDT_INVERT_XSUB] : 1'b1;
	wire [47:0] waves = core_waves ^
		{{8{invert[`CCDT_INVERT_DATACLK]}}, {16{invert[`CCDT_INVERT_SAMPLE]}},
		 {8{invert[`CCDT_INVERT_RG]}}, {16{invert[`CCDT_INVERT_H]}}};

	wire       readout = !(&xsg), sub = !xsub;
	wire [3:0] at_l = {{2{xv[2]}}, {2{xv[0]}}};
	wire       v_parked = !drive || (xv == XV_PARKED && !readout && !sub);
	wire       h_parked = !drive || waves == WAVES_PARKED;

	wire [3:0] code = \core.instruction [`CCDT_OP_WORD_CODE];
	reg        illegal;

	always @*
		case (code)
		`CCDT_OP_STEP:   illegal = \core.instruction [`CCDT_OP_STEP_CLOCKS] == 0;
		`CCDT_OP_CALL:   illegal = \core.sequencer.depth == `CCDT_STACK_DEPTH;
		`CCDT_OP_RETURN: illegal = \core.sequencer.depth == 0;
		`CCDT_OP_END:    illegal = \core.sequencer.depth != 0;
		`CCDT_OP_JUMP, `CCDT_OP_SUBS, `CCDT_OP_EVENT, `CCDT_OP_LEVELS, `CCDT_OP_AFE,
		`CCDT_OP_TAG:    illegal = 0;
		default:         illegal = 1;
		endcase

	// No reset clears any of this record of the past.
	reg [3:0]  last_xsg = 4'hf, last_at_l = 4'hf;
	reg [13:0] last_invert = 0;
	reg        last_sub = 0, last_drive = 0, stall_unseen = 0;
	reg [6:0]  readout_clocks = 0, sub_clocks = 0;
	reg [17:0] readout_debt = 0;
	reg [7:0]  sub_debt = 0;
	reg [10:0] readout_ticks = 0, sub_ticks = 0, quiet_ticks = 0;
	// Bit n: it happened n + 1 clocks ago, or for a trip, at least that long ago.
	reg [4:0]  was_reset = 0;
	reg [2:0]  tripped = 0;
	reg        reset_since_trip = 0;

	wire stalled = quiet_ticks == STALL_TICKS;
	wire trips = \core.running && drive && (illegal || \core.halt_seen );

	always @($global_clock) begin
		{last_xsg, last_at_l, last_sub} <= {xsg, at_l, sub};
		{last_invert, last_drive} <= {invert, drive};
		readout_clocks <= readout ? readout_clocks + clk : 0;
		sub_clocks <= sub ? sub_clocks + clk : 0;
		readout_ticks <= readout ? readout_ticks + ref_clk : 0;
		sub_ticks <= sub ? sub_ticks + ref_clk : 0;
		quiet_ticks <= clk ? 0 : quiet_ticks + (ref_clk && !stalled);
		stall_unseen <= (stalled || stall_unseen) && !(clk && \core.halt_seen );
	end

	always @(posedge clk) begin
		readout_debt <= readout ? readout_debt + REST_PER_CLOCK :
					  readout_debt - (readout_debt != 0);
		sub_debt <= sub ? SUB_REST : sub_debt - (sub_debt != 0);
		was_reset <= {was_reset[3:0], !reset_n};
		tripped <= \core.start ? 0 : {tripped[1:0], tripped[0] || trips};
		reset_since_trip <= was_reset[1] || (reset_since_trip && tripped[0]);
	end

	always @* begin
		readout_width: assert (readout_clocks <= MOST_CLOCKS);
		readout_duty: assert (!(readout && &last_xsg) || readout_debt == 0);
		sub_width: assert (sub_clocks <= MOST_CLOCKS);
		sub_rest: assert (!(sub && !last_sub) || sub_debt == 0);
		never_floats: assert ((~xsg & at_l) == 0);
		high_from_middle: assert ((~xsg & last_at_l) == 0);
		high_to_middle: assert ((~last_xsg & at_l) == 0);
		polarity_holds: assert (invert == last_invert || !(drive || last_drive));

		readout_time: assert (readout_ticks <= MOST_TICKS);
		sub_time: assert (sub_ticks <= MOST_TICKS);
		stall_cuts: assert (!(stalled || stall_unseen) || !(readout || sub));
		stall_is_seen: assert (!(stalled || stall_unseen) || \core.halt ||
				       \core.halt_seen );

		reset_cuts: assert (!was_reset[2] || !(readout || sub));
		reset_parks: assert (!was_reset[3] || (v_parked && h_parked));
		reset_lets_go: assert (!was_reset[4] || !drive);

		trip_cuts: assert (!tripped[0] || !(readout || sub));
		trip_parks: assert ((!tripped[1] || v_parked) && (!tripped[2] || h_parked));
		trip_is_reported: assert (!tripped[0] || reset_since_trip || \core.fault != 0);
	end

`ifdef LEMMAS
`include "timing_lemmas.vh"
`endif
endmodule

`default_nettype wire
