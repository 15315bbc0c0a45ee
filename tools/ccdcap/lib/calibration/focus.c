// SPDX-License-Identifier: GPL-2.0
/*
 * Stars are sought in cells of 4x4 samples, the brightest first. Around each, a
 * radial profile widens until it holds the whole star, which out of focus may
 * be a disc or a ring.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "calibration/focus.h"
#include "calibration/statistics.h"

#define CELL			4
#define SKY_CELLS		1024
/* In median deviations of the cells from the sky; for normal noise, 12 sigma */
#define STAR_DEVIATIONS		18
#define MAX_STARS		12

/* Distances are in widths of a sample. */
#define FIRST_REACH		12
#define MAX_REACH		72
#define BINS_PER_SAMPLE		4
#define SKY_POINTS		256
#define MAX_ROUNDS		10
#define CENTRED			0.1
/* The star ends where this part of its peak is left, and the aperture takes in its wings. */
#define EDGE_LEVEL		0.1
#define APERTURE(edge)		(3 * (edge) / 2 + 2)

#define SHARPNESS_POINTS	120000

struct field {
	const struct frame *frame;
	double ceiling;
	/* 1 in a mosaic, where it takes 2x2 samples to get the same filters everywhere */
	int spread;
	double aspect;
	float *cells;
	int columns;
	int rows;
	double sky;
};

/* The samples at one distance from the centre. @x and @y are moments of @flux. */
struct ring {
	double flux;
	double x;
	double y;
	int count;
	int most;
};

struct star {
	double x;
	double y;
	double peak;
	int reach;
	struct ring bins[MAX_REACH * BINS_PER_SAMPLE];
};

static float level_at(const struct field *field, int x, int y)
{
	const uint16_t *above = frame_row(field->frame, y);
	const uint16_t *below = frame_row(field->frame, y + field->spread);

	return (above[x] + above[x + field->spread] + below[x] + below[x + field->spread]) / 4.0f;
}

/* The mean without the brightest sample, so that a hot pixel is no star */
static float cell_level(const struct frame *frame, int column, int row)
{
	unsigned int sum = 0, most = 0;

	for (int y = 0; y < CELL; y++) {
		const uint16_t *samples = frame_row(frame, CELL * row + y);

		for (int x = CELL * column; x < CELL * (column + 1); x++) {
			sum += samples[x];
			most = samples[x] > most ? samples[x] : most;
		}
	}
	return (float)(sum - most) / (CELL * CELL - 1);
}

/* Returns the level above which a cell may be a star. */
static double read_cells(struct field *field)
{
	int count = field->columns * field->rows;
	float values[SKY_CELLS];

	for (int i = 0; i < count; i++)
		field->cells[i] = cell_level(field->frame, i % field->columns, i / field->columns);
	for (int i = 0; i < SKY_CELLS; i++)
		values[i] = field->cells[scattered(i, count)];
	field->sky = median(values, SKY_CELLS);
	for (int i = 0; i < SKY_CELLS; i++)
		values[i] = fabs(values[i] - field->sky);
	return field->sky +
	       STAR_DEVIATIONS * fmax(median(values, SKY_CELLS), frame_step(field->frame));
}

static int column_near(const struct field *field, double x)
{
	return clamp_int(lround(x), 0, field->frame->width - 1 - field->spread);
}

static int row_near(const struct field *field, double y)
{
	return clamp_int(lround(y), 0, field->frame->height - 1 - field->spread);
}

static double sky_around(const struct field *field, const struct star *star)
{
	float values[SKY_POINTS];

	for (int i = 0; i < SKY_POINTS; i++) {
		double angle = 2 * M_PI * i / SKY_POINTS, radius = star->reach + i % CELL;
		int x = column_near(field, star->x + radius * cos(angle));
		int y = row_near(field, star->y + radius * sin(angle) / field->aspect);

		values[i] = level_at(field, x, y);
	}
	return median(values, SKY_POINTS);
}

static void take_profile(const struct field *field, struct star *star, double sky)
{
	int left = column_near(field, star->x - star->reach);
	int right = column_near(field, star->x + star->reach);
	int top = row_near(field, star->y - star->reach / field->aspect);
	int bottom = row_near(field, star->y + star->reach / field->aspect);

	for (size_t i = 0; i < ARRAY_SIZE(star->bins); i++)
		star->bins[i] = (struct ring){ 0 };
	for (int y = top; y <= bottom; y++) {
		for (int x = left; x <= right; x++) {
			double across = x - star->x, down = (y - star->y) * field->aspect;
			int bin = BINS_PER_SAMPLE * sqrt(across * across + down * down);
			double flux = level_at(field, x, y) - sky;

			if (bin >= BINS_PER_SAMPLE * star->reach)
				continue;
			star->bins[bin].flux += flux;
			star->bins[bin].x += flux * x;
			star->bins[bin].y += flux * y;
			star->bins[bin].count++;
			star->bins[bin].most = fmax(star->bins[bin].most,
						    frame_sample(field->frame, x, y));
		}
	}
}

static struct ring ring_between(const struct star *star, int inner, int outer)
{
	struct ring sum = { 0 };

	for (int i = BINS_PER_SAMPLE * inner; i < BINS_PER_SAMPLE * outer; i++) {
		sum.flux += star->bins[i].flux;
		sum.x += star->bins[i].x;
		sum.y += star->bins[i].y;
		sum.count += star->bins[i].count;
		sum.most = fmax(sum.most, star->bins[i].most);
	}
	return sum;
}

