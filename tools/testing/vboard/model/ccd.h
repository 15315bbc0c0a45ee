/* SPDX-License-Identifier: GPL-2.0 */
/* Moves charge as the electrodes say: from the photodiodes, down the V register, into H. */
#ifndef CCD_H
#define CCD_H

#include <stdint.h>

#include "h-register.h"
#include "photo.h"
#include "v-register.h"

/* One stage of the V register, across all columns */
struct packet {
	float *charge;
	struct dose made;
	/* The register's count of lost charge when this packet was filled */
	uint64_t lost_before;
	int used;
};

struct ccd {
	const struct datasheet *sheet;
	const struct v_register *v;
	struct photo photo;

	/*
	 * Electrodes are numbered towards the H register, which is 0: the stage
	 * next to it reaches from -phases to -1. The nearest packet lies under the
	 * `length` electrodes that end at `head`, the others a stage apart.
	 */
	struct packet *packets;
	int stages, nearest, head, length;
	uint64_t shifts;

	/* The last V step, and the sum of the fractions that all steps have left behind */
	uint64_t stepped_at, lost;
	int step_rose;
	/* What the packets so far have left for the next */
	float *left_behind;
	int any_left_behind;

	struct h_register h;
	struct dose h_stopped;
	uint64_t amplifier_settles_at;
};

int ccd_init(struct ccd *ccd, const struct datasheet *sheet);
void ccd_pins(struct ccd *ccd, uint32_t before, uint32_t after);
/* The H clocks start after a stand, or have come to one. */
void ccd_h_clocking(struct ccd *ccd, int clocking);

#endif
