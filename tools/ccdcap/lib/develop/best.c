// SPDX-License-Identifier: GPL-2.0
/*
 * Each layer keeps its last few rows of cells in a ring, and runs as many rows
 * behind the samples as its window needs. What a layer makes of the ends of a
 * row lies in a margin, and is never used.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "develop/best.h"
#include "develop/convolve.h"

/* Powers of two: a layer is read up to three rows later, and the samples until the end. */
#define LAYER_RING	4
#define SAMPLE_RING	32

struct ring {
	int16_t *words;
	int channels;
	int rows;
	/* Rows of cells by which it runs behind the samples */
	int delay;
	int16_t thresholds[MOST_CHANNELS];
};

struct band {
	const struct best *best;
	/* Cells in a row, and how many of them lie before the frame's first */
	int cells, margin;
	struct ring samples, layers[MOST_LAYERS];
	/* One row of samples from the first cell on, and later one of the picture */
	float *floats;
};

/* A ring's rows have a spare cell at each end for the windows there. */
static size_t pitch_of(const struct band *band, const struct ring *ring)
{
	return (band->cells + 2) * ring->channels;
}

static int16_t *row_of(const struct band *band, const struct ring *ring, int row)
{
	return ring->words + (row & (ring->rows - 1)) * pitch_of(band, ring) + ring->channels;
}

static struct ring *source_of(struct band *band, const struct layer *layer)
{
	return layer->source == FROM_SAMPLES ? &band->samples : &band->layers[layer->source];
}

static void plan_layers(struct band *band)
{
	const struct network *network = band->best->network;
	float noise = band->best->noise * NETWORK_ONE / (1 << WEIGHT_BITS);
	int delay = 0;

	band->samples = (struct ring){ .channels = CELL_SITES, .rows = SAMPLE_RING };
	for (int i = 0; i < network->count; i++) {
		const struct layer *layer = &network->layers[i];
		int least = source_of(band, layer)->delay + layer->rows / 2;
		struct ring *ring = &band->layers[i];

		delay = least > delay ? least : delay;
		*ring = (struct ring){ .channels = layer->outputs, .rows = LAYER_RING };
		ring->delay = delay;
		for (int k = 0; layer->thresholds && k < layer->outputs; k++)
			ring->thresholds[k] = fminf(noise * layer->thresholds[k] + 0.5f, INT16_MAX);
		band->margin += layer->columns / 2;
	}
	band->cells = (band->best->demosaic->frame->width - band->best->left + 1) / 2 +
		      2 * band->margin;
	band->cells += -band->cells & (CONVOLVE_BLOCK - 1);
}

/* One allocation, which starts with @band->floats */
static int allocate_rings(struct band *band)
{
	size_t floats = 3 * 2 * band->cells, words = SAMPLE_RING * pitch_of(band, &band->samples);
	int count = band->best->network->count;
	int16_t *next;

	for (int i = 0; i < count; i++)
		words += LAYER_RING * pitch_of(band, &band->layers[i]);
	band->floats = allocate(floats * sizeof(float) + words * sizeof(*next));
	if (!band->floats)
		return -1;

	next = (int16_t *)(band->floats + floats);
	for (int i = 0; i < count; next += LAYER_RING * pitch_of(band, &band->layers[i++]))
		band->layers[i].words = next;
	band->samples.words = next;
	return 0;
}

