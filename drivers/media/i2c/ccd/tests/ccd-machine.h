/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a program as the timing core would, and holds it to the limits. */
#ifndef CCD_MACHINE_H
#define CCD_MACHINE_H

#include "../compiler/ccd-program.h"
#include "../compiler/ccd-v-register.h"

/**
 * struct ccd_machine_setup - the core that runs a program
 * @basic: it is core 1.0
 * @divider: clocks in a pixel
 * @h_cells: pixels in which the H register empties
 * @v_kind: the sensor's V register
 */
struct ccd_machine_setup {
	bool basic;
	u32 divider;
	u32 h_cells;
	enum ccd_v_kind v_kind;
};

/**
 * struct ccd_observed - what one cycle did, in clocks
 * @breach: the first rule broken in the whole run, or NULL
 * @clocks: the cycle's length
 * @fields: readouts whose lines were delivered
 * @opens: fields opened on the pixel bus
 * @closes: and closed
 * @exposure: of each field's photodiodes, from when they were last emptied
 * @measured: what the record of each field says of that
 * @shut_after: from the last SUB pulse to the command to shut; may be negative
 * @image_lines: lines with the window open
 * @waits: those that followed a WAIT
 * @black_lines: those that measured black
 * @clamped_images: those under CLPOB
 * @clamp_lines: other lines under CLPOB
 * @first_clamp_lines: those before the first readout pulse of the run
 * @pulses: readout pulses
 * @closest_lines: the least time from one image line to the next
 * @fewest_shifts: of the V register, between two readouts
 * @shortest_step: between two moves of the V electrodes
 * @shortest_pulse: of the readout pulses
 * @shortest_sub: of the SUB pulses
 */
struct ccd_observed {
	const char *breach;
	u64 clocks;
	u32 fields;
	u32 opens;
	u32 closes;
	u64 exposure[2];
	u64 measured[2];
	s64 shut_after;
	u32 image_lines;
	u32 waits;
	u32 black_lines;
	u32 clamped_images;
	u32 clamp_lines;
	u32 first_clamp_lines;
	u32 pulses;
	u64 closest_lines;
	u64 fewest_shifts;
	u64 shortest_step;
	u32 shortest_pulse;
	u32 shortest_sub;
};

void ccd_machine_run(const struct ccd_program *program,
		     const struct ccd_machine_setup *setup,
		     struct ccd_observed *seen);

#endif
