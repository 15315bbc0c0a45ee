// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "calibration/defects.h"
#include "calibration/statistics.h"

/* Every colour comes again within this many rows and columns. */
#define COLOUR_REACH	2
#define MAX_REACH	(2 * COLOUR_REACH)

/* A pixel stands out if it is this many times the noise above its neighbours. */
#define STANDS_OUT	8
/* Parts of full scale. A hot pixel's own noise and drift outweigh what it could show. */
#define WARM_SIGNAL	(1.0 / 128)
#define HOT_SIGNAL	(1.0 / 16)
/* The sharpest star gives the pixels beside its centre more than this part of its peak. */
#define STAR_WINGS	(1.0 / 8)

/* The median of the good pixels of one colour around (@x, @y), or NAN if there are none */
static float surroundings(const struct frame *frame, const uint8_t *map, int x, int y, int reach)
{
	uint8_t filters = tile_filters(&frame->tile, x, y);
	float values[(2 * MAX_REACH + 1) * (2 * MAX_REACH + 1)];
	int count = 0;

	for (int v = y - reach; v <= y + reach; v++) {
		for (int u = x - reach; u <= x + reach; u++) {
			if (u < 0 || u >= frame->width || v < 0 || v >= frame->height ||
			    (u == x && v == y) || tile_filters(&frame->tile, u, v) != filters ||
			    (map && map[v * frame->width + u] == DEFECT_BAD))
				continue;
			values[count++] = frame_sample(frame, u, v);
		}
	}
	return count ? median(values, count) : NAN;
}

/* It looks far enough for a cluster of hot pixels, or a star, not to be its own background. */
static float excess(const struct frame *frame, int x, int y)
{
	return frame_sample(frame, x, y) - surroundings(frame, NULL, x, y, MAX_REACH);
}

/* A cheap test that leaves few pixels for excess() */
static bool may_exceed(const struct frame *frame, int x, int y, float threshold)
{
	float level = frame_sample(frame, x, y) - threshold;

	return (x >= 2 && level > frame_sample(frame, x - 2, y)) ||
	       (x + 2 < frame->width && level > frame_sample(frame, x + 2, y));
}

void defects_find_in_dark(const struct frame *dark, uint8_t *map)
{
	float range = ldexpf(frame_full_scale(dark), -dark->stored.halvings);
	float warm = fmaxf(STANDS_OUT * noise_of(dark), WARM_SIGNAL * range);

	for (int y = 0; y < dark->height; y++) {
		for (int x = 0; x < dark->width; x++, map++) {
			float signal = may_exceed(dark, x, y, warm) ? excess(dark, x, y) : 0;

			if (frame_is_clipped(dark, frame_sample(dark, x, y)) ||
			    signal > fmaxf(warm, HOT_SIGNAL * range))
				*map = DEFECT_BAD;
			else if (signal > warm)
				*map = DEFECT_WARM;
		}
	}
}

/* The mean excess of the pixels that touch (@x, @y) */
static float wings(const struct frame *frame, int x, int y)
{
	static const int steps[][2] = { { -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } };
	/* In pair sums a photosite shows in two rows, so only its own row tells. */
	int sides = tile_has_sums(&frame->tile) ? 2 : 4, count = 0;
	float sum = 0;

	for (int i = 0; i < sides; i++) {
		int u = x + steps[i][0], v = y + steps[i][1];

		if (u >= 0 && u < frame->width && v >= 0 && v < frame->height) {
			sum += excess(frame, u, v);
			count++;
		}
	}
	return sum / count;
}

void defects_find_in_light(const struct frame *frame, uint8_t *map)
{
	float least = STANDS_OUT * noise_of(frame);

	for (int y = 0; y < frame->height; y++) {
		for (int x = 0; x < frame->width; x++, map++) {
			float signal = may_exceed(frame, x, y, least) ? excess(frame, x, y) : 0;

			if (signal > least && wings(frame, x, y) < STAR_WINGS * signal)
				*map = DEFECT_BAD;
		}
	}
}

void defects_fill(struct frame *frame, const uint8_t *map)
{
	int nearest = tile_is_mono(&frame->tile) ? 1 : COLOUR_REACH;

	for (int y = 0; y < frame->height; y++) {
		for (int x = 0; x < frame->width; x++) {
			float value;

			if (map[y * frame->width + x] != DEFECT_BAD)
				continue;
			value = surroundings(frame, map, x, y, nearest);
			if (isnan(value))
				value = surroundings(frame, map, x, y, MAX_REACH);
			if (!isnan(value))
				frame_set_sample(frame, x, y, value);
		}
	}
}
