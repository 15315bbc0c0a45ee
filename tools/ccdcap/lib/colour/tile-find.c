// SPDX-License-Identifier: GPL-2.0
/*
 * A row's contrast is how far its odd samples exceed its even ones. With y for
 * Ye - Cy and m for Mg - G, those of TILE_CMYG and TILE_CMYG_SUMS go as:
 *
 *	single rows		y	m	y	-m
 *	woven pair sums		y + m	y + m	y - m	y - m
 *	one field of them	y + m	y - m	y + m	y - m
 *
 * That pattern holds for any colour, so it tells the layout for certain. It
 * leaves the signs of y and m open, and only the scene's colours can tell those.
 */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "colour/metering.h"
#include "colour/tile-find.h"

#define ROWS			CCDCAP_TILE_ROWS
#define CELLS_ALONG		48
#define LEAST_STEP		8
#define LEAST_CELLS		25
/* Bright signals within this factor of each other come from full photosites. */
#define FLAT			0.96
#define LEAST_OF_BRIGHTEST	(1.0 / 30)

/* The next layout must fit this much worse. */
#define LAYOUT_LEAD		1.4
/* The next signs must be this much less likely, as a natural logarithm. */
#define SIGNS_LEAD		3

/* The part of a pair sum's light that the row of cyan and yellow gives */
#define CY_YE_SHARE		0.58
/* Less than this in y or m, or in the rows' balance, may be noise or fine detail. */
#define COLOUR_NOISE		0.03
#define BALANCE_NOISE		0.003

/* A small area: the mean signal of each site of the tile, and the largest sample */
struct cell {
	float at[ROWS][2];
	float peak;
};

struct cells {
	struct cell *cell;
	int count;
};

enum readout { SINGLE, WOVEN, ONE_FIELD };

/* The table above starts at row @top. */
static const struct layout {
	enum readout readout;
	int top;
} layouts[] = { { SINGLE, 0 }, { SINGLE, 1 }, { WOVEN, 0 }, { WOVEN, 1 }, { ONE_FIELD, 0 } };

/* What a layout makes of a cell. @y and @m are near the logarithms of Ye/Cy and Mg/G. */
struct reading {
	double y;
	double m;
	double misfit;
	/* Of single rows, the logarithm of (Cy + Ye) / (G + Mg) */
	double balance;
};

/* Weights that fall to the edges give all sites one centre, so slopes make no contrast. */
static struct cell read_cell(const struct frame *frame, int left, int top, int step)
{
	double scale = 2.0 * ROWS / pow(step, 4);
	struct cell cell = { 0 };

	for (int y = 0; y < 2 * step; y++) {
		for (int x = 0; x < 2 * step; x++) {
			float signal = frame_sample(frame, left + x, top + y) - frame->black;

			cell.at[y % ROWS][x % 2] += scale * (step - abs(y - step)) *
						    (step - abs(x - step)) * signal;
			cell.peak = signal > cell.peak ? signal : cell.peak;
		}
	}
	return cell;
}

static void find_extremes(const struct cell *cell, double *weakest, double *strongest)
{
	*weakest = INFINITY;
	*strongest = 0;
	for (int i = 0; i < 2 * ROWS; i++) {
		*weakest = fmin(*weakest, cell->at[i / 2][i % 2]);
		*strongest = fmax(*strongest, cell->at[i / 2][i % 2]);
	}
}

/* Keeps the cells that are neither dark nor touched by saturation. */
static void keep_sound_cells(struct cells *cells, double ceiling)
{
	double weakest, strongest, top = 0;
	int kept = 0;

	for (int i = 0; i < cells->count; i++) {
		find_extremes(&cells->cell[i], &weakest, &strongest);
		top = fmax(top, strongest);
	}
	for (int i = 0; i < cells->count; i++) {
		find_extremes(&cells->cell[i], &weakest, &strongest);
		if (weakest > FLAT * strongest && weakest > WELL_SPREAD * top)
			ceiling = fmin(ceiling, weakest);
	}
	for (int i = 0; i < cells->count; i++) {
		find_extremes(&cells->cell[i], &weakest, &strongest);
		if (weakest > LEAST_OF_BRIGHTEST * top && cells->cell[i].peak < FLAT * ceiling)
			cells->cell[kept++] = cells->cell[i];
	}
	cells->count = kept;
}

