// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "develop/flip.h"

/* Each pixel changes places with its image, so only half of them take a turn. */
static inline void flip_pixels(const struct picture *picture, int width, int height,
			       unsigned int flip, size_t size)
{
	int rows = flip & FLIP_VERTICAL ? (height + 1) / 2 : height;

	for (int y = 0; y < rows; y++) {
		int other_y = flip & FLIP_VERTICAL ? height - 1 - y : y;
		char *row = (char *)picture->pixels + y * picture->stride;
		char *other_row = (char *)picture->pixels + other_y * picture->stride;

		for (int x = 0; x < (y == other_y ? width / 2 : width); x++) {
			int other_x = flip & FLIP_HORIZONTAL ? width - 1 - x : x;
			char pixel[3 * sizeof(uint16_t)];

			memcpy(pixel, row + x * size, size);
			memmove(row + x * size, other_row + other_x * size, size);
			memcpy(other_row + other_x * size, pixel, size);
		}
	}
}

void picture_flip(const struct picture *picture, const struct frame *frame, unsigned int flip)
{
	if (!flip)
		return;
	/* With a constant size, the copies are single moves. */
	if (picture->format == PICTURE_SRGB)
		flip_pixels(picture, frame->width, frame->height, flip,
			    picture_pixel_size(PICTURE_SRGB));
	else
		flip_pixels(picture, frame->width, frame->height, flip,
			    picture_pixel_size(PICTURE_FLUX));
}
