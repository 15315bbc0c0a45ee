// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "colour/patch.h"
#include "colour/spot-metering.h"

#define BACKGROUND_SAMPLES	100
#define CELL_WIDTH		8
/* A subject fills this many cells, which a hot pixel or a particle's track does not. */
#define LEAST_CELLS		4

/*
 * A background is empty if its levels differ by no more than noise explains,
 * and this part of the subject's level. A room beside its lamp is not empty.
 */
#define EMPTY_DETAIL		(1.0 / 128)
/* Noise has a spread of 2.7 times the median step between two of its samples. */
#define SPREAD_PER_STEP		4
/* The subject is twice as bright as the background, and well clear of its noise. */
#define LEAST_CONTRAST		2
#define LEAST_SPREADS		8
#define LEAST_LEVEL		(1.0 / 256)
/* Cells belong to the subject from this part of the way up to its peak. */
#define OUTLINE			0.25

/**
 * struct background - the levels of most of a frame
 * @top: nine tenths of the frame are darker
 * @spread: from there down to the darkest tenth
 * @detail: the part of @spread that is not noise
 */
struct background {
	double top;
	double spread;
	double detail;
};

/* A single bright sample raises only its own type of row. */
static double level_of(const struct channels *c)
{
	return -larger_of(-larger_of(c->at[0][0], c->at[0][1]),
			  -larger_of(c->at[1][0], c->at[1][1]));
}

static int compare_levels(const void *a, const void *b)
{
	const double *first = a, *second = b;

	return (*first > *second) - (*first < *second);
}

static struct background read_background(const struct channels *patches, int count)
{
	double levels[BACKGROUND_SAMPLES], steps[BACKGROUND_SAMPLES];
	struct background background;

	for (int i = 0; i < BACKGROUND_SAMPLES; i++) {
		const struct channels *patch = &patches[i * (count - 2) / (BACKGROUND_SAMPLES - 1)];

		levels[i] = level_of(patch);
		steps[i] = fabs(level_of(patch + 1) - levels[i]);
	}
	qsort(levels, BACKGROUND_SAMPLES, sizeof(*levels), compare_levels);
	qsort(steps, BACKGROUND_SAMPLES, sizeof(*steps), compare_levels);

	background.top = levels[BACKGROUND_SAMPLES * 9 / 10];
	background.spread = background.top - levels[BACKGROUND_SAMPLES / 10];
	background.detail = background.spread - SPREAD_PER_STEP * steps[BACKGROUND_SAMPLES / 2];
	return background;
}

static bool stands_out(const struct background *background, double peak)
{
	return background->detail <= EMPTY_DETAIL * peak &&
	       peak > LEAST_CONTRAST * background->top &&
	       peak > background->top + LEAST_SPREADS * background->spread + LEAST_LEVEL;
}

static int cell_count(const struct frame *frame)
{
	return frame->width / CELL_WIDTH * (frame->height / CCDCAP_TILE_ROWS);
}

static struct channels read_cell(const struct frame *frame, const struct mosaic *mosaic, int index)
{
	int across = frame->width / CELL_WIDTH;
	const struct v4l2_rect area = {
		index % across * CELL_WIDTH, index / across * CCDCAP_TILE_ROWS,
		CELL_WIDTH, CCDCAP_TILE_ROWS,
	};

	return patch_read(frame, mosaic, area);
}

/* The level that LEAST_CELLS cells reach */
static double find_peak(const struct frame *frame, const struct mosaic *mosaic)
{
	double brightest[LEAST_CELLS] = { 0 };

	for (int i = 0; i < cell_count(frame); i++) {
		const struct channels cell = read_cell(frame, mosaic, i);

		if (level_of(&cell) > brightest[0]) {
			brightest[0] = level_of(&cell);
			qsort(brightest, LEAST_CELLS, sizeof(*brightest), compare_levels);
		}
	}
	return brightest[0];
}

void spot_metering(const struct frame *frame, const struct mosaic *mosaic,
		   struct channels *patches, int count)
{
	const struct background background = read_background(patches, count);
	int kept = 0, seen = 0, step = 1;
	double peak, outline;

	/* Most scenes are settled here, without a look at every sample. */
	if (!stands_out(&background, 1))
		return;
	peak = find_peak(frame, mosaic);
	if (!stands_out(&background, peak))
		return;

	outline = background.top + OUTLINE * (peak - background.top);
	for (int i = 0; i < cell_count(frame); i++) {
		const struct channels cell = read_cell(frame, mosaic, i);

		if (level_of(&cell) < outline || seen++ % step)
			continue;
		/* With no room left, go on with every second cell. */
		if (kept == count) {
			for (kept = 0; kept < count / 2; kept++)
				patches[kept] = patches[2 * kept];
			step *= 2;
		}
		patches[kept++] = cell;
	}
	for (int i = count - 1; kept && i > 0; i--)
		patches[i] = patches[i * kept / count];
}
