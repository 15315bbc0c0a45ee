/* SPDX-License-Identifier: GPL-2.0 */
/* Square pixels, by enlarging one side of a picture so that no detail is lost. */
#ifndef CCDCAP_STRETCH_H
#define CCDCAP_STRETCH_H

#include "develop.h"

struct stretch {
	const struct frame *frame;
	int width;
	int height;
	/* One for each new column or row, whichever grow */
	struct stretch_taps *taps;
};

int stretch_init(struct stretch *stretch, const struct frame *frame);
void stretch_free(struct stretch *stretch);

/* Makes row @y, as R, G and B bytes, from the frame's PICTURE_SRGB. */
void stretch_row(const struct stretch *stretch, const struct picture *picture, int y,
		 uint8_t *rgb);

#endif
