// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "calibration/calibration.h"
#include "calibration/defects.h"
#include "calibration/matching.h"
#include "calibration/statistics.h"

/* Dark current then differs by a fifth. */
#define KELVIN_TOLERANCE	2.0
/* A pixel that gives less than this part of the middle's signal is dead. */
#define LEAST_RESPONSE		0.05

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

/* A frame's black level in counts, or @otherwise if it does not know it */
static double black_or(const struct frame *frame, double otherwise)
{
	return frame_knows_black(frame) ? frame_to_counts(frame, frame->black) : otherwise;
}

static double typical_count(const struct frame *frame)
{
	return frame_to_counts(frame, typical_sample(frame));
}

static double count_at(const struct frame *frame, int x, int y)
{
	return frame_to_counts(frame, frame_sample(frame, x, y));
}

/* The black level in counts that all frames share which do not know their own, or NAN */
static double shared_black(const struct calibration *calibration, const struct frame *frame)
{
	const struct frame *dark = &calibration->dark, *bias = &calibration->bias;
	const struct frame *flat = &calibration->flat;
	const struct frame *const raw_frames[] = { frame, dark, bias };

	for (size_t i = 0; i < ARRAY_SIZE(raw_frames); i++)
		if (raw_frames[i]->samples && frame_knows_black(raw_frames[i]))
			return black_or(raw_frames[i], 0);
	/* A flat with its black at 0 has had its bias taken away. */
	if (flat->samples && !flat->dark_subtracted && !frame->dark_subtracted &&
	    black_or(flat, 0) && !check_same_readout(frame, flat, "flat frame"))
		return black_or(flat, 0);
	if (bias->samples || dark->samples)
		return round(typical_count(bias->samples ? bias : dark));
	return NAN;
}

/* Finds the count that stands for no light in a flat that does not say so. */
static double guess_flat_black(const struct calibration *calibration, const struct frame *frame,
			       double shared, bool bias_fits)
{
	const struct frame *flat = &calibration->flat, *bias = &calibration->bias;
	bool foreign_master = flat->combined > 1 && !flat->made_from;
	double black = ldexp(isnan(shared) ? frame_to_counts(frame, frame->black) : shared,
			     flat->bits - frame->bits);

	if (bias_fits)
		black = black_or(bias, shared);
	else if (flat->black && !frame_knows_black(frame))
		black = frame_to_counts(flat, flat->black);

	if (foreign_master)
		warning("The flat frame's black level is missing and is taken as %g. %s", black,
			"If it has no bias, say so with 'ccdcap develop FLAT --black 0 -o NEW.fits'.");
	else if (!bias_fits && (!frame_knows_black(frame) || frame->dark_subtracted))
		warning("The flat frame's black level is missing and is taken as %g; %s", black,
			"'ccdcap master --bias' takes it away.");
	return black;
}

/* Gives the flat a black level, and takes the bias's pattern out of it if it is still there. */
static int settle_flat(struct calibration *calibration, const struct frame *frame, double shared)
{
	const struct frame *bias = &calibration->bias;
	struct frame *flat = &calibration->flat;
	bool bias_fits = bias->samples && !check_same_readout(flat, bias, "bias frame");
	double bias_black = black_or(bias, shared);

	if (flat->dark_subtracted || black_or(flat, NAN) == 0 ||
	    (!frame_knows_black(flat) && flat_is_normalised(flat))) {
		flat->black = frame_from_counts(flat, black_or(flat, 0));
		return 0;
	}
	if (!frame_knows_black(flat))
		flat->black = frame_from_counts(flat, guess_flat_black(calibration, frame, shared,
								       bias_fits));
	if (!bias_fits)
		return 0;

	if (frame_make_precise(flat))
		return -1;
	for (int y = 0; y < flat->height; y++) {
		for (int x = 0; x < flat->width; x++) {
			double count = count_at(flat, x, y) - (count_at(bias, x, y) - bias_black);

			if (!frame_is_clipped(flat, frame_sample(flat, x, y)))
				frame_set_sample(flat, x, y, frame_from_counts(flat, count));
		}
	}
	return 0;
}

/*
 * Each site of the tile is divided by its own level in the middle of the flat.
 * So the colour of the flat's light drops out, and the mosaic keeps its balance.
 */
static int prepare_gains(struct calibration *calibration, const struct frame *frame)
{
	const struct frame *flat = &calibration->flat;
	struct site_levels levels;

	if (flat_levels(flat, flat->black, tile_is_mono(&frame->tile), &levels))
		return -1;
	calibration->gains = allocate(flat->width * flat->height * sizeof(float));
	if (!calibration->gains)
		return -1;

	for (int y = 0, i = 0; y < flat->height; y++) {
		for (int x = 0; x < flat->width; x++, i++) {
			float response = (frame_sample(flat, x, y) - flat->black) /
					 levels.at[y % CCDCAP_TILE_ROWS][x % CCDCAP_TILE_COLUMNS];

			calibration->gains[i] = response < LEAST_RESPONSE ? 1 : 1 / response;
			if (response < LEAST_RESPONSE)
				calibration->defects[i] = DEFECT_BAD;
		}
	}
	return 0;
}

static void warn_of_low_level(const struct frame *offset, double shared, const char *name)
{
	if (offset->samples && !frame_knows_black(offset) && shared > 0 &&
	    typical_count(offset) < shared / 2)
		warning("The %s lies far below the black level of %g: %s", name, shared,
			"it has another scale or offset, or its bias was taken away.");
}

