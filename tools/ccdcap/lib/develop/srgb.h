/* SPDX-License-Identifier: GPL-2.0 */
/* The sRGB curve as sixteen straight segments, which fit a vector table look-up. */
#ifndef CCDCAP_SRGB_H
#define CCDCAP_SRGB_H

#include <stdint.h>

#define LINEAR_WHITE	4095
#define SRGB_SEGMENTS	16

/**
 * struct srgb_curve - from 12-bit linear to 8-bit sRGB
 * @last_segment: with a = linear / 16, the segment is the least of a,
 *	a / 4 + 3 and @last_segment[a / 16]
 * @slope: low and high bytes. The result is linear * slope / 32768, rounded, plus offset.
 * @offset: see @slope
 * @table: the same results, one by one
 */
struct srgb_curve {
	uint8_t last_segment[SRGB_SEGMENTS];
	uint8_t slope[2][SRGB_SEGMENTS];
	uint8_t offset[SRGB_SEGMENTS];
	uint8_t table[LINEAR_WHITE + 1];
};

void srgb_curve_init(struct srgb_curve *curve);

#endif
