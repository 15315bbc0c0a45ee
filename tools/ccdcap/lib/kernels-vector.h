/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernels for any vector unit; kernels-plain.c explains the arithmetic.
 * The including file supplies the types words_t and bytes_t, the operations
 * that C has no operator for, and KERNELS and KERNELS_NAME.
 */
#include <string.h>

#define LANES	((int)(sizeof(words_t) / sizeof(int16_t)))
#define WRITE_AHEAD	1024

static inline words_t load(const void *from)
{
	words_t v;

	memcpy(&v, from, sizeof(v));
	return v;
}

static inline void store(int16_t *to, words_t v)
{
	memcpy(to, &v, sizeof(v));
}

static inline words_t all(int16_t value)
{
	return (words_t){ 0 } + value;
}

static inline words_t by_column(int16_t even, int16_t odd)
{
	words_t v = all(even);

	for (int i = 1; i < LANES; i += 2)
		v[i] = odd;
	return v;
}

static inline words_t limit(words_t v, words_t low, words_t high)
{
	return smaller(larger(v, low), high);
}

static void balance(const void *samples, bool bytes, const struct balance *balance,
		    int16_t *out, int count)
{
	const words_t gain = by_column(balance->gain[0], balance->gain[1]);
	const words_t black = all(balance->black), top = all(UINT16_MAX >> balance->shift);
	const words_t scale = all(1 << balance->shift);

	for (int x = 0; x < count; x += LANES) {
		words_t v = bytes ? load_widened((const uint8_t *)samples + x) :
				    load((const uint16_t *)samples + x);

		/* Fetch the next row while the other kernels keep memory idle. */
		__builtin_prefetch((const uint8_t *)samples + (x + count) * (bytes ? 1 : 2), 0, 2);
		v = smaller_unsigned(subtract_to_zero(v, black), top);
		v = multiply_high(multiply_low(v, scale), gain);
		store(out + x, smaller_unsigned(v, all(LINEAR_WHITE)));
	}
}

struct vector_mix {
	words_t own[3];
	words_t other[3];
};

static inline struct vector_mix spread_mix(const struct chroma_mix *mix)
{
	return (struct vector_mix){
		{ all(mix->own[0]), all(mix->own[1]), all(mix->own[2]) },
		{ all(mix->other[0]), all(mix->other[1]), all(mix->other[2]) },
	};
}

static inline void mix_pixels(words_t luma, words_t own, words_t other,
			      const struct vector_mix *mix, struct rgb_rows out, int x)
{
#pragma GCC unroll 3
	for (int i = 0; i < 3; i++) {
		words_t colour = add_saturating(multiply_q15(own, mix->own[i]),
						multiply_q15(other, mix->other[i]));

		store(out.at[i] + x,
		      limit(add_saturating(luma, colour), all(0), all(LINEAR_WHITE)));
	}
}

static inline words_t bayer_estimate(words_t a, words_t b, words_t c, words_t d, words_t e,
				     words_t *roughness)
{
	words_t curvature = c + c - a - e, rise = c + c - b - d;

	*roughness = magnitude(b - d) + magnitude(curvature);
	return rise + rise - curvature;
}

static void bayer_split(struct rows in, bool swapped, int16_t *luma, int16_t *chroma, int count)
{
	const words_t not_green = by_column(-!swapped, -swapped);
	const int16_t *row = in.at[2];

	for (int x = 0; x < count; x += LANES) {
		words_t centre = load(row + x), rough_h, rough_v, h, v, difference;

		h = bayer_estimate(load(row + x - 2), load(row + x - 1), centre,
				   load(row + x + 1), load(row + x + 2), &rough_h);
		v = bayer_estimate(load(in.at[0] + x), load(in.at[1] + x), centre,
				   load(in.at[3] + x), load(in.at[4] + x), &rough_v);
		difference = choose(rough_h > rough_v + rough_v, v, h) +
			     choose(rough_v > rough_h + rough_h, h, v);
		difference = multiply_q15(difference, all(0x8000 / 8)) & not_green;
		store(chroma + x, difference);
		store(luma + x, centre - difference);
	}
}

static inline words_t flanks(const int16_t *chroma)
{
	return load(chroma - 1) + load(chroma + 1);
}

