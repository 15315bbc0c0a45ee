/* SPDX-License-Identifier: GPL-2.0 */
/* The best interpolation, by the networks of network.h. */
#ifndef CCDCAP_BEST_H
#define CCDCAP_BEST_H

#include "develop/demosaic.h"
#include "develop/network.h"

/**
 * struct best - what all bands of one frame share
 * @demosaic: the frame
 * @network: NULL if there is none for its tile
 * @left: the column at which the network's tile starts, from -1 to 0
 * @top: likewise the row, from -3 to 0
 * @scale: by row type and channel, from a sample above black to 1 at the ceiling
 * @row_gain: by row type, what makes the four channels fit the filters' colours
 * @noise: the standard deviation of the samples' roots
 * @to_rgb: what each channel adds to R, G and B
 */
struct best {
	const struct demosaic *demosaic;
	const struct network *network;
	int left;
	int top;
	float scale[2][2];
	float row_gain[2];
	float noise;
	float to_rgb[4][4];
};

void best_plan(struct best *best, const struct demosaic *demosaic);

/* Rows @top to @end - 1, of a plan that has a network */
int demosaic_best(const struct best *best, int top, int end, struct row_sink sink);

#endif
