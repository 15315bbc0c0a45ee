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

/* The limit of automatic exposure, unless the user gives another */
#define AUTO_LONGEST_SECONDS	2.0

/* Sets the exposure that suits the scene, by trial frames from a camera that is not streaming. */
int expose_automatically(const struct camera *camera, double longest);

/**
 * struct auto_exposure - follows the light from frame to frame; all but @longest start as zero
 * @longest: the limit, in seconds
 * @clipped_at: the exposure with which the frames began to clip, or zero if they do not
 * @settled: the last frame told the right exposure, or that it lies beyond the limit
 */
struct auto_exposure {
	double longest;
	double clipped_at;
	bool settled;
};

/*
 * Gives the exposure that should follow the raw @frame. It goes by the exposure
 * that the frame really had, so a camera that applies it late does not hunt.
 */
int auto_exposure_step(struct auto_exposure *state, const struct frame *frame, double *seconds);

/* The part of full scale up to which the datasheet vouches for the frame's samples, or 1 */
double exposure_rated_level(const struct frame *frame);

/* The part up to which to expose a camera's frame, whether its sensor is known or not */
double exposure_safe_level(const struct frame *frame);

#endif
