// SPDX-License-Identifier: GPL-2.0
#include <float.h>
#include <limits.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "formats/hints.h"
#include "formats/sensor-names.h"

enum { FIELD_READOUT, FRAME_READOUT };

static const char *const mode_names[] = {
	[FIELD_READOUT] = MODE_FIELD, [FRAME_READOUT] = MODE_FRAME,
};

static int parse_mode(const char *text)
{
	int mode;

	if (!parse_int(text, FIELD_READOUT, FRAME_READOUT, &mode))
		return mode;
	return parse_choice(text, mode_names, ARRAY_SIZE(mode_names));
}

int hints_override(struct frame *frame, const struct hints *hints)
{
	if (hints->sensor)
		copy_text(frame->sensor, sizeof(frame->sensor), hints->sensor);
	if (hints->mode) {
		int mode = parse_mode(hints->mode);

		if (mode < 0)
			return fail("mode: %s", failure());
		copy_text(frame->mode, sizeof(frame->mode), mode_names[mode]);
	}
	if (hints->tile && tile_parse(hints->tile, &frame->tile))
		return -1;
	if (hints->aspect &&
	    parse_pair(hints->aspect, "/:", INT_MAX / 2, &frame->aspect_y, &frame->aspect_x))
		return fail("pixel aspect: %s", failure());
	if (hints->black && parse_double(hints->black, -FLT_MAX, FLT_MAX, &frame->black))
		return fail("black level: %s", failure());
	if (hints->black)
		frame->black_guessed = 0;

	frame->unknown &= ~((hints->tile ? FACT_TILE : 0) | (hints->aspect ? FACT_ASPECT : 0) |
			    (hints->black ? FACT_BLACK : 0));
	return 0;
}

static int take_from(struct frame *frame, const struct frame *like)
{
	if (frame->width != like->width || frame->height != like->height)
		return fail("it is %dx%d, but the frame given with --like is %dx%d", frame->width,
			    frame->height, like->width, like->height);

	if (frame->unknown & FACT_TILE) {
		frame->tile = like->tile;
		frame->field = like->field;
	}
	if (frame->unknown & FACT_BITS) {
		frame->bits = like->bits;
		frame->converter_bits = like->converter_bits;
	}
	if (frame->unknown & ~like->unknown & FACT_BLACK) {
		frame->black = frame_from_counts(frame, ldexp(frame_to_counts(like, like->black),
							      frame->bits - like->bits));
		frame->black_guessed = like->black_guessed;
	}
	if (frame->unknown & FACT_ASPECT) {
		frame->aspect_y = like->aspect_y;
		frame->aspect_x = like->aspect_x;
	}
	if (frame->unknown & FACT_ORIGIN) {
		frame->left = like->left;
		frame->top = like->top;
	}
	if (!*frame->sensor)
		copy_text(frame->sensor, sizeof(frame->sensor), like->sensor);
	if (!*frame->mode)
		copy_text(frame->mode, sizeof(frame->mode), like->mode);
	if (!frame->white.red)
		frame->white = like->white;
	if (!matrix_filters(&frame->matrix))
		frame->matrix = like->matrix;
	frame->unknown &= like->unknown;
	return 0;
}

static void settle_aspect(struct frame *frame, const struct sensor *sensor)
{
	if (frame->pixel_width && frame->pixel_height)
		frame_set_pixel_size(frame, lround(1000 * frame->pixel_width),
				     lround(1000 * frame->pixel_height));
	else if (sensor)
		frame_set_pixel_size(frame, sensor->pitch_x * (frame->binning_x ?: 1),
				     sensor->pitch_y * (frame->binning_y ?: 1));
}

static int settle_tile(struct frame *frame, const struct sensor *sensor)
{
	bool pair_sums = !strcasecmp(frame->mode, mode_names[FIELD_READOUT]);
	char example[TILE_TEXT_SIZE];
	struct tile tile;

	if (!sensor && frame->binning_x <= 1 && sensor_is_bare_ccd(frame->sensor))
		warning("The colour tile is missing and is taken as mono; %s",
			"--like or --tile gives another.");
	/* Another camera's frame is mono unless it names a pattern, and binning mixes colours. */
	if (!sensor || frame->binning_x > 1 || (frame->binning_y > 1 && !sensor->bayer))
		return 0;

	if (frame->width == sensor->width &&
	    frame->height == sensor->height / (frame->binning_y ?: 1))
		frame->unknown &= ~FACT_ORIGIN;
	tile = sensor_tile(sensor, pair_sums);
	tile_format(&tile, example);
	if (frame->unknown & FACT_ORIGIN)
		return fail("the colour tile of this part of an %s is missing: %s %s", sensor->name,
			    "give --like with one of its raw frames, or --tile as in", example);
	if (!sensor->bayer && !pair_sums && strcasecmp(frame->mode, mode_names[FRAME_READOUT]))
		return fail("the readout mode, and so the %s's colour tile, is missing: %s",
			    sensor->name, "give --mode field or frame, --like or --tile");
	frame->tile = tile_shifted(&tile, frame->left, frame->top);
	return 0;
}

static void settle_black(struct frame *frame, const struct sensor *sensor,
			 const struct hints *hints)
{
	if (sensor && !frame->stored.lift) {
		frame_set_black(frame, DEFAULT_CLAMP_LEVEL << 4);
		frame->black = frame_from_counts(frame, frame->black);
	}
	frame->black_guessed = 1;
	if (!hints->black_follows && (sensor_is_bare_ccd(frame->sensor) ||
				      !tile_is_mono(&frame->tile) || frame->stored.lift))
		warning("The black level is missing and is taken as %g; --black gives another.",
			frame_to_counts(frame, frame->black));
}

int hints_complete(struct frame *frame, const struct hints *hints)
{
	const struct sensor *sensor;

	if (hints->like && take_from(frame, hints->like))
		return -1;
	sensor = sensor_find(frame->sensor);
	if (frame->unknown & FACT_BITS && !sensor)
		frame->converter_bits = frame->bits;
	if (frame->unknown & FACT_ASPECT)
		settle_aspect(frame, sensor);
	frame->unknown &= ~FACT_ASPECT;

	if (!hints->partial) {
		if (frame->unknown & FACT_TILE && settle_tile(frame, sensor))
			return -1;
		if (frame->unknown & FACT_BLACK)
			settle_black(frame, sensor, hints);
		frame->unknown &= ~(FACT_TILE | FACT_BLACK | FACT_BITS);
	}
	return frame_check(frame);
}
