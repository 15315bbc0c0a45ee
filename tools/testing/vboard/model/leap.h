/* SPDX-License-Identifier: GPL-2.0 */
/* Skips the resting lines of a long exposure. */
#ifndef LEAP_H
#define LEAP_H

#include "camera.h"

enum leap_stage { LEAP_OFF, LEAP_SEEKING, LEAP_CONFIRMING, LEAP_READY };

struct leap {
	enum leap_stage stage;
	/* The core as the present period began, and room to compare it */
	uint8_t *before, *scratch;
	uint64_t began, period, periods;
	/* What a period adds to each counter */
	int64_t steps[FPGA_MOST_COUNTERS];
};

/* Begins to look for a period, if the camera rests. */
void leap_seek(struct leap *leap, struct camera *camera);
/* After each tick while it looks. At LEAP_READY the ticks must stop. */
void leap_watch(struct leap *leap, struct camera *camera);
/* At LEAP_READY: the last clock to which it can go */
uint64_t leap_horizon(const struct leap *leap);
/* At LEAP_READY: skips the whole periods that end by that clock. */
void leap_take(struct leap *leap, struct camera *camera, uint64_t until);

#endif
