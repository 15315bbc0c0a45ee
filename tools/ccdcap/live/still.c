// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "cli/exposure.h"
#include "cli/look.h"
#include "develop/clipping.h"
#include "formats/files.h"
#include "still.h"

/* The histogram counts the top 12 bits of a sample. */
#define CODE_SHIFT	4
#define CODES		(1 << (16 - CODE_SHIFT))

static int copy_frame(struct frame *copy, const struct frame *frame)
{
	frame_free(copy);
	*copy = *frame;
	copy->samples = NULL;
	if (frame_allocate(copy))
		return -1;
	for (int y = 0; y < frame->height; y++)
		memcpy(frame_row(copy, y), frame_row(frame, y), copy->stride);
	return 0;
}

/* Only a sensor whose datasheet we lack must show where it saturates. */
static double saturated_sample(const struct frame *frame)
{
	double level = rated_saturation(frame);
	struct mosaic mosaic;

	if (level == 1 && exposure_safe_level(frame) < 1 &&
	    !mosaic_from_tile(&frame->tile, &mosaic))
		level = clipping_ceiling(frame, &mosaic);
	return frame->black + level * (frame_full_scale(frame) - frame->black);
}

static void count_levels(struct still *still, double ceiling)
{
	const struct frame *frame = &still->frame;
	const uint16_t *samples = frame->samples;
	int count = frame->width * frame->height;
	uint32_t codes[CODES] = { 0 }, clipped = 0;

	for (int i = 0; i < count; i++)
		codes[samples[i] >> CODE_SHIFT]++;

	memset(still->histogram, 0, sizeof(still->histogram));
	for (int code = 0; code < CODES; code++) {
		double level = ((code << CODE_SHIFT) - frame->black) / (ceiling - frame->black);
		int bar = HISTOGRAM_BARS * sqrt(fmax(level, 0));

		still->histogram[clamp_int(bar, 0, HISTOGRAM_BARS - 1)] += codes[code];
		if (code >= (int)ceiling >> CODE_SHIFT)
			clipped += codes[code];
	}
	still->clipped = (double)clipped / count;
}

static int encode(struct still *still, const struct look *look)
{
	FILE *memory;
	int error;

	free(still->jpeg);
	still->jpeg = NULL;
	memory = open_memstream(&still->jpeg, &still->jpeg_size);
	if (!memory)
		return fail_errno("the picture");
	error = save_jpeg(memory, &still->frame, look);
	return fclose(memory) ? fail_errno("the picture") : error;
}

int still_develop(struct still *still, const struct frame *frame, const struct look *look)
{
	double ceiling = saturated_sample(frame);

	if (copy_frame(&still->frame, frame))
		return -1;
	/* As in the files of snap, which stackers sort by this */
	still->frame.type = frame->type ?: FRAME_LIGHT;
	still->flip = look->flip;
	count_levels(still, ceiling);
	if (focus_measure(&still->frame, ceiling, &still->focus))
		return -1;
	return encode(still, look);
}

void still_free(struct still *still)
{
	frame_free(&still->frame);
	free(still->jpeg);
}
