// SPDX-License-Identifier: GPL-2.0
// Ties the timing core's state to timing_proof's record of the pins.

(* hierconn *) wire [3:0]  \core.gates ;
(* hierconn *) wire [1:0]  \core.reset_age ;
(* hierconn *) wire        \core.sub , \core.reset , \core.reset_sync.first ;
(* hierconn *) wire [7:0]  \core.guard.gate_clocks , \core.guard.sub_clocks ;
(* hierconn *) wire [18:0] \core.guard.gate_rest ;
(* hierconn *) wire [1:0]  \core.guard.pulsed , \core.guard.pulsed_before ;
(* hierconn *) wire [24:0] \core.polarity.first , \core.polarity.second ;
(* hierconn *) wire [7:0]  \core.polarity.settling ;
(* hierconn *) wire        \core.fast_pins.stale , \core.may_drive , \core.let_go , \core.bad_instruction ;
(* hierconn *) wire [3:0]  \core.beat ;
(* hierconn *) wire [6:0]  \core.fast_pins.last_place ;
(* hierconn *) wire [14:0] \core.sequencer.clocks_left ;
(* hierconn *) wire [7:0]  \core.guard.sub_rest ;
(* hierconn *) wire [9:0]  \core.watchdog.gate_ticks , \core.watchdog.sub_ticks ;
(* hierconn *) wire [9:0]  \core.watchdog.stopped_ticks ;
(* hierconn *) wire [2:0]  \core.watchdog.pulse_sync.first , \core.watchdog.pulse_sync.second ;
(* hierconn *) wire        \core.watchdog.request , \core.watchdog.halt_sync.first ;
(* hierconn *) wire [2:0]  \core.watchdog.heartbeat.divider ;
(* hierconn *) wire [15:0] \core.watchdog.heartbeat.silence ;
(* hierconn *) wire        \core.watchdog.heartbeat.beat_sync.first , \core.watchdog.alive ;
(* hierconn *) wire        \core.watchdog.heartbeat.beat , \core.watchdog.heartbeat.last_beat ;

wire [47:0] asked_waves = core_waves ^
	{{8{invert[`CCDT_INVERT_DATACLK]}}, {16{invert[`CCDT_INVERT_SAMPLE]}},
	 {8{invert[`CCDT_INVERT_RG]}}, {16{invert[`CCDT_INVERT_H]}}};
wire       gating = |\core.gates ;
wire [1:0] gated = {|\core.gates [3:2], |\core.gates [1:0]};
wire [1:0] pulsed = \core.guard.pulsed , pulsed_before = \core.guard.pulsed_before ;
wire [1:0] pulses = {gating, \core.sub };
wire [2:0] first = \core.watchdog.pulse_sync.first , second = \core.watchdog.pulse_sync.second ;
wire       request = \core.watchdog.request ;
// The halt's way there and back, oldest in bit 0
wire [4:0] handshake = {request, \core.watchdog.halt_sync.first , \core.halt_seen ,
			first[0], second[0]};
wire [3:0] edges = handshake[4:1] ^ handshake[3:0];
wire [3:0] beats = {\core.watchdog.heartbeat.divider [2],
		    \core.watchdog.heartbeat.beat_sync.first ,
		    \core.watchdog.heartbeat.beat , \core.watchdog.heartbeat.last_beat };

