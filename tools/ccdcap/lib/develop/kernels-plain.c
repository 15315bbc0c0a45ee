// SPDX-License-Identifier: GPL-2.0
/* The kernels in plain C: the definition that the vector ones are tested against. */
#include <stdlib.h>

#include "base/clamp.h"
#include "develop/kernels.h"

static int balanced(const void *samples, bool bytes, const struct balance *balance, int x)
{
	int sample = bytes ? ((const uint8_t *)samples)[x] : ((const uint16_t *)samples)[x];
	uint32_t signal = clamp_int(sample - balance->black, 0, UINT16_MAX >> balance->shift);

	return clamp_int((signal << balance->shift) * balance->gain[x % 2] >> 16, 0, LINEAR_WHITE);
}

static void balance_row(const void *samples, bool bytes, const struct balance *balance,
			int16_t *out, int count)
{
	for (int x = 0; x < count; x++)
		out[x] = balanced(samples, bytes, balance, x);
}

static void balance_halves(const void *samples, bool bytes, const struct balance *balance,
			   int16_t *even, int16_t *odd, int count)
{
	for (int x = 0; x < count; x++)
		(x % 2 ? odd : even)[x / 2] = balanced(samples, bytes, balance, x);
}

static int saturate(int value)
{
	return clamp_int(value, INT16_MIN, INT16_MAX);
}

static void mix_pixel(int luma, int own, int other, struct output out, int x)
{
	for (int i = 0; i < 3; i++) {
		int colour = saturate(((own * out.mix->own[i] + 0x4000) >> 15) +
				      ((other * out.mix->other[i] + 0x4000) >> 15));

		out.rgbx[4 * x + i] = out.curve->table[clamp_int(luma + colour, 0, LINEAR_WHITE)];
	}
	out.rgbx[4 * x + 3] = UINT8_MAX;
}

/* Four times (c - green) along one line of five samples, and how uneven the line is */
static int bayer_estimate(int a, int b, int c, int d, int e, int *roughness)
{
	int curvature = 2 * c - a - e;

	*roughness = abs(b - d) + abs(curvature);
	return 2 * (2 * c - b - d) - curvature;
}

/* Green is interpolated along an edge, not across it. */
static void bayer_split(struct rows column, const int16_t *green, bool swapped, int16_t *chroma,
			int count)
{
	const int16_t *colour = column.at[2];

	for (int i = 0; i < count / 2; i++) {
		int rough_h, rough_v;
		int h = bayer_estimate(colour[i - 1], green[i + swapped - 1], colour[i],
				       green[i + swapped], colour[i + 1], &rough_h);
		int v = bayer_estimate(column.at[0][i], column.at[1][i], colour[i],
				       column.at[3][i], column.at[4][i], &rough_v);

		if (rough_h > 2 * rough_v)
			h = v;
		else if (rough_v > 2 * rough_h)
			v = h;
		chroma[i] = (h + v + 4) >> 3;
	}
}

/* Each chroma is four times the mean of its nearest values. */
static void bayer_merge(struct bayer_row row, struct output out, int count)
{
	for (int i = 0; i < count / 2; i++) {
		int upright = row.above[i] + row.below[i], side = row.swapped ? 1 : -1;

		mix_pixel(row.colour[i] - row.chroma[i], 4 * row.chroma[i],
			  upright + row.above[i + side] + row.below[i + side], out,
			  2 * i + row.swapped);
		mix_pixel(row.green[i], 2 * (row.chroma[i] + row.chroma[i - side]), 2 * upright,
			  out, 2 * i + !row.swapped);
	}
}

static int flanks(const int16_t *chroma)
{
	return chroma[-1] + chroma[1];
}

/*
 * Four times the amplitude, at c, of the alternation in five samples. It adds
 * two medians of neighbours' differences, so that an edge or a slope in
 * brightness is not taken for colour.
 */
static int alternation(int a, int b, int c, int d, int e)
{
	int low = c - (b > d ? b : d), high = c - (b > d ? d : b);

	return clamp_int(a - b, low, high) + clamp_int(e - d, low, high);
}

/* Along a row, chroma is the alternation and luma what remains. */
static void cmyg_split(const int16_t *row, bool swapped, int16_t *luma, int16_t *chroma, int count)
{
	for (int x = 0; x < count; x++) {
		int swing = alternation(row[x - 2], row[x - 1], row[x], row[x + 1], row[x + 2]);

		luma[x] = row[x] - ((swing + 2) >> 2);
		chroma[x] = x % 2 == swapped ? swing : -swing;
	}
}

/*
 * The two types of row differ in luma too, which would show as stripes. Chroma
 * comes from four samples of each type, which tames the false colour of fine detail.
 */
static void cmyg_merge(struct rows luma, struct rows chroma, struct output out, int count)
{
	for (int x = 0; x < count; x++) {
		int stripes = alternation(luma.at[0][x], luma.at[1][x], luma.at[2][x],
					  luma.at[3][x], luma.at[4][x]);
		int own = flanks(chroma.at[2] + x) + chroma.at[0][x] + chroma.at[4][x];
		int other = flanks(chroma.at[1] + x) + flanks(chroma.at[3] + x);

		mix_pixel(luma.at[2][x] - ((stripes + 2) >> 2), own, other, out, x);
	}
}

static void grey(const int16_t *luma, struct output out, int count)
{
	for (int x = 0; x < count; x++)
		mix_pixel(luma[x], 0, 0, out, x);
}

const struct kernels kernels_plain = {
	.name = "plain",
	.balance = balance_row,
	.balance_halves = balance_halves,
	.bayer_split = bayer_split,
	.bayer_merge = bayer_merge,
	.cmyg_split = cmyg_split,
	.cmyg_merge = cmyg_merge,
	.grey = grey,
};
