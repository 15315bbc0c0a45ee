/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernels for any vector unit; kernels-plain.c explains the arithmetic.
 * The including file supplies the types words_t and bytes_t, the operations
 * that C has no operator for, and KERNELS and KERNELS_NAME.
 */
#include <string.h>

#define LANES	((int)(sizeof(words_t) / sizeof(int16_t)))
#define CACHE_LINE	64
#define WRITE_AHEAD	1024
/* A flag that is constant at each call then costs nothing in the loop. */
#define SPECIALISED	__attribute__((__always_inline__))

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

struct vector_balance {
	words_t black, top, scale, gain;
};

static inline struct vector_balance spread_balance(const struct balance *balance)
{
	return (struct vector_balance){
		all(balance->black), all(UINT16_MAX >> balance->shift), all(1 << balance->shift),
		by_column(balance->gain[0], balance->gain[1]),
	};
}

static inline SPECIALISED
words_t balanced(const void *samples, bool bytes, bool shifted,
		 const struct vector_balance *balance, long x)
{
	words_t v = bytes ? load_widened((const uint8_t *)samples + x) :
			    load((const uint16_t *)samples + x);

	v = subtract_to_zero(v, balance->black);
	if (shifted)
		v = multiply_low(smaller_unsigned(v, balance->top), balance->scale);
	return smaller_unsigned(multiply_high(v, balance->gain), all(LINEAR_WHITE));
}

/* Without @odd, the whole row goes to @even. */
static inline SPECIALISED
void balance_as(const void *samples, bool bytes, bool shifted,
		const struct balance *balance, int16_t *even, int16_t *odd, int count)
{
	const struct vector_balance spread = spread_balance(balance);

	for (long x = 0; x < count; x += 2 * LANES) {
		words_t first = balanced(samples, bytes, shifted, &spread, x);
		words_t second = balanced(samples, bytes, shifted, &spread, x + LANES);

		if (odd) {
			unzip(&first, &second);
			store(even + x / 2, first);
			store(odd + x / 2, second);
		} else {
			store(even + x, first);
			store(even + x + LANES, second);
		}
	}
}

static void balance_halves(const void *samples, bool bytes, const struct balance *balance,
			   int16_t *even, int16_t *odd, int count)
{
	if (bytes)
		balance_as(samples, true, true, balance, even, odd, count);
	else if (balance->shift)
		balance_as(samples, false, true, balance, even, odd, count);
	else
		balance_as(samples, false, false, balance, even, odd, count);
}

static void balance_row(const void *samples, bool bytes, const struct balance *balance,
			int16_t *out, int count)
{
	balance_halves(samples, bytes, balance, out, NULL, count);
}

/* The mix and the sRGB curve */
struct vector_output {
	words_t own[3];
	words_t other[3];
	bytes_t last_segment;
	bytes_t slope[2];
	bytes_t offset;
	uint8_t *rgbx;
	const char *next_samples;
};

static inline struct vector_output spread_output(struct output out)
{
	const struct srgb_curve *curve = out.curve;
	const struct chroma_mix *mix = out.mix;

	return (struct vector_output){
		{ all(mix->own[0]), all(mix->own[1]), all(mix->own[2]) },
		{ all(mix->other[0]), all(mix->other[1]), all(mix->other[2]) },
		load_table(curve->last_segment),
		{ load_table(curve->slope[0]), load_table(curve->slope[1]) },
		load_table(curve->offset),
		out.rgbx, out.next_samples,
	};
}

/*
 * Leaves the bytes in narrow()'s order. That saturates, so values below black
 * and beyond white need no limits of their own.
 */
static inline bytes_t encode(words_t first, words_t second, const struct vector_output *out)
{
	const bytes_t one = (bytes_t){ 0 } + 1, four = (bytes_t){ 0 } + 4;
	bytes_t coarse = narrow(first >> 4, second >> 4), segment, low, high;

	/* The two rounding means make coarse / 4 + 3. */
	segment = smaller_bytes(coarse, mean_of_bytes(mean_of_bytes(coarse, one), four));
	segment = smaller_bytes(segment, look_up(out->last_segment, coarse >> 4));
	low = look_up(out->slope[0], segment);
	high = look_up(out->slope[1], segment);
	return add_bytes_saturating(narrow(multiply_q15(first, join_first(low, high)),
					   multiply_q15(second, join_second(low, high))),
				    look_up(out->offset, segment));
}

struct pixels {
	words_t luma, own, other;
};

/* Bayer's two chromas stay within 4 * LINEAR_WHITE, so their sum can take the cheaper add. */
static inline SPECIALISED
words_t mix(struct pixels p, bool bayer, const struct vector_output *out, int channel)
{
	words_t own = multiply_q15(p.own, out->own[channel]);
	words_t other = multiply_q15(p.other, out->other[channel]);

	return add_saturating(p.luma, bayer ? own + other : add_saturating(own, other));
}

/* Merging takes longest, so memory has the most time to answer here. */
static inline void prefetch(const struct vector_output *out, long x)
{
	__builtin_prefetch(out->next_samples + 2 * x, 0, 2);
	for (int line = 0; line < 8 * LANES; line += CACHE_LINE)
		__builtin_prefetch(out->rgbx + 4 * x + WRITE_AHEAD + line, 1);
}

