/* SPDX-License-Identifier: GPL-2.0 */
/* The scene as the photosites see it, through the lens and their filters */
#ifndef OPTICS_H
#define OPTICS_H

#include "datasheet.h"

struct optics {
	const struct datasheet *sheet;
	/* For each photosite, and each column: 1 behind the brightest filter, for white */
	float *response, *column_mean;
	/* The settings that the response was made for */
	double colour[3], vignetting, flat_field;
};

int optics_init(struct optics *optics, const struct datasheet *sheet);
/* Makes the response anew if those settings have changed. */
void optics_follow(struct optics *optics);

/* A factor that is 1 in the middle, and rises by that fraction from left to right */
static inline float tilt(const struct datasheet *sheet, float fraction, int x)
{
	return 1 + fraction * ((x + 0.5f) / sheet->columns - 0.5f);
}

#endif
