// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "srgb.h"

/* In steps of 16. Each lies on the grid of one of the three look-ups. */
static const int segment_starts[SRGB_SEGMENTS + 1] = {
	0, 1, 2, 3, 5, 8, 12, 16, 20, 28, 40, 56, 80, 112, 144, 192, 256,
};

/* In sixteenths of an output step */
static double exact(double linear)
{
	double x = linear / LINEAR_WHITE;

	return 255 * 16 * (x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055);
}

void srgb_curve_init(struct srgb_curve *curve)
{
	for (int segment = 0; segment < SRGB_SEGMENTS; segment++) {
		int first = 16 * segment_starts[segment], end = 16 * segment_starts[segment + 1];
		double chord = (exact(end) - exact(first)) / (end - first);
		double sag = exact((first + end) / 2) - (exact(first) + exact(end)) / 2;
		/* Half the sag centres the error; the rest rounds both divisions. */
		int offset = lround(exact(first) - chord * first + sag / 2 + 8.5);
		int slope = lround(chord * 4096);

		for (int byte = 0; byte < 2; byte++) {
			curve->slope[byte][segment] = slope >> 8 * byte;
			curve->offset[byte][segment] = offset >> 8 * byte;
		}
		for (int linear = first; linear < end; linear++)
			curve->table[linear] = (linear * slope / 4096 + offset) / 16;
		for (int level = 0; level < 3; level++)
			for (int i = 0; i < SRGB_SEGMENTS; i++)
				if (i << 2 * level >= segment_starts[segment])
					curve->segment_at[level][i] = segment;
	}
}
