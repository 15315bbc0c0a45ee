/* SPDX-License-Identifier: GPL-2.0 */
/* The camera head: V driver, CCD and AFE. It sees pins and rails, nothing else. */
#ifndef HEAD_H
#define HEAD_H

#include "afe.h"
#include "ccd.h"
#include "judge.h"
#include "pins.h"

struct head {
	struct ccd ccd;
	struct afe afe;
	struct judge judge;
	uint32_t pins;
	int live;

	/* What the present waveforms do in a pixel, in order: enum action, 4 bits each */
	uint64_t waves, steady_actions;
	uint16_t data;
};

int head_init(struct head *head);
void head_rails(struct head *head, uint32_t rails);
void head_pins(struct head *head, uint32_t pins);
/* One pixel period. Returns what the AFE then puts out. */
uint16_t head_pixel(struct head *head, uint64_t waves);

#endif
