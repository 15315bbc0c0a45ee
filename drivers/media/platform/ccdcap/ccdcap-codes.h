/* SPDX-License-Identifier: GPL-2.0 */
/* The mosaics, and their bus codes */
#ifndef CCDCAP_CODES_H
#define CCDCAP_CODES_H

#include <linux/media-bus-format.h>

#include "ccdcap-compat.h"
#include "uapi/ccdcap.h"

/* As a request, CCDCAP_GREY takes any mosaic. */
enum ccdcap_mosaic {
	CCDCAP_GREY,
	CCDCAP_CMYG,
	CCDCAP_CMYG_SUM,
	CCDCAP_RGGB,
	CCDCAP_GRBG,
	CCDCAP_GBRG,
	CCDCAP_BGGR,
	CCDCAP_MOSAICS
};

#define CCDCAP_MIN_BITS		8
#define CCDCAP_MAX_BITS		16

#define CCDCAP_STANDARD_CODES(bits)					\
	[CCDCAP_GREY] = MEDIA_BUS_FMT_Y##bits##_1X##bits,		\
	[CCDCAP_RGGB] = MEDIA_BUS_FMT_SRGGB##bits##_1X##bits,		\
	[CCDCAP_GRBG] = MEDIA_BUS_FMT_SGRBG##bits##_1X##bits,		\
	[CCDCAP_GBRG] = MEDIA_BUS_FMT_SGBRG##bits##_1X##bits,		\
	[CCDCAP_BGGR] = MEDIA_BUS_FMT_SBGGR##bits##_1X##bits

static inline bool ccdcap_is_bayer(enum ccdcap_mosaic mosaic)
{
	return mosaic >= CCDCAP_RGGB;
}

static inline bool ccdcap_is_cmyg(enum ccdcap_mosaic mosaic)
{
	return mosaic == CCDCAP_CMYG || mosaic == CCDCAP_CMYG_SUM;
}

/* For an even number of bits from 8 to 16. Zero where there is no such code. */
static inline u32 ccdcap_bus_code(enum ccdcap_mosaic mosaic, unsigned int bits)
{
	static const u16 codes[][CCDCAP_MOSAICS] = {
		{ CCDCAP_STANDARD_CODES(8) },
		{ CCDCAP_STANDARD_CODES(10) },
		{ CCDCAP_STANDARD_CODES(12),
		  [CCDCAP_CMYG] = MEDIA_BUS_FMT_CCDCAP_CMYG12_1X12,
		  [CCDCAP_CMYG_SUM] = MEDIA_BUS_FMT_CCDCAP_CMYG_SUM12_1X12 },
		{ CCDCAP_STANDARD_CODES(14) },
		{ CCDCAP_STANDARD_CODES(16),
		  [CCDCAP_CMYG] = MEDIA_BUS_FMT_CCDCAP_CMYG16_1X16,
		  [CCDCAP_CMYG_SUM] = MEDIA_BUS_FMT_CCDCAP_CMYG_SUM16_1X16 },
	};

	return codes[(bits - CCDCAP_MIN_BITS) / 2][mosaic];
}

/* The mosaic of a code of any depth. An unknown code counts as grey. */
static inline enum ccdcap_mosaic ccdcap_code_mosaic(u32 code)
{
	enum ccdcap_mosaic mosaic;
	unsigned int bits;

	for (bits = CCDCAP_MIN_BITS; code && bits <= CCDCAP_MAX_BITS; bits += 2)
		for (mosaic = 0; mosaic < CCDCAP_MOSAICS; mosaic++)
			if (ccdcap_bus_code(mosaic, bits) == code)
				return mosaic;
	return CCDCAP_GREY;
}

#endif