static int read_cells(const struct frame *frame, struct cells *cells)
{
	int step = sqrt(frame->width * frame->height) / CELLS_ALONG / ROWS + 0.75, across, down;

	step = clamp_int(step * ROWS, LEAST_STEP, FRAME_MAX_SIDE);
	across = frame->width / step - 1;
	down = frame->height / step - 1;
	if (across < 1 || across * down < LEAST_CELLS)
		return fail("the frame is too small");

	cells->count = across * down;
	cells->cell = allocate(cells->count * sizeof(*cells->cell));
	if (!cells->cell)
		return -1;
	for (int i = 0; i < cells->count; i++)
		cells->cell[i] = read_cell(frame, i % across * step, i / across * step, step);
	keep_sound_cells(cells, frame_full_scale(frame) - frame->black);
	return 0;
}

static struct reading read_as(const struct layout *layout, const struct cell *cell)
{
	double level[ROWS], c[ROWS], first, second, misfit;

	for (int y = 0; y < ROWS; y++) {
		const float *row = cell->at[(y + layout->top) % ROWS];

		level[y] = row[0] + row[1];
		c[y] = (row[1] - row[0]) / level[y];
	}
	if (layout->readout == SINGLE)
		return (struct reading){
			c[0] + c[2], c[1] - c[3], hypot(c[0] - c[2], c[1] + c[3]),
			log((level[0] + level[2]) / (level[1] + level[3])),
		};

	if (layout->readout == WOVEN) {
		first = (c[0] + c[1]) / 2;
		second = (c[2] + c[3]) / 2;
		misfit = hypot(c[0] - c[1], c[2] - c[3]);
	} else {
		first = (c[0] + c[2]) / 2;
		second = (c[1] + c[3]) / 2;
		misfit = hypot(c[0] - c[2], c[1] - c[3]);
	}
	return (struct reading){
		(first + second) / CY_YE_SHARE, (first - second) / (1 - CY_YE_SHARE), misfit, 0,
	};
}

/* NULL if none stands out */
static const struct layout *find_layout(const struct cells *cells)
{
	double misfit[ARRAY_SIZE(layouts)] = { 0 };
	double contrast = 0;
	size_t best = 0;

	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++) {
		for (int j = 0; j < cells->count; j++)
			misfit[i] += read_as(&layouts[i], &cells->cell[j]).misfit;
		if (misfit[i] < misfit[best])
			best = i;
	}
	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++)
		if (i != best && misfit[i] <= LAYOUT_LEAD * misfit[best])
			return NULL;

	/* Fine detail in a mono frame may suit one layout too, but only faintly. */
	for (int j = 0; j < cells->count; j++) {
		const struct reading r = read_as(&layouts[best], &cells->cell[j]);

		contrast += hypot(r.y, r.m) / cells->count;
	}
	return contrast > COLOUR_NOISE ? &layouts[best] : NULL;
}

/* Both repeat after two rows, but Bayer has an equal diagonal and a field has equal rows. */
static bool is_bayer(const struct cells *cells)
{
	double rows = 0, falling = 0, rising = 0;

	for (int i = 0; i < cells->count; i++) {
		const struct cell *cell = &cells->cell[i];
		double upper[2], lower[2];

		for (int x = 0; x < 2; x++) {
			upper[x] = cell->at[0][x] + cell->at[2][x];
			lower[x] = cell->at[1][x] + cell->at[3][x];
		}
		rows += fabs(upper[0] + upper[1] - lower[0] - lower[1]) / 2;
		falling += fabs(upper[0] - lower[1]);
		rising += fabs(upper[1] - lower[0]);
	}
	return fmin(falling, rising) <= rows;
}

/* The mean of y and m, and their spread about it */
static void find_centre(const struct layout *layout, const struct cells *cells,
			struct reading *mean, struct reading *spread)
{
	struct reading squares = { 0 };

	*mean = (struct reading){ 0 };
	for (int i = 0; i < cells->count; i++) {
		const struct reading r = read_as(layout, &cells->cell[i]);

		mean->y += r.y / cells->count;
		mean->m += r.m / cells->count;
		squares.y += r.y * r.y / cells->count;
		squares.m += r.m * r.m / cells->count;
	}
	spread->y = sqrt(squares.y - mean->y * mean->y + COLOUR_NOISE * COLOUR_NOISE);
	spread->m = sqrt(squares.m - mean->m * mean->m + COLOUR_NOISE * COLOUR_NOISE);
}

