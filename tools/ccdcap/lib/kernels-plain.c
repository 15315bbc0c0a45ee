// SPDX-License-Identifier: GPL-2.0
/* The kernels in plain C: the definition that the vector ones are tested against. */
#include <stdlib.h>

#include "kernels.h"

static void balance(const void *samples, bool bytes, const struct balance *balance,
		    int16_t *out, int count)
{
	for (int x = 0; x < count; x++) {
		int sample = bytes ? ((const uint8_t *)samples)[x] : ((const uint16_t *)samples)[x];
		uint32_t signal = clamp_int(sample - balance->black, 0,
					    UINT16_MAX >> balance->shift);

		out[x] = clamp_int((signal << balance->shift) * balance->gain[x % 2] >> 16,
				   0, LINEAR_WHITE);
	}
}

static int saturate(int value)
{
	return clamp_int(value, INT16_MIN, INT16_MAX);
}

static void mix_pixel(int luma, int own, int other, const struct chroma_mix *mix,
		      struct rgb_rows out, int x)
{
	for (int i = 0; i < 3; i++) {
		int colour = saturate(((own * mix->own[i] + 0x4000) >> 15) +
				      ((other * mix->other[i] + 0x4000) >> 15));

		out.at[i][x] = clamp_int(luma + colour, 0, LINEAR_WHITE);
	}
}

/* Four times (c - green) along one line of five samples, and how uneven the line is */
static int bayer_estimate(int a, int b, int c, int d, int e, int *roughness)
{
	int curvature = 2 * c - a - e;

	*roughness = abs(b - d) + abs(curvature);
	return 2 * (2 * c - b - d) - curvature;
}

/* Green is interpolated along an edge, not across it. Chroma is zero at green sites. */
static void bayer_split(struct rows in, bool swapped, int16_t *luma, int16_t *chroma, int count)
{
	const int16_t *row = in.at[2];

	for (int x = 0; x < count; x++) {
		int rough_h, rough_v, h, v;

		chroma[x] = 0;
		if (x % 2 == swapped) {
			h = bayer_estimate(row[x - 2], row[x - 1], row[x], row[x + 1], row[x + 2],
					   &rough_h);
			v = bayer_estimate(in.at[0][x], in.at[1][x], row[x], in.at[3][x],
					   in.at[4][x], &rough_v);
			if (rough_h > 2 * rough_v)
				h = v;
			else if (rough_v > 2 * rough_h)
				v = h;
			chroma[x] = (h + v + 4) >> 3;
		}
		luma[x] = row[x] - chroma[x];
	}
}

static int flanks(const int16_t *chroma)
{
	return chroma[-1] + chroma[1];
}

static int fill_gaps(const int16_t *chroma)
{
	return flanks(chroma) + 2 * chroma[0];
}

static void bayer_merge(struct rows luma, struct rows chroma, const struct chroma_mix *mix,
			struct rgb_rows out, int count)
{
	for (int x = 0; x < count; x++)
		mix_pixel(luma.at[2][x], 2 * fill_gaps(chroma.at[2] + x),
			  fill_gaps(chroma.at[1] + x) + fill_gaps(chroma.at[3] + x), mix, out, x);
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
static void cmyg_split(struct rows in, bool swapped, int16_t *luma, int16_t *chroma, int count)
{
	const int16_t *row = in.at[2];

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
static void cmyg_merge(struct rows luma, struct rows chroma, const struct chroma_mix *mix,
		       struct rgb_rows out, int count)
{
	for (int x = 0; x < count; x++) {
		int stripes = alternation(luma.at[0][x], luma.at[1][x], luma.at[2][x],
					  luma.at[3][x], luma.at[4][x]);
		int own = flanks(chroma.at[2] + x) + chroma.at[0][x] + chroma.at[4][x];
		int other = flanks(chroma.at[1] + x) + flanks(chroma.at[3] + x);

		mix_pixel(luma.at[2][x] - ((stripes + 2) >> 2), own, other, mix, out, x);
	}
}

static void encode(struct rgb_rows in, const struct srgb_curve *curve, uint8_t *rgbx, int count)
{
	for (int x = 0; x < count; x++) {
		for (int i = 0; i < 3; i++)
			*rgbx++ = curve->table[in.at[i][x]];
		*rgbx++ = UINT8_MAX;
	}
}

const struct kernels kernels_plain = {
	.name = "plain",
	.balance = balance,
	.bayer = { bayer_split, bayer_merge },
	.cmyg = { cmyg_split, cmyg_merge },
	.encode = encode,
};
