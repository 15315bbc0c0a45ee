// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "calibration/calibration.h"
#include "calibration/defects.h"
#include "calibration/statistics.h"

/* Exposures are whole lines, so a repeated request may differ a little. */
#define EXPOSURE_TOLERANCE	0.02
/* Dark current then differs by a fifth. */
#define KELVIN_TOLERANCE	2.0
/* A pixel that gives less than this part of the middle's signal is dead. */
#define LEAST_RESPONSE		0.05

static bool both_know(const struct frame *frame, const struct frame *other, int fact)
{
	return !((frame->unknown | other->unknown) & fact);
}

static int fail_developed(void)
{
	return fail("a picture that is in colour already is past calibration");
}

/* Samples with the same tile can still come from other photosites, on a mono sensor always. */
static int check_same_photosites(const struct frame *frame, const struct frame *other,
				 const char *name)
{
	if (!frame->binning_x || !frame->binning_y || !other->binning_x || !other->binning_y)
		return 0;
	if (frame->binning_x != other->binning_x || frame->binning_y != other->binning_y)
		return fail("the %s has binning %dx%d, not %dx%d", name, other->binning_x,
			    other->binning_y, frame->binning_x, frame->binning_y);
	if (*frame->mode && *other->mode &&
	    frame_is_field_readout(frame) != frame_is_field_readout(other))
		return fail("the %s has the readout mode %s, not %s", name, other->mode,
			    frame->mode);
	return 0;
}

int check_same_area(const struct frame *frame, const struct frame *other, const char *name)
{
	if (frame->rgb || other->rgb)
		return fail_developed();
	if (*frame->sensor && *other->sensor && strcmp(frame->sensor, other->sensor))
		return fail("the %s is from an %s, not an %s", name, other->sensor, frame->sensor);
	if (frame->width != other->width || frame->height != other->height ||
	    (both_know(frame, other, FACT_ORIGIN) &&
	     (frame->left != other->left || frame->top != other->top)))
		return fail("the %s covers %dx%d%+d%+d, not %dx%d%+d%+d", name,
			    other->width, other->height, other->left, other->top,
			    frame->width, frame->height, frame->left, frame->top);
	if (both_know(frame, other, FACT_TILE) &&
	    memcmp(&frame->tile, &other->tile, sizeof(other->tile)))
		return fail("the %s has another readout mode or pixel format", name);
	return check_same_photosites(frame, other, name);
}

int check_same_readout(const struct frame *frame, const struct frame *other, const char *name)
{
	if (check_same_area(frame, other, name))
		return -1;
	if (frame->bits != other->bits)
		return fail("the %s has another readout mode or pixel format", name);
	if (frame->gain != GAIN_UNKNOWN && other->gain != GAIN_UNKNOWN &&
	    frame->gain != other->gain)
		return fail("the %s has gain %d, not %d", name, other->gain, frame->gain);
	if (frame->range_volts && other->range_volts && frame->range_volts != other->range_volts)
		return fail("the %s has a range of %d V, not %d V", name, other->range_volts,
			    frame->range_volts);
	if (frame->slow_scan && other->slow_scan && frame->slow_scan != other->slow_scan)
		return fail("the %s has slow scan %d, not %d", name, other->slow_scan,
			    frame->slow_scan);
	return 0;
}

int check_same_exposure(const struct frame *frame, const struct frame *other, const char *name)
{
	if (frame->exposure && other->exposure &&
	    fabs(other->exposure / frame->exposure - 1) > EXPOSURE_TOLERANCE)
		return fail("the %s was exposed for %g s, not %g s", name, other->exposure,
			    frame->exposure);
	return 0;
}

static int check_offset(const struct frame *frame, const struct frame *offset, const char *name)
{
	if (!offset->samples)
		return 0;
	if (frame->dark_subtracted || offset->dark_subtracted)
		return fail("a dark frame was subtracted already");
	if (offset->type == FRAME_FLAT)
		return fail("the %s is a flat frame", name);
	return check_same_readout(frame, offset, name);
}

int calibration_check(const struct calibration *calibration, const struct frame *frame)
{
	const struct frame *dark = &calibration->dark, *flat = &calibration->flat;

	if (check_offset(frame, dark, "dark frame") ||
	    check_offset(frame, &calibration->bias, "bias frame"))
		return -1;
	if (dark->samples && !calibration->bias.samples && dark->type != FRAME_BIAS &&
	    check_same_exposure(frame, dark, "dark frame"))
		return fail("%s; with --bias it can be scaled", failure());

	if (!flat->samples)
		return 0;
	if (frame->flat_divided || flat->flat_divided)
		return fail("a flat frame was applied already");
	if (flat->type == FRAME_DARK || flat->type == FRAME_BIAS)
		return fail("the flat frame is a dark or bias frame");
	return check_same_area(frame, flat, "flat frame");
}

