// SPDX-License-Identifier: GPL-2.0
#include "base/clamp.h"
#include "base/error.h"
#include "base/quantile.h"
#include "calibration/statistics.h"

#define GOLDEN_RATIO	0.6180339887498949
#define SITES		(CCDCAP_TILE_ROWS * CCDCAP_TILE_COLUMNS)

/* As a part of full scale. Below it, a flat would add more noise than it removes. */
#define FLAT_LEAST	0.01
#define FLAT_CLIPPED	0.02
/* Nobody exposes a flat this fully. */
#define FLAT_NORMALISED	0.95

float median(float *values, size_t count)
{
	float upper = quantile(values, count, 0.5);

	return count % 2 ? upper : quantile(values, count / 2, 1) / 2 + upper / 2;
}

int scattered(int index, int count)
{
	return fmod(index * GOLDEN_RATIO, 1) * count;
}

float typical_sample(const struct frame *frame)
{
	float values[SCATTERED_SAMPLES];

	for (int i = 0; i < SCATTERED_SAMPLES; i++)
		values[i] = frame_sample(frame, scattered(i, frame->width),
					 i * frame->height / SCATTERED_SAMPLES);
	return median(values, SCATTERED_SAMPLES);
}

float noise_of(const struct frame *frame)
{
	float differences[SCATTERED_SAMPLES];

	if (frame->width < 3)
		return INFINITY;
	for (int i = 0; i < SCATTERED_SAMPLES; i++) {
		int x = scattered(i, frame->width - 2), y = i * frame->height / SCATTERED_SAMPLES;

		differences[i] = fabsf(frame_sample(frame, x, y) - frame_sample(frame, x + 2, y));
	}
	return fmaxf(median(differences, SCATTERED_SAMPLES) / MEDIAN_DIFFERENCE,
		     ldexpf(frame_step(frame), -frame->stored.halvings));
}

bool flat_is_normalised(const struct frame *flat)
{
	struct site_levels levels;

	if (flat->stored.type != STORED_UNITY || flat_levels(flat, 0, false, &levels))
		return false;
	for (int i = 0; i < SITES; i++)
		if (levels.at[i / 2][i % 2] > FLAT_NORMALISED * UINT16_MAX)
			return true;
	return false;
}

int flat_levels(const struct frame *flat, double black, bool mono, struct site_levels *levels)
{
	/* The middle third of each side, in whole tiles */
	int columns = clamp_int(flat->width / 3 & ~1, CCDCAP_TILE_COLUMNS, FRAME_MAX_SIDE);
	int rows = clamp_int(flat->height / 3 & ~3, CCDCAP_TILE_ROWS, FRAME_MAX_SIDE);
	int left = (flat->width - columns) / 2, top = (flat->height - rows) / 2;
	double full_scale = ldexp(frame_full_scale(flat), -flat->stored.halvings);
	double sums[SITES] = { 0 }, total = 0;
	int clipped = 0;

	if (flat->width < columns || flat->height < rows)
		return fail("the flat frame is too small");
	for (int y = top; y < top + rows; y++) {
		for (int x = left; x < left + columns; x++) {
			float sample = frame_sample(flat, x, y);

			clipped += frame_is_clipped(flat, sample);
			sums[y % CCDCAP_TILE_ROWS * 2 + x % 2] += sample - black;
			total += sample - black;
		}
	}
	if (clipped > FLAT_CLIPPED * columns * rows)
		return fail("the flat frame is clipped: give it less light");

	for (int i = 0; i < SITES; i++) {
		double level = (mono ? total : sums[i] * SITES) / (columns * rows);

		if (level < FLAT_LEAST * full_scale)
			return fail("the flat frame is too dark: a colour has %.1f%% of full scale",
				    100 * fmax(level, 0) / full_scale);
		levels->at[i / 2][i % 2] = level;
	}
	return 0;
}
