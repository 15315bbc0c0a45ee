// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "develop/linear.h"
#include "pixels.h"

void pixels_copy_samples(const struct frame *frame, uint16_t *out)
{
	for (int y = 0; y < frame->height; y++)
		memcpy(out + y * frame->width, frame_row(frame, y), frame->width * sizeof(*out));
}

/* The look must be the same for every frame of a night, so nothing in it is automatic. */
int pixels_develop_planes(const struct frame *frame, struct look look, uint16_t *out)
{
	size_t count = frame->width * frame->height;
	uint16_t *rgb;

	look.brightness = 1;
	rgb = linear_rgb(frame, &look, PICTURE_FLUX, RGB_PEDESTAL);
	if (!rgb)
		return -1;
	for (size_t i = 0; i < 3 * count; i++)
		out[i % 3 * count + i / 3] = rgb[i];
	free(rgb);
	return 0;
}

/* The first frame settles @look, so that a change of exposure or gain shows. */
int pixels_develop_preview(const struct frame *frame, struct look *look, uint8_t *out)
{
	struct picture picture = { 0 };
	int error;

	look->quality = QUALITY_FAST;
	if (meter_look(frame, look) || picture_allocate(&picture, PICTURE_SRGB, frame))
		return -1;
	error = develop(frame, *look, kernels_best(), &picture);
	for (int i = 0; !error && i < frame->width * frame->height; i++)
		memcpy(out + 3 * i, (uint8_t *)picture.pixels + 4 * i, 3);
	free(picture.pixels);
	return error;
}
