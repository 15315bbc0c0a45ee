/* SPDX-License-Identifier: GPL-2.0 */
/* One frame with all that the page shows of it. */
#ifndef CCDCAP_STILL_H
#define CCDCAP_STILL_H

#include "calibration/focus.h"
#include "choices.h"
#include "colour/metering.h"

#define HISTOGRAM_BARS	64

/**
 * struct still - a developed frame
 * @frame: its raw samples, which the still owns
 * @choices: those that it obeys
 * @time: when its exposure began, in seconds on the monotonic clock
 * @flip: how the picture is mirrored, as in struct look
 * @jpeg: the picture
 * @jpeg_size: in bytes
 * @histogram: raw samples, by the square root of their level between black and saturation
 * @clipped: the part of them that is saturated
 * @focus: how sharp it is
 */
struct still {
	struct frame frame;
	struct choices choices;
	double time;
	unsigned int flip;
	char *jpeg;
	size_t jpeg_size;
	uint32_t histogram[HISTOGRAM_BARS];
	double clipped;
	struct focus focus;
};

/* Fills @still, which is zeroed or was used before, with all but @choices and @time. */
int still_develop(struct still *still, const struct frame *frame, const struct look *look);
void still_free(struct still *still);

#endif
