/* SPDX-License-Identifier: GPL-2.0 */
/* Reports breaches of the limits in time, from the slow pins and the rails' switches. */
#ifndef JUDGE_H
#define JUDGE_H

#include <stdint.h>

#include "ccd.h"

/* Times are in clocks. */
struct judge {
	const struct ccd *ccd;
	uint32_t rails, pins;
	int clocking;
	/* Since when a gate has been at +15 V, and what earlier pulses had left of their duty */
	int reading;
	uint64_t reading_since, gate_at[4];
	double duty_owed;
	uint64_t sub_at, last_sub_end, bias_at, subs_in_row, shifts_while_open;
};

void judge_rails(struct judge *judge, uint32_t rails);
void judge_pins(struct judge *judge, uint32_t pins);
/* Whether H1, H2 or RG is running */
void judge_clocking(struct judge *judge, int clocking);
/* Call while the sensor operates. */
void judge_temperature(const struct judge *judge);
/* The limits that hold even without power */
void judge_storage(void);

#endif
