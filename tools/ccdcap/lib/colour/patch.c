// SPDX-License-Identifier: GPL-2.0
#include "colour/patch.h"

static void add_row(const struct frame *frame, int y, int left, int width, int *even, int *odd)
{
	const uint16_t *words = frame_row(frame, y);
	const uint8_t *bytes = frame_row(frame, y);
	int next = frame->width > 1;

	if (frame->byte_samples) {
		for (int x = left; x < left + width; x += 2) {
			*even += bytes[x];
			*odd += bytes[x + next];
		}
	} else {
		for (int x = left; x < left + width; x += 2) {
			*even += words[x];
			*odd += words[x + next];
		}
	}
}

struct channels patch_read(const struct frame *frame, const struct mosaic *mosaic,
			   struct v4l2_rect area)
{
	double range = frame_full_scale(frame) - frame->black;
	double scale = 4 / (range * area.width * area.height), black = frame->black / range;
	int64_t sums[2][2] = { 0 };
	struct channels patch;

	for (int y = area.top; y < area.top + (int)area.height; y++) {
		int phase = y % CCDCAP_TILE_ROWS, even = 0, odd = 0;
		int64_t *sum = sums[mosaic->kind == MOSAIC_MONO ? y % 2 : mosaic->row_type[phase]];

		add_row(frame, y < frame->height ? y : y % frame->height, area.left, area.width,
			&even, &odd);
		sum[mosaic->swapped[phase]] += even;
		sum[!mosaic->swapped[phase]] += odd;
	}
	for (int i = 0; i < 4; i++)
		patch.at[i / 2][i % 2] = sums[i / 2][i % 2] * scale - black;
	return patch;
}

double patch_peak(const struct frame *frame, struct v4l2_rect area)
{
	double peak = 0;

	for (int y = area.top; y < area.top + (int)area.height; y++) {
		const uint16_t *words = frame_row(frame, y);
		const uint8_t *bytes = frame_row(frame, y);

		for (int x = area.left; x < area.left + (int)area.width; x++)
			peak = larger_of(peak, frame->byte_samples ? bytes[x] : words[x]);
	}
	return (peak - frame->black) / (frame_full_scale(frame) - frame->black);
}
