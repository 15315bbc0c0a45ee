// SPDX-License-Identifier: GPL-2.0
/*
 * A median would need the whole series in memory. Instead, a first pass finds
 * each pixel's mean and spread without its highest and lowest values, and a
 * second one averages the values that lie near that mean.
 */
#include <stdlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "calibration/calibration.h"
#include "calibration/master.h"
#include "calibration/statistics.h"

/* In standard deviations */
#define OUTLIER_DISTANCE	4
#define SPREAD_SAMPLES		4096
#define LEAST_FOR_REJECTION	3

/* Values count from the first frame's, which keeps the sums small enough for floats. */
union pixel {
	struct {
		float sum, squares, lowest, highest;
	} all;
	struct {
		float sum, count, centre, reach;
	} near;
};

struct combiner {
	const struct series *series;
	/* The first frame, until it becomes the result */
	struct frame *master;
	struct site_levels levels;
	union pixel *pixels;
	double temperatures;
};

static int check_member(const struct frame *frame, const struct frame *first)
{
	static const char name[] = "first frame";

	if (frame->type && first->type && frame->type != first->type)
		return fail("it is a %s, and the first one a %s: check that, or give --type",
			    frame_type_name(frame->type), frame_type_name(first->type));
	if (frame->dark_subtracted != first->dark_subtracted)
		return fail("a dark frame was subtracted from only some of the series");
	if (check_same_readout(frame, first, name))
		return -1;
	return first->type == FRAME_FLAT || first->type == FRAME_BIAS ? 0 :
	       check_same_exposure(frame, first, name);
}

/* What each site's signal is multiplied by. Twilight fades and changes colour. */
static int find_gains(struct combiner *c, const struct frame *frame, struct site_levels *gains)
{
	bool flat = c->master->type == FRAME_FLAT;
	bool mono = tile_is_mono(&frame->tile) && !(frame->unknown & FACT_TILE);

	if (flat && flat_levels(frame, frame->black, mono, gains))
		return -1;
	if (flat && !c->levels.at[0][0])
		c->levels = *gains;
	for (int i = 0; i < CCDCAP_TILE_ROWS * CCDCAP_TILE_COLUMNS; i++)
		gains->at[i / 2][i % 2] = !flat ? 1 :
					  c->levels.at[i / 2][i % 2] / gains->at[i / 2][i % 2];
	return 0;
}

static void add_to_all(union pixel *pixel, float value)
{
	pixel->all.sum += value;
	pixel->all.squares += value * value;
	pixel->all.lowest = value < pixel->all.lowest ? value : pixel->all.lowest;
	pixel->all.highest = value > pixel->all.highest ? value : pixel->all.highest;
}

static void add_if_near(union pixel *pixel, float value)
{
	if (fabsf(value - pixel->near.centre) <= pixel->near.reach) {
		pixel->near.sum += value;
		pixel->near.count++;
	}
}

static int add_frame(struct combiner *c, const struct frame *frame,
		     void (*add)(union pixel *pixel, float value))
{
	int full_scale = frame_full_scale(frame);
	union pixel *pixel = c->pixels;
	struct site_levels gains;

	if (check_member(frame, c->master) || find_gains(c, frame, &gains))
		return -1;
	for (int y = 0; y < frame->height; y++) {
		for (int x = 0; x < frame->width; x++) {
			float value = frame_sample(frame, x, y);

			/* A clipped pixel stays so, which is how calibration will know it. */
			if (value < full_scale)
				value = c->master->black + (value - frame->black) *
					gains.at[y % CCDCAP_TILE_ROWS][x % CCDCAP_TILE_COLUMNS];
			add(pixel++, value - frame_sample(c->master, x, y));
		}
	}
	c->temperatures += frame->temperature;
	if (frame->set_point != c->master->set_point)
		c->master->set_point = NAN;
	return 0;
}

static int add_series(struct combiner *c, void (*add)(union pixel *pixel, float value))
{
	c->temperatures = 0;
	for (int i = 0; i < c->series->count; i++) {
		struct frame frame;
		int error;

		if (fail_if_interrupted() || c->series->load(c->series, i, &frame))
			return -1;
		frame_even_fields(&frame);
		error = add_frame(c, &frame, add);
		frame_free(&frame);
		if (error)
			return fail("%s: %s", c->series->names[i], failure());
	}
	return 0;
}

static float deviation(double sum, double squares, int count)
{
	return count < 2 ? 0 : sqrt(fmax(squares - sum * sum / count, 0) / (count - 1));
}

/* A few values say little about one pixel's spread, so none is taken as below the usual. */
static float usual_deviation(const struct combiner *c, int pixels)
{
	float deviations[SPREAD_SAMPLES];

	for (int i = 0; i < SPREAD_SAMPLES; i++) {
		const union pixel *pixel = &c->pixels[scattered(i, pixels)];

		deviations[i] = deviation(pixel->all.sum, pixel->all.squares, c->series->count);
	}
	return fmaxf(median(deviations, SPREAD_SAMPLES), frame_step(c->master) / 2.0);
}

static void set_limits(struct combiner *c, int pixels)
{
	float usual = usual_deviation(c, pixels);
	int kept = c->series->count - 2;

	for (union pixel *pixel = c->pixels; pixel < c->pixels + pixels; pixel++) {
		double low = pixel->all.lowest, high = pixel->all.highest;
		double sum = pixel->all.sum - low - high;
		double squares = pixel->all.squares - low * low - high * high;

		*pixel = (union pixel){ .near = { .reach = INFINITY } };
		if (c->series->count < LEAST_FOR_REJECTION)
			continue;
		pixel->near.centre = sum / kept;
		pixel->near.reach = OUTLIER_DISTANCE * fmaxf(deviation(sum, squares, kept), usual);
	}
}

static int take_means(const struct combiner *c)
{
	const union pixel *pixel = c->pixels;
	struct frame *master = c->master;

	if (frame_make_precise(master))
		return -1;
	for (int y = 0; y < master->height; y++) {
		for (int x = 0; x < master->width; x++, pixel++) {
			float mean = pixel->near.count ? pixel->near.sum / pixel->near.count :
							 pixel->near.centre;

			frame_set_sample(master, x, y, frame_sample(master, x, y) + mean);
		}
	}
	master->temperature = c->temperatures / c->series->count;
	master->combined = c->series->count;
	return 0;
}

int master_combine(const struct series *series, struct frame *master)
{
	struct combiner c = { .series = series, .master = master };
	int pixels, error;

	if (series->load(series, 0, master))
		return -1;
	frame_even_fields(master);
	pixels = master->width * master->height;
	c.pixels = allocate(pixels * sizeof(*c.pixels));
	error = c.pixels ? add_series(&c, add_to_all) : -1;
	if (!error) {
		set_limits(&c, pixels);
		error = add_series(&c, add_if_near) ?: take_means(&c);
	}
	free(c.pixels);
	if (error)
		frame_free(master);
	return error;
}
