/* SPDX-License-Identifier: GPL-2.0 */
/* Interpolations in linear light, which can make any band of rows by itself. */
#ifndef CCDCAP_DEMOSAIC_H
#define CCDCAP_DEMOSAIC_H

#include "colour/colour.h"
#include "develop/kernels.h"

/* Four values at once, on whichever vector unit the compiler knows */
typedef float __attribute__((__vector_size__(16))) floats_t;
typedef int32_t __attribute__((__vector_size__(16))) ints_t;

/* Each from 0 to @most */
static inline floats_t clamp_floats(floats_t values, float most)
{
	const floats_t top = { most, most, most, most };
	const ints_t fits = values < top;

	return (floats_t)(((ints_t)values & fits & (values > 0)) | ((ints_t)top & ~fits));
}

/**
 * struct demosaic - an interpolation of one frame
 * @frame: the samples
 * @colours: their filters
 * @white: the white balance
 * @ceiling: where all balanced channels stop, or saturated highlights would
 *	take a colour; full scale is 1
 * @kernels: tells which vector unit to use
 */
struct demosaic {
	const struct frame *frame;
	const struct colours *colours;
	struct white white;
	float ceiling;
	const struct kernels *kernels;
};

/* Takes each row in turn as R, G and B, with black at 0 and full scale at 1. It may change @rgb. */
struct row_sink {
	void (*take)(void *context, int y, float *rgb);
	void *context;
};

/* Rows @top to @end - 1 by linear interpolation, which keeps a star's flux in each colour */
int demosaic_flux(const struct demosaic *demosaic, int top, int end, struct row_sink sink);

#endif
