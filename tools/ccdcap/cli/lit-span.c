// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/quantile.h"
#include "calibration/statistics.h"
#include "lit-span.h"

/* Of the usual level. Dim filters and dark corners stay above it. */
#define LEAST_LIT	0.2
/* More zeros than this are black that is cut off, and not blanking. */
#define MOST_BLANKED	8
/* The driver takes no sensor with fewer black columns. */
#define DARKEST_COLUMNS	4

bool lit_span_find(const float *levels, int count, float black, int length, struct lit_span *span)
{
	int first = count / 2, end = first;
	float sorted[count], threshold;

	memcpy(sorted, levels, sizeof(sorted));
	threshold = black + LEAST_LIT * (median(sorted, count) - black);
	if (threshold <= black)
		return false;

	/* From the middle, since what a short readout left behind shows at the next one's start */
	while (first > 0 && levels[first - 1] > threshold)
		first--;
	while (end < count && levels[end] > threshold)
		end++;

	*span = (struct lit_span){ .origin = first ?: end - length, .first = first, .end = end };
	return end - first == length || (end - first < length && (!first || end == count));
}

void columns_measure(const struct frame *frame, struct columns *columns)
{
	int width = frame->width, blanked = 0;
	float *means = columns->means, sorted[width];

	memset(means, 0, sizeof(sorted));
	for (int y = 0; y < frame->height; y++) {
		const uint16_t *row = frame_row(frame, y);

		for (int x = 0; x < width; x++)
			means[x] += row[x];
	}
	for (int x = 0; x < width; x++)
		means[x] /= frame->height;

	while (blanked <= MOST_BLANKED && !means[width - 1 - blanked])
		blanked++;
	columns->count = blanked > MOST_BLANKED ? width : width - blanked;

	memcpy(sorted, means, sizeof(sorted));
	columns->black = quantile(sorted, columns->count,
				  (DARKEST_COLUMNS / 2 + 0.5) / columns->count);
}
