// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "develop/fast.h"
#include "develop/flip.h"
#include "develop/still.h"

/* Half lies between 0.4 and 0.6, by the filters of the one row. */
#define HALF_LIT	0.75
#define ROW_SAMPLES	256

int picture_allocate(struct picture *picture, enum picture_format format,
		     const struct frame *frame)
{
	picture->format = format;
	picture->stride = frame->width * picture_pixel_size(format);
	picture->pixels = allocate(picture->stride * frame->height);
	return picture->pixels ? 0 : -1;
}

/* An odd step visits both columns of the tile. */
static double row_signal(const struct frame *frame, int y)
{
	const uint8_t *bytes = frame_row(frame, y);
	double sum = 0;

	for (int x = 0; x < frame->width; x += frame->width / ROW_SAMPLES | 1)
		sum += (frame->byte_samples ? bytes[x] : frame_sample(frame, x, y)) - frame->black;
	return sum;
}

/*
 * In field readout, the sensor's last row is added to a masked one. Neither a
 * file nor a video buffer says whether its crop reaches that far, but the
 * samples show it: any two other neighbours share a row and all four filters.
 */
static bool last_row_is_half_lit(const struct frame *frame, const struct mosaic *mosaic)
{
	if (frame->rgb || !frame_is_field_readout(frame) || frame->height <= mosaic->period)
		return false;
	return row_signal(frame, frame->height - 1) <
	       HALF_LIT * row_signal(frame, frame->height - 2);
}

/* A frame without colour has nothing to interpolate, so the fast way is the best. */
static bool takes_fast_way(const struct frame *frame, const struct look *look,
			   enum picture_format format)
{
	return format == PICTURE_SRGB && !look->sky && !frame->rgb &&
	       (look->quality == QUALITY_FAST || tile_is_mono(&frame->tile));
}

int develop(const struct frame *frame, struct look look, const struct kernels *kernels,
	    const struct picture *picture)
{
	struct frame lit = *frame;
	struct colours colours;
	int error;

	if (frame_check(frame) || colours_init(&colours, &frame->tile, &look.matrix))
		return -1;
	if (colours.mosaic.kind != MOSAIC_MONO &&
	    (frame->width < 2 || frame->height < colours.mosaic.period))
		return fail("a frame of %dx%d does not hold all its colours", frame->width,
			    frame->height);
	if (meter_look(frame, &look))
		return -1;

	if (last_row_is_half_lit(frame, &colours.mosaic))
		lit.height--;
	if (takes_fast_way(frame, &look, picture->format))
		error = develop_fast(&lit, &colours, &look, kernels, picture);
	else
		error = develop_still(&lit, &colours, &look, kernels, picture);
	if (error)
		return error;

	if (lit.height < frame->height) {
		char *last = (char *)picture->pixels + lit.height * picture->stride;

		memcpy(last, last - picture->stride,
		       frame->width * picture_pixel_size(picture->format));
	}
	picture_flip(picture, frame, look.flip);
	return 0;
}
