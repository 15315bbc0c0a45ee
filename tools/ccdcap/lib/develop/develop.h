/* SPDX-License-Identifier: GPL-2.0 */
/* From a raw frame to a picture of the same size. */
#ifndef CCDCAP_DEVELOP_H
#define CCDCAP_DEVELOP_H

#include "colour/metering.h"
#include "develop/kernels.h"

/*
 * The words are linear R, G and B, with white at 65535. PICTURE_FLUX usually
 * keeps the flux of stars in each colour, at the price of fringes on sharp edges.
 */
enum picture_format {
	PICTURE_SRGB,		/* bytes: R, G, B, 255 */
	PICTURE_LINEAR,
	PICTURE_FLUX,
};

struct picture {
	enum picture_format format;
	void *pixels;
	size_t stride;
	/* Of words; above zero, it leaves room for the noise below black. */
	int black;
};

static inline size_t picture_pixel_size(enum picture_format format)
{
	return format == PICTURE_SRGB ? 4 : 3 * sizeof(uint16_t);
}

/* Makes room for the picture of @frame. The caller frees @picture->pixels. */
int picture_allocate(struct picture *picture, enum picture_format format,
		     const struct frame *frame);

/* Whatever @look leaves at zero is chosen from the scene. */
int develop(const struct frame *frame, struct look look, const struct kernels *kernels,
	    const struct picture *picture);

#endif