/*
 * The logarithm of how likely the cells are with these signs, up to a constant.
 * The weights are round figures that suit everyday photographs.
 */
static double weigh_signs(const struct layout *layout, const struct cells *cells, int y_sign,
			  int m_sign)
{
	double ym = 0, ymm = 0, yym = 0, excess = 0, excess_squared = 0, weight;
	struct reading mean, spread;

	find_centre(layout, cells, &mean, &spread);
	for (int i = 0; i < cells->count; i++) {
		const struct reading r = read_as(layout, &cells->cell[i]);
		double y = y_sign * (r.y - mean.y) / spread.y;
		double m = m_sign * (r.m - mean.m) / spread.m;
		/* Four filters see three colours: 0.42 Cy + 0.3 Ye goes as 0.8 G + 0.31 Mg. */
		double rest = r.balance - 0.083 * y_sign * r.y + 0.22 * m_sign * r.m;

		ym += y * m / cells->count;
		ymm += y * m * m / cells->count;
		yym += y * y * m / cells->count;
		excess += rest / cells->count;
		excess_squared += rest * rest / cells->count;
	}

	/* Most lights and things are warm, and both warmth and infrared add to magenta. */
	weight = 7 * y_sign * mean.y + 6 * m_sign * mean.m;
	/* Colours fill a triangle: m is high at the blue and red corners, and low at green. */
	weight += 4 * tanh(ymm) + 2.5 * tanh(yym) - 1.5 * ym;
	if (layout->readout == SINGLE)
		weight -= 1.8 * log(excess_squared - excess * excess +
				    BALANCE_NOISE * BALANCE_NOISE);
	return weight;
}

struct candidate {
	struct tile tile;
	double weight;
};

/* The next column changes both signs, and the next row but one that of m alone. */
static struct candidate make_candidate(const struct layout *layout, const struct cells *cells,
				       int left, int top)
{
	int y_sign = left ? -1 : 1, m_sign = top ? -y_sign : y_sign;
	struct tile tile;

	tile_parse(layout->readout == SINGLE ? TILE_CMYG : TILE_CMYG_SUMS, &tile);
	tile = tile_shifted(&tile, left, top - layout->top);
	return (struct candidate){
		layout->readout == ONE_FIELD ? tile_of_field(&tile, 0) : tile,
		weigh_signs(layout, cells, y_sign, m_sign),
	};
}

static int compare_candidates(const void *a, const void *b)
{
	const struct candidate *first = a, *second = b;

	return (first->weight < second->weight) - (first->weight > second->weight);
}

static int choose_tile(const struct cells *cells, struct tile *tile)
{
	const struct layout *layout = cells->count >= LEAST_CELLS ? find_layout(cells) : NULL;
	struct candidate candidates[4];
	char text[TILE_TEXT_SIZE];

	if (!layout)
		return fail("no mosaic shows: it is mono, or too grey, dark, noisy or saturated");
	if (layout->readout == ONE_FIELD && is_bayer(cells))
		return fail("it looks like Bayer, not CMYG, so try RGGB, GRBG, GBRG or BGGR");

	for (size_t i = 0; i < ARRAY_SIZE(candidates); i++)
		candidates[i] = make_candidate(layout, cells, i % 2, i / 2 * 2);
	qsort(candidates, ARRAY_SIZE(candidates), sizeof(*candidates), compare_candidates);
	*tile = candidates[0].tile;
	if (candidates[0].weight - candidates[1].weight >= SIGNS_LEAD)
		return 0;

	fail("its colours suit several, so see which looks right, the likeliest first:");
	for (size_t i = 0; i < ARRAY_SIZE(candidates); i++) {
		tile_format(&candidates[i].tile, text);
		fail("%s%s --tile %s", failure(), i ? " or" : "", text);
	}
	return -1;
}

int tile_find(const struct frame *frame, struct tile *tile)
{
	struct cells cells = { 0 };
	int error;

	if (frame->rgb)
		return fail("it is in colour already, so it has no tile");
	error = read_cells(frame, &cells);
	if (!error)
		error = choose_tile(&cells, tile);
	free(cells.cell);
	return error ? fail("cannot find the tile: %s", failure()) : 0;
}
