// SPDX-License-Identifier: GPL-2.0
/*
 * Only a median tells the outliers when a pixel has several, and that needs all
 * of the pixel's values at once. So the series goes into a scratch file as floats
 * on one scale, and comes back a band of pixels at a time.
 */
#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "calibration/master.h"
#include "calibration/matching.h"
#include "calibration/statistics.h"

/* In standard deviations */
#define OUTLIER_DISTANCE	4
#define LEAST_FOR_REJECTION	3
#define SIGMA_PER_DEVIATION	1.4826
#define BAND_VALUES		(256 << 10)
#define LEAST_BAND		256
/* Flats whose levels differ by more than this part differ in shape too, if they keep a bias. */
#define LEVEL_TOLERANCE		0.1

/**
 * struct combiner - a master in the making
 * @series: its frames
 * @master: the first of them, until it becomes the result
 * @levels: the first flat's, in counts
 * @mean_gains: the mean of what each site was multiplied by
 * @uneven: a flat's level was far from the first one's
 * @temperatures: their sum
 */
struct combiner {
	const struct series *series;
	struct frame *master;
	struct site_levels levels;
	struct site_levels mean_gains;
	bool uneven;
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
	warn_of_row_order(frame, first, name);
	return first->type == FRAME_FLAT || first->type == FRAME_BIAS ? 0 :
	       check_same_exposure(frame, first, name);
}

/* What each site's signal is multiplied by. Twilight fades and changes colour. */
static int find_gains(struct combiner *c, const struct frame *frame, double black,
		      struct site_levels *gains)
{
	bool flat = c->master->type == FRAME_FLAT;
	bool mono = tile_is_mono(&frame->tile) && !(frame->unknown & FACT_TILE);

	if (flat && flat_levels(frame, frame_from_counts(frame, black), mono, gains))
		return -1;
	for (int y = 0; y < CCDCAP_TILE_ROWS; y++) {
		for (int x = 0; x < CCDCAP_TILE_COLUMNS; x++) {
			float level = flat ? ldexpf(gains->at[y][x], frame->stored.halvings) : 1;

			if (frame == c->master)
				c->levels.at[y][x] = level;
			gains->at[y][x] = c->levels.at[y][x] / level;
			c->mean_gains.at[y][x] += gains->at[y][x] / c->series->count;
			c->uneven |= fabsf(gains->at[y][x] - 1) > LEVEL_TOLERANCE;
		}
	}
	return 0;
}

/* Writes the frame's samples as they would be in the master. */
static int write_frame(struct combiner *c, const struct frame *frame)
{
	const struct frame *master = c->master;
	double master_black = frame_to_counts(master, master->black), black = master_black;
	struct site_levels gains;
	float row[FRAME_MAX_SIDE];

	if (frame_knows_black(frame) && frame_knows_black(master))
		black = frame_to_counts(frame, frame->black);
	if (find_gains(c, frame, black, &gains))
		return -1;

	for (int y = 0; y < frame->height; y++) {
		const float *row_gains = gains.at[y % CCDCAP_TILE_ROWS];

		frame_precise_row(frame, y, row);
		for (int x = 0; x < frame->width; x++) {
			double count = frame_to_counts(frame, row[x]);

			/* A clipped pixel stays so, which is how calibration will know it. */
			if (!frame_is_clipped(frame, row[x]))
				count = master_black +
					(count - black) * row_gains[x % CCDCAP_TILE_COLUMNS];
			row[x] = frame_from_counts(master, count);
		}
		if (fwrite(row, frame->width * sizeof(*row), 1, c->series->scratch) != 1)
			return fail_errno("the scratch file");
	}
	return fflush(c->series->scratch) ? fail_errno("the scratch file") : 0;
}

static int add_frame(struct combiner *c, int index)
{
	struct frame other = FRAME_INIT, *frame = index ? &other : c->master;
	int error;

	if (fail_if_interrupted() || c->series->load(c->series, index, frame))
		return -1;
	frame_even_fields(frame);
	error = check_member(frame, c->master) ?: write_frame(c, frame);
	c->temperatures += frame->temperature;
	if (frame->set_point != c->master->set_point)
		c->master->set_point = NAN;
	frame_free(&other);
	return error ? fail("%s: %s", c->series->names[index], failure()) : 0;
}