/* Returns the star's radius. That is the reach if the star is wider. */
static int find_edge(const struct field *field, struct star *star)
{
	double sky = sky_around(field, star);
	int edge = star->reach;

	if (sky > (star->peak + field->sky) / 2)
		return edge;
	take_profile(field, star, sky);
	for (; edge > 1; edge--) {
		struct ring ring = ring_between(star, edge - 1, edge);

		if (ring.flux > EDGE_LEVEL * (star->peak - sky) * ring.count)
			break;
	}
	return edge;
}

/* The flux within @radius, to which a sample on that circle gives half of its own */
static double enclosed(const struct star *star, int aperture, double radius)
{
	double flux = 0;

	for (int i = 0; i < BINS_PER_SAMPLE * aperture; i++)
		flux += star->bins[i].flux *
			clamp_double(radius - (i + 0.5) / BINS_PER_SAMPLE + 0.5, 0, 1);
	return flux;
}

static double half_flux_radius(const struct star *star, int aperture, double flux)
{
	double low = 0, high = aperture;

	while (high - low > 0.001) {
		double middle = (low + high) / 2;

		if (enclosed(star, aperture, middle) < flux / 2)
			low = middle;
		else
			high = middle;
	}
	return low;
}

static bool is_within_frame(const struct field *field, const struct star *star, int edge)
{
	double rows = edge / field->aspect;

	return star->x >= edge && star->x + edge < field->frame->width &&
	       star->y >= rows && star->y + rows < field->frame->height;
}

/* False if it is too wide for a star, or cut off by the frame's edge */
static bool measure_star(const struct field *field, struct star *star, struct focus *focus)
{
	double black = field->frame->black;

	for (int round = 0; round < MAX_ROUNDS; round++) {
		int edge = find_edge(field, star), aperture = APERTURE(edge);
		struct ring all;
		double moved;

		if (aperture > star->reach) {
			if (star->reach == MAX_REACH)
				return false;
			star->reach = clamp_int(2 * star->reach, 0, MAX_REACH);
			continue;
		}
		all = ring_between(star, 0, aperture);
		if (all.flux <= 0)
			return false;
		moved = hypot(all.x / all.flux - star->x, all.y / all.flux - star->y);
		if (moved > aperture)
			return false;
		star->x = all.x / all.flux;
		star->y = all.y / all.flux;
		/* At the rim of the aperture, noise may keep the centre from settling. */
		if (moved > CENTRED && round + 1 < MAX_ROUNDS)
			continue;

		*focus = (struct focus){
			.star = true,
			.value = 2 * half_flux_radius(star, aperture, all.flux) *
				 (field->frame->binning_x ?: 1),
			.x = star->x + (1 + field->spread) / 2.0,
			.y = star->y + (1 + field->spread) / 2.0,
			.peak = (all.most - black) / (floor(field->ceiling) - black),
		};
		return is_within_frame(field, star, edge);
	}
	return false;
}

static void erase_cells(struct field *field, const struct star *star)
{
	int left = column_near(field, star->x - star->reach) / CELL;
	int right = column_near(field, star->x + star->reach) / CELL;
	int top = row_near(field, star->y - star->reach / field->aspect) / CELL;
	int bottom = row_near(field, star->y + star->reach / field->aspect) / CELL;

	for (int row = top; row <= bottom && row < field->rows; row++)
		for (int column = left; column <= right && column < field->columns; column++)
			field->cells[row * field->columns + column] = 0;
}

/* The brightest star that is not clipped, or else the faintest of the clipped ones */
static void find_star(struct field *field, struct focus *focus)
{
	double least = read_cells(field);

	for (int tried = 0; tried < MAX_STARS && (!focus->star || focus->peak >= 1); tried++) {
		struct focus found;
		struct star star;
		int best = 0;

		for (int i = 0; i < field->columns * field->rows; i++)
			if (field->cells[i] > field->cells[best])
				best = i;
		if (field->cells[best] < least)
			return;
		star = (struct star){
			.x = CELL * (best % field->columns) + (CELL - 1 - field->spread) / 2.0,
			.y = CELL * (best / field->columns) + (CELL - 1 - field->spread) / 2.0,
			.peak = field->cells[best],
			.reach = FIRST_REACH,
		};
		if (measure_star(field, &star, &found))
			*focus = found;
		erase_cells(field, &star);
	}
}

static double sharpness(const struct field *field)
{
	const struct frame *frame = field->frame;
	int step = 2 * ceil(sqrt((double)frame->width * frame->height / SHARPNESS_POINTS) / 2);
	double signal = 0, squares = 0, count = 0;

	for (int y = 0; y + 3 < frame->height; y += step) {
		for (int x = 0; x + 3 < frame->width; x += step) {
			float level = level_at(field, x, y);
			float across = level_at(field, x + 2, y) - level;
			float down = level_at(field, x, y + 2) - level;

			signal += level - frame->black;
			squares += across * across + down * down;
			count++;
		}
	}
	/* A frame with less signal than one code has nothing to be sharp. */
	return signal > count * frame_step(frame) ? 100 * sqrt(squares * count) / signal : NAN;
}

int focus_measure(const struct frame *frame, double ceiling, struct focus *focus)
{
	struct field field = {
		.frame = frame, .ceiling = ceiling, .spread = !tile_is_mono(&frame->tile),
		.aspect = (double)frame->aspect_y / frame->aspect_x,
		.columns = frame->width / CELL, .rows = frame->height / CELL,
	};

	*focus = (struct focus){ .value = NAN };
	if (!field.columns || !field.rows)
		return 0;
	field.cells = allocate(field.columns * field.rows * sizeof(*field.cells));
	if (!field.cells)
		return -1;
	find_star(&field, focus);
	free(field.cells);
	if (!focus->star)
		focus->value = sharpness(&field);
	return 0;
}
