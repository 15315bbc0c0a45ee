// SPDX-License-Identifier: GPL-2.0
/*
 * The frame is reduced to cells, and cells of one colour are joined into
 * regions. Any three regions of like size may be three corner patches; they
 * say where the other patches lie, and the colours there say whether it is so.
 */
#include <stdlib.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "colour/chart.h"
#include "colour/patch.h"

#define CELLS_ACROSS		160
#define CELLS_DOWN		120
#define LEAST_CELL_SIDE		CCDCAP_TILE_ROWS
#define NO_REGION		(-1)
#define SMALL_REGION		(-2)

/* A cell joins a region if each signal is within this part of the region's, or this level. */
#define SAME_COLOUR		0.06
#define SAME_LEVEL		0.001
#define LEAST_REGION_CELLS	9
#define MAX_REGIONS		400

/* Perspective makes the patches differ in area, and they have gaps between them. */
#define AREA_RATIO		2.5
#define LEAST_FILL		0.25
#define MOST_FILL		1.3
/* The cosine of the chart's corner */
#define MOST_SKEW		0.5
/* The root of the signals differs by less than this from what a chart would give. */
#define MOST_MISMATCH		0.1
/* Each patch is read over this part of the distance to the next. */
#define WINDOW			0.4

struct point {
	double x, y;
};

struct region {
	struct point centre;
	int area;
};

/* Positions count cells. @expected is scaled so that each channel's mean is 1. */
struct search {
	int cell_width, cell_height, columns, rows;
	struct channels *cells;
	int *region_of;
	int *queue;
	struct region regions[MAX_REGIONS];
	int region_count;
	struct chart expected;
};

/* The first patch's centre, and the steps to the next in a row and in a column */
struct lattice {
	struct point origin, across, down;
};

static bool same_colour(const struct channels *cell, const struct channels *sum, int count)
{
	for (int i = 0; i < 4; i++) {
		double mean = sum->at[i / 2][i % 2] / count;

		if (fabs(cell->at[i / 2][i % 2] - mean) > SAME_COLOUR * fabs(mean) + SAME_LEVEL)
			return false;
	}
	return true;
}

static void add_signals(struct channels *sum, const struct channels *more)
{
	for (int i = 0; i < 4; i++)
		sum->at[i / 2][i % 2] += more->at[i / 2][i % 2];
}

static int cell_at(const struct search *s, struct point p)
{
	if (!(p.x >= 0 && p.x < s->columns && p.y >= 0 && p.y < s->rows))
		return -1;
	return (int)p.y * s->columns + (int)p.x;
}

static struct point centre_of(const struct search *s, int cell)
{
	return (struct point){ cell % s->columns + 0.5, cell / s->columns + 0.5 };
}

static void grow_region(struct search *s, int seed)
{
	static const struct point steps[] = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };
	struct channels sum = s->cells[seed];
	struct point total = { 0, 0 };
	int count = 1;

	s->queue[0] = seed;
	s->region_of[seed] = SMALL_REGION;
	for (int done = 0; done < count; done++) {
		struct point p = centre_of(s, s->queue[done]);

		total = (struct point){ total.x + p.x, total.y + p.y };
		for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
			int next = cell_at(s, (struct point){ p.x + steps[i].x, p.y + steps[i].y });

			if (next < 0 || s->region_of[next] != NO_REGION ||
			    !same_colour(&s->cells[next], &sum, count))
				continue;
			add_signals(&sum, &s->cells[next]);
			s->region_of[next] = SMALL_REGION;
			s->queue[count++] = next;
		}
	}

	if (count < LEAST_REGION_CELLS || s->region_count == MAX_REGIONS)
		return;
	for (int i = 0; i < count; i++)
		s->region_of[s->queue[i]] = s->region_count;
	s->regions[s->region_count++] =
		(struct region){ { total.x / count, total.y / count }, count };
}

/* Takes out the light's colour and level, and spaces the signals roughly as the eye does. */
static bool normalise(struct chart *chart)
{
	struct channels sum = { 0 };

	for (int patch = 0; patch < CHART_PATCHES; patch++)
		add_signals(&sum, &chart->patches[patch]);
	if (!(patch_weakest(&sum) > 0))
		return false;
	for (int i = 0; i < 4 * CHART_PATCHES; i++) {
		double *signal = &chart->patches[i / 4].at[i % 4 / 2][i % 2];

		*signal = sqrt(larger_of(*signal, 0) * CHART_PATCHES / sum.at[i % 4 / 2][i % 2]);
	}
	return true;
}

static void expect(struct search *s, const struct colours *colours)
{
	for (int i = 0; i < 4 * CHART_PATCHES; i++) {
		double rgb[3], weights[3];

		chart_reference(i / 4, rgb);
		colour_weights(colours, colour_reference_white(&colours->mosaic),
			       colours->mosaic.filters[i % 4 / 2][i % 2], weights);
		s->expected.patches[i / 4].at[i % 4 / 2][i % 2] =
			weights[0] * rgb[0] + weights[1] * rgb[1] + weights[2] * rgb[2];
	}
	normalise(&s->expected);
}

static struct point patch_centre(const struct lattice *lattice, int patch)
{
	int column = patch % CHART_COLUMNS, row = patch / CHART_COLUMNS;

	return (struct point){
		lattice->origin.x + column * lattice->across.x + row * lattice->down.x,
		lattice->origin.y + column * lattice->across.y + row * lattice->down.y,
	};
}

