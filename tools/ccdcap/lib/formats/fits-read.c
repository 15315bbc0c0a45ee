// SPDX-License-Identifier: GPL-2.0
/* Brings a FITS image of any type and scale to the samples of a frame. */
#include <stdlib.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "calibration/defects.h"
#include "formats/files.h"
#include "formats/fits.h"

/* Calibration takes floats from 0 to 1 somewhat beyond their range. */
#define UNITY_OVERSHOOT	2
#define UNITY_OUTLIER	20
/* A count that came through a float from 0 to 1 is whole to within this. */
#define WHOLE_COUNT	0.005
/* This share of the samples may be outliers: stars, or hot pixels over a flat. */
#define OUTLIERS	0.001
/* Noise does not take this share of the samples this part of full scale below black. */
#define MANY		0.01
#define FAR_BELOW	(1.0 / 16)
#define MOST		0.9

/* The defined values of an image: the largest, their number, and how many are of each kind */
struct levels {
	double largest;
	size_t count;
	size_t fractions;
	size_t above_unity;
	size_t above_words;
};

struct reader {
	struct fits_input input;
	struct fits_notes notes;
	const struct hints *hints;
	struct frame *frame;
	struct levels levels;
	/* What takes the file's values to counts */
	double unit;
};

static int row_of_line(const struct frame *frame, int line)
{
	return frame->stored.rows == STORED_BOTTOM_UP ? frame->height - 1 - line : line;
}

/* Returns whether all the values are 16-bit words. */
static bool survey(struct levels *levels, const float *values, int count)
{
	bool words = true;

	for (int i = 0; i < count; i++) {
		float value = values[i];

		words = words && value == nearest_word(value);
		if (!isfinite(value))
			continue;
		if (!levels->count++ || value > levels->largest)
			levels->largest = value;
		levels->fractions += value > 0 && value < 1;
		levels->above_unity += value > UNITY_OVERSHOOT;
		levels->above_words += value > UINT16_MAX;
	}
	return words;
}

/* The frame gets precise samples only once a value needs them. */
static int read_grey(struct reader *r, float *row)
{
	struct frame *frame = r->frame;

	for (int line = 0; line < frame->height; line++) {
		int y = row_of_line(frame, line);
		uint16_t *words = frame_row(frame, y);

		if (fits_input_read(&r->input, row, frame->width))
			return -1;
		if (!survey(&r->levels, row, frame->width) && frame_make_precise(frame))
			return -1;
		for (int x = 0; x < frame->width; x++) {
			if (frame->precise)
				frame->precise[y * frame->width + x] = row[x];
			else
				words[x] = row[x];
		}
	}
	return 0;
}

static int read_colours(struct reader *r, float *row)
{
	struct frame *frame = r->frame;
	int step = r->input.interleaved ? 1 : 3, count = 3 * frame->width / step;

	frame->rgb = allocate(3 * sizeof(float) * frame->width * frame->height);
	if (!frame->rgb)
		return -1;
	for (int line = 0; line < step * frame->height; line++) {
		float *rgb = frame->rgb + line / frame->height +
			     3 * frame->width * row_of_line(frame, line % frame->height);

		if (fits_input_read(&r->input, row, count))
			return -1;
		survey(&r->levels, row, count);
		for (int i = 0; i < count; i++)
			rgb[step * i] = row[i];
	}

	/* Whatever the header says of filters is from before the frame was developed. */
	frame->tile = (struct tile){ 0 };
	frame->unknown &= ~FACT_TILE;
	return 0;
}

/* An alpha plane is opaque for the most part, which another frame of a cube is not. */
static int skip_alpha(struct reader *r, float *row)
{
	const struct frame *frame = r->frame;
	float opaque = -INFINITY;
	int count = 0;

	for (int y = 0; y < frame->height; y++) {
		if (fits_input_read(&r->input, row, frame->width))
			return -1;
		for (int x = 0; x < frame->width; x++) {
			count = row[x] > opaque ? 1 : count + (row[x] == opaque);
			opaque = fmaxf(opaque, row[x]);
		}
	}
	if (2 * count <= frame->width * frame->height || opaque < fmin(r->levels.largest, 1) ||
	    (r->input.bitpix > 0 && opaque < r->levels.largest))
		return fail("it holds a cube of images, not one frame");
	return 0;
}

static int read_values(struct reader *r)
{
	float *row = allocate(3 * r->frame->width * sizeof(*row));
	int error;

	if (!row)
		return -1;
	error = r->input.planes < 3 ? read_grey(r, row) : read_colours(r, row);
	if (!error && r->input.planes % 2 == 0)
		error = skip_alpha(r, row);
	free(row);
	if (!error && !r->levels.count)
		return fail("all its samples are undefined");
	return error;
}

