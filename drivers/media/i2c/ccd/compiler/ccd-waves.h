/* SPDX-License-Identifier: GPL-2.0 */
/* The six pins that move within a pixel, and the sensor's limits for them */
#ifndef CCD_WAVES_H
#define CCD_WAVES_H

#include <linux/types.h>

#include "ccd-profile.h"

/* Times within a pixel are 256ths of it, so that a u8 wraps as they do. */
#define CCD_PIXEL_UNITS		256
#define CCD_BASIC_PHASES	8
#define CCD_MAX_PHASES		32

enum ccd_wave {
	CCD_H1,
	CCD_H2,
	CCD_RG,
	CCD_SHP,
	CCD_SHD,
	CCD_DATACLK,
	CCD_WAVES
};

/**
 * struct ccd_edges - one pulse a pixel, as the CCD or the AFE sees it
 * @rise: when the pin goes high
 * @fall: when it goes low. If that is earlier, the pixel begins high.
 */
struct ccd_edges {
	u8 rise;
	u8 fall;
};

/**
 * struct ccd_waves - all the fast pins
 * @pin: by enum ccd_wave
 */
struct ccd_waves {
	struct ccd_edges pin[CCD_WAVES];
};

/* Picoseconds from one time of a pixel until another next comes round */
static inline u32 ccd_ps_between(u8 from, u8 to, u32 pixel_ps)
{
	return (u8)(to - from) * pixel_ps / CCD_PIXEL_UNITS;
}

void ccd_waves_round(struct ccd_waves *waves, u32 phases);
u32 ccd_edges_to_levels(struct ccd_edges edges, u32 phases);
int ccd_edges_from_levels(struct ccd_edges *edges, u8 levels);
const char *ccd_waves_check(const struct ccd_waves *waves,
			    const struct ccd_switching *table, u32 pixel_ps);

#endif