/* Fills half of each cell. Beyond an edge stands the nearest sample of the same colour. */
static void read_row(const struct band *band, int y, int16_t *out)
{
	const struct best *best = band->best;
	const struct mosaic *mosaic = &best->demosaic->colours->mosaic;
	const struct frame *frame = best->demosaic->frame;
	int before = 2 * band->margin - best->left, type, swapped;
	float *row = band->floats + before, black = frame->black, gain;
	floats_t scale = { 0 };

	y = neighbour_row(mosaic, frame->height, y, 0);
	frame_precise_row(frame, y, row);
	for (int x = -1; x >= -before; x--)
		row[x] = row[x + 2];
	for (int x = frame->width; x < 2 * band->cells - before; x++)
		row[x] = row[x - 2];

	type = mosaic->row_type[y % CCDCAP_TILE_ROWS];
	swapped = mosaic->swapped[y % CCDCAP_TILE_ROWS] ^ (before & 1);
	gain = best->row_gain[type];
	for (int lane = 0; lane < 4; lane++)
		scale[lane] = best->scale[type][lane % 2 ^ swapped] * gain;
	for (int x = 0; x < 2 * band->cells; x += 4, out += 2 * CELL_SITES) {
		floats_t level;
		ints_t roots;

		memcpy(&level, band->floats + x, sizeof(level));
		level = clamp_floats((level - black) * scale + NETWORK_PEDESTAL,
				     gain + NETWORK_PEDESTAL);
		level = (floats_t){ sqrtf(level[0]), sqrtf(level[1]), sqrtf(level[2]),
				    sqrtf(level[3]) };
		roots = __builtin_convertvector(level * NETWORK_ONE + 0.5f, ints_t);
		out[0] = roots[0];
		out[1] = roots[1];
		out[CELL_SITES] = roots[2];
		out[CELL_SITES + 1] = roots[3];
	}
}

static void run_layer(struct band *band, int index, int row)
{
	const struct layer *layer = &band->best->network->layers[index];
	const struct ring *source = source_of(band, layer), *ring = &band->layers[index];
	struct convolution c = {
		.layer = layer,
		.weights = layer->weights[row & 1],
		.thresholds = layer->thresholds ? ring->thresholds : NULL,
		.out = row_of(band, ring, row),
		.cells = band->cells,
	};

	for (int i = 0; i < layer->rows; i++)
		c.in[i] = row_of(band, source, row + i - layer->rows / 2) -
			  layer->columns / 2 * layer->inputs;
	if (layer->addend != NO_ADDEND)
		c.addend = row_of(band, &band->layers[layer->addend], row);
	convolve(band->best->demosaic->kernels, &c);
}

/* From the upper or the lower half of each cell. Returns the frame's first pixel. */
static float *mix_colours(const struct band *band, const int16_t *roots)
{
	const struct best *best = band->best;
	float *rgb = band->floats;
	floats_t to_rgb[4];

	memcpy(to_rgb, best->to_rgb, sizeof(to_rgb));
	roots += band->margin * CELL_PLANES;
	for (int x = best->left; x < best->demosaic->frame->width; x += 2, roots += CELL_PLANES) {
#pragma GCC unroll 2
		for (int site = 0; site < 2; site++, rgb += 3) {
			const int16_t *own = roots + 4 * site;
			const ints_t words = { own[0], own[1], own[2], own[3] };
			floats_t planes = __builtin_convertvector(words, floats_t) / NETWORK_ONE;
			floats_t pixel;

			planes = planes * planes - NETWORK_PEDESTAL;
			pixel = planes[0] * to_rgb[0] + planes[1] * to_rgb[1] +
				planes[2] * to_rgb[2] + planes[3] * to_rgb[3];
			/* The next pixel covers the fourth value. */
			memcpy(rgb, &pixel, sizeof(pixel));
		}
	}
	return band->floats - 3 * best->left;
}

int demosaic_best(const struct best *best, int top, int end, struct row_sink sink)
{
	struct band band = { .best = best };
	int count = best->network->count;
	const struct ring *planes = &band.layers[count - 1];
	int first = (top - best->top) / 2, last = (end - 1 - best->top) / 2;

	plan_layers(&band);
	if (allocate_rings(&band))
		return -1;

	for (int row = first - planes->delay; row <= last + planes->delay; row++) {
		int done = row - planes->delay;

		for (int half = 0; half < 2; half++)
			read_row(&band, best->top + 2 * row + half,
				 row_of(&band, &band.samples, row) + 2 * half);
		for (int i = 0; i < count; i++) {
			int own = row - band.layers[i].delay;

			/* The later layers look no further up than they run behind. */
			if (own >= first - (planes->delay - band.layers[i].delay))
				run_layer(&band, i, own);
		}
		for (int half = 0; half < 2; half++) {
			int y = best->top + 2 * done + half;

			if (y >= top && y < end)
				sink.take(sink.context, y,
					  mix_colours(&band, row_of(&band, planes, done) +
							     half * CELL_PLANES / 2));
		}
	}
	free(band.floats);
	return 0;
}
