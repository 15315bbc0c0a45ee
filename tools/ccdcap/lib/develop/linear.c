// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/clamp.h"
#include "base/memory.h"
#include "develop/linear.h"

uint16_t *linear_rgb(const struct frame *frame, const struct look *look, enum picture_format format,
		     int black)
{
	uint16_t *rgb = allocate(3 * sizeof(*rgb) * frame->width * frame->height), *word = rgb;
	struct picture picture = { 0 };

	if (!rgb || picture_allocate(&picture, format, frame) ||
	    develop(frame, *look, kernels_best(), &picture)) {
		free(picture.pixels);
		free(rgb);
		return NULL;
	}
	for (int y = 0; y < frame->height; y++) {
		const float *row = (float *)((char *)picture.pixels + y * picture.stride);

		for (int i = 0; i < 3 * frame->width; i++)
			*word++ = nearest_word(black + row[i] * (UINT16_MAX - black));
	}
	free(picture.pixels);
	return rgb;
}
