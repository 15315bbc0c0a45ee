// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "camera/camera.h"
#include "signals.h"

static double millivolts_per_step(const struct frame *frame)
{
	return ldexp(full_scale_millivolts(frame), -frame->bits);
}

static double mean_of(const uint16_t *row, int first, int end, int step)
{
	uint32_t sum = 0;

	for (int x = first; x < end; x += step)
		sum += row[x];
	return (double)sum / ((end - first + step - 1) / step);
}

/* Each row has its own black, because the front end's clamp drifts down the frame. */
static void add_row(const struct frame *frame, int width, int y, double weight, struct cell *cells)
{
	const uint16_t *row = frame_row(frame, y);
	double black = mean_of(row, width + BLACK_GUARD, frame->width, 1);

	for (int column = 0; column < CELL_COLUMNS; column++) {
		int first = column * (width / 2) / CELL_COLUMNS * 2;
		int end = (column + 1) * (width / 2) / CELL_COLUMNS * 2;

		for (int x = 0; x < CCDCAP_TILE_COLUMNS; x++)
			cells[column].at[y % CCDCAP_TILE_ROWS][x] +=
				weight * (mean_of(row, first + x, end, 2) - black);
	}
}

int signals_read(const struct frame *frame, int width, struct signals *signals)
{
	/* The last row of pair sums reaches beyond the effective area. */
	int tiles = (frame->height - 1) / CCDCAP_TILE_ROWS;
	double scale = millivolts_per_step(frame);

	memset(signals, 0, sizeof(*signals));
	signals->tile = frame->tile;
	signals->ceiling = (frame_full_scale(frame) - frame->black) * scale;
	if (frame->width <= width + BLACK_GUARD || width < 2 * CELL_COLUMNS || tiles < CELL_ROWS)
		return fail("the frame does not show the whole sensor with its optical black");

	for (int row = 0; row < CELL_ROWS; row++) {
		int first = row * tiles / CELL_ROWS, end = (row + 1) * tiles / CELL_ROWS;

		for (int y = first * CCDCAP_TILE_ROWS; y < end * CCDCAP_TILE_ROWS; y++)
			add_row(frame, width, y, scale / (end - first), signals->cells[row]);
	}
	return mosaic_from_tile(&frame->tile, &signals->mosaic);
}

void signals_subtract(struct signals *from, const struct signals *other)
{
	for (int row = 0; row < CELL_ROWS; row++)
		for (int column = 0; column < CELL_COLUMNS; column++)
			for (int i = 0; i < CCDCAP_TILE_ROWS * CCDCAP_TILE_COLUMNS; i++)
				from->cells[row][column].at[i / 2][i % 2] -=
					other->cells[row][column].at[i / 2][i % 2];
}

static double channel_of(const struct signals *signals, const struct cell *cell,
			 struct channel channel)
{
	double sum = 0;
	int sites = 0;

	for (int y = 0; y < CCDCAP_TILE_ROWS; y++) {
		int row_type = FIRST_TYPE + signals->mosaic.row_type[y];

		if (channel.row_type && (int)channel.row_type != row_type)
			continue;
		if (channel.field && (int)channel.field != TOP_FIELD + y % 2)
			continue;
		for (int x = 0; x < CCDCAP_TILE_COLUMNS; x++) {
			if (channel.filters && channel.filters != signals->tile.filters[y][x])
				continue;
			sum += cell->at[y][x] *
			       (!channel.chroma ? 1 : x == signals->mosaic.swapped[y] ? 2 : -2);
			sites++;
		}
	}
	return sum / sites;
}

struct spread signals_spread(const struct signals *signals, struct zone zone,
			     struct channel channel)
{
	int count = (CELL_ROWS - 2 * zone.rows) * (CELL_COLUMNS - 2 * zone.columns);
	struct spread spread = { 0, INFINITY, -INFINITY };

	for (int row = zone.rows; row < CELL_ROWS - zone.rows; row++) {
		for (int column = zone.columns; column < CELL_COLUMNS - zone.columns; column++) {
			double value = channel_of(signals, &signals->cells[row][column], channel);

			spread.mean += value / count;
			spread.min = fmin(spread.min, value);
			spread.max = fmax(spread.max, value);
		}
	}
	return spread;
}

struct channel signals_main(const struct signals *signals)
{
	if (signals->mosaic.kind == MOSAIC_BAYER)
		return (struct channel){ .filters = CCDCAP_FILTER_GREEN, .row_type = FIRST_TYPE };
	return (struct channel){ 0 };
}

/*
 * The difference of two frames has no fixed pattern, and its difference between
 * neighbours of one colour has no flicker. What remains is four samples' noise.
 */
double signals_noise(const struct frame *first, const struct frame *second)
{
	double scale = millivolts_per_step(first);
	int64_t squares = 0, count = 0;

	for (int y = first->height / 4; y < first->height * 3 / 4; y++) {
		const uint16_t *a = frame_row(first, y), *b = frame_row(second, y);

		for (int x = first->width / 4; x < first->width * 3 / 4; x++, count++) {
			int64_t noise = a[x] - b[x] - a[x + 2] + b[x + 2];

			squares += noise * noise;
		}
	}
	return squares * scale * scale / (4 * count);
}
