// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/clamp.h"
#include "develop/convolve.h"

#define HALF	(1 << (WEIGHT_BITS - 1))

static int16_t saturated(int value)
{
	return clamp_int(value, INT16_MIN, INT16_MAX);
}

/* Words of input in one row of the window */
static int span_of(const struct layer *layer)
{
	return layer->columns * layer->inputs;
}

static const int16_t *weights_of(const struct convolution *c, int group)
{
	return c->weights + group * c->layer->rows * span_of(c->layer);
}

static void plain_group(const struct convolution *c, int cell, int group)
{
	const struct layer *layer = c->layer;
	const int16_t *weights = weights_of(c, group);
	/* They wrap as the vector units' do. */
	uint32_t sums[OUTPUT_GROUP] = { 0 };

	for (int row = 0; row < layer->rows; row++) {
		const int16_t *in = c->in[row] + cell * layer->inputs;

		for (int i = 0; i < span_of(layer); i += 2)
			for (int k = 0; k < OUTPUT_GROUP; k++, weights += 2)
				sums[k] += in[i] * weights[0] + in[i + 1] * weights[1];
	}
	for (int k = 0; k < OUTPUT_GROUP; k++) {
		int at = cell * layer->outputs + group + k;
		int value = saturated((int32_t)(sums[k] + HALF) >> WEIGHT_BITS);

		if (c->addend)
			value = saturated(value + c->addend[at]);
		if (c->thresholds)
			value = clamp_int(value - c->thresholds[group + k], 0, INT16_MAX);
		c->out[at] = value;
	}
}

static void convolve_plain(const struct convolution *c)
{
	for (int cell = 0; cell < c->cells; cell++)
		for (int group = 0; group < c->layer->outputs; group += OUTPUT_GROUP)
			plain_group(c, cell, group);
}

#ifdef __x86_64__
#pragma GCC push_options
#pragma GCC target("avx2")
#include <immintrin.h>

static inline __m256i load(const int16_t *from)
{
	return _mm256_loadu_si256((const __m256i *)from);
}

static inline int32_t load_pair(const int16_t *from)
{
	int32_t pair;

	memcpy(&pair, from, sizeof(pair));
	return pair;
}

static inline __m256i add_products(__m256i sums, __m256i pair, __m256i weights)
{
	return _mm256_add_epi32(sums, _mm256_madd_epi16(pair, weights));
}

static inline void finish(const struct convolution *c, int at, int group, const __m256i sums[2])
{
	__m256i value = _mm256_packs_epi32(_mm256_srai_epi32(sums[0], WEIGHT_BITS),
					   _mm256_srai_epi32(sums[1], WEIGHT_BITS));

	/* Packing works within each half of a vector. */
	value = _mm256_permute4x64_epi64(value, _MM_SHUFFLE(3, 1, 2, 0));
	if (c->addend)
		value = _mm256_adds_epi16(value, load(c->addend + at));
	if (c->thresholds)
		value = _mm256_max_epi16(_mm256_subs_epi16(value, load(c->thresholds + group)),
					 _mm256_setzero_si256());
	_mm256_storeu_si256((__m256i *)(c->out + at), value);
}

static inline void vector_group(const struct convolution *c, int cell, int group)
{
	const int inputs = c->layer->inputs, span = span_of(c->layer);
	const int16_t *weights = weights_of(c, group);
	__m256i sums[CONVOLVE_BLOCK][2];

#pragma GCC unroll 4
	for (int k = 0; k < CONVOLVE_BLOCK; k++) {
		sums[k][0] = _mm256_set1_epi32(HALF);
		sums[k][1] = sums[k][0];
	}
	for (int row = 0; row < c->layer->rows; row++) {
		const int16_t *in = c->in[row] + cell * inputs;

#pragma GCC unroll 2
		for (int i = 0; i < span; i += 2, weights += 2 * OUTPUT_GROUP) {
			__m256i low = load(weights), high = load(weights + OUTPUT_GROUP);

#pragma GCC unroll 4
			for (int k = 0; k < CONVOLVE_BLOCK; k++) {
				__m256i pair = _mm256_set1_epi32(load_pair(in + k * inputs + i));

				sums[k][0] = add_products(sums[k][0], pair, low);
				sums[k][1] = add_products(sums[k][1], pair, high);
			}
		}
	}
#pragma GCC unroll 4
	for (int k = 0; k < CONVOLVE_BLOCK; k++)
		finish(c, (cell + k) * c->layer->outputs + group, group, sums[k]);
}

