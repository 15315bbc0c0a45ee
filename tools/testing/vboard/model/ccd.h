/* SPDX-License-Identifier: GPL-2.0 */
/* Moves charge as the electrodes say: V register, H register, output node. */
#ifndef CCD_H
#define CCD_H

#include <stdint.h>

#include "photo.h"

struct packet {
	float *charge;
	struct dose made;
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

	float *h_register;
	int h_cells, h_next;
	float output, output_gain;
	double amplifier_settles_at;
};

int ccd_init(struct ccd *ccd, const struct datasheet *sheet);
void ccd_pins(struct ccd *ccd, uint32_t before, uint32_t after);

static inline void ccd_h_shift(struct ccd *ccd)
{
	if (ccd->h_next < ccd->h_cells)
		ccd->output += ccd->h_register[ccd->h_next++] * ccd->output_gain;
}

#endif
