// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/clamp.h"
#include "base/error.h"
#include "calibration/statistics.h"

#define GOLDEN_RATIO	0.6180339887498949
#define SITES		(CCDCAP_TILE_ROWS * CCDCAP_TILE_COLUMNS)

/* As a part of full scale. Below it, a flat would add more noise than it removes. */
#define FLAT_LEAST	0.01
#define FLAT_CLIPPED	0.02

static int compare(const void *a, const void *b)
{
	return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

float median(float *values, size_t count)
{
	qsort(values, count, sizeof(*values), compare);
	return values[(count - 1) / 2] / 2 + values[count / 2] / 2;
}

int scattered(int index, int count)
{
	return fmod(index * GOLDEN_RATIO, 1) * count;
}

int flat_levels(const struct frame *flat, double black, bool mono, struct site_levels *levels)
{
	/* The middle third of each side, in whole tiles */
	int columns = clamp_int(flat->width / 3 & ~1, CCDCAP_TILE_COLUMNS, FRAME_MAX_SIDE);
	int rows = clamp_int(flat->height / 3 & ~3, CCDCAP_TILE_ROWS, FRAME_MAX_SIDE);
	int left = (flat->width - columns) / 2, top = (flat->height - rows) / 2;
	int full_scale = frame_full_scale(flat), clipped = 0;
	double sums[SITES] = { 0 }, total = 0;

	if (flat->width < columns || flat->height < rows)
		return fail("the flat frame is too small");
	for (int y = top; y < top + rows; y++) {
		for (int x = left; x < left + columns; x++) {
			float sample = frame_sample(flat, x, y);

			/* A flat that another program scaled to a mean of 1 goes beyond. */
			clipped += sample >= full_scale && sample <= UINT16_MAX;
			sums[y % CCDCAP_TILE_ROWS * 2 + x % 2] += sample - black;
			total += sample - black;
		}
	}
	if (clipped > FLAT_CLIPPED * columns * rows)
		return fail("the flat frame is clipped: give it less light");

	for (int i = 0; i < SITES; i++) {
		double level = (mono ? total : sums[i] * SITES) / (columns * rows);

		if (level < FLAT_LEAST * full_scale)
			return fail("the flat frame is too dark: a colour has %.1f%% of full scale",
				    100 * fmax(level, 0) / full_scale);
		levels->at[i / 2][i % 2] = level;
	}
	return 0;
}