static inline words_t fill_gaps(const int16_t *chroma)
{
	return flanks(chroma) + load(chroma) * 2;
}

static void bayer_merge(struct rows luma, struct rows chroma, const struct chroma_mix *mix,
			struct rgb_rows out, int count)
{
	const struct vector_mix weights = spread_mix(mix);

	for (int x = 0; x < count; x += LANES)
		mix_pixels(load(luma.at[2] + x), fill_gaps(chroma.at[2] + x) * 2,
			   fill_gaps(chroma.at[1] + x) + fill_gaps(chroma.at[3] + x),
			   &weights, out, x);
}

static inline words_t alternation(words_t a, words_t b, words_t c, words_t d, words_t e)
{
	words_t low = c - larger(b, d), high = c - smaller(b, d);

	return limit(a - b, low, high) + limit(e - d, low, high);
}

static void cmyg_split(struct rows in, bool swapped, int16_t *luma, int16_t *chroma, int count)
{
	const words_t sign = swapped ? by_column(-1, 1) : by_column(1, -1);
	const int16_t *row = in.at[2];

	for (int x = 0; x < count; x += LANES) {
		words_t centre = load(row + x);
		words_t swing = alternation(load(row + x - 2), load(row + x - 1), centre,
					    load(row + x + 1), load(row + x + 2));

		store(luma + x, centre - multiply_q15(swing, all(0x8000 / 4)));
		store(chroma + x, swing * sign);
	}
}

static void cmyg_merge(struct rows luma, struct rows chroma, const struct chroma_mix *mix,
		       struct rgb_rows out, int count)
{
	const struct vector_mix weights = spread_mix(mix);

	for (int x = 0; x < count; x += LANES) {
		words_t centre = load(luma.at[2] + x);
		words_t stripes = alternation(load(luma.at[0] + x), load(luma.at[1] + x), centre,
					      load(luma.at[3] + x), load(luma.at[4] + x));
		words_t own = flanks(chroma.at[2] + x) + load(chroma.at[0] + x) +
			      load(chroma.at[4] + x);

		mix_pixels(centre - multiply_q15(stripes, all(0x8000 / 4)), own,
			   flanks(chroma.at[1] + x) + flanks(chroma.at[3] + x), &weights, out, x);
	}
}

struct vector_curve {
	bytes_t segment_at[3];
	bytes_t slope[2];
	bytes_t offset;
};

/* Encodes two vectors of words, and leaves the bytes in narrow()'s order. */
static inline bytes_t encode_channel(const int16_t *linear, const struct vector_curve *curve)
{
	const bytes_t last = (bytes_t){ 0 } + (SRGB_SEGMENTS - 1);
	words_t first = load(linear), second = load(linear + LANES);
	bytes_t coarse = narrow(first >> 4, second >> 4), segment, low, high;

	segment = larger_bytes(look_up(curve->segment_at[0], smaller_bytes(coarse, last)),
			       look_up(curve->segment_at[1], smaller_bytes(coarse >> 2, last)));
	segment = larger_bytes(segment, look_up(curve->segment_at[2], coarse >> 4));
	low = look_up(curve->slope[0], segment);
	high = look_up(curve->slope[1], segment);
	return narrow(multiply_high(first, join_first(low, high)),
		      multiply_high(second, join_second(low, high))) +
	       look_up(curve->offset, segment);
}

static void encode(struct rgb_rows in, const struct srgb_curve *curve, uint8_t *rgbx, int count)
{
	const struct vector_curve tables = {
		{ load_table(curve->segment_at[0]), load_table(curve->segment_at[1]),
		  load_table(curve->segment_at[2]) },
		{ load_table(curve->slope[0]), load_table(curve->slope[1]) },
		load_table(curve->offset),
	};

	for (int x = 0; x < count; x += 2 * LANES) {
		__builtin_prefetch(rgbx + 4 * x + WRITE_AHEAD, 1);
		store_rgbx(rgbx + 4 * x, encode_channel(in.at[0] + x, &tables),
			   encode_channel(in.at[1] + x, &tables),
			   encode_channel(in.at[2] + x, &tables));
	}
}

const struct kernels KERNELS = {
	.name = KERNELS_NAME,
	.balance = balance,
	.bayer = { bayer_split, bayer_merge },
	.cmyg = { cmyg_split, cmyg_merge },
	.encode = encode,
};
