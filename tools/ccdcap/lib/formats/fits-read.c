// SPDX-License-Identifier: GPL-2.0
/* Brings a FITS image of any type and scale to the counts of a frame. */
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

struct levels {
	double largest;
	size_t above_unity;
	size_t above_words;
	size_t undefined;
};

/* @rows take unpadded words or floats, as @type says. */
static int read_plane(fitsfile *fits, int plane, int type, void *rows, const struct frame *frame,
		      bool bottom_up)
{
	size_t stride = frame->width * (type == TFLOAT ? sizeof(float) : sizeof(uint16_t));
	int status = 0, any_undefined;
	float undefined = NAN;

	for (int y = 0; y < frame->height && !status; y++)
		fits_read_img(fits, type, 1 + (plane * frame->height + y) * frame->width,
			      frame->width, type == TFLOAT ? &undefined : NULL,
			      (char *)rows + (bottom_up ? frame->height - 1 - y : y) * stride,
			      &any_undefined, &status);
	return status ? fail_fits("the FITS file is truncated or damaged", status) : 0;
}

static struct levels survey(const float *values, size_t count)
{
	struct levels levels = { 0 };

	for (size_t i = 0; i < count; i++) {
		if (!isfinite(values[i])) {
			levels.undefined++;
			continue;
		}
		levels.largest = values[i] > levels.largest ? values[i] : levels.largest;
		levels.above_unity += values[i] > UNITY_OVERSHOOT;
		levels.above_words += values[i] > UINT16_MAX;
	}
	return levels;
}

/* Finds what takes the file's values to counts, and brings the black level along. */
static int find_scale(int type, const struct levels *levels, const struct hints *hints,
		      struct frame *frame, double *scale)
{
	double outliers = OUTLIERS * frame->width * frame->height;
	/* A header's level is in the counts that the camera gave, whatever happened since. */
	bool camera_black = frame->black > UNITY_OVERSHOOT && !hints->black;

	*scale = 1;
	if (hints->full_scale) {
		*scale = FITS_UNITY / hints->full_scale;
	} else if (type == BYTE_IMG || type == SBYTE_IMG) {
		if (frame->unknown & FACT_BITS && !camera_black)
			frame->bits = 8;
		frame->unknown &= ~FACT_BITS;
		*scale = ((1 << frame->bits) - 1) / 255.0;
	} else if (type < 0 && levels->above_unity <= outliers &&
		   (camera_black || levels->largest < UNITY_OUTLIER)) {
		frame->normalised = true;
		*scale = FITS_UNITY;
	} else if (!camera_black) {
		while (levels->largest * *scale > UINT16_MAX)
			*scale /= 2;
	} else if (levels->above_words > outliers) {
		return fail("samples reach %.0f, so a black level of %g is in doubt: give --black",
			    levels->largest, frame->black);
	}

	if (!camera_black && (!frame->normalised || frame->black < 1))
		frame->black *= *scale;
	return 0;
}

static int scale_samples(struct frame *frame, double scale, const struct levels *levels)
{
	uint8_t *undefined = NULL;
	bool whole = true;

	if (levels->undefined == (size_t)frame->width * frame->height)
		return fail("all its samples are undefined");
	if (levels->undefined) {
		undefined = allocate(frame->width * frame->height);
		if (!undefined)
			return -1;
	}

	for (int y = 0; y < frame->height; y++) {
		const uint16_t *words = frame_row(frame, y);

		for (int x = 0; x < frame->width; x++) {
			double value = frame_sample(frame, x, y) * scale;

			if (undefined && !isfinite(value)) {
				undefined[y * frame->width + x] = DEFECT_BAD;
				value = round(frame->black);
			}
			frame_set_sample(frame, x, y, value);
			whole &= fabsf(frame_sample(frame, x, y) - words[x]) < WHOLE_COUNT;
		}
	}
	if (whole) {
		free(frame->precise);
		frame->precise = NULL;
	}
	if (undefined)
		defects_fill(frame, undefined);
	free(undefined);
	return 0;
}