static bool has_floats(const struct fits_input *input)
{
	return input->bitpix < 0 || input->scale != floor(input->scale) ||
	       input->zero != floor(input->zero);
}

/* A header's level is in the counts that the camera gave, whatever happened since. */
static bool has_camera_black(const struct reader *r)
{
	return fabs(r->frame->black) > UNITY_OVERSHOOT && !r->hints->black;
}

static bool runs_to_unity(const struct reader *r)
{
	const struct levels *levels = &r->levels;

	return has_floats(&r->input) && levels->above_unity <= OUTLIERS * levels->count &&
	       (has_camera_black(r) || levels->largest < UNITY_OUTLIER ||
		levels->fractions > MOST * levels->count);
}

/* The full scale that the header states, if no other program has changed the values since */
static double stated_full_scale(const struct reader *r)
{
	return fabs(r->levels.largest - r->notes.peak) <= fabs(r->notes.peak) / 1e6 ?
	       r->notes.full_scale : 0;
}

/* The one that the user gives, or zero */
static double given_full_scale(const struct reader *r)
{
	double shared = r->hints->shared_full_scale;

	if (shared && r->frame->unknown & FACT_BITS && !runs_to_unity(r) &&
	    r->levels.largest <= UNITY_OVERSHOOT * shared)
		return shared;
	return r->hints->full_scale;
}

/* The share of the values that lie below a count */
static double share_below(const struct reader *r, double count)
{
	const struct frame *frame = r->frame;
	const float *values = frame->rgb ?: frame->precise;
	size_t total = frame->width * frame->height * (frame->rgb ? 3 : 1), below = 0;

	for (size_t i = 0; values && i < total; i++)
		below += isfinite(values[i]) && values[i] * r->unit < count;
	return (double)below / total;
}

/* Sets the unit and the type. Returns whether the counts may be halved to fit 16 bits. */
static bool find_unit(struct reader *r)
{
	double given = given_full_scale(r), stated = stated_full_scale(r);
	struct frame *frame = r->frame;

	frame->stored.type = has_floats(&r->input) && !given ? STORED_FLOATS : STORED_WHOLE;
	if (given ? given == 1 : stated ? stated == 1 : runs_to_unity(r)) {
		frame->stored.type = STORED_UNITY;
		r->unit = FITS_UNITY;
	} else if (given) {
		r->unit = FITS_UNITY / given;
	} else if (stated) {
		frame->stored.halvings = clamp_int(lround(log2(stated / FITS_UNITY)), 0, 128);
	} else if (r->input.bitpix == BYTE_IMG && r->input.scale == 1 &&
		   (!r->input.zero || r->input.zero == INT8_MIN)) {
		if (frame->unknown & FACT_BITS && !has_camera_black(r))
			frame->bits = 8;
		frame->unknown &= ~FACT_BITS;
		r->unit = ((1 << frame->bits) - 1) / 255.0;
	} else {
		return true;
	}
	return false;
}

/* The start of the signed range that holds the counts, as some cameras give them */
static double signed_black(const struct reader *r, double range)
{
	while (share_below(r, -range / 2) > MANY)
		range *= 2;
	return -range / 2;
}

static void halve_to_fit(struct frame *frame, double largest)
{
	while (frame_from_counts(frame, largest) > UINT16_MAX)
		frame->stored.halvings++;
}

/* Finds what takes the file's values to samples, and brings the black level along. */
static int find_scale(struct reader *r)
{
	struct frame *frame = r->frame;
	bool may_halve = find_unit(r), camera_black = has_camera_black(r);
	double black = frame->black, range;

	if (may_halve && camera_black && r->levels.above_words > ceil(OUTLIERS * r->levels.count))
		return fail("samples reach %.0f, so a black level of %g is in doubt: give --black",
			    r->levels.largest, black);
	may_halve &= !camera_black;
	if (!camera_black && (frame->stored.type != STORED_UNITY || fabs(black) < 1 ||
			      r->hints->full_scale))
		black *= r->unit;
	if (may_halve)
		halve_to_fit(frame, r->levels.largest);

	range = ldexp(1, frame->bits + frame->stored.halvings);
	if (!r->hints->black && share_below(r, fmin(black, 0) - FAR_BELOW * range) > MANY) {
		if (frame->unknown & FACT_BLACK)
			black = signed_black(r, range);
		else
			warning("Many samples lie far below black; --black gives another level.");
	}
	frame->stored.lift = fmax(-black, 0);
	if (may_halve)
		halve_to_fit(frame, r->levels.largest);
	frame->black = frame_from_counts(frame, black);
	return 0;
}

