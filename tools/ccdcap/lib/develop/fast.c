// SPDX-License-Identifier: GPL-2.0
/*
 * Rows pass through the kernels while they are in the cache. Each stage keeps
 * its last few rows in a ring and makes a row when the next stage asks for it.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "colour/patch.h"
#include "develop/fast.h"

/* Words before and after each row; this keeps rows aligned to cache lines. */
#define ROW_MARGIN	32
#define ROW_ALIGNMENT	(ROW_MARGIN * sizeof(int16_t))
/* Enough for two woven fields */
#define RING_ROWS	(2 * KERNEL_ROWS)
#define SCRATCH_ROWS	(3 * RING_ROWS)

struct developer {
	const struct frame *frame;
	const struct kernels *kernels;
	struct mosaic mosaic;
	struct balance balance[CCDCAP_TILE_ROWS];
	struct chroma_mix mix[2];
	struct srgb_curve curve;
	/* The width, rounded down and up to whole blocks */
	int inner_width, outer_width;

	int16_t *scratch;
	struct {
		int y;
		int16_t *samples;
	} balanced[RING_ROWS];
	struct {
		int y;
		int16_t *luma, *chroma;
	} split[RING_ROWS];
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

static int allocate_rows(struct developer *d)
{
	size_t pitch = d->outer_width + 3 * ROW_MARGIN;
	size_t size = SCRATCH_ROWS * pitch * sizeof(int16_t);
	int16_t *row;

	d->scratch = aligned_alloc(ROW_ALIGNMENT, size);
	if (!d->scratch)
		return fail("out of memory");
	memset(d->scratch, 0, size);

	row = d->scratch + ROW_MARGIN;
	for (int i = 0; i < RING_ROWS; i++, row += 3 * pitch) {
		d->balanced[i].y = -1;
		d->balanced[i].samples = row;
		d->split[i].y = -1;
		d->split[i].luma = row + pitch;
		d->split[i].chroma = row + 2 * pitch;
	}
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

static int neighbour(const struct developer *d, int y, int distance)
{
	return neighbour_row(&d->mosaic, d->frame->height, y, distance);
}

static int ring_slot(const struct developer *d, int y)
{
	return d->mosaic.row_step == 1 ? y % KERNEL_ROWS : y % RING_ROWS;
}

static const struct balance *balance_of(const struct developer *d, int y)
{
	return &d->balance[y % CCDCAP_TILE_ROWS];
}

static bool is_swapped(const struct developer *d, int y)
{
	return d->mosaic.swapped[y % CCDCAP_TILE_ROWS];
}

/* The samples after the last whole block */
static const void *tail_of(const struct developer *d, int y)
{
	return (char *)frame_row(d->frame, y) + d->inner_width * (d->frame->byte_samples ? 1 : 2);
}

/* No other row is needed, so one slot does for all and keeps the cache for the rest. */
static int16_t *balanced_row(struct developer *d, int y)
{
	int16_t *row = d->balanced[0].samples;
	bool bytes = d->frame->byte_samples;

	d->kernels->balance(frame_row(d->frame, y), bytes, balance_of(d, y), row, d->inner_width);
	kernels_plain.balance(tail_of(d, y), bytes, balance_of(d, y), row + d->inner_width,
			      d->frame->width - d->inner_width);
	extend_row(row, d->frame->width);
	return row;
}

static void extend_half(const struct developer *d, int16_t *half, bool odd)
{
	int count = (d->frame->width + !odd) / 2;

	half[-1] = half[0];
	half[count] = half[count - 1];
}

/* The even or the odd columns of a Bayer row */
static const int16_t *balanced_half(struct developer *d, int y, bool want_odd)
{
	int slot = ring_slot(d, y), inner = d->inner_width;
	int16_t *even = d->balanced[slot].samples;
	int16_t *odd = even + d->outer_width / 2 + ROW_MARGIN;
	bool bytes = d->frame->byte_samples;

	if (d->balanced[slot].y != y) {
		d->balanced[slot].y = y;
		d->kernels->balance_halves(frame_row(d->frame, y), bytes, balance_of(d, y), even,
					   odd, inner);
		kernels_plain.balance_halves(tail_of(d, y), bytes, balance_of(d, y),
					     even + inner / 2, odd + inner / 2,
					     d->frame->width - inner);
		extend_half(d, even, false);
		extend_half(d, odd, true);
	}
	return want_odd ? odd : even;
}

static const int16_t *bayer_chroma(struct developer *d, int y)
{
	bool swapped = is_swapped(d, y);
	int slot = ring_slot(d, y);
	struct rows column;

	if (d->split[slot].y != y) {
		d->split[slot].y = y;
		for (int i = 0; i < KERNEL_ROWS; i++)
			column.at[i] = balanced_half(d, neighbour(d, y, i - KERNEL_REACH), swapped);
		d->kernels->bayer_split(column, balanced_half(d, y, !swapped), swapped,
					d->split[slot].chroma, d->outer_width);
		extend_half(d, d->split[slot].chroma, swapped);
	}
	return d->split[slot].chroma;
}

/* Returns the slot that holds the row's luma and chroma. */
static int cmyg_split(struct developer *d, int y)
{
	int slot = ring_slot(d, y);

	if (d->split[slot].y != y) {
		d->split[slot].y = y;
		d->kernels->cmyg_split(balanced_row(d, y), is_swapped(d, y), d->split[slot].luma,
				       d->split[slot].chroma, d->outer_width);
		extend_row(d->split[slot].chroma, d->frame->width);
	}
	return slot;
}

/* The merges make @count pixels of row @y, from column @x on. */
static void merge_bayer(struct developer *d, int y, int x, int count, struct output out)
{
	struct bayer_row row = { .swapped = is_swapped(d, y) };

	row.above = bayer_chroma(d, neighbour(d, y, -1)) + x / 2;
	row.chroma = bayer_chroma(d, y) + x / 2;
	row.below = bayer_chroma(d, neighbour(d, y, 1)) + x / 2;
	row.colour = balanced_half(d, y, row.swapped) + x / 2;
	row.green = balanced_half(d, y, !row.swapped) + x / 2;
	d->kernels->bayer_merge(row, out, count);
}

static void merge_cmyg(struct developer *d, int y, int x, int count, struct output out)
{
	struct rows luma, chroma;

	for (int i = 0; i < KERNEL_ROWS; i++) {
		int slot = cmyg_split(d, neighbour(d, y, i - KERNEL_REACH));

		luma.at[i] = d->split[slot].luma + x;
		chroma.at[i] = d->split[slot].chroma + x;
	}
	d->kernels->cmyg_merge(luma, chroma, out, count);
}

static void merge(struct developer *d, int y, int x, int count, uint8_t *rgbx)
{
	const struct output out = {
		&d->mix[d->mosaic.row_type[y % CCDCAP_TILE_ROWS]], &d->curve, rgbx,
	};

	if (d->mosaic.kind == MOSAIC_BAYER)
		merge_bayer(d, y, x, count, out);
	else if (d->mosaic.kind == MOSAIC_MONO)
		d->kernels->grey(d->balanced[0].samples + x, out, count);
	else
		merge_cmyg(d, y, x, count, out);
}

static void write_row(struct developer *d, int y, const struct picture *picture)
{
	uint8_t *out = (uint8_t *)picture->pixels + y * picture->stride;
	int inner = d->inner_width, rest = d->frame->width - inner;
	uint8_t last_block[4 * KERNEL_BLOCK];

	if (d->mosaic.kind == MOSAIC_MONO)
		balanced_row(d, y);
	merge(d, y, 0, inner, out);
	if (rest) {
		merge(d, y, inner, KERNEL_BLOCK, last_block);
		memcpy(out + 4 * inner, last_block, 4 * rest);
	}
}

int develop_fast(const struct frame *frame, const struct colours *colours, const struct look *look,
		 const struct kernels *kernels, const struct picture *picture)
{
	struct developer d = {
		.frame = frame,
		.kernels = kernels,
		.mosaic = colours->mosaic,
		.inner_width = frame->width / KERNEL_BLOCK * KERNEL_BLOCK,
		.outer_width = (frame->width + KERNEL_BLOCK - 1) / KERNEL_BLOCK * KERNEL_BLOCK,
	};

	if (allocate_rows(&d))
		return -1;
	plan_balance(&d, colours, look);
	plan_mix(&d, colours, look);
	srgb_curve_init(&d.curve);

	for (int y = 0; y < frame->height; y++)
		write_row(&d, y, picture);

	free(d.scratch);
	return 0;
}
