// SPDX-License-Identifier: GPL-2.0
/* The operations that kernels-vector.h needs, for NEON on 32-bit and 64-bit ARM */
#include "develop/kernels.h"

#if defined(__aarch64__) || (defined(__arm__) && defined(__ARM_PCS_VFP))
#ifdef __arm__
#pragma GCC target("fpu=neon")
#endif
#include <arm_neon.h>

#define words_t		int16x8_t
#define bytes_t		uint8x16_t

#define smaller		vminq_s16
#define larger		vmaxq_s16
#define magnitude	vabsq_s16
#define add_saturating	vqaddq_s16
#define multiply_q15	vqrdmulhq_s16
#define smaller_bytes	vminq_u8
#define mean_of_bytes	vrhaddq_u8
#define add_bytes_saturating	vqaddq_u8
#define load_table	vld1q_u8

static inline words_t smaller_unsigned(words_t a, words_t b)
{
	return (words_t)vminq_u16((uint16x8_t)a, (uint16x8_t)b);
}

static inline words_t subtract_to_zero(words_t a, words_t b)
{
	return (words_t)vqsubq_u16((uint16x8_t)a, (uint16x8_t)b);
}

static inline words_t multiply_low(words_t a, words_t b)
{
	return (words_t)vmulq_u16((uint16x8_t)a, (uint16x8_t)b);
}

static inline words_t multiply_high(words_t a, words_t b)
{
	uint32x4_t low = vmull_u16(vget_low_u16((uint16x8_t)a), vget_low_u16((uint16x8_t)b));
	uint32x4_t high = vmull_u16(vget_high_u16((uint16x8_t)a), vget_high_u16((uint16x8_t)b));

	return vuzpq_s16((words_t)low, (words_t)high).val[1];
}

static inline words_t choose(words_t mask, words_t yes, words_t no)
{
	return vbslq_s16((uint16x8_t)mask, yes, no);
}

static inline bytes_t look_up(bytes_t table, bytes_t index)
{
#ifdef __aarch64__
	return vqtbl1q_u8(table, index);
#else
	uint8x8x2_t halves = { { vget_low_u8(table), vget_high_u8(table) } };

	return vcombine_u8(vtbl2_u8(halves, vget_low_u8(index)),
			   vtbl2_u8(halves, vget_high_u8(index)));
#endif
}

static inline bytes_t narrow(words_t first, words_t second)
{
	return vcombine_u8(vqmovun_s16(first), vqmovun_s16(second));
}

static inline words_t join_first(bytes_t low, bytes_t high)
{
	return (words_t)vzipq_u8(low, high).val[0];
}

static inline words_t join_second(bytes_t low, bytes_t high)
{
	return (words_t)vzipq_u8(low, high).val[1];
}

static inline words_t load_widened(const uint8_t *from)
{
	return (words_t)vmovl_u8(vld1_u8(from));
}

static inline void store_rgbx(uint8_t *to, bytes_t r, bytes_t g, bytes_t b)
{
	const uint8x16x4_t pixels = { { r, g, b, vdupq_n_u8(UINT8_MAX) } };

	vst4q_u8(to, pixels);
}

static inline bytes_t zip_halves(bytes_t v)
{
	static const uint8_t order[] = { 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15 };

	return look_up(v, load_table(order));
}

static inline void store_alternate_rgbx(uint8_t *to, bytes_t r, bytes_t g, bytes_t b)
{
	store_rgbx(to, zip_halves(r), zip_halves(g), zip_halves(b));
}

/* From successive words to the even and the odd ones */
static inline void unzip(words_t *first, words_t *second)
{
	const int16x8x2_t apart = vuzpq_s16(*first, *second);

	*first = apart.val[0];
	*second = apart.val[1];
}

#define KERNELS		kernels_neon
#define KERNELS_NAME	"neon"
#include "develop/kernels-vector.h"
#endif
