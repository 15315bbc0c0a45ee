/* SPDX-License-Identifier: GPL-2.0 */
/* Square pixels, by enlarging one side of a picture so that no detail is lost. */
#ifndef CCDCAP_SQUARE_PIXELS_H
#define CCDCAP_SQUARE_PIXELS_H

#include "develop/develop.h"

struct square_pixels {
	const struct frame *frame;
	/* The frame in sRGB, still with the sensor's own pixels */
	struct picture picture;
	int width;
	int height;
	/* One for each new column or row, whichever grow */
	struct square_pixels_taps *taps;
};

void square_pixels_size(const struct frame *frame, int *width, int *height);

/* Call square_pixels_free() afterwards, even if this fails. */
int square_pixels_develop(struct square_pixels *square, const struct frame *frame,
			  const struct look *look);
void square_pixels_free(struct square_pixels *square);

/* Makes row @y, as R, G and B bytes. */
void square_pixels_row(const struct square_pixels *square, int y, uint8_t *rgb);

#endif
