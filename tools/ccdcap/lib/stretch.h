/* SPDX-License-Identifier: GPL-2.0 */
/* Square pixels, by enlarging one side of a picture so that no detail is lost. */
#ifndef CCDCAP_STRETCH_H
#define CCDCAP_STRETCH_H

#include "develop.h"

struct stretch {
	const struct frame *frame;
	/* The frame in sRGB, still with the sensor's own pixels */
	struct picture picture;
	int width;
	int height;
	/* One for each new column or row, whichever grow */
	struct stretch_taps *taps;
};

/* Call stretch_free() afterwards, even if this fails. */
int stretch_develop(struct stretch *stretch, const struct frame *frame, const struct look *look);
void stretch_free(struct stretch *stretch);

/* Makes row @y, as R, G and B bytes. */
void stretch_row(const struct stretch *stretch, int y, uint8_t *rgb);

#endif
