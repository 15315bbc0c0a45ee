/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping numbers within their range. */
#ifndef CCDCAP_CLAMP_H
#define CCDCAP_CLAMP_H

#include <stdint.h>

static inline int clamp_int(int value, int low, int high)
{
	return value < low ? low : value > high ? high : value;
}

static inline double clamp_double(double value, double low, double high)
{
	return value < low ? low : value > high ? high : value;
}

static inline uint16_t nearest_word(double value)
{
	return value > 0 ? (value < UINT16_MAX ? value + 0.5 : UINT16_MAX) : 0;
}

#endif
