/* SPDX-License-Identifier: GPL-2.0 */
/* Typical values, which a few wild pixels do not move. */
#ifndef CCDCAP_STATISTICS_H
#define CCDCAP_STATISTICS_H

#include "frame/frame.h"

/* How many pixels stand for a whole frame */
#define SCATTERED_SAMPLES	4096
/* The median size of the difference between two samples, over their standard deviation */
#define MEDIAN_DIFFERENCE	0.954

/* Reorders @values, of which there is at least one. */
float median(float *values, size_t count);

/* A sequence that covers 0 to @count - 1 evenly, and falls in with no pattern */
int scattered(int index, int count);

/* About the median of a frame, and its standard deviation from pixel to pixel */
float typical_sample(const struct frame *frame);
float noise_of(const struct frame *frame);

/* One value for each site of the colour tile */
struct site_levels {
	float at[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS];
};

/*
 * The signals above @black in the middle of a flat field, by site; alike if
 * @mono. Fails if they are too weak or too strong for a flat.
 */
int flat_levels(const struct frame *flat, double black, bool mono, struct site_levels *levels);

/* Whether another program scaled a flat to 1, which it does after taking the bias away */
bool flat_is_normalised(const struct frame *flat);

#endif
