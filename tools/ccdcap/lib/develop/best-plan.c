// SPDX-License-Identifier: GPL-2.0
/* Chooses a frame's network, and measures the two things that it must be told. */
#include <string.h>

#include "base/clamp.h"
#include "base/memory.h"
#include "base/quantile.h"
#include "develop/best.h"

/* The frame is judged by square blocks of whole tiles, on a grid. */
#define BLOCK_SIDE	12
#define GRID_SIDE	32
/* The quietest blocks are those without detail... */
#define QUIET_PART	0.1
/* ...and with noise alone, they show this much of it. */
#define QUIET_NOISE	0.73
/* Real filters and infrared light stay well within this. */
#define MOST_IMBALANCE	1.5

struct block {
	float levels[BLOCK_SIDE][BLOCK_SIDE];
	struct channels sums;
};

static bool find_network(struct best *best, const struct tile *tile)
{
	static const struct network *const networks[] = {
		&network_bayer, &network_cmyg, &network_sums, &network_field,
	};

	for (size_t i = 0; i < ARRAY_SIZE(networks); i++) {
		struct tile own;

		tile_parse(networks[i]->tile, &own);
		for (int phase = 0; phase < CCDCAP_TILE_ROWS * CCDCAP_TILE_COLUMNS; phase++) {
			const struct tile shifted = tile_shifted(&own, phase % 2, phase / 2);

			if (memcmp(&shifted, tile, sizeof(*tile)))
				continue;
			best->network = networks[i];
			best->left = -(phase % 2);
			best->top = -(phase / 2);
			return true;
		}
	}
	return false;
}

/* False if it is clipped or all black, which hides both noise and colour */
static bool read_block(const struct best *best, int left, int top, struct block *block)
{
	const struct mosaic *mosaic = &best->demosaic->colours->mosaic;
	const struct frame *frame = best->demosaic->frame;
	bool lit = false;

	block->sums = (struct channels){ 0 };
	for (int y = top; y < top + BLOCK_SIDE; y++) {
		int type = mosaic->row_type[y % CCDCAP_TILE_ROWS];
		const uint8_t *bytes = frame_row(frame, y);

		for (int x = left; x < left + BLOCK_SIDE; x++) {
			int channel = (x & 1) ^ mosaic->swapped[y % CCDCAP_TILE_ROWS];
			float sample = frame->byte_samples ? bytes[x] : frame_sample(frame, x, y);
			float level = (sample - frame->black) * best->scale[type][channel];

			if (level >= 1)
				return false;
			block->levels[y - top][x - left] = level;
			block->sums.at[type][channel] += level;
			lit |= level > 0;
		}
	}
	return lit;
}

/* Second differences across and first ones down, within one colour, are blind to shading. */
static float block_noise(const struct block *block)
{
	float roots[BLOCK_SIDE][BLOCK_SIDE], power = 0;
	int count = 0;

	for (int y = 0; y < BLOCK_SIDE; y++)
		for (int x = 0; x < BLOCK_SIDE; x++)
			roots[y][x] = sqrtf(fmaxf(block->levels[y][x] + NETWORK_PEDESTAL, 0));
	for (int y = CCDCAP_TILE_ROWS; y < BLOCK_SIDE; y++) {
		const float *row = roots[y], *above = roots[y - CCDCAP_TILE_ROWS];

		for (int x = 2; x < BLOCK_SIDE - 2; x++, count++) {
			float difference = row[x - 2] - 2 * row[x] + row[x + 2] -
					   (above[x - 2] - 2 * above[x] + above[x + 2]);

			power += difference * difference;
		}
	}
	/* The squares of the six weights add up to 12. */
	return sqrtf(power / (12 * count));
}

/*
 * Four channels of three colours obey one linear relation, which gives each
 * type of row the same total. A real sensor's totals differ by a factor, since a
 * white balance settles only the ratio within each type.
 */
static struct channels colour_relation(const struct demosaic *demosaic)
{
	struct channels relation;
	struct matrix response, inverse;
	double rows[4][3];

