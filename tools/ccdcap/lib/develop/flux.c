// SPDX-License-Identifier: GPL-2.0
/*
 * The steps are those of kernels-plain.c, but none follows edges, since that
 * gives a star a false colour that depends on where it falls between the
 * photosites. Nothing is rounded, and noise below black stays negative, so
 * means stay true.
 */
#include <stdlib.h>

#include "base/clamp.h"
#include "base/memory.h"
#include "develop/demosaic.h"

/* How far from a row its split and its balanced neighbours may lie, in two woven fields */
#define SPLIT_REACH	(2 * KERNEL_REACH)
#define BALANCED_REACH	(SPLIT_REACH + KERNEL_REACH)
#define PLANE_ROWS	(2 * BALANCED_REACH + 1)

enum plane { BALANCED, LUMA, CHROMA, PLANES };

struct job {
	const struct frame *frame;
	const struct mosaic *mosaic;
	/* Rings of rows, which have KERNEL_REACH more values at each end */
	float *planes;
};

/* A row, in the middle, with its neighbours in the same field */
struct float_rows {
	float *at[KERNEL_ROWS];
};

static size_t pitch_of(const struct frame *frame)
{
	return frame->width + 2 * KERNEL_REACH;
}

static float *row_of(const struct job *job, enum plane plane, int y)
{
	return job->planes + (plane * PLANE_ROWS + y % PLANE_ROWS) * pitch_of(job->frame) +
	       KERNEL_REACH;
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

static void balance(const struct job *job, int y, const struct channels *neutral, float ceiling)
{
	const struct frame *frame = job->frame;
	const double *pair = neutral->at[job->mosaic->row_type[y % CCDCAP_TILE_ROWS]];
	int swapped = job->mosaic->swapped[y % CCDCAP_TILE_ROWS];
	double range = frame_full_scale(frame) - frame->black;
	float *row = row_of(job, BALANCED, y);

	frame_precise_row(frame, y, row);
	for (int x = 0; x < frame->width; x++)
		row[x] = clamp_double((row[x] - frame->black) / (range * pair[(x & 1) ^ swapped]),
				      -1, ceiling);
	extend_row(row, frame->width);
}

/* How far the middle of five samples lies above green */
static float above_green(const float v[KERNEL_ROWS])
{
	return (2 * v[2] - v[1] - v[3]) / 2 - (2 * v[2] - v[0] - v[4]) / 4;
}

/* The amplitude of the alternation in five samples, at the middle one */
static float alternation(const float v[KERNEL_ROWS])
{
	return (v[0] - 4 * v[1] + 6 * v[2] - 4 * v[3] + v[4]) / 16;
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
			excess = alternation(across);
		else if (first_channel)
			excess = (above_green(across) + above_green(column_of(&in, x, down))) / 2;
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
			grey -= alternation(column_of(&luma, x, down));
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

int demosaic_flux(const struct demosaic *demosaic, int top, int end, struct row_sink sink)
{
	const struct matrix to_rgb = colour_planes_to_rgb(demosaic->colours, demosaic->white);
	const struct channels neutral = colour_neutral(demosaic->colours, demosaic->white);
	const struct frame *frame = demosaic->frame;
	struct job job = { .frame = frame, .mosaic = &demosaic->colours->mosaic };
	size_t planes_size = PLANES * PLANE_ROWS * pitch_of(frame);
	int next_balanced = clamp_int(top - BALANCED_REACH, 0, top);
	int next_split = clamp_int(top - SPLIT_REACH, 0, top);
	bool mono = job.mosaic->kind == MOSAIC_MONO;
	float *rgb;

	job.planes = allocate((planes_size + 3 * frame->width) * sizeof(float));
	if (!job.planes)
		return -1;
	rgb = job.planes + planes_size;

	for (int y = top; y < end; y++) {
		while (next_balanced <= y + BALANCED_REACH && next_balanced < frame->height)
			balance(&job, next_balanced++, &neutral, demosaic->ceiling);
		while (!mono && next_split <= y + SPLIT_REACH && next_split < frame->height)
			split(&job, next_split++);
		if (mono)
			copy_grey(&job, y, rgb);
		else
			merge(&job, y, &to_rgb, rgb);
		sink.take(sink.context, y, rgb);
	}
	free(job.planes);
	return 0;
}
