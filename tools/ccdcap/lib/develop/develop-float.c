// SPDX-License-Identifier: GPL-2.0
/*
 * The steps are those of kernels-plain.c, a whole plane at a time. Nothing is
 * rounded, and noise below black stays negative, so means stay true.
 *
 * Following edges spares them colour fringes, but it gives a star a false
 * colour that depends on where it falls between the photosites. Linear
 * interpolation keeps the sum over a star in each colour.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "develop/clipping.h"
#include "develop/develop-float.h"
#include "develop/kernels.h"
#include "develop/sky.h"

enum plane { BALANCED, LUMA, CHROMA, PLANES };

struct job {
	const struct frame *frame;
	const struct mosaic *mosaic;
	bool keep_flux;
	/* Rows have KERNEL_REACH more values at each end. */
	float *planes;
};

/* A row, in the middle, with its neighbours in the same field */
struct float_rows {
	float *at[KERNEL_ROWS];
};

static float *row_of(const struct job *job, enum plane plane, int y)
{
	size_t pitch = job->frame->width + 2 * KERNEL_REACH;

	return job->planes + ((size_t)plane * job->frame->height + y) * pitch + KERNEL_REACH;
}

static struct float_rows rows_around(const struct job *job, enum plane plane, int y)
{
	struct float_rows rows;

	for (int i = 0; i < KERNEL_ROWS; i++)
		rows.at[i] = row_of(job, plane, neighbour_row(job->mosaic, job->frame->height, y,
							      i - KERNEL_REACH));
	return rows;
}

static void extend_row(float *row, int width)
{
	for (int i = 0; i < KERNEL_REACH; i++) {
		row[-1 - i] = row[1 - i];
		row[width + i] = row[width + i - 2];
	}
}

static float limit(float value, float low, float high)
{
	return value < low ? low : value > high ? high : value;
}

/* All channels stop at @ceiling, or saturated highlights would take a colour. */
static void balance(const struct job *job, int y, const struct channels *neutral, float ceiling)
{
	const struct frame *frame = job->frame;
	const double *pair = neutral->at[job->mosaic->row_type[y % CCDCAP_TILE_ROWS]];
	int swapped = job->mosaic->swapped[y % CCDCAP_TILE_ROWS];
	double range = frame_full_scale(frame) - frame->black;
	float *row = row_of(job, BALANCED, y);

	frame_precise_row(frame, y, row);
	for (int x = 0; x < frame->width; x++)
		row[x] = limit((row[x] - frame->black) / (range * pair[(x & 1) ^ swapped]), -1,
			       ceiling);
	extend_row(row, frame->width);
}

/* How far the middle of five samples lies above green, and how uneven they are */
static float bayer_estimate(const float v[KERNEL_ROWS], float *roughness)
{
	float curvature = 2 * v[2] - v[0] - v[4];

	*roughness = fabsf(v[1] - v[3]) + fabsf(curvature);
	return (2 * v[2] - v[1] - v[3]) / 2 - curvature / 4;
}

static float bayer_chroma(const struct job *job, const float *across, const float *down)
{
	float rough_h, rough_v;
	float h = bayer_estimate(across, &rough_h), v = bayer_estimate(down, &rough_v);

	if (!job->keep_flux && rough_h > 2 * rough_v)
		return v;
	if (!job->keep_flux && rough_v > 2 * rough_h)
		return h;
	return (h + v) / 2;
}

/* The amplitude of the alternation in five samples, at the middle one */
static float alternation(const struct job *job, const float v[KERNEL_ROWS])
{
	float low = v[2] - (v[1] > v[3] ? v[1] : v[3]), high = v[2] - (v[1] > v[3] ? v[3] : v[1]);

	if (job->keep_flux)
		return (v[0] - 4 * v[1] + 6 * v[2] - 4 * v[3] + v[4]) / 16;
	return (limit(v[0] - v[1], low, high) + limit(v[4] - v[3], low, high)) / 4;
}

static const float *column_of(const struct float_rows *rows, int x, float column[KERNEL_ROWS])
{
	for (int i = 0; i < KERNEL_ROWS; i++)
		column[i] = rows->at[i][x];
	return column;
}

