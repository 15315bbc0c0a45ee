// SPDX-License-Identifier: GPL-2.0
/* The operations that kernels-vector.h needs, for AVX2 */
#include "develop/kernels.h"

#ifdef __x86_64__
#pragma GCC target("avx2")
#include <immintrin.h>

typedef int16_t words_t __attribute__((__vector_size__(32)));
typedef uint8_t bytes_t __attribute__((__vector_size__(32)));

#define APPLY(name, a, b)		_mm256_##name((__m256i)(a), (__m256i)(b))

#define smaller(a, b)			((words_t)APPLY(min_epi16, a, b))
#define larger(a, b)			((words_t)APPLY(max_epi16, a, b))
#define smaller_unsigned(a, b)		((words_t)APPLY(min_epu16, a, b))
#define subtract_to_zero(a, b)		((words_t)APPLY(subs_epu16, a, b))
#define add_saturating(a, b)		((words_t)APPLY(adds_epi16, a, b))
#define multiply_low(a, b)		((words_t)APPLY(mullo_epi16, a, b))
#define multiply_high(a, b)		((words_t)APPLY(mulhi_epu16, a, b))
#define multiply_q15(a, b)		((words_t)APPLY(mulhrs_epi16, a, b))
#define smaller_bytes(a, b)		((bytes_t)APPLY(min_epu8, a, b))
#define mean_of_bytes(a, b)		((bytes_t)APPLY(avg_epu8, a, b))
#define add_bytes_saturating(a, b)	((bytes_t)APPLY(adds_epu8, a, b))
#define look_up(a, b)			((bytes_t)APPLY(shuffle_epi8, a, b))
/* These work within each half of a vector, so the joins undo narrow()'s order. */
#define narrow(a, b)			((bytes_t)APPLY(packus_epi16, a, b))
#define join_first(a, b)		((words_t)APPLY(unpacklo_epi8, a, b))
#define join_second(a, b)		((words_t)APPLY(unpackhi_epi8, a, b))

static inline words_t magnitude(words_t v)
{
	return (words_t)_mm256_abs_epi16((__m256i)v);
}

static inline words_t choose(words_t mask, words_t yes, words_t no)
{
	return (words_t)_mm256_blendv_epi8((__m256i)no, (__m256i)yes, (__m256i)mask);
}

static inline words_t load_widened(const uint8_t *from)
{
	return (words_t)_mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)from));
}

static inline bytes_t load_table(const uint8_t *from)
{
	return (bytes_t)_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)from));
}

/* From successive words to the even and the odd ones */
static inline void unzip(words_t *first, words_t *second)
{
	static const uint8_t order[] = { 0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15 };
	__m256i a = (__m256i)look_up(*first, load_table(order));
	__m256i b = (__m256i)look_up(*second, load_table(order));
	__m256i low = _mm256_permute2x128_si256(a, b, 0x20);
	__m256i high = _mm256_permute2x128_si256(a, b, 0x31);

	*first = (words_t)_mm256_unpacklo_epi64(low, high);
	*second = (words_t)_mm256_unpackhi_epi64(low, high);
}

/* Eight pixels from each half of the vectors */
static inline void store_pixels(uint8_t *first, uint8_t *second, words_t rg, words_t bx)
{
	__m256i low = _mm256_unpacklo_epi16((__m256i)rg, (__m256i)bx);
	__m256i high = _mm256_unpackhi_epi16((__m256i)rg, (__m256i)bx);

	_mm256_storeu2_m128i((__m128i *)second, (__m128i *)first, low);
	_mm256_storeu2_m128i((__m128i *)second + 1, (__m128i *)first + 1, high);
}

static inline void store_rgbx(uint8_t *to, bytes_t r, bytes_t g, bytes_t b)
{
	const bytes_t x = ~(bytes_t){ 0 };

	store_pixels(to, to + 32, join_first(r, g), join_first(b, x));
	store_pixels(to + 64, to + 96, join_second(r, g), join_second(b, x));
}

static inline void store_alternate_rgbx(uint8_t *to, bytes_t r, bytes_t g, bytes_t b)
{
	static const uint8_t order[] = { 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15 };
	const bytes_t x = ~(bytes_t){ 0 };

	r = look_up(r, load_table(order));
	g = look_up(g, load_table(order));
	b = look_up(b, load_table(order));
	store_pixels(to, to + 64, join_first(r, g), join_first(b, x));
	store_pixels(to + 32, to + 96, join_second(r, g), join_second(b, x));
}

#define KERNELS		kernels_avx2
#define KERNELS_NAME	"avx2"
#include "develop/kernels-vector.h"
#endif
