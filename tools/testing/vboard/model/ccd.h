/* SPDX-License-Identifier: GPL-2.0 */
/* Moves charge as the electrodes say: through the V register, and out of the H register. */
#ifndef CCD_H
#define CCD_H

#include <stdint.h>

#include "photo.h"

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
	struct photo photo;

	/*
	 * Electrodes are numbered towards the H register, which is 0: the stage
	 * next to it has V1 at -4 and V4 at -1. The nearest packet lies under
	 * the `length` electrodes that end at `head`, the others at steps of 4.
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

	/* Charge on its way through the last V4, and the H shifts since that opened */
	float *passing;
	int any_passing, passing_shifts;
	uint64_t closes_at;

	/* Cells from h_next to h_plain_end can be shifted out with no more ado. */
	float *h_register;
	int h_cells, h_next, h_plain_end;
	struct dose h_stopped;
	float output_gain;
	uint64_t amplifier_settles_at;

	/* The present pixel's noise. It moves on only with H, so a rest draws none. */
	const float *noise, *noise_end;
};

int ccd_init(struct ccd *ccd, const struct datasheet *sheet);
void ccd_pins(struct ccd *ccd, uint32_t before, uint32_t after);
/* The H clocks start after a stand, or have come to one. */
void ccd_h_clocking(struct ccd *ccd, int clocking);
/* Returns the packet that leaves the H register, in millivolts. */
float ccd_h_shift(struct ccd *ccd);

static inline int ccd_h_is_plain(const struct ccd *ccd)
{
	return ccd->h_next < ccd->h_plain_end;
}

/* The same as ccd_h_shift(), while ccd_h_is_plain() */
static inline float ccd_h_shift_plainly(struct ccd *ccd)
{
	ccd->noise++;
	return ccd->h_register[ccd->h_next++] * ccd->output_gain;
}

#endif