static void split(const struct job *job, int y)
{
	const struct float_rows in = rows_around(job, BALANCED, y);
	float *luma = row_of(job, LUMA, y), *chroma = row_of(job, CHROMA, y);
	int swapped = job->mosaic->swapped[y % CCDCAP_TILE_ROWS];

	for (int x = 0; x < job->frame->width; x++) {
		const float *across = in.at[KERNEL_REACH] + x - KERNEL_REACH;
		bool first_channel = (x & 1) == swapped;
		float down[KERNEL_ROWS], excess = 0;

		if (job->mosaic->kind != MOSAIC_BAYER)
			excess = alternation(job, across);
		else if (first_channel)
			excess = bayer_chroma(job, across, column_of(&in, x, down));
		luma[x] = across[KERNEL_REACH] - excess;
		chroma[x] = first_channel ? excess : -excess;
	}
	extend_row(chroma, job->frame->width);
}

static float flanks(const float *chroma)
{
	return chroma[-1] + chroma[1];
}

static float fill_gaps(const float *chroma)
{
	return flanks(chroma) / 2 + chroma[0];
}

static void merge(const struct job *job, int y, const struct matrix *to_rgb, float *rgb)
{
	const struct float_rows luma = rows_around(job, LUMA, y), c = rows_around(job, CHROMA, y);
	int type = job->mosaic->row_type[y % CCDCAP_TILE_ROWS];

	for (int x = 0; x < job->frame->width; x++) {
		float grey = luma.at[2][x], down[KERNEL_ROWS], own, other;

		if (job->mosaic->kind == MOSAIC_BAYER) {
			own = fill_gaps(c.at[2] + x);
			other = (fill_gaps(c.at[1] + x) + fill_gaps(c.at[3] + x)) / 2;
		} else {
			grey -= alternation(job, column_of(&luma, x, down));
			own = (flanks(c.at[2] + x) + c.at[0][x] + c.at[4][x]) / 4;
			other = (flanks(c.at[1] + x) + flanks(c.at[3] + x)) / 4;
		}
		for (int i = 0; i < 3; i++)
			*rgb++ = grey + to_rgb->at[i][1 + type] * own +
				 to_rgb->at[i][2 - type] * other;
	}
}

static void copy_grey(const struct job *job, int y, float *rgb)
{
	const float *grey = row_of(job, BALANCED, y);

	for (int i = 0; i < 3 * job->frame->width; i++)
		rgb[i] = grey[i / 3];
}

static int demosaic(const struct frame *frame, const struct colours *colours, struct white white,
		    bool keep_flux, double ceiling, float *rgb)
{
	struct job job = { .frame = frame, .mosaic = &colours->mosaic, .keep_flux = keep_flux };
	const struct matrix to_rgb = colour_planes_to_rgb(colours, white);
	const struct channels neutral = colour_neutral(colours, white);
	size_t pitch = frame->width + 2 * KERNEL_REACH;
	bool mono = colours->mosaic.kind == MOSAIC_MONO;

	job.planes = allocate(PLANES * pitch * frame->height * sizeof(float));
	if (!job.planes)
		return -1;
	for (int y = 0; y < frame->height; y++)
		balance(&job, y, &neutral, ceiling);
	for (int y = 0; y < frame->height && !mono; y++)
		split(&job, y);
	for (int y = 0; y < frame->height; y++) {
		if (mono)
			copy_grey(&job, y, rgb + 3 * y * frame->width);
		else
			merge(&job, y, &to_rgb, rgb + 3 * y * frame->width);
	}
	free(job.planes);
	return 0;
}

int develop_float(const struct frame *frame, const struct colours *colours,
		  const struct look *look, bool keep_flux, float *rgb)
{
	double ceiling = clipping_ceiling(frame, &colours->mosaic);
	size_t count = (size_t)frame->width * frame->height;

	if (frame->rgb)
		memcpy(rgb, frame->rgb, 3 * count * sizeof(*rgb));
	else if (demosaic(frame, colours, look->white, keep_flux, ceiling, rgb))
		return -1;

	if (look->sky)
		return sky_stretch(rgb, count, fmin(ceiling, 1 / look->brightness));
	for (size_t i = 0; i < 3 * count; i++)
		rgb[i] *= look->brightness;
	return 0;
}