/* A frame that does not state its black level is taken to share that of @frame. */
static double black_of(const struct frame *reference, const struct frame *frame)
{
	return reference->unknown & FACT_BLACK ?
	       ldexp(frame->black, reference->bits - frame->bits) : reference->black;
}

/*
 * Each site of the tile is divided by its own level in the middle of the flat.
 * So the colour of the flat's light drops out, and the mosaic keeps its balance.
 */
static int prepare_gains(struct calibration *calibration, const struct frame *frame)
{
	const struct frame *flat = &calibration->flat;
	double black = black_of(flat, frame);
	struct site_levels levels;

	if (flat_levels(flat, black, tile_is_mono(&frame->tile), &levels))
		return -1;
	calibration->gains = allocate(flat->width * flat->height * sizeof(float));
	if (!calibration->gains)
		return -1;

	for (int y = 0, i = 0; y < flat->height; y++) {
		for (int x = 0; x < flat->width; x++, i++) {
			float response = (frame_sample(flat, x, y) - black) /
					 levels.at[y % CCDCAP_TILE_ROWS][x % CCDCAP_TILE_COLUMNS];

			calibration->gains[i] = response < LEAST_RESPONSE ? 1 : 1 / response;
			if (response < LEAST_RESPONSE)
				calibration->defects[i] = DEFECT_BAD;
		}
	}
	return 0;
}

static int prepare(struct calibration *calibration, const struct frame *frame)
{
	calibration->defects = allocate(frame->width * frame->height);
	if (!calibration->defects)
		return -1;
	if (calibration->dark.samples)
		defects_find_in_dark(&calibration->dark, calibration->defects);
	if (calibration->flat.samples && prepare_gains(calibration, frame)) {
		free(calibration->defects);
		calibration->defects = NULL;
		return -1;
	}
	return 0;
}

/* How much of the dark frame's signal the frame has; the bias makes up the rest. */
static double dark_share(const struct calibration *calibration, const struct frame *frame)
{
	const struct frame *dark = &calibration->dark;

	if (!dark->samples)
		return 0;
	if (!calibration->bias.samples || !check_same_exposure(frame, dark, "dark frame"))
		return 1;
	return frame->exposure / dark->exposure;
}

static void correct(const struct calibration *calibration, struct frame *frame, uint8_t *defects)
{
	const struct frame *dark = &calibration->dark, *bias = &calibration->bias;
	double share = dark_share(calibration, frame), rest = bias->samples ? 1 - share : 0;
	double pedestal = (share ? share * black_of(dark, frame) : 0) +
			  (rest ? rest * black_of(bias, frame) : 0);
	int full_scale = frame_full_scale(frame);

	for (int y = 0, i = 0; y < frame->height; y++) {
		for (int x = 0; x < frame->width; x++, i++) {
			double value = frame_sample(frame, x, y);

			/* A clipped sample stays clipped, or highlights would turn grey. */
			if (value >= full_scale) {
				if (defects[i] == DEFECT_WARM)
					defects[i] = DEFECT_BAD;
				continue;
			}
			value += pedestal - (share ? share * frame_sample(dark, x, y) : 0) -
				 (rest ? rest * frame_sample(bias, x, y) : 0);
			if (calibration->gains)
				value += (value - frame->black) * (calibration->gains[i] - 1);
			frame_set_sample(frame, x, y, value < full_scale ? value : full_scale);
		}
	}
}

int calibration_apply(struct calibration *calibration, struct frame *frame)
{
	bool subtracts = calibration->dark.samples || calibration->bias.samples;
	size_t count = frame->width * frame->height;
	uint8_t *defects;

	if (!subtracts && !calibration->flat.samples && calibration->hot_pixels != HOT_ALL)
		return 0;
	if (frame->rgb)
		return fail_developed();
	if (calibration_check(calibration, frame))
		return -1;
	/* Without a frame to fit, frames of any size may come, and nothing is kept. */
	if (!calibration->defects && (subtracts || calibration->flat.samples) &&
	    prepare(calibration, frame))
		return -1;
	defects = allocate(count);
	if (!defects)
		return -1;
	if (calibration->defects)
		memcpy(defects, calibration->defects, count);

	if (calibration->dark.samples &&
	    fabs(frame->temperature - calibration->dark.temperature) > KELVIN_TOLERANCE)
		warning("The sensor was at %.1f C, but at %.1f C for the dark frame.",
			frame->temperature, calibration->dark.temperature);
	frame_even_fields(frame);
	correct(calibration, frame, defects);
	if (calibration->hot_pixels == HOT_ALL)
		defects_find_in_light(frame, defects);
	if (calibration->hot_pixels != HOT_KEEP)
		defects_fill(frame, defects);
	free(defects);

	frame->dark_subtracted |= subtracts;
	frame->flat_divided |= !!calibration->flat.samples;
	return 0;
}

void calibration_free(struct calibration *calibration)
{
	frame_free(&calibration->dark);
	frame_free(&calibration->bias);
	frame_free(&calibration->flat);
	free(calibration->gains);
	free(calibration->defects);
}