always @* begin
	// The guard
	assert ((\core.gates & ~{{2{\core.v [2]}}, {2{\core.v [0]}}}) == 0);
	assert (pulses == 0 || (\core.running && \core.fault == 0));
	assert (readout_debt <= \core.guard.gate_rest && sub_debt <= \core.guard.sub_rest );
	if (gating) begin
		assert (\core.guard.gate_clocks < MOST_CLOCKS);
		assert (\core.guard.gate_rest <= \core.guard.gate_clocks * REST_PER_CLOCK +
						 (|(pulsed & pulsed_before) ? MOST_DEBT : 0));
		assert (readout_clocks <= \core.guard.gate_clocks );
		assert ((gated & pulsed_before) == 0);
		assert (\core.halt || (spent_before & ~pulsed_before) == 0);
	end else
		assert (\core.guard.gate_rest <= (pulsed[0] + pulsed[1]) * MOST_DEBT);
	assert ((spent & ~pulsed) == 0);
	assert (\core.sub || \core.guard.sub_rest == SUB_REST || \core.guard.sub_clocks == 0);
	if (\core.sub ) begin
		assert (\core.guard.sub_clocks < MOST_CLOCKS);
		assert (sub_clocks <= \core.guard.sub_clocks );
	end
	assert (pulses == 0 || \core.driving );

	// The pads
	assert (floated == ~\core.polarity.settling );
	assert (floated < SETTLING_CLOCKS + 1 || (\core.polarity.first & GUARDED) == pulled);
	assert (floated < SETTLING_CLOCKS + 2 || (\core.polarity.second & GUARDED) == pulled);
	if (\core.may_drive || \core.driving )
		assert (invert[4:0] == board);
	assert (\core.fast_pins.last_place [6] == was_running);
	if (\core.may_drive || \core.driving || !\core.fast_pins.stale )
		assert (was_running || asked_waves == WAVES_PARKED);

	// The sequencer
	assert (was_illegal == \core.bad_instruction );
	assert (beat == \core.beat );
	assert (was_running || beat == 0);
	if (\core.running )
		assert (clocks_owed == (waiting ? 0 : \core.sequencer.clocks_left ));
	if (waiting)
		assert (\core.step [`CCDT_OP_STEP_GATES] == 0 && !\core.step [`CCDT_OP_STEP_SUB] &&
			!\core.step [`CCDT_OP_STEP_WINDOW]);
	if (waiting && was_waiting[0])
		assert (\core.v == \core.step [`CCDT_OP_STEP_V] || \core.fault != 0 ||
			!\core.driving );

	// The handshake has one edge under way, and no pulse starts behind it.
	assert ((edges & (edges - 4'd1)) == 0);
	assert (!request || \core.halt );
	if (request && first[0])
		assert ((pulses & ~first[2:1]) == 0);
	if (request && second[0])
		assert (({pulses, first[2:1]} & ~{2{second[2:1]}}) == 0);

	// The pulse timers
	if (!\core.halt ) begin
		assert (\core.watchdog.gate_ticks <= pulse_ticks);
		assert (\core.watchdog.sub_ticks <= pulse_ticks);
		assert (readout_ticks <= \core.watchdog.gate_ticks + 2);
		assert (sub_ticks <= \core.watchdog.sub_ticks + 2);
	end
	assert ((readout_ticks < 1 || first[2]) && (readout_ticks < 2 || second[2]));
	assert ((sub_ticks < 1 || first[1]) && (sub_ticks < 2 || second[1]));

	// The heartbeat
	assert (quiet_ticks <= STALLED);
	assert (quiet_ticks < 1 || beats[2] == beats[3]);
	assert (quiet_ticks < 2 || beats[1] == beats[3]);
	assert (quiet_ticks < 3 || beats[0] == beats[3]);
	if (quiet_ticks <= STALL_TICKS + 3)
		assert (quiet_ticks <= \core.watchdog.heartbeat.silence + 3);
	else
		assert (!\core.watchdog.alive );
	assert (!stalled || \core.halt );
	assert (!\core.let_go || \core.halt );
	assert (\core.watchdog.stopped_ticks <= STALL_TICKS);
	assert (stalled || stalled_ticks == 0);
	assert (stalled_ticks <= \core.watchdog.stopped_ticks + \core.let_go );
	assert (stalled_ticks <= STALL_TICKS || \core.let_go );
	assert (!stall_unseen || \core.halt || pulses == 0);

	// Reset and trips
	assert (was_reset[3:0] == {\core.reset_age , \core.reset , \core.reset_sync.first });
	assert (was_reset[4:2] == 0 || !\core.running );
	assert (!was_reset[3] || \core.v == ~XV_PARKED);
	assert (!was_reset[4] || !\core.driving );
	assert (!(was_reset[3] || tripped[2]) || !was_running);
	assert (tripped == 0 || tripped == 1 || tripped == 3 || tripped == 7);
	assert (!tripped[0] || !\core.running || \core.fault != 0);
	assert (!tripped[1] || (!\core.running && \core.v == ~XV_PARKED));
end
