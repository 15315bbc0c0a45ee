// SPDX-License-Identifier: GPL-2.0
/*
 * Rows pass through the kernels while they are in the cache. A window slides
 * down each field, and holds the few rows that the next row of the picture needs.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clamp.h"
#include "base/error.h"
#include "colour/patch.h"
#include "develop/fast.h"

/* Words before and after each row; this keeps rows aligned to cache lines. */
#define ROW_MARGIN	32
#define ROW_ALIGNMENT	(ROW_MARGIN * sizeof(int16_t))
#define MOST_FIELDS	2
/* Bayer merges three rows of chroma, and so reaches one row further than its split. */
#define CHROMA_ROWS	3

/* A CMYG row as luma and chroma, or a Bayer row as its reds or blues and its greens */
struct line {
	int16_t *first, *second;
};

/* The newest rows come last. Only Bayer has @chroma, which ends at the middle line. */
struct window {
	struct line lines[KERNEL_ROWS];
	int16_t *chroma[CHROMA_ROWS];
};

struct developer {
	const struct frame *frame;
	const struct kernels *kernels;
	struct mosaic mosaic;
	struct balance balance[CCDCAP_TILE_ROWS];
	struct chroma_mix mix[2];
	struct srgb_curve curve;
	/* The width, rounded up to whole blocks */
	int count;
	/* How many rows a window's newest is ahead of the picture's */
	int lead;

	int16_t *scratch;
	struct window windows[MOST_FIELDS];
	int16_t *balanced;
	/* For a row of samples or of pixels whose last block does not fit where it belongs */
	void *spare;
};

static void plan_balance(struct developer *d, const struct colours *colours,
			 const struct look *look)
{
	const struct channels neutral = colour_neutral(colours, look->white);
	double gain = look->brightness * LINEAR_WHITE * 0x10000 /
		      (frame_full_scale(d->frame) - d->frame->black);
	int shift = 0;

	/* Shift only to make the largest gain fit, and while the least can still reach white. */
	for (; gain > UINT16_MAX * patch_weakest(&neutral) && gain > 2 * (LINEAR_WHITE + 64);
	     gain /= 2)
		shift++;
	if (shift > 15)
		shift = 15;

	for (int y = 0; y < CCDCAP_TILE_ROWS; y++) {
		const double *pair = neutral.at[d->mosaic.row_type[y]];

		d->balance[y].black = lround(d->frame->black);
		d->balance[y].shift = shift;
		for (int x = 0; x < 2; x++)
			d->balance[y].gain[x] = fmin(ceil(gain / pair[x ^ d->mosaic.swapped[y]]),
						     UINT16_MAX);
	}
}

static void plan_mix(struct developer *d, const struct colours *colours, const struct look *look)
{
	const struct matrix to_rgb = colour_planes_to_rgb(colours, look->white);
	int bits = d->mosaic.kind == MOSAIC_BAYER ? BAYER_MIX_BITS : CMYG_MIX_BITS;

	for (int type = 0; type < 2; type++) {
		for (int i = 0; i < 3; i++) {
			double exact = ldexp(to_rgb.at[i][1 + type], bits);
			int16_t weight = lround(fmax(fmin(exact, INT16_MAX), -INT16_MAX));

			d->mix[type].own[i] = weight;
			d->mix[!type].other[i] = weight;
		}
	}
}

/* Returns a row of @length words, or only counts them if there is no room yet. */
static int16_t *take_row(const struct developer *d, size_t *taken, int length)
{
	int16_t *row = d->scratch ? d->scratch + *taken + ROW_MARGIN : NULL;

	*taken += (length / ROW_MARGIN + 2) * ROW_MARGIN;
	return row;
}

/* Returns their size in bytes. */
static size_t lay_out_rows(struct developer *d)
{
	int length = d->mosaic.kind == MOSAIC_BAYER ? d->count / 2 : d->count;
	size_t taken = 0;

	for (struct window *w = d->windows; w < d->windows + d->mosaic.row_step; w++) {
		for (int i = 0; i < KERNEL_ROWS; i++) {
			w->lines[i].first = take_row(d, &taken, length);
			w->lines[i].second = take_row(d, &taken, length);
		}
		for (int i = 0; i < CHROMA_ROWS; i++)
			w->chroma[i] = take_row(d, &taken, length);
	}
	d->balanced = take_row(d, &taken, d->count);
	d->spare = take_row(d, &taken, 2 * d->count);
	return taken * sizeof(int16_t);
}

static int allocate_rows(struct developer *d)
{
	size_t size = lay_out_rows(d);

	d->scratch = aligned_alloc(ROW_ALIGNMENT, size);
	if (!d->scratch)
		return fail("out of memory");
	memset(d->scratch, 0, size);
	lay_out_rows(d);
	return 0;
}

/* Beyond an edge stands the nearest sample of the same colour. */
static void extend_row(int16_t *row, int width)
{
	for (int i = 0; i < KERNEL_REACH; i++) {
		row[-1 - i] = row[1 - i];
		row[width + i] = row[width + i - 2];
	}
}

static void extend_half(const struct developer *d, int16_t *half, bool odd)
{
	int count = (d->frame->width + !odd) / 2;

	half[-1] = half[0];
	half[count] = half[count - 1];
}

/* Rows beyond the frame's edges continue the tile. */
static unsigned int tile_row(int y)
{
	return (unsigned int)y % CCDCAP_TILE_ROWS;
}

