/* SPDX-License-Identifier: GPL-2.0 */
/* The mean signals in a small area of a frame. */
#ifndef CCDCAP_PATCH_H
#define CCDCAP_PATCH_H

#include "colour/colour.h"

/*
 * Black gives 0 and full scale 1. The area starts at an even column and is an
 * even number wide; its top and height are multiples of CCDCAP_TILE_ROWS. A
 * frame of one column, or of too few rows, repeats itself.
 */
struct channels patch_read(const struct frame *frame, const struct mosaic *mosaic,
			   struct v4l2_rect area);

static inline double larger_of(double a, double b)
{
	return a > b ? a : b;
}

static inline double patch_strongest(const struct channels *c)
{
	return larger_of(larger_of(c->at[0][0], c->at[0][1]), larger_of(c->at[1][0], c->at[1][1]));
}

static inline double patch_weakest(const struct channels *c)
{
	return -larger_of(larger_of(-c->at[0][0], -c->at[0][1]),
			  larger_of(-c->at[1][0], -c->at[1][1]));
}

#endif
