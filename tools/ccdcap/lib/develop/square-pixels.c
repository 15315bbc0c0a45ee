// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clamp.h"
#include "base/memory.h"
#include "develop/square-pixels.h"

#define TAPS		4
#define WEIGHT_BITS	12

struct square_pixels_taps {
	int source[TAPS];
	int weight[TAPS];
};

/* Catmull-Rom interpolation */
static struct square_pixels_taps taps_at(double position, int count)
{
	double t = position - floor(position), u = 1 - t;
	const double weights[TAPS] = {
		-t * u * u / 2, 1 + t * t * (3 * t - 5) / 2,
		1 + u * u * (3 * u - 5) / 2, -u * t * t / 2,
	};
	struct square_pixels_taps taps;

	for (int i = 0; i < TAPS; i++) {
		taps.source[i] = clamp_int(floor(position) - 1 + i, 0, count - 1);
		taps.weight[i] = lround(ldexp(weights[i], WEIGHT_BITS));
	}
	return taps;
}

void square_pixels_size(const struct frame *frame, int *width, int *height)
{
	double aspect = (double)frame->aspect_y / frame->aspect_x;

	*width = lround(frame->width / fmin(aspect, 1));
	*height = lround(frame->height * fmax(aspect, 1));
}

int square_pixels_develop(struct square_pixels *square, const struct frame *frame,
			  const struct look *look)
{
	int from, to;

	*square = (struct square_pixels){ .frame = frame };
	square_pixels_size(frame, &square->width, &square->height);

	from = square->width > frame->width ? frame->width : frame->height;
	to = square->width > frame->width ? square->width : square->height;
	square->taps = allocate(to * sizeof(*square->taps));
	if (!square->taps)
		return -1;
	for (int i = 0; i < to; i++)
		square->taps[i] = taps_at((i + 0.5) * from / to - 0.5, from);

	return picture_allocate(&square->picture, PICTURE_SRGB, frame) ?:
	       develop(frame, *look, kernels_best(), &square->picture);
}

void square_pixels_free(struct square_pixels *square)
{
	free(square->picture.pixels);
	free(square->taps);
}

static void blend(const uint8_t *line, size_t pitch, const struct square_pixels_taps *taps,
		  uint8_t *rgb)
{
	for (int channel = 0; channel < 3; channel++) {
		int sum = 1 << (WEIGHT_BITS - 1);

		for (int i = 0; i < TAPS; i++)
			sum += taps->weight[i] * line[taps->source[i] * pitch + channel];
		rgb[channel] = clamp_int(sum >> WEIGHT_BITS, 0, UINT8_MAX);
	}
}

/* Each copy takes a byte too many, which the next pixel covers. */
static void drop_padding(const uint8_t *rgbx, uint8_t *rgb, int width)
{
#pragma GCC unroll 8
	for (int x = 0; x < width - 1; x++)
		memcpy(rgb + 3 * x, rgbx + 4 * x, 4);
	memcpy(rgb + 3 * (width - 1), rgbx + 4 * (width - 1), 3);
}

void square_pixels_row(const struct square_pixels *square, int y, uint8_t *rgb)
{
	const struct picture *picture = &square->picture;
	const uint8_t *pixels = picture->pixels;

	if (square->width > square->frame->width) {
		for (int x = 0; x < square->width; x++)
			blend(pixels + y * picture->stride, 4, &square->taps[x], rgb + 3 * x);
	} else if (square->height > square->frame->height) {
		for (int x = 0; x < square->width; x++)
			blend(pixels + 4 * x, picture->stride, &square->taps[y], rgb + 3 * x);
	} else {
		drop_padding(pixels + y * picture->stride, rgb, square->width);
	}
}