/* With @bayer the two hold the even and the odd columns; otherwise one follows the other. */
static inline SPECIALISED
void put_pixels(struct pixels first, struct pixels second, bool bayer,
		const struct vector_output *out, long x)
{
	bytes_t r = encode(mix(first, bayer, out, 0), mix(second, bayer, out, 0), out);
	bytes_t g = encode(mix(first, bayer, out, 1), mix(second, bayer, out, 1), out);
	bytes_t b = encode(mix(first, bayer, out, 2), mix(second, bayer, out, 2), out);
	uint8_t *rgbx = out->rgbx + 4 * x;

	prefetch(out, x);
	if (bayer)
		store_alternate_rgbx(rgbx, r, g, b);
	else
		store_rgbx(rgbx, r, g, b);
}

static inline words_t bayer_estimate(words_t a, words_t b, words_t c, words_t d, words_t e,
				     words_t *roughness)
{
	words_t curvature = c + c - a - e, rise = c + c - b - d;

	*roughness = magnitude(b - d) + magnitude(curvature);
	return rise + rise - curvature;
}

static void bayer_split(struct rows column, const int16_t *green, bool swapped, int16_t *chroma,
			int count)
{
	const int16_t *colour = column.at[2], *right = green + swapped;

	for (long i = 0; i < count / 2; i += LANES) {
		words_t centre = load(colour + i), rough_h, rough_v, h, v, sum;

		h = bayer_estimate(load(colour + i - 1), load(right + i - 1), centre,
				   load(right + i), load(colour + i + 1), &rough_h);
		v = bayer_estimate(load(column.at[0] + i), load(column.at[1] + i), centre,
				   load(column.at[3] + i), load(column.at[4] + i), &rough_v);
		sum = choose(rough_h > rough_v + rough_v, v, h) +
		      choose(rough_v > rough_h + rough_h, h, v);
		store(chroma + i, multiply_q15(sum, all(0x8000 / 8)));
	}
}

static inline SPECIALISED
void bayer_merge_as(struct bayer_row row, bool swapped, struct output out, int count)
{
	const struct vector_output spread = spread_output(out);
	const int side = swapped ? 1 : -1;

	for (long i = 0; i < count / 2; i += LANES) {
		words_t chroma = load(row.chroma + i);
		words_t upright = load(row.above + i) + load(row.below + i);
		const struct pixels colour = {
			load(row.colour + i) - chroma, chroma * 4,
			upright + load(row.above + i + side) + load(row.below + i + side),
		}, green = {
			load(row.green + i), (chroma + load(row.chroma + i - side)) * 2,
			upright * 2,
		};

		put_pixels(swapped ? green : colour, swapped ? colour : green, true, &spread,
			   2 * i);
	}
}

static void bayer_merge(struct bayer_row row, struct output out, int count)
{
	if (row.swapped)
		bayer_merge_as(row, true, out, count);
	else
		bayer_merge_as(row, false, out, count);
}

static inline words_t alternation(words_t a, words_t b, words_t c, words_t d, words_t e)
{
	words_t low = c - larger(b, d), high = c - smaller(b, d);

	return limit(a - b, low, high) + limit(e - d, low, high);
}

static void cmyg_split(const int16_t *row, bool swapped, int16_t *luma, int16_t *chroma, int count)
{
	const words_t sign = swapped ? by_column(-1, 1) : by_column(1, -1);

	for (long x = 0; x < count; x += LANES) {
		words_t centre = load(row + x);
		words_t swing = alternation(load(row + x - 2), load(row + x - 1), centre,
					    load(row + x + 1), load(row + x + 2));

		store(luma + x, centre - multiply_q15(swing, all(0x8000 / 4)));
		store(chroma + x, swing * sign);
	}
}

static inline words_t flanks(const int16_t *chroma)
{
	return load(chroma - 1) + load(chroma + 1);
}

static inline SPECIALISED
struct pixels cmyg_pixels(struct rows luma, struct rows chroma, long x)
{
	words_t centre = load(luma.at[2] + x);
	words_t stripes = alternation(load(luma.at[0] + x), load(luma.at[1] + x), centre,
				      load(luma.at[3] + x), load(luma.at[4] + x));

	return (struct pixels){
		centre - multiply_q15(stripes, all(0x8000 / 4)),
		flanks(chroma.at[2] + x) + load(chroma.at[0] + x) + load(chroma.at[4] + x),
		flanks(chroma.at[1] + x) + flanks(chroma.at[3] + x),
	};
}

static void cmyg_merge(struct rows luma, struct rows chroma, struct output out, int count)
{
	const struct vector_output spread = spread_output(out);

	for (long x = 0; x < count; x += 2 * LANES)
		put_pixels(cmyg_pixels(luma, chroma, x), cmyg_pixels(luma, chroma, x + LANES),
			   false, &spread, x);
}

static void grey(const int16_t *luma, struct output out, int count)
{
	const struct vector_output spread = spread_output(out);

	for (long x = 0; x < count; x += 2 * LANES) {
		bytes_t level = encode(load(luma + x), load(luma + x + LANES), &spread);

		prefetch(&spread, x);
		store_rgbx(out.rgbx + 4 * x, level, level, level);
	}
}

const struct kernels KERNELS = {
	.name = KERNELS_NAME,
	.balance = balance_row,
	.balance_halves = balance_halves,
	.bayer_split = bayer_split,
	.bayer_merge = bayer_merge,
	.cmyg_split = cmyg_split,
	.cmyg_merge = cmyg_merge,
	.grey = grey,
};
