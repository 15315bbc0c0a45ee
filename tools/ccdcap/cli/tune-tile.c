// SPDX-License-Identifier: GPL-2.0
/*
 * Tells the colour tile's phase from an even white. Each row has two filters,
 * whose ratio is known roughly. Rows are never compared with each other, since
 * the two fields are not exposed at the same time.
 */
#include "base/memory.h"
#include "tune.h"

#define FILTER(name)		CCDCAP_FILTER_##name
#define MOST_PHASES		(CCDCAP_TILE_ROWS * CCDCAP_TILE_COLUMNS)
/* A smaller lead in misfit() is no reason to leave the driver's default. */
#define LEAST_LEAD		0.005

/*
 * The typical ratios are the middles of the datasheets' ranges, which are for a
 * lamp of 3200 K. The limits leave room for other lamps and for some infrared.
 */
static const struct ratio {
	uint8_t of;
	uint8_t over;
	double least;
	double typical;
	double most;
} ratios[] = {
	{ FILTER(YELLOW), FILTER(CYAN), .least = 0.87, .typical = 1.33, .most = 2 },
	{ FILTER(MAGENTA), FILTER(GREEN), .least = 0.93, .typical = 1.14, .most = 1.7 },
	{ FILTER(RED), FILTER(GREEN), .least = 0.25, .typical = 0.5, .most = 0.9 },
	{ FILTER(BLUE), FILTER(GREEN), .least = 0.25, .typical = 0.55, .most = 0.9 },
};

struct phase {
	int column;
	int row;
	/* How far the ratios lie from the typical ones; infinite if one is out of its limits */
	double misfit;
};

static double row_misfit(const uint8_t filters[2], const float levels[2])
{
	for (const struct ratio *known = ratios; known < ratios + ARRAY_SIZE(ratios); known++) {
		int x = filters[1] == known->of;
		double ratio = levels[x] / levels[!x];

		if (filters[x] == known->of && filters[!x] == known->over &&
		    ratio >= known->least && ratio <= known->most)
			return pow(log(ratio / known->typical), 2);
	}
	return INFINITY;
}

static double misfit(const struct tile *nominal, int column, int row,
		     const struct site_levels *white)
{
	struct tile tile = tile_shifted(nominal, column, row);
	double sum = 0;

	for (int y = 0; y < CCDCAP_TILE_ROWS; y++)
		sum += row_misfit(tile.filters[y], white->at[y]);
	return sum / 2;
}

/* Weak evidence does not undo what the user has checked by eye and written down. */
static const struct phase *choose(const struct phase *phases, int count,
				  const struct override *in_force, int rows)
{
	const struct phase *best = phases;

	for (int i = 1; i < count; i++)
		if (phases[i].misfit < best->misfit)
			best = &phases[i];
	for (int i = 0; i < count; i++)
		if (phases[i].column == in_force->cells[0] % CCDCAP_TILE_COLUMNS &&
		    phases[i].row == in_force->cells[1] % rows &&
		    (in_force->given || phases[i].misfit < best->misfit + LEAST_LEAD))
			return &phases[i];
	return best;
}

void tune_tile(const struct tile *assumed, const struct site_levels *white,
	       struct overrides *overrides)
{
	struct override *tile = &overrides->of[TILE_PHASE];
	const struct tile nominal = tile_shifted(assumed, -tile->cells[0], -tile->cells[1]);
	bool bayer = tile_bayer_order(assumed);
	int rows = bayer ? 2 : CCDCAP_TILE_ROWS, count = 0;
	struct phase phases[MOST_PHASES];
	const struct phase *chosen;

	for (int row = 0; row < rows; row++) {
		for (int column = 0; column < CCDCAP_TILE_COLUMNS; column++) {
			phases[count] = (struct phase){
				column, row, misfit(&nominal, column, row, white)
			};
			count += isfinite(phases[count].misfit);
		}
	}
	if (!count) {
		override_doubt(overrides, TILE_PHASE, "the light is even, but not white");
		return;
	}

	chosen = choose(phases, count, tile, rows);
	override_set(tile, chosen->column);
	tile->cells[1] = chosen->row;
	if (count == 1) {
		/* Cyan then outshines yellow, by as much, and nothing else changes. */
		override_note(tile, "This takes the lamp to be warm. %s, write <%d %d>.\n",
			      "If it was daylight or a screen", !chosen->column,
			      (chosen->row + 2) % rows);
		return;
	}

	override_doubt(overrides, TILE_PHASE, bayer ? "red and blue are alike in white" :
						      "two filters are alike in this light");
	override_note(tile, "Take a picture of something red. If its colour is wrong, write");
	for (int i = 0, listed = 0; i < count; i++)
		if (&phases[i] != chosen)
			override_note(tile, "%s <%d %d>", listed++ ? " or" : "", phases[i].column,
				      phases[i].row);
	override_note(tile, ".\n");
}
