/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The per-pixel work of development, one row at a time:
 *
 *	samples --balance--> --split--> luma, chroma --merge--> sRGB
 *
 * A Bayer row is kept as two half rows, its greens and its reds or blues. The
 * two need different work, so no lane of a vector is wasted that way.
 *
 * Every implementation gives exactly the results of the plain one.
 */
#ifndef CCDCAP_KERNELS_H
#define CCDCAP_KERNELS_H

#include "colour/colour.h"
#include "develop/srgb.h"

/* The kernels take counts that are multiples of this. */
#define KERNEL_BLOCK		32
/* Split and merge read this far around a pixel, in rows and in columns. */
#define KERNEL_REACH		2
#define KERNEL_ROWS		(2 * KERNEL_REACH + 1)

/* min((min(sample - black, 65535 >> shift) << shift) * gain[x % 2] >> 16, LINEAR_WHITE) */
struct balance {
	uint16_t black;
	uint16_t shift;
	uint16_t gain[2];
};

/* What this row's chroma and its neighbours' add to luma, for each of R, G and B */
struct chroma_mix {
	int16_t own[3];
	int16_t other[3];
};

/* A row, in the middle, with its neighbours in the same field */
struct rows {
	const int16_t *at[KERNEL_ROWS];
};

/* Beyond an edge stands the nearest row of the same colours. */
static inline int neighbour_row(const struct mosaic *mosaic, int height, int y, int distance)
{
	y += distance * mosaic->row_step;
	while (y < 0)
		y += mosaic->period;
	while (y >= height)
		y -= mosaic->period;
	return y;
}

/**
 * struct bayer_row - what merging reads around one Bayer row, all as half rows
 * @colour: its red or blue samples
 * @green: its green ones
 * @chroma: @colour less the green that is estimated there
 * @above: the chroma of the row before, which lies in the columns of @green
 * @below: likewise of the row after
 * @swapped: the row starts with green
 */
struct bayer_row {
	const int16_t *colour, *green, *chroma, *above, *below;
	bool swapped;
};

/* Where merging writes R, G, B and 255 for each pixel, and how; and what it should prefetch */
struct output {
	const struct chroma_mix *mix;
	const struct srgb_curve *curve;
	uint8_t *rgbx;
	const void *next_samples;
};

/*
 * Every count is of pixels, also for half rows. In bayer_split(), @column has
 * the half rows that lie in the columns of the middle row's reds or blues.
 */
struct kernels {
	const char *name;
	void (*balance)(const void *samples, bool bytes, const struct balance *balance,
			int16_t *out, int count);
	void (*balance_halves)(const void *samples, bool bytes, const struct balance *balance,
			       int16_t *even, int16_t *odd, int count);
	void (*bayer_split)(struct rows column, const int16_t *green, bool swapped,
			    int16_t *chroma, int count);
	void (*bayer_merge)(struct bayer_row row, struct output out, int count);
	void (*cmyg_split)(const int16_t *row, bool swapped, int16_t *luma, int16_t *chroma,
			   int count);
	void (*cmyg_merge)(struct rows luma, struct rows chroma, struct output out, int count);
	void (*grey)(const int16_t *luma, struct output out, int count);
};

extern const struct kernels kernels_plain, kernels_avx2, kernels_neon;

/* The fastest that this processor runs */
const struct kernels *kernels_best(void);

#endif
