/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The per-pixel work of development, one row at a time:
 *
 *	samples --balance--> --split--> luma, chroma --merge--> R, G, B --encode--> sRGB
 *
 * Every implementation gives exactly the results of the plain one.
 */
#ifndef CCDCAP_KERNELS_H
#define CCDCAP_KERNELS_H

#include "srgb.h"
#include "tile.h"

/* The vector kernels take counts that are multiples of this. */
#define KERNEL_BLOCK		32
/* Split and merge read this far around a pixel, in rows and in columns. */
#define KERNEL_REACH		2
#define KERNEL_ROWS		(2 * KERNEL_REACH + 1)

/* Fractional bits in struct chroma_mix */
#define BAYER_MIX_BITS		13
#define CMYG_MIX_BITS		11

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

struct rgb_rows {
	int16_t *at[3];
};

struct demosaic_kernels {
	void (*split)(struct rows in, bool swapped, int16_t *luma, int16_t *chroma, int count);
	void (*merge)(struct rows luma, struct rows chroma, const struct chroma_mix *mix,
		      struct rgb_rows out, int count);
};

struct kernels {
	const char *name;
	void (*balance)(const void *samples, bool bytes, const struct balance *balance,
			int16_t *out, int count);
	struct demosaic_kernels bayer;
	struct demosaic_kernels cmyg;
	void (*encode)(struct rgb_rows in, const struct srgb_curve *curve, uint8_t *rgbx,
		       int count);
};

extern const struct kernels kernels_plain, kernels_avx2, kernels_neon;

/* The fastest that this processor runs */
const struct kernels *kernels_best(void);

#endif