/* What holds for all the frames to come is done and said once. */
static int prepare(struct calibration *calibration, const struct frame *frame, double shared)
{
	const struct frame *dark = &calibration->dark, *bias = &calibration->bias;

	warn_of_row_order(frame, dark, "dark frame");
	warn_of_row_order(frame, bias, "bias frame");
	warn_of_row_order(frame, &calibration->flat, "flat frame");
	warn_of_low_level(dark, shared, "dark frame");
	warn_of_low_level(bias, shared, "bias frame");

	calibration->defects = allocate(frame->width * frame->height);
	if (!calibration->defects)
		return -1;
	if (dark->samples)
		defects_find_in_dark(dark, calibration->defects);
	if (calibration->flat.samples &&
	    (settle_flat(calibration, frame, shared) || prepare_gains(calibration, frame))) {
		/* The flat may have changed, so no other frame may start over with it. */
		copy_text(calibration->refusal, sizeof(calibration->refusal), failure());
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

/*
 * A frame that did not know its black level has it at 0 counts from now on, as
 * other programs do. Its samples are lifted, to keep the noise below that.
 */
static void settle_black(struct frame *frame, double shared)
{
	double black = fmax(frame_to_counts(frame, frame->black), 0);
	double most = ldexp(frame_full_scale(frame) / 2, frame->stored.halvings);

	frame->stored.lift = black ? 0 : clamp_double(fabs(round(shared)), 0, most);
	frame->black = frame_from_counts(frame, black);
	frame->black_guessed = 0;
	frame->unknown &= ~FACT_BLACK;
}

/* All of it is done in counts, whatever the scale of each frame's samples. */
static void correct(const struct calibration *calibration, struct frame *frame, double shared,
		    uint8_t *defects)
{
	const struct frame *dark = &calibration->dark, *bias = &calibration->bias, raw = *frame;
	double share = dark_share(calibration, frame), rest = bias->samples ? 1 - share : 0;
	double dark_black = black_or(dark, shared), bias_black = black_or(bias, shared);
	double old_black = isnan(shared) ? frame_to_counts(frame, frame->black) : shared, new_black;

	if (!frame_knows_black(frame) && !isnan(shared))
		settle_black(frame, shared);
	new_black = frame_to_counts(frame, frame->black);

	for (int y = 0, i = 0; y < frame->height; y++) {
		for (int x = 0; x < frame->width; x++, i++) {
			double count = count_at(&raw, x, y), signal = count - old_black;

			if (share)
				signal -= share * (count_at(dark, x, y) - dark_black);
			if (rest)
				signal -= rest * (count_at(bias, x, y) - bias_black);
			if (calibration->gains)
				signal *= calibration->gains[i];

			/* A clipped sample stays clipped, or highlights would turn grey. */
			if (!frame_is_clipped(&raw, frame_sample(&raw, x, y))) {
				count = new_black + signal;
			} else {
				count = fmax(count, frame_full_scale(frame));
				defects[i] = defects[i] ? DEFECT_BAD : DEFECT_NONE;
			}
			frame_set_sample(frame, x, y, frame_from_counts(frame, count));
		}
	}
}

/* Goes back to whole numbers, unless that would cut off what lies below 0. */
static void round_samples(struct frame *frame)
{
	int full_scale = frame_full_scale(frame);
	uint16_t *words;

	for (int i = 0; i < frame->width * frame->height; i++)
		if (frame->precise[i] < -0.5)
			return;
	for (int y = 0; y < frame->height; y++) {
		words = frame_row(frame, y);
		for (int x = 0; x < frame->width; x++)
			words[x] = clamp_int(words[x], 0, full_scale);
	}
	frame_drop_precise(frame);
}

static void warn_of_mismatch(const struct calibration *calibration, const struct frame *frame)
{
	const struct frame *dark = &calibration->dark;
	double deficit = frame->black - typical_sample(frame);

	if (dark->samples && fabs(frame->temperature - dark->temperature) > KELVIN_TOLERANCE)
		warning("The sensor was at %.1f C, but at %.1f C for the dark frame.",
			frame->temperature, dark->temperature);
	if (dark->samples && dark->type != FRAME_BIAS && !frame->exposure != !dark->exposure)
		warning("Only one of this and the dark frame states its exposure; %s",
			"they are taken as equal.");
	if (deficit > noise_of(frame))
		warning("Most of it now lies %.4g counts below black: %s",
			ldexp(deficit, frame->stored.halvings),
			"the dark or bias frame has another scale or offset, or saw light.");
}

int calibration_apply(struct calibration *calibration, struct frame *frame)
{
	bool subtracts = calibration->dark.samples || calibration->bias.samples;
	bool corrects = subtracts || calibration->flat.samples, was_whole = !frame->precise;
	size_t count = frame->width * frame->height;
	uint8_t *defects;
	double shared;

	if (!corrects && calibration->hot_pixels != HOT_ALL)
		return 0;
	if (frame->rgb)
		return fail_developed();
	if (calibration_check(calibration, frame))
		return -1;
	if (*calibration->refusal)
		return fail("%s", calibration->refusal);
	shared = shared_black(calibration, frame);
	/* Without a frame to fit, frames of any size may come, and nothing is kept. */
	if (corrects && !calibration->defects && prepare(calibration, frame, shared))
		return -1;
	defects = corrects && frame_make_precise(frame) ? NULL : allocate(count);
	if (!defects)
		return -1;

	frame_even_fields(frame);
	if (corrects) {
		memcpy(defects, calibration->defects, count);
		correct(calibration, frame, shared, defects);
	}
	if (calibration->hot_pixels == HOT_ALL)
		defects_find_in_light(frame, defects);
	if (calibration->hot_pixels != HOT_KEEP)
		defects_fill(frame, defects);
	free(defects);
	if (subtracts)
		warn_of_mismatch(calibration, frame);
	if (corrects && was_whole && !frame_needs_floats(frame))
		round_samples(frame);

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
