// SPDX-License-Identifier: GPL-2.0
/*
 * Rows pass through the kernels while they are in the cache. Each stage keeps
 * its last few rows in a ring and makes a row when the next stage asks for it.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "develop.h"
#include "develop-float.h"

/* Words before and after each row; this keeps rows aligned to cache lines. */
#define ROW_MARGIN	32
#define ROW_ALIGNMENT	(ROW_MARGIN * sizeof(int16_t))
/* Enough for two woven fields */
#define RING_ROWS	(2 * KERNEL_ROWS)
#define SCRATCH_ROWS	(3 * RING_ROWS + 3)

struct developer {
	const struct frame *frame;
	const struct kernels *kernels;
	const struct demosaic_kernels *demosaic;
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
	struct rgb_rows rgb;
};

static void plan_balance(struct developer *d, const struct colours *colours,
			 const struct look *look)
{
	const struct channels neutral = colour_neutral(colours, look->white);
	double gain = look->brightness * LINEAR_WHITE * 0x10000 /
		      (frame_full_scale(d->frame) - d->frame->black);
	int shift = 0;

	/* Keep the least gain just large enough to reach white, leaving room for the others. */
	for (; gain > 2 * (LINEAR_WHITE + 64); gain /= 2)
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
	size_t pitch = d->outer_width + 2 * ROW_MARGIN;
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
	for (int i = 0; i < 3; i++)
		d->rgb.at[i] = row + i * pitch;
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

static int16_t *balanced_row(struct developer *d, int y)
{
	const struct balance *balance = &d->balance[y % CCDCAP_TILE_ROWS];
	/* Only Bayer looks at other rows. Reusing one slot keeps the cache for the rest. */
	int slot = d->mosaic.kind == MOSAIC_BAYER ? ring_slot(d, y) : 0, inner = d->inner_width;
	const uint8_t *samples = frame_row(d->frame, y);
	int16_t *row = d->balanced[slot].samples;
	bool bytes = d->frame->byte_samples;

	if (d->balanced[slot].y != y) {
		d->balanced[slot].y = y;
		d->kernels->balance(samples, bytes, balance, row, inner);
		kernels_plain.balance(samples + inner * (bytes ? 1 : 2), bytes, balance,
				      row + inner, d->frame->width - inner);
		extend_row(row, d->frame->width);
	}
	return row;
}

/* Returns the slot that holds the row's luma and chroma. */
static int split_row(struct developer *d, int y)
{
	int slot = ring_slot(d, y), reach = d->mosaic.kind == MOSAIC_BAYER ? KERNEL_REACH : 0;
	struct rows in = { 0 };

	if (d->split[slot].y != y) {
		d->split[slot].y = y;
		for (int i = -reach; i <= reach; i++)
			in.at[KERNEL_REACH + i] = balanced_row(d, neighbour(d, y, i));
		d->demosaic->split(in, d->mosaic.swapped[y % CCDCAP_TILE_ROWS],
				   d->split[slot].luma, d->split[slot].chroma, d->outer_width);
		extend_row(d->split[slot].chroma, d->frame->width);
	}
	return slot;
}

static struct rgb_rows linear_row(struct developer *d, int y)
{
	int reach = d->mosaic.kind == MOSAIC_BAYER ? 1 : KERNEL_REACH;
	struct rows luma = { 0 }, chroma = { 0 };

	if (d->mosaic.kind == MOSAIC_MONO) {
		int16_t *grey = balanced_row(d, y);

		return (struct rgb_rows){ { grey, grey, grey } };
	}

	for (int i = -reach; i <= reach; i++) {
		int slot = split_row(d, neighbour(d, y, i));

		luma.at[KERNEL_REACH + i] = d->split[slot].luma;
		chroma.at[KERNEL_REACH + i] = d->split[slot].chroma;
	}
	d->demosaic->merge(luma, chroma, &d->mix[d->mosaic.row_type[y % CCDCAP_TILE_ROWS]],
			   d->rgb, d->outer_width);
	return d->rgb;
}

static void write_row(struct developer *d, int y, const struct picture *picture)
{
	void *out = (char *)picture->pixels + y * picture->stride;
	struct rgb_rows rgb = linear_row(d, y);

	if (picture->format == PICTURE_LINEAR) {
		uint16_t *words = out;

		for (int x = 0; x < d->frame->width; x++)
			for (int i = 0; i < 3; i++)
				*words++ = rgb.at[i][x];
		return;
	}

	d->kernels->encode(rgb, &d->curve, out, d->inner_width);
	for (int i = 0; i < 3; i++)
		rgb.at[i] += d->inner_width;
	kernels_plain.encode(rgb, &d->curve, (uint8_t *)out + 4 * d->inner_width,
			     d->frame->width - d->inner_width);
}

static int develop_words(const struct frame *frame, const struct colours *colours,
			 const struct look *look, const struct kernels *kernels,
			 const struct picture *picture)
{
	struct developer d = {
		.frame = frame,
		.kernels = kernels,
		.demosaic = colours->mosaic.kind == MOSAIC_BAYER ? &kernels->bayer : &kernels->cmyg,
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

static int linear_code(float value)
{
	return clamp_double(value, 0, 1) * LINEAR_WHITE + 0.5;
}

static int develop_sky(const struct frame *frame, const struct colours *colours,
		       const struct look *look, const struct picture *picture)
{
	struct srgb_curve curve;
	struct picture linear;
	const float *rgb;

	if (picture_allocate(&linear, PICTURE_FLUX, frame) ||
	    develop_float(frame, colours, look, true, linear.pixels)) {
		free(linear.pixels);
		return -1;
	}

	srgb_curve_init(&curve);
	rgb = linear.pixels;
	for (int y = 0; y < frame->height; y++) {
		uint8_t *out = (uint8_t *)picture->pixels + y * picture->stride;

		for (int x = 0; x < frame->width; x++) {
			for (int i = 0; i < 3; i++, rgb++)
				*out++ = curve.table[linear_code(*rgb)];
			*out++ = UINT8_MAX;
		}
	}
	free(linear.pixels);
	return 0;
}

int picture_allocate(struct picture *picture, enum picture_format format,
		     const struct frame *frame)
{
	static const size_t pixel_sizes[] = {
		[PICTURE_SRGB] = 4,
		[PICTURE_LINEAR] = 3 * sizeof(uint16_t),
		[PICTURE_FLOAT] = 3 * sizeof(float),
		[PICTURE_FLUX] = 3 * sizeof(float),
	};

	picture->format = format;
	picture->stride = frame->width * pixel_sizes[format];
	picture->pixels = allocate(picture->stride * frame->height);
	return picture->pixels ? 0 : -1;
}

int develop(const struct frame *frame, struct look look, const struct kernels *kernels,
	    const struct picture *picture)
{
	struct colours colours;

	if (frame_check(frame) || colours_init(&colours, &frame->tile, &look.matrix))
		return -1;
	if (colours.mosaic.kind != MOSAIC_MONO &&
	    (frame->width < 2 || frame->height < colours.mosaic.period))
		return fail("a frame of %dx%d does not hold all its colours", frame->width,
			    frame->height);
	if (scene_complete_look(frame, &look))
		return -1;

	if (picture->format == PICTURE_FLOAT || picture->format == PICTURE_FLUX)
		return develop_float(frame, &colours, &look,
				     look.sky || picture->format == PICTURE_FLUX, picture->pixels);
	if (look.sky && picture->format == PICTURE_SRGB)
		return develop_sky(frame, &colours, &look, picture);
	return develop_words(frame, &colours, &look, kernels, picture);
}
