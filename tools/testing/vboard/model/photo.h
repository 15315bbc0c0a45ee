/* SPDX-License-Identifier: GPL-2.0 */
/* The photodiodes, and all that fills them. Charge is in millivolts at the CCD's output. */
#ifndef PHOTO_H
#define PHOTO_H

#include <stdint.h>

#include "datasheet.h"
#include "noise.h"
#include "optics.h"

#define MV_PER_ELECTRON	0.015f

/*
 * Running totals of all that makes charge. Two of them span an exposure. They are
 * integers, so that it is the same whenever it starts and however it is cut up.
 */
struct dose {
	uint64_t clock;
	__int128 light, dark, glow;
};

#define DOSE_PER_MV	0x1p48

static inline float dose_mv(__int128 dose)
{
	return (double)dose / DOSE_PER_MV;
}

struct photo {
	const struct datasheet *sheet;
	struct optics optics;
	float *glow_columns;
	/* Dark current relative to optical black's, and charge that comes a readout late */
	float *dark_columns, *trapped;
	/* A copy of dark_columns for a row with hot pixels */
	float *hot_columns;
	struct noise noise;
	unsigned int readouts;
	uint64_t last_readout;
	struct dose dose, drained, *row_read;
	/* dose.dark counts up to here, which may be later than dose.clock. */
	uint64_t dark_clock;
	int shut, will_shut, amplifier_on;
	uint64_t shutter_moves_at;
};

int photo_init(struct photo *photo, const struct datasheet *sheet);
/* Call before any setting changes: what went before counts at the old one. */
const struct dose *photo_dose(struct photo *photo);
/* Call before the temperature changes, now or at a clock still to come. */
void photo_gather_dark(struct photo *photo, uint64_t until);
void photo_shutter(struct photo *photo, int shut);
void photo_amplifier(struct photo *photo, int on);
/* A SUB pulse ends, now or at a clock still to come. */
void photo_drain(struct photo *photo, uint64_t clock);
/* What a photosite holds, in millivolts */
double photo_full_well(const struct datasheet *sheet);
/* Empties one row of photodiodes into a packet of all_columns cells. */
void photo_read_row(struct photo *photo, int row, float *packet);
/* Times column_mean, what has leaked into a packet of the V register since it was made */
float photo_smear(struct photo *photo, const struct dose *made);

#endif