#define HAS_VECTORS
#elif defined(__aarch64__) || (defined(__arm__) && defined(__ARM_PCS_VFP))
#pragma GCC push_options
#ifdef __arm__
#pragma GCC target("fpu=neon")
#endif
#include <arm_neon.h>

static inline void finish(const struct convolution *c, int at, int first, const int32x4_t sums[2])
{
	int16x8_t value = vcombine_s16(vqshrn_n_s32(sums[0], WEIGHT_BITS),
				       vqshrn_n_s32(sums[1], WEIGHT_BITS));

	if (c->addend)
		value = vqaddq_s16(value, vld1q_s16(c->addend + at));
	if (c->thresholds)
		value = vmaxq_s16(vqsubq_s16(value, vld1q_s16(c->thresholds + first)),
				  vdupq_n_s16(0));
	vst1q_s16(c->out + at, value);
}

/* Four inputs, each with its weights for four outputs */
static inline int32x4_t add_products(int32x4_t sums, int16x4_t four, int16x4_t a, int16x4_t b,
				     int16x4_t c, int16x4_t d)
{
	sums = vmlal_lane_s16(vmlal_lane_s16(sums, a, four, 0), b, four, 1);
	return vmlal_lane_s16(vmlal_lane_s16(sums, c, four, 2), d, four, 3);
}

static inline void add_inputs(int32x4_t sums[2], int16x4_t four, int16x8x2_t ab, int16x8x2_t cd)
{
	sums[0] = add_products(sums[0], four, vget_low_s16(ab.val[0]), vget_low_s16(ab.val[1]),
			       vget_low_s16(cd.val[0]), vget_low_s16(cd.val[1]));
	sums[1] = add_products(sums[1], four, vget_high_s16(ab.val[0]), vget_high_s16(ab.val[1]),
			       vget_high_s16(cd.val[0]), vget_high_s16(cd.val[1]));
}

/* Eight outputs at a time leave 32-bit ARM enough registers. */
static inline void vector_half(const struct convolution *c, int cell, int group, int half)
{
	const int inputs = c->layer->inputs, span = span_of(c->layer);
	const int16_t *weights = weights_of(c, group) + 2 * half;
	int32x4_t sums[CONVOLVE_BLOCK][2];

#pragma GCC unroll 4
	for (int k = 0; k < CONVOLVE_BLOCK; k++) {
		sums[k][0] = vdupq_n_s32(HALF);
		sums[k][1] = sums[k][0];
	}
	for (int row = 0; row < c->layer->rows; row++) {
		const int16_t *in = c->in[row] + cell * inputs;

		for (int i = 0; i < span; i += 4, weights += 4 * OUTPUT_GROUP) {
			int16x8x2_t first = vld2q_s16(weights);
			int16x8x2_t second = vld2q_s16(weights + 2 * OUTPUT_GROUP);

#pragma GCC unroll 4
			for (int k = 0; k < CONVOLVE_BLOCK; k++)
				add_inputs(sums[k], vld1_s16(in + k * inputs + i), first, second);
		}
	}
#pragma GCC unroll 4
	for (int k = 0; k < CONVOLVE_BLOCK; k++)
		finish(c, (cell + k) * c->layer->outputs + group + half, group + half, sums[k]);
}

static inline void vector_group(const struct convolution *c, int cell, int group)
{
	vector_half(c, cell, group, 0);
	vector_half(c, cell, group, OUTPUT_GROUP / 2);
}

#define HAS_VECTORS
#endif

#ifdef HAS_VECTORS
static void convolve_vector(const struct convolution *convolution)
{
	/* Copies, which the compiler knows that no result overwrites */
	const struct layer layer = *convolution->layer;
	struct convolution c = *convolution;

	c.layer = &layer;
	for (int cell = 0; cell < c.cells; cell += CONVOLVE_BLOCK)
		for (int group = 0; group < layer.outputs; group += OUTPUT_GROUP)
			vector_group(&c, cell, group);
}

#pragma GCC pop_options
#else
#define convolve_vector	convolve_plain
#endif

void convolve(const struct kernels *kernels, const struct convolution *c)
{
	if (kernels == &kernels_plain)
		convolve_plain(c);
	else
		convolve_vector(c);
}
