// SPDX-License-Identifier: GPL-2.0
/*
 * Slot N begins N intervals after the first, so that no delay adds up. A
 * software trigger starts each exposure, which keeps the time that the camera
 * takes to power up out of the schedule.
 */
#include <time.h>

#include "base/error.h"
#include "time-lapse.h"

/* Unlike the wall clock it is never set, and unlike the monotonic one it counts system sleep. */
#define SCHEDULE_CLOCK		CLOCK_BOOTTIME
#define NAP_SECONDS		0.25
/* The driver takes the power away a second after a stream, so a shorter rest gains nothing. */
#define LEAST_REST_SECONDS	1.5
/* What a start is allowed until one has been timed */
#define POWER_UP_SECONDS	2.0
/* A frame may be late by this part of the interval. After that it waits for the next slot. */
#define TOLERANCE		0.1
/* While development takes every core, a thread may wake this late: two ticks at 100 Hz. */
#define WAKE_UP_SECONDS		0.02
/* Automatic exposure leaves this part of the interval to the sweeps and the host. */
#define SPARE			0.05
/* A trial has this part of the exposure: it is quick, and does not clip if the light has grown. */
#define TRIAL_SHARE		0.25
#define MOST_TRIALS		3

static double now(void)
{
	struct timespec time;

	clock_gettime(SCHEDULE_CLOCK, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static double slot_time(const struct time_lapse *lapse)
{
	return lapse->start + lapse->slot * lapse->interval;
}

static double frame_seconds(const struct time_lapse *lapse, double exposure)
{
	return lapse->stream->exposures * exposure + lapse->readout;
}

static double trial_seconds(const struct time_lapse *lapse)
{
	return frame_seconds(lapse, TRIAL_SHARE * lapse->exposure) * (1 + SPARE);
}

static int sleep_until(const struct time_lapse *lapse, double time)
{
	for (double left; (left = time - now()) > 0;) {
		const struct timespec nap = { .tv_nsec = 1e9 * fmin(left, NAP_SECONDS) };

		if (fail_if_interrupted())
			return -1;
		if (left > NAP_SECONDS && lapse->waiting(lapse->stream, now() - slot_time(lapse)))
			return -1;
		clock_nanosleep(SCHEDULE_CLOCK, 0, &nap, NULL);
	}
	return fail_if_interrupted();
}

static int start_stream(struct time_lapse *lapse)
{
	lapse->streaming = !stream_start_on_demand(lapse->stream, lapse->camera);
	return lapse->streaming ? 0 : -1;
}

void time_lapse_stop(struct time_lapse *lapse)
{
	if (lapse->streaming)
		stream_stop(lapse->stream);
	lapse->streaming = false;
}

/* In a long wait the camera is off, which saves power and keeps the sensor cool. */
static int be_ready_at(struct time_lapse *lapse, double time)
{
	double wake = time - (lapse->power_up ? 2 * lapse->power_up + NAP_SECONDS :
						POWER_UP_SECONDS);

	if (wake - now() > LEAST_REST_SECONDS) {
		time_lapse_stop(lapse);
		if (sleep_until(lapse, wake))
			return -1;
		wake = now();
		if (start_stream(lapse))
			return -1;
		lapse->power_up = fmax(lapse->power_up, now() - wake);
	}
	return sleep_until(lapse, time);
}

static int set_exposure(const struct time_lapse *lapse, double seconds)
{
	lapse->stream->exposure = seconds;
	return camera_set_exposure(lapse->camera, seconds);
}

static int fit_interval(struct time_lapse *lapse)
{
	double room = (lapse->interval * (1 - SPARE) - lapse->readout) / lapse->stream->exposures;
	double least = lapse->light.longest ? lapse->readout / (1 - SPARE) :
					      frame_seconds(lapse, lapse->exposure);

	if (least >= lapse->interval)
		return fail("--interval: %g s is too short, as a frame takes %.4g s%s",
			    lapse->interval, least,
			    lapse->stream->exposures > 1 && lapse->exposure > lapse->readout &&
			    !lapse->light.longest ? " in field readout, which exposes twice" : "");
	if (lapse->light.longest > room) {
		lapse->light.longest = room;
		lapse->exposure = fmin(lapse->exposure, room);
	}
	return 0;
}

int time_lapse_start(struct time_lapse *lapse)
{
	const struct camera *camera = lapse->camera;

	/* With the least exposure and blanking, a frame's time is that of its readout. */
	if (camera_get_exposure(camera, &lapse->exposure) || camera_set_exposure(camera, 0) ||
	    camera_set(camera, V4L2_CID_VBLANK, 0) || camera_frame_seconds(camera, &lapse->readout))
		return -1;
	if (start_stream(lapse) || fit_interval(lapse))
		return -1;
	return set_exposure(lapse, lapse->exposure);
}

/* After a long wait the last frame tells little of the light, so trials measure it anew. */
static int meter(struct time_lapse *lapse, struct frame *frame)
{
	lapse->stream->waiting = NULL;
	for (int trial = 0; trial < MOST_TRIALS; trial++) {
		if (now() + trial_seconds(lapse) > slot_time(lapse))
			break;
		if (set_exposure(lapse, TRIAL_SHARE * lapse->exposure) ||
		    stream_next(lapse->stream, frame) ||
		    auto_exposure_step(&lapse->light, frame, &lapse->exposure))
			return -1;
		if (lapse->light.settled)
			break;
	}
	return 0;
}

static int prepare(struct time_lapse *lapse, struct frame *frame)
{
	double first_trial = slot_time(lapse) - MOST_TRIALS * trial_seconds(lapse);

	if (lapse->light.longest && (be_ready_at(lapse, first_trial) || meter(lapse, frame)))
		return -1;
	if (set_exposure(lapse, lapse->exposure))
		return -1;
	return be_ready_at(lapse, slot_time(lapse));
}

/* Moves on to the first slot that is not past. False if that is the present one. */
static bool pass_missed_slots(struct time_lapse *lapse)
{
	double late = now() - slot_time(lapse);
	double tolerated = fmax(TOLERANCE * lapse->interval, WAKE_UP_SECONDS);
	int missed = ceil((late - tolerated) / lapse->interval);

	if (missed < 1)
		return false;
	warning("Frame %d would be %.3g s late, so the schedule goes on with frame %d.",
		lapse->slot, late, lapse->slot + missed);
	lapse->slot += missed;
	return true;
}

int time_lapse_next(struct time_lapse *lapse, struct frame *frame)
{
	if (!lapse->slot) {
		lapse->start = now();
	} else {
		do {
			if (prepare(lapse, frame))
				return -1;
		} while (pass_missed_slots(lapse));
	}

	lapse->stream->waiting = lapse->waiting;
	if (stream_next(lapse->stream, frame))
		return -1;
	frame->sequence = lapse->slot++;
	if (!lapse->light.longest)
		return 0;
	return auto_exposure_step(&lapse->light, frame, &lapse->exposure);
}