static int read_values(fitsfile *fits, int type, const struct fits_notes *notes,
		       const struct hints *hints, struct frame *frame)
{
	struct levels levels;
	double scale;

	frame->precise = allocate(frame->width * frame->height * sizeof(float));
	if (!frame->precise || read_plane(fits, 0, TFLOAT, frame->precise, frame, notes->bottom_up))
		return -1;
	levels = survey(frame->precise, frame->width * frame->height);

	/* Undefined samples are filled from their own colour, so the tile comes first. */
	return find_scale(type, &levels, hints, frame, &scale) ?: hints_complete(frame, hints) ?:
	       frame_allocate(frame) ?: scale_samples(frame, scale, &levels);
}

static int scale_colours(struct frame *frame, double scale, const float *planes)
{
	size_t count = frame->width * frame->height;
	double range = frame_full_scale(frame) - frame->black;

	frame->rgb = allocate(3 * count * sizeof(float));
	if (!frame->rgb)
		return -1;
	for (size_t i = 0; i < count; i++) {
		double brightest = 0;

		for (int plane = 0; plane < 3; plane++) {
			double value = planes[plane * count + i] * scale;

			if (!(fabs(value) < FRAME_MAX_VALUE))
				value = frame->black;
			frame->rgb[3 * i + plane] = (value - frame->black) / range;
			brightest = fmax(brightest, value);
		}
		((uint16_t *)frame->samples)[i] = nearest_word(brightest);
	}
	return 0;
}

static int read_colours(fitsfile *fits, int type, const struct fits_notes *notes,
			const struct hints *hints, struct frame *frame)
{
	size_t count = frame->width * frame->height;
	float *planes = allocate(3 * count * sizeof(float));
	int error = planes ? 0 : -1;
	struct levels levels;
	double scale;

	/* Whatever the header says of filters is from before the frame was developed. */
	frame->tile = (struct tile){ 0 };
	frame->unknown &= ~FACT_TILE;
	for (int plane = 0; plane < 3 && !error; plane++)
		error = read_plane(fits, plane, TFLOAT, planes + plane * count, frame,
				   notes->bottom_up);
	if (!error) {
		levels = survey(planes, 3 * count);
		error = find_scale(type, &levels, hints, frame, &scale) ?:
			hints_complete(frame, hints) ?: frame_allocate(frame) ?:
			scale_colours(frame, scale, planes);
	}
	free(planes);
	return error;
}

/* A program that subtracts a dark frame often leaves the old black level in the header. */
static int check_black(const struct frame *frame)
{
	int below = 0;

	for (int y = 0; y < frame->height; y++)
		for (int x = 0; x < frame->width; x++)
			below += frame_sample(frame, x, y) < frame->black / 2;
	if (frame->black && below > frame->width * frame->height / 2)
		return fail("most samples lie far below the black level of %g: give --black, %s",
			    frame->black, "which is 0 if another program subtracted a dark frame");
	return 0;
}

static int read_image(fitsfile *fits, const struct hints *hints, struct frame *frame)
{
	int status = 0, no_blank = 0, type = 0;
	char blank[FLEN_CARD];
	struct fits_notes notes;
	LONGLONG axes[3] = { 0 };

	fits_get_img_sizell(fits, 3, axes, &status);
	if (fits_get_img_equivtype(fits, &type, &status))
		return fail_fits("the FITS header is damaged", status);
	fits_read_card(fits, "BLANK", blank, &no_blank);
	frame->width = axes[0];
	frame->height = axes[1];
	if (fits_input_describe(fits, hints, frame, &notes))
		return -1;

	if (axes[2] == 3) {
		if (read_colours(fits, type, &notes, hints, frame))
			return -1;
	} else if (type == USHORT_IMG && no_blank && !hints->full_scale) {
		if (hints_complete(frame, hints) || frame_allocate(frame) ||
		    read_plane(fits, 0, TUSHORT, frame->samples, frame, notes.bottom_up))
			return -1;
		if (notes.from_ccdcap)
			return 0;
	} else if (read_values(fits, type, &notes, hints, frame)) {
		return -1;
	}
	return hints->black ? 0 : check_black(frame);
}

int load_fits(const char *path, const struct hints *hints, struct frame *frame)
{
	struct fits_input input;
	int error;

	if (fits_input_open(&input, path))
		return -1;
	error = read_image(input.fits, hints, frame);
	fits_input_close(&input);
	fits_clear_errmsg();
	return error;
}
