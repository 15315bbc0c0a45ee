// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "develop/linear.h"

uint16_t *linear_rgb(const struct frame *frame, const struct look *look, enum picture_format format,
		     int black)
{
	struct picture picture = { .black = black };

	if (picture_allocate(&picture, format, frame) ||
	    develop(frame, *look, kernels_best(), &picture)) {
		free(picture.pixels);
		return NULL;
	}
	return picture.pixels;
}
