// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "base/clamp.h"
#include "base/error.h"
#include "camera/stream.h"
#include "colour/metering.h"
#include "datasheet.h"
#include "exposure.h"

#define MAX_TRIALS	8
/* A CCD is linear, so a fair signal gives the answer at once. Further off, step and retry. */
#define MAX_RISE	32.0
#define FALL_IF_CLIPPED	8.0
/* Light that has only just outgrown an exposure must not give a dark frame next. */
#define FIRST_FALL	2.0

/* Automatic exposure puts the highlights at this part of saturation. */
#define AUTO_TARGET		0.7
#define AUTO_CLIPPED		0.95
#define AUTO_FIRST_SECONDS	0.005

/* Frame 0 is valid, so a fresh stream is the quickest way to a new exposure. */
static int try_exposure(const struct camera *camera, double seconds, struct frame *frame)
{
	struct stream stream;
	int error;

	if (camera_set_exposure(camera, seconds) || stream_start(&stream, camera, 1))
		return -1;
	error = stream_next(&stream, frame);
	stream_stop(&stream);
	return error;
}

int exposure_find(const struct camera *camera, struct exposure_search *search)
{
	struct frame frame = FRAME_INIT;
	struct exposure_range range;
	int error = camera_exposure_range(camera, &range);

	for (int trial = 0; trial < MAX_TRIALS && !error; trial++) {
		double signal, factor, tried = search->seconds;
		bool trusted;

		error = try_exposure(camera, tried, &frame) ?:
			search->meter(&frame, search->context, &signal);
		if (error)
			break;
		trusted = signal < search->clipped && signal > search->target / MAX_RISE;
		factor = signal >= search->clipped ? 1 / FALL_IF_CLIPPED :
			 trusted ? search->target / signal : MAX_RISE;
		search->seconds = clamp_double(frame.exposure * factor, range.step,
					       search->longest);
		/* A clipped signal does not show how much too bright it was. */
		search->expected = signal;
		if (signal < search->clipped)
			search->expected *= search->seconds / frame.exposure;
		if (trusted || search->seconds == tried)
			break;
	}
	frame_free(&frame);
	return error ?: camera_set_exposure(camera, search->seconds);
}

double exposure_rated_level(const struct frame *frame)
{
	if (frame->gain == GAIN_UNKNOWN)
		return 1;
	return fmin(datasheet_saturation(frame) / full_scale_millivolts(frame), 1);
}

double exposure_safe_level(const struct frame *frame)
{
	return fmin(datasheet_safe_millivolts(frame) / full_scale_millivolts(frame), 1);
}

int auto_exposure_step(struct auto_exposure *state, const struct frame *frame, double *seconds)
{
	double level, factor;
	bool clipped;

	if (meter_highlight(frame, &level))
		return -1;
	level /= exposure_safe_level(frame);
	clipped = level >= AUTO_CLIPPED;
	factor = AUTO_TARGET / fmax(level, AUTO_TARGET / MAX_RISE);

	if (!clipped)
		state->clipped_at = 0;
	else if (frame->exposure < state->clipped_at)
		factor = 1 / FALL_IF_CLIPPED;
	else
		factor = fmin(factor, 1 / FIRST_FALL);
	if (clipped && !state->clipped_at)
		state->clipped_at = frame->exposure;

	*seconds = fmin(frame->exposure * factor, state->longest);
	state->settled = !clipped && (level > AUTO_TARGET / MAX_RISE || *seconds == state->longest);
	return 0;
}

int expose_automatically(const struct camera *camera, double longest)
{
	struct auto_exposure state = { .longest = longest };
	int64_t trigger, shutter = CCDCAP_SHUTTER_OPEN;
	double seconds = fmin(AUTO_FIRST_SECONDS, longest);
	struct frame frame = FRAME_INIT;
	struct exposure_range range;
	int error = 0;

	camera_get(camera, V4L2_CID_CCDCAP_SHUTTER_MODE, &shutter);
	if (camera_get(camera, V4L2_CID_CCDCAP_TRIGGER_MODE, &trigger) ||
	    camera_exposure_range(camera, &range))
		return -1;
	if (trigger != CCDCAP_TRIGGER_FREE_RUNNING || shutter == CCDCAP_SHUTTER_DARK)
		return fail("give --exposure for a triggered or dark frame");

	for (int trial = 0; trial < MAX_TRIALS && !error && !state.settled; trial++) {
		bool shortest = seconds <= range.step;

		error = try_exposure(camera, seconds, &frame) ?:
			auto_exposure_step(&state, &frame, &seconds);
		if (shortest && seconds <= range.step)
			break;
	}
	frame_free(&frame);
	return error ?: camera_set_exposure(camera, seconds);
}