static double mismatch(const struct search *s, const struct lattice *lattice)
{
	struct chart seen;
	double sum = 0;

	for (int patch = 0; patch < CHART_PATCHES; patch++) {
		int cell = cell_at(s, patch_centre(lattice, patch));

		if (cell < 0)
			return INFINITY;
		seen.patches[patch] = s->cells[cell];
	}
	if (!normalise(&seen))
		return INFINITY;
	for (int i = 0; i < 4 * CHART_PATCHES; i++)
		sum += fabs(seen.patches[i / 4].at[i % 4 / 2][i % 2] -
			    s->expected.patches[i / 4].at[i % 4 / 2][i % 2]);
	return sum / (4 * CHART_PATCHES);
}

static bool alike(const struct region *a, const struct region *b)
{
	return a->area < AREA_RATIO * b->area && b->area < AREA_RATIO * a->area;
}

static struct point step_between(const struct region *from, const struct region *to, int steps)
{
	return (struct point){
		(to->centre.x - from->centre.x) / steps, (to->centre.y - from->centre.y) / steps,
	};
}

static double square_length(struct point p)
{
	return p.x * p.x + p.y * p.y;
}

static bool could_hold(const struct lattice *lattice, const struct region *patch)
{
	const struct point u = lattice->across, v = lattice->down;
	double room = fabs(u.x * v.y - u.y * v.x), dot = u.x * v.x + u.y * v.y;

	return patch->area > LEAST_FILL * room && patch->area < MOST_FILL * room &&
	       dot * dot < MOST_SKEW * MOST_SKEW * square_length(u) * square_length(v);
}

/* The black corner is not used, as it may merge with the chart's frame. */
static const struct region *find_lattice(const struct search *s, struct lattice *best)
{
	const struct region *end = s->regions + s->region_count, *found = NULL;
	double least = MOST_MISMATCH;

	for (const struct region *first = s->regions; first < end; first++) {
		for (const struct region *sixth = s->regions; sixth < end; sixth++) {
			for (const struct region *white = s->regions;
			     white < end && alike(first, sixth); white++) {
				const struct lattice lattice = {
					first->centre,
					step_between(first, sixth, CHART_COLUMNS - 1),
					step_between(first, white, CHART_ROWS - 1),
				};

				if (!alike(first, white) || !could_hold(&lattice, first) ||
				    mismatch(s, &lattice) >= least)
					continue;
				least = mismatch(s, &lattice);
				*best = lattice;
				found = first;
			}
		}
	}
	return found;
}

/* A patch's own region knows its centre better than a lattice without perspective does. */
static struct v4l2_rect window_of(const struct search *s, const struct lattice *lattice,
				  const struct region *typical, int patch)
{
	struct point centre = patch_centre(lattice, patch);
	int region = s->region_of[cell_at(s, centre)];
	double side = WINDOW * sqrt(fmin(square_length(lattice->across),
					 square_length(lattice->down)));
	int cells = clamp_int(side, 1, s->rows < s->columns ? s->rows : s->columns);

	if (region >= 0 && alike(&s->regions[region], typical))
		centre = s->regions[region].centre;
	return (struct v4l2_rect){
		clamp_int(lround(centre.x - cells / 2.0), 0, s->columns - cells) * s->cell_width,
		clamp_int(lround(centre.y - cells / 2.0), 0, s->rows - cells) * s->cell_height,
		cells * s->cell_width, cells * s->cell_height,
	};
}

static int read_chart(struct search *s, const struct frame *frame, const struct colours *colours,
		      struct chart *chart)
{
	const struct region *typical;
	struct lattice lattice;

	for (int i = 0; i < s->columns * s->rows; i++) {
		const struct v4l2_rect area = {
			i % s->columns * s->cell_width, i / s->columns * s->cell_height,
			s->cell_width, s->cell_height,
		};

		s->cells[i] = patch_read(frame, &colours->mosaic, area);
		s->region_of[i] = NO_REGION;
	}
	for (int i = 0; i < s->columns * s->rows; i++)
		if (s->region_of[i] == NO_REGION)
			grow_region(s, i);

	expect(s, colours);
	typical = find_lattice(s, &lattice);
	if (!typical)
		return fail("no 24-patch chart was found: %s",
			    "show all of it, large, evenly lit and not overexposed");
	for (int patch = 0; patch < CHART_PATCHES; patch++)
		chart->patches[patch] = patch_read(frame, &colours->mosaic,
						   window_of(s, &lattice, typical, patch));
	return 0;
}

static int cell_side(int length, int cells)
{
	return clamp_int(length / cells / LEAST_CELL_SIDE, 1, length) * LEAST_CELL_SIDE;
}

int chart_find(const struct frame *frame, const struct colours *colours, struct chart *chart)
{
	struct search s = {
		.cell_width = cell_side(frame->width, CELLS_ACROSS),
		.cell_height = cell_side(frame->height, CELLS_DOWN),
	};
	int error = -1;
	size_t room;

	s.columns = frame->width / s.cell_width;
	s.rows = frame->height / s.cell_height;
	room = s.columns * s.rows + 1;
	s.cells = allocate(room * sizeof(*s.cells));
	s.region_of = allocate(room * sizeof(*s.region_of));
	s.queue = allocate(room * sizeof(*s.queue));
	if (s.cells && s.region_of && s.queue)
		error = read_chart(&s, frame, colours, chart);
	free(s.cells);
	free(s.region_of);
	free(s.queue);
	return error;
}