/* The last block reads on into the next row, where there is one. */
static const void *samples_of(const struct developer *d, int y)
{
	const struct frame *frame = d->frame;
	size_t size = frame->byte_samples ? 1 : 2;

	y = neighbour_row(&d->mosaic, frame->height, y, 0);
	if ((d->count - frame->width) * size <= (frame->height - 1 - y) * frame->stride)
		return frame_row(frame, y);
	return memcpy(d->spare, frame_row(frame, y), frame->width * size);
}

static const int16_t *balanced_row(const struct developer *d, int y)
{
	d->kernels->balance(samples_of(d, y), d->frame->byte_samples, &d->balance[tile_row(y)],
			    d->balanced, d->count);
	extend_row(d->balanced, d->frame->width);
	return d->balanced;
}

/* Returns the line that leaves at the top, and now is the newest. */
static struct line slide(struct window *window)
{
	const struct line line = window->lines[0];

	for (int i = 1; i < KERNEL_ROWS; i++)
		window->lines[i - 1] = window->lines[i];
	window->lines[KERNEL_ROWS - 1] = line;
	return line;
}

static void take_bayer(const struct developer *d, struct window *window, int y)
{
	bool swapped = d->mosaic.swapped[tile_row(y)];
	const struct line line = slide(window), *lines = window->lines;
	int16_t *chroma = window->chroma[0];
	struct rows column;

	d->kernels->balance_halves(samples_of(d, y), d->frame->byte_samples,
				   &d->balance[tile_row(y)], swapped ? line.second : line.first,
				   swapped ? line.first : line.second, d->count);
	extend_half(d, line.first, swapped);
	extend_half(d, line.second, !swapped);

	/* The middle line has this row's colours, and greens above and below its own. */
	for (int i = 0; i < KERNEL_ROWS; i++)
		column.at[i] = i % 2 ? lines[i].second : lines[i].first;
	d->kernels->bayer_split(column, lines[KERNEL_REACH].second, swapped, chroma, d->count);
	extend_half(d, chroma, swapped);
	window->chroma[0] = window->chroma[1];
	window->chroma[1] = window->chroma[2];
	window->chroma[2] = chroma;
}

static void take_cmyg(const struct developer *d, struct window *window, int y)
{
	const struct line line = slide(window);

	d->kernels->cmyg_split(balanced_row(d, y), d->mosaic.swapped[tile_row(y)], line.first,
			       line.second, d->count);
	extend_row(line.second, d->frame->width);
}

static void merge_bayer(const struct developer *d, const struct window *window, int y,
			struct output out)
{
	const struct bayer_row row = {
		.colour = window->lines[KERNEL_REACH - 1].first,
		.green = window->lines[KERNEL_REACH - 1].second,
		.above = window->chroma[0],
		.chroma = window->chroma[1],
		.below = window->chroma[2],
		.swapped = d->mosaic.swapped[tile_row(y)],
	};

	d->kernels->bayer_merge(row, out, d->count);
}

static void merge_cmyg(const struct developer *d, const struct window *window, struct output out)
{
	struct rows luma, chroma;

	for (int i = 0; i < KERNEL_ROWS; i++) {
		luma.at[i] = window->lines[i].first;
		chroma.at[i] = window->lines[i].second;
	}
	d->kernels->cmyg_merge(luma, chroma, out, d->count);
}

/* The last block writes on into the next row, where one follows without a gap. */
static void write_row(const struct developer *d, const struct window *window, int y,
		      const struct picture *picture)
{
	size_t size = 4 * d->frame->width, beyond = 4 * d->count - size;
	size_t room = picture->stride == size ? (d->frame->height - 1 - y) * size : 0;
	uint8_t *pixels = (uint8_t *)picture->pixels + y * picture->stride;
	const struct output out = {
		&d->mix[d->mosaic.row_type[tile_row(y)]], &d->curve,
		beyond <= room ? pixels : d->spare,
		frame_row(d->frame, clamp_int(y + d->lead + 1, 0, d->frame->height - 1)),
	};

	if (d->mosaic.kind == MOSAIC_BAYER)
		merge_bayer(d, window, y, out);
	else if (d->mosaic.kind == MOSAIC_MONO)
		d->kernels->grey(balanced_row(d, y), out, d->count);
	else
		merge_cmyg(d, window, out);
	if (out.rgbx != pixels)
		memcpy(pixels, out.rgbx, size);
}

int develop_fast(const struct frame *frame, const struct colours *colours, const struct look *look,
		 const struct kernels *kernels, const struct picture *picture)
{
	struct developer d = {
		.frame = frame,
		.kernels = kernels,
		.mosaic = colours->mosaic,
		.count = (frame->width + KERNEL_BLOCK - 1) / KERNEL_BLOCK * KERNEL_BLOCK,
	};

	if (d.mosaic.kind == MOSAIC_BAYER)
		d.lead = KERNEL_REACH + 1;
	else if (d.mosaic.kind != MOSAIC_MONO)
		d.lead = KERNEL_REACH * d.mosaic.row_step;
	if (allocate_rows(&d))
		return -1;
	plan_balance(&d, colours, look);
	plan_mix(&d, colours, look);
	srgb_curve_init(&d.curve);

	for (int y = -2 * d.lead; y < frame->height; y++) {
		struct window *window = &d.windows[y & (d.mosaic.row_step - 1)];

		if (d.mosaic.kind == MOSAIC_BAYER)
			take_bayer(&d, window, y + d.lead);
		else if (d.mosaic.kind != MOSAIC_MONO)
			take_cmyg(&d, window, y + d.lead);
		if (y >= 0)
			write_row(&d, window, y, picture);
	}
	free(d.scratch);
	return 0;
}
