// SPDX-License-Identifier: GPL-2.0
/* Brings a FITS image of any type and scale to the counts of a frame. */
#include <stdlib.h>

#include "defects.h"
#include "files.h"
#include "fits.h"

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

static int read_rows(fitsfile *fits, int type, void *rows, size_t stride,
		     const struct frame *frame, bool bottom_up)
{
	int status = 0, any_undefined;
	float undefined = NAN;

	for (int y = 0; y < frame->height && !status; y++)
		fits_read_img(fits, type, 1 + y * frame->width, frame->width,
			      type == TFLOAT ? &undefined : NULL,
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
	if (!frame->precise || read_rows(fits, TFLOAT, frame->precise,
					 frame->width * sizeof(float), frame, notes->bottom_up))
		return -1;
	levels = survey(frame->precise, frame->width * frame->height);

	/* Undefined samples are filled from their own colour, so the tile comes first. */
	return find_scale(type, &levels, hints, frame, &scale) ?: facts_complete(frame, hints) ?:
	       frame_allocate(frame) ?: scale_samples(frame, scale, &levels);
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
	LONGLONG axes[2] = { 0 };

	fits_get_img_sizell(fits, 2, axes, &status);
	if (fits_get_img_equivtype(fits, &type, &status))
		return fail_fits("the FITS header is damaged", status);
	fits_read_card(fits, "BLANK", blank, &no_blank);
	frame->width = axes[0];
	frame->height = axes[1];
	if (fits_input_describe(fits, hints, frame, &notes))
		return -1;

	if (type == USHORT_IMG && no_blank && !hints->full_scale) {
		if (facts_complete(frame, hints) || frame_allocate(frame) ||
		    read_rows(fits, TUSHORT, frame->samples, frame->stride, frame, notes.bottom_up))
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
