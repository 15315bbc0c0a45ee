// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "develop/srgb.h"

/* In steps of 16. They follow the rule in struct srgb_curve. */
static const int segment_starts[SRGB_SEGMENTS + 1] = {
	0, 1, 2, 3, 4, 8, 12, 16, 20, 32, 48, 64, 96, 128, 160, 208, 256,
};

static double exact(double linear)
{
	double x = linear / LINEAR_WHITE;

	return 255 * (x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055);
}

void srgb_curve_init(struct srgb_curve *curve)
{
	for (int segment = 0; segment < SRGB_SEGMENTS; segment++) {
		int first = 16 * segment_starts[segment], end = 16 * segment_starts[segment + 1];
		double chord = (exact(end) - exact(first)) / (end - first);
		double middle = (first + end) / 2;
		/* The best line passes between the curve and its chord. */
		double height = (2 * exact(middle) + exact(first) + exact(end)) / 4;
		/* The slope makes up for the offset being whole. Black stays black. */
		int offset = segment ? lround(height - chord * middle) : 0;
		int slope = lround((height - offset) / middle * 0x8000);

		curve->slope[0][segment] = slope;
		curve->slope[1][segment] = slope >> 8;
		curve->offset[segment] = offset;
		for (int linear = first; linear < end; linear++)
			curve->table[linear] = (linear * slope + 0x4000) / 0x8000 + offset;
		for (int i = segment_starts[segment] / 16; i < SRGB_SEGMENTS; i++)
			curve->last_segment[i] = segment;
	}
}
