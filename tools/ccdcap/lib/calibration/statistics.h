/* SPDX-License-Identifier: GPL-2.0 */
/* Typical values, which a few wild pixels do not move. */
#ifndef CCDCAP_STATISTICS_H
#define CCDCAP_STATISTICS_H

#include "frame/frame.h"

/* Sorts @values, of which there is at least one. */
float median(float *values, size_t count);

/* A sequence that covers 0 to @count - 1 evenly, and falls in with no pattern */
int scattered(int index, int count);

/* One value for each site of the colour tile */
struct site_levels {
	float at[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS];
};

/*
 * The signals above @black in the middle of a flat field, by site; alike if
 * @mono. Fails if they are too weak or too strong for a flat.
 */
int flat_levels(const struct frame *flat, double black, bool mono, struct site_levels *levels);

#endif
