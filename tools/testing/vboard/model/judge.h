/* SPDX-License-Identifier: GPL-2.0 */
/* Reports every breach of the sensor's limits, from pins and rails. */
#ifndef JUDGE_H
#define JUDGE_H

#include <stdint.h>

#include "ccd.h"

struct judge {
	struct ccd *ccd;
	uint32_t rails, pins;
	int h_clocking;
	double gate_at, gate_seconds, sub_at, last_sub_end, bias_at;
	unsigned int subs_in_row;
	uint64_t shifts_while_open;
};

void judge_rails(struct judge *judge, uint32_t rails);
void judge_pins(struct judge *judge, uint32_t pins);
/* Once for each new set of waveforms */
void judge_waves(struct judge *judge, uint64_t waves);

#endif
