/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a program as the timing core would, and holds it to the sensor's limits. */
#ifndef CCD_MACHINE_H
#define CCD_MACHINE_H

#include "../compiler/ccd-program.h"

/**
 * struct ccd_observed - what one cycle did, in clocks
 * @breach: the first rule broken in the whole run, or NULL
 * @clocks: the cycle's length
 * @fields: fields opened
 * @exposure: of each field's photodiodes, from when they were last emptied
 * @shut_after: from the last SUB pulse to the command to shut; may be negative
 * @image_lines: lines with the window open
 * @fewest_shifts: of the V register, between two readout pulses
 * @shortest_pulse: of the readout pulses
 * @shortest_sub: of the SUB pulses
 */
struct ccd_observed {
	const char *breach;
	u64 clocks;
	u32 fields;
	u64 exposure[2];
	s64 shut_after;
	u32 image_lines;
	u64 fewest_shifts;
	u32 shortest_pulse;
	u32 shortest_sub;
};

/* Observes the second cycle. A trigger is always waiting, and is never held. */
void ccd_machine_run(const struct ccd_program *program, struct ccd_observed *seen);

#endif
