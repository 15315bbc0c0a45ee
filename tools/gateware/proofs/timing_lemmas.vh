// SPDX-License-Identifier: GPL-2.0
// Ties the timing core's state to timing_proof's record of the pins.

(* hierconn *) wire [3:0]  \core.v , \core.gates ;
(* hierconn *) wire [1:0]  \core.reset_age ;
(* hierconn *) wire        \core.sub , \core.reset , \core.reset_sync.first ;
(* hierconn *) wire [6:0]  \core.guard.gate_clocks , \core.guard.sub_clocks ;
(* hierconn *) wire [16:0] \core.guard.gate_rest ;
(* hierconn *) wire [7:0]  \core.guard.sub_rest ;
(* hierconn *) wire [9:0]  \core.watchdog.gate_ticks , \core.watchdog.sub_ticks ;
(* hierconn *) wire [2:0]  \core.watchdog.pulse_sync.first , \core.watchdog.pulse_sync.second ;
(* hierconn *) wire        \core.watchdog.request , \core.watchdog.halt_sync.first ;
(* hierconn *) wire [2:0]  \core.watchdog.heartbeat.divider ;
(* hierconn *) wire [15:0] \core.watchdog.heartbeat.silence ;
(* hierconn *) wire        \core.watchdog.heartbeat.beat_sync.first , \core.watchdog.alive ;
(* hierconn *) wire        \core.watchdog.heartbeat.beat , \core.watchdog.heartbeat.last_beat ;

wire       gating = |\core.gates ;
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
		assert (\core.guard.gate_rest == \core.guard.gate_clocks * REST_PER_CLOCK);
		assert (readout_clocks <= \core.guard.gate_clocks );
	end
	if (\core.sub ) begin
		assert (\core.guard.sub_clocks < MOST_CLOCKS);
		assert (sub_clocks <= \core.guard.sub_clocks );
	end
	assert (pulses == 0 || drive);

	// The handshake has one edge under way, and no pulse starts behind it.
	assert ((edges & (edges - 4'd1)) == 0);
	assert (!request || \core.halt );
	if (request && first[0])
		assert ((pulses & ~first[2:1]) == 0);
	if (request && second[0])
		assert (({pulses, first[2:1]} & ~{2{second[2:1]}}) == 0);

	// The pulse timers
	if (!\core.halt ) begin
		assert (\core.watchdog.gate_ticks <= PULSE_TICKS);
		assert (\core.watchdog.sub_ticks <= PULSE_TICKS);
	end
	assert ((readout_ticks < 1 || first[2]) && (readout_ticks < 2 || second[2]));
	assert ((sub_ticks < 1 || first[1]) && (sub_ticks < 2 || second[1]));
	assert (readout_ticks <= \core.watchdog.gate_ticks + 2);
	assert (sub_ticks <= \core.watchdog.sub_ticks + 2);

	// The heartbeat
	assert (quiet_ticks <= STALL_TICKS);
	assert (quiet_ticks < 1 || beats[2] == beats[3]);
	assert (quiet_ticks < 2 || beats[1] == beats[3]);
	assert (quiet_ticks < 3 || beats[0] == beats[3]);
	if (quiet_ticks <= PULSE_TICKS + 3)
		assert (quiet_ticks <= \core.watchdog.heartbeat.silence + 3);
	else
		assert (!\core.watchdog.alive );
	assert (!stalled || \core.halt );
	assert (!stall_unseen || \core.halt || pulses == 0);

	// Reset and trips
	assert (was_reset[3:0] == {\core.reset_age , \core.reset , \core.reset_sync.first });
	assert (was_reset[4:2] == 0 || !\core.running );
	assert (tripped == 0 || tripped == 1 || tripped == 3 || tripped == 7);
	assert (!tripped[0] || !\core.running || \core.fault != 0);
	assert (!tripped[1] || (!\core.running && \core.v == ~XV_PARKED));
end
