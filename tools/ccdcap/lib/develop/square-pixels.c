// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clamp.h"
#include "base/memory.h"
#include "develop/square-pixels.h"

#define TAPS		4
/* A sum then fits a word, once this many codes are added to keep it positive. */
#define WEIGHT_BITS	7
#define UNDERSHOOT	32
#define EACH_WORD	0x0001000100010001ULL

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
	/* They must add up to 1 exactly, or a flat area would get stripes. */
	taps.weight[1] = (1 << WEIGHT_BITS) - taps.weight[0] - taps.weight[2] - taps.weight[3];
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

static inline uint8_t code_of(uint16_t sum)
{
	return clamp_int((sum >> WEIGHT_BITS) - UNDERSHOOT, 0, UINT8_MAX);
}

/* Four words in one integer, R, B, G and the padding, so that one product weighs them all */
static inline uint64_t spread(const uint8_t *pixel)
{
	uint32_t bytes;

	memcpy(&bytes, pixel, sizeof(bytes));
	bytes = le32toh(bytes);
	return (bytes | (uint64_t)bytes << 24) & 0x00ff00ff00ff00ff;
}

static inline void blend(const uint8_t *line, size_t pitch, const struct square_pixels_taps *taps,
			 uint8_t *rgb)
{
	uint64_t sums = EACH_WORD * ((UNDERSHOOT << WEIGHT_BITS) + (1 << (WEIGHT_BITS - 1)));

#pragma GCC unroll 4
	for (int i = 0; i < TAPS; i++)
		sums += taps->weight[i] * spread(line + taps->source[i] * pitch);
	rgb[0] = code_of(sums);
	rgb[1] = code_of(sums >> 32);
	rgb[2] = code_of(sums >> 16);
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
