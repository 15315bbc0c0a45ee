/* SPDX-License-Identifier: GPL-2.0 */
/* Finding the exposure that gives a wanted signal. */
#ifndef CCDCAP_EXPOSURE_H
#define CCDCAP_EXPOSURE_H

#include "camera/camera.h"

/**
 * struct exposure_search - a goal, and what came of it
 * @meter: measures a frame's signal
 * @context: for @meter
 * @target: the signal wanted
 * @clipped: a signal from which on the meter may read too low
 * @longest: the longest exposure to try, in seconds
 * @seconds: the first exposure to try; afterwards the one that is set
 * @expected: afterwards, the signal that this exposure should give
 */
struct exposure_search {
	int (*meter)(const struct frame *frame, void *context, double *signal);
	void *context;
	double target;
	double clipped;
	double longest;
	double seconds;
	double expected;
};

int exposure_find(const struct camera *camera, struct exposure_search *search);

/* Sets the exposure that suits the scene. */
int expose_automatically(const struct camera *camera);

/* The part of full scale up to which the datasheet vouches for the frame's samples, or 1 */
double exposure_rated_level(const struct frame *frame);

/* The part up to which to expose a camera's frame, whether its sensor is known or not */
double exposure_safe_level(const struct frame *frame);

#endif
