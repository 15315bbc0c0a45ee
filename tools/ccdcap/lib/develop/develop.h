/* SPDX-License-Identifier: GPL-2.0 */
/* From a raw frame to a picture of the same size. */
#ifndef CCDCAP_DEVELOP_H
#define CCDCAP_DEVELOP_H

#include "colour/metering.h"
#include "develop/kernels.h"

/*
 * The floats are linear R, G and B in unpadded rows, 0 being black and 1 white,
 * with the frame's full precision and unclipped noise. PICTURE_FLUX keeps the
 * colours of stars, at the price of colour fringes on sharp edges.
 */
enum picture_format {
	PICTURE_SRGB,		/* bytes: R, G, B, 255 */
	PICTURE_FLOAT,
	PICTURE_FLUX,
};

struct picture {
	enum picture_format format;
	void *pixels;
	size_t stride;
};

/* Makes room for the picture of @frame. The caller frees @picture->pixels. */
int picture_allocate(struct picture *picture, enum picture_format format,
		     const struct frame *frame);

/* Whatever @look leaves at zero is chosen from the scene. */
int develop(const struct frame *frame, struct look look, const struct kernels *kernels,
	    const struct picture *picture);

#endif
