/* SPDX-License-Identifier: GPL-2.0 */
/* Correcting frames with a dark, a bias and a flat. */
#ifndef CCDCAP_CALIBRATION_H
#define CCDCAP_CALIBRATION_H

#include "base/error.h"
#include "frame/frame.h"

enum hot_pixels {
	HOT_FROM_DARK,	/* fill those that the dark frame shows */
	HOT_ALL,	/* and those that stand out in the frame itself */
	HOT_KEEP,
};

/**
 * struct calibration - starts out as zeros; a frame without samples is not used
 * @dark: is subtracted
 * @bias: is subtracted if there is no @dark, and lets @dark be scaled to another exposure
 * @flat: is divided by, without @bias if it still holds that
 * @hot_pixels: enum hot_pixels
 * @gains: what each signal is multiplied by, once the first frame has told the tile
 * @defects: the map of @dark's and @flat's defects, from the same time on
 * @refusal: why those could not be made, or empty
 */
struct calibration {
	struct frame dark;
	struct frame bias;
	struct frame flat;
	int hot_pixels;
	float *gains;
	uint8_t *defects;
	char refusal[FAILURE_SIZE];
};

/* Whether it fits a frame with this description */
int calibration_check(const struct calibration *calibration, const struct frame *frame);

/*
 * A known black level stays, and so do clipped samples. Whole numbers stay whole
 * if their black level is known and no sample falls below 0.
 */
int calibration_apply(struct calibration *calibration, struct frame *frame);

void calibration_free(struct calibration *calibration);

#endif