static int scale_grey(const struct reader *r)
{
	struct frame *frame = r->frame;
	int pixels = frame->width * frame->height;
	bool whole = !frame->stored.halvings;
	uint8_t *undefined = NULL;

	if (!frame->precise && r->unit == 1 && !frame->stored.lift && whole)
		return 0;
	if (frame_make_precise(frame))
		return -1;
	if (r->levels.count < (size_t)pixels) {
		undefined = allocate(pixels);
		if (!undefined)
			return -1;
	}

	for (int y = 0; y < frame->height; y++) {
		const uint16_t *words = frame_row(frame, y);

		for (int x = 0; x < frame->width; x++) {
			double count = frame_sample(frame, x, y) * r->unit;
			double value = frame_from_counts(frame, count);

			if (undefined && !isfinite(value)) {
				undefined[y * frame->width + x] = DEFECT_BAD;
				value = round(frame->black);
			}
			frame_set_sample(frame, x, y, value);
			whole &= words[x] ? fabs(value - words[x]) < WHOLE_COUNT : !value;
		}
	}
	if (whole)
		frame_drop_precise(frame);
	if (undefined)
		defects_fill(frame, undefined);
	free(undefined);
	return 0;
}

static void scale_colours(const struct reader *r)
{
	struct frame *frame = r->frame;
	double range = frame_full_scale(frame) - frame->black;
	float *rgb = frame->rgb;

	for (int i = 0; i < frame->width * frame->height; i++) {
		double brightest = 0;

		for (int plane = 0; plane < 3; plane++, rgb++) {
			double value = frame_from_counts(frame, *rgb * r->unit);

			if (!(fabs(value) < FRAME_MAX_VALUE))
				value = frame->black;
			*rgb = (value - frame->black) / range;
			brightest = fmax(brightest, value);
		}
		((uint16_t *)frame->samples)[i] = nearest_word(brightest);
	}
}

/* A program that subtracts a dark frame often leaves the old black level in the header. */
static int check_black(struct frame *frame, const struct hints *hints)
{
	int below = 0;

	if (!frame->black || hints->black ||
	    (frame->black_guessed && (hints->partial || hints->black_follows)))
		return 0;
	for (int y = 0; y < frame->height; y++)
		for (int x = 0; x < frame->width; x++)
			below += frame_sample(frame, x, y) < frame->black / 2;
	if (below <= frame->width * frame->height / 2)
		return 0;
	if (!frame->black_guessed || frame->rgb)
		return fail("most samples lie far below the black level of %g: give --black, %s",
			    frame_to_counts(frame, frame->black),
			    "which is 0 if another program subtracted a dark frame");
	warning("Most samples lie far below %g, so black is taken as 0; --black gives another.",
		frame_to_counts(frame, frame->black));
	frame->black = frame_from_counts(frame, 0);
	return 0;
}

static int read_samples(struct reader *r)
{
	const struct hints *hints = r->hints;
	struct frame *frame = r->frame;
	bool words = fits_input_has_words(&r->input) && r->input.planes == 1 && frame->black >= 0 &&
		     !hints->full_scale && !hints->shared_full_scale, given;

	/* The description is not complete yet, so frame_allocate() cannot check it. */
	frame->stride = frame->width * sizeof(uint16_t);
	frame->samples = allocate(frame->stride * frame->height);
	if (!frame->samples)
		return -1;
	for (int line = 0; words && line < frame->height; line++)
		if (fits_input_read_words(&r->input, frame_row(frame, row_of_line(frame, line)),
					  frame->width))
			return -1;
	if ((!words && read_values(r)) || fits_input_finish(&r->input))
		return -1;
	given = given_full_scale(r);

	/* Undefined samples are filled from their own colour, so the tile comes first. */
	if ((!words && find_scale(r)) || hints_complete(frame, hints))
		return -1;
	if (given)
		frame->unknown &= ~FACT_BITS;
	if (frame->rgb)
		scale_colours(r);
	else if (!words && scale_grey(r))
		return -1;
	return words && r->notes.from_ccdcap ? 0 : check_black(frame, hints);
}

int load_fits(const char *path, const struct hints *hints, struct frame *frame)
{
	struct reader reader = { .hints = hints, .frame = frame, .unit = 1 };
	int error = fits_input_open(&reader.input, path);

	if (!error)
		error = fits_input_describe(&reader.input, hints, frame, &reader.notes);
	if (!error && !hints->header_only)
		error = read_samples(&reader);
	fits_input_close(&reader.input);
	fits_clear_errmsg();
	return error;
}