	for (int i = 0; i < 4; i++) {
		double white;

		colour_weights(demosaic->colours, demosaic->white,
			       demosaic->colours->mosaic.filters[i / 2][i % 2], rows[i]);
		white = rows[i][0] + rows[i][1] + rows[i][2];
		for (int j = 0; j < 3; j++)
			rows[i][j] /= white;
	}
	memcpy(response.at, rows, sizeof(response.at));
	inverse = matrix_invert(&response);

	/* The fourth channel as a mix of the other three */
	for (int i = 0; i < 3; i++)
		relation.at[i / 2][i % 2] = rows[3][0] * inverse.at[0][i] +
					    rows[3][1] * inverse.at[1][i] +
					    rows[3][2] * inverse.at[2][i];
	relation.at[1][0] = -relation.at[1][0];
	relation.at[1][1] = 1;
	return relation;
}

static double row_total(const struct channels *relation, const struct channels *sums, int type)
{
	return relation->at[type][0] * sums->at[type][0] +
	       relation->at[type][1] * sums->at[type][1];
}

static void measure_frame(struct best *best)
{
	const struct channels relation = colour_relation(best->demosaic);
	const struct frame *frame = best->demosaic->frame;
	int step_x = clamp_int(frame->width / GRID_SIDE + 1, BLOCK_SIDE, FRAME_MAX_SIDE);
	int step_y = clamp_int(frame->height / GRID_SIDE + 1, BLOCK_SIDE, FRAME_MAX_SIDE);
	float noises[GRID_SIDE * GRID_SIDE], imbalances[GRID_SIDE * GRID_SIDE], imbalance = 1;
	size_t blocks = 0, lit = 0;
	struct block block;

	for (int y = 0; y + BLOCK_SIDE <= frame->height; y += step_y) {
		for (int x = 0; x + BLOCK_SIDE <= frame->width; x += step_x) {
			double ratio;

			if (!read_block(best, x, y, &block))
				continue;
			noises[blocks++] = block_noise(&block);
			ratio = row_total(&relation, &block.sums, 0) /
				row_total(&relation, &block.sums, 1);
			if (ratio > 1 / MOST_IMBALANCE && ratio < MOST_IMBALANCE)
				imbalances[lit++] = ratio;
		}
	}
	if (blocks)
		best->noise = quantile(noises, blocks, QUIET_PART) / QUIET_NOISE;
	if (lit)
		imbalance = quantile(imbalances, lit, 0.5);
	best->row_gain[1] = sqrtf(imbalance);
	best->row_gain[0] = 1 / best->row_gain[1];
}

/* The gains are undone here, so flat colours come out as in every other development. */
static void plan_colours(struct best *best, const struct channels *neutral)
{
	const struct demosaic *demosaic = best->demosaic;
	const struct matrix to_rgb = colour_planes_to_rgb(demosaic->colours, demosaic->white);

	for (int i = 0; i < 4; i++) {
		struct channels signals = { 0 };
		double rgb[3];

		signals.at[i / 2][i % 2] = neutral->at[i / 2][i % 2] * demosaic->ceiling /
					   best->row_gain[i / 2];
		colour_to_rgb(&demosaic->colours->mosaic, neutral, &to_rgb, &signals, rgb);
		for (int j = 0; j < 3; j++)
			best->to_rgb[i][j] = rgb[j];
	}
}

void best_plan(struct best *best, const struct demosaic *demosaic)
{
	const struct channels neutral = colour_neutral(demosaic->colours, demosaic->white);
	const struct frame *frame = demosaic->frame;
	double range = (frame_full_scale(frame) - frame->black) * demosaic->ceiling;

	*best = (struct best){ .demosaic = demosaic };
	if (!find_network(best, &frame->tile))
		return;
	for (int i = 0; i < 4; i++)
		best->scale[i / 2][i % 2] = 1 / (range * neutral.at[i / 2][i % 2]);
	measure_frame(best);
	plan_colours(best, &neutral);
}