static int read_values(const struct combiner *c, int index, int pixel, int count, float *values)
{
	off_t pixels = c->master->width * c->master->height;
	ssize_t size = count * sizeof(*values);

	if (pread(fileno(c->series->scratch), values, size,
		  (index * pixels + pixel) * (off_t)sizeof(*values)) != size)
		return fail_errno("the scratch file");
	return 0;
}

/* A few values say little about one pixel's spread, so none is taken as below the usual. */
static int find_usual_deviation(const struct combiner *c, float *usual)
{
	float differences[SCATTERED_SAMPLES];
	int count = c->series->count;

	*usual = INFINITY;
	if (count < LEAST_FOR_REJECTION)
		return 0;
	for (int i = 0; i < SCATTERED_SAMPLES; i++) {
		int pixel = scattered(i, c->master->width * c->master->height);
		int other = (i + 1 + i / count % (count - 1)) % count;
		float pair[2];

		if (read_values(c, i % count, pixel, 1, &pair[0]) ||
		    read_values(c, other, pixel, 1, &pair[1]))
			return -1;
		differences[i] = fabsf(pair[0] - pair[1]);
	}
	*usual = fmaxf(median(differences, SCATTERED_SAMPLES) / MEDIAN_DIFFERENCE,
		       ldexpf(frame_step(c->master), -1 - c->master->stored.halvings));
	return 0;
}

/* The mean of the values within @reach of @centre, and how many they are */
static double mean_within(const float *values, int count, float centre, float reach, int *kept)
{
	double sum = 0;

	*kept = 0;
	for (int i = 0; i < count; i++) {
		if (fabsf(values[i] - centre) <= reach) {
			sum += values[i];
			++*kept;
		}
	}
	return *kept ? sum / *kept : centre;
}

/* @values have room for twice @count. */
static double mean_without_outliers(float *values, int count, float usual)
{
	float centre = median(values, count), *deviations = values + count, own;
	int kept;
	double mean = mean_within(values, count, centre, OUTLIER_DISTANCE * usual, &kept);

	if (kept == count)
		return mean;
	for (int i = 0; i < count; i++)
		deviations[i] = fabsf(values[i] - centre);
	own = SIGMA_PER_DEVIATION * median(deviations, count);
	return mean_within(values, count, centre, OUTLIER_DISTANCE * fmaxf(own, usual), &kept);
}

static void set_mean(const struct combiner *c, int pixel, double mean)
{
	struct frame *master = c->master;
	int x = pixel % master->width, y = pixel / master->width;

	/* The gains scaled a bias of unknown level too. This leaves the master with one of it. */
	if (master->type == FRAME_FLAT && !frame_knows_black(master) &&
	    !frame_is_clipped(master, mean))
		mean = master->black + (mean - master->black) /
		       c->mean_gains.at[y % CCDCAP_TILE_ROWS][x % CCDCAP_TILE_COLUMNS];
	frame_set_sample(master, x, y, mean);
}

static int take_means(const struct combiner *c)
{
	int count = c->series->count, pixels = c->master->width * c->master->height;
	int band = clamp_int(BAND_VALUES / count, LEAST_BAND, BAND_VALUES), error;
	float *bands = allocate((size_t)(band + 2) * count * sizeof(*bands)), *values, usual;

	if (!bands)
		return -1;
	values = bands + (size_t)band * count;
	error = find_usual_deviation(c, &usual) ?: frame_make_precise(c->master);
	for (int first = 0; first < pixels && !error; first += band) {
		int length = clamp_int(pixels - first, 1, band);

		error = fail_if_interrupted();
		for (int index = 0; index < count && !error; index++)
			error = read_values(c, index, first, length, bands + index * band);
		for (int i = 0; i < length && !error; i++) {
			for (int index = 0; index < count; index++)
				values[index] = bands[index * band + i];
			set_mean(c, first + i, mean_without_outliers(values, count, usual));
		}
	}
	free(bands);
	return error;
}

int master_combine(const struct series *series, struct frame *master)
{
	struct combiner c = { .series = series, .master = master };
	int error = 0;

	*master = FRAME_INIT;
	for (int i = 0; i < series->count && !error; i++)
		error = add_frame(&c, i);
	if (error || take_means(&c)) {
		frame_free(master);
		return -1;
	}
	if (c.uneven && !frame_knows_black(master))
		warning("The flats differ in level and do not state their black: %s",
			"--bias or --black makes a better master.");
	master->temperature = c.temperatures / series->count;
	master->combined = series->count;
	return 0;
}
