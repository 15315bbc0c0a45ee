/* SPDX-License-Identifier: GPL-2.0 */
/* Frames on a schedule, with an exposure that may follow the light. */
#ifndef CCDCAP_TIME_LAPSE_H
#define CCDCAP_TIME_LAPSE_H

#include "camera/stream.h"
#include "exposure.h"

/**
 * struct time_lapse - the caller sets the members up to @waiting, and zeros the others
 * @camera: it runs free, and has the first exposure
 * @stream: runs only around a frame, if the interval is long
 * @interval: seconds from the start of one exposure to the start of the next
 * @light: its limit shrinks to fit @interval. With one of zero, the exposure stays as it is.
 * @waiting: as in struct stream. Before a frame's slot, it gets negative seconds.
 * @streaming: @stream runs
 * @power_up: the longest that it took to start after a rest, or zero
 * @readout: what a frame takes besides its exposures, in seconds
 * @exposure: that of the next frame
 * @start: the time of slot 0
 * @slot: the next frame's
 */
struct time_lapse {
	const struct camera *camera;
	struct stream *stream;
	double interval;
	struct auto_exposure light;
	int (*waiting)(const struct stream *stream, double seconds);

	bool streaming;
	double power_up;
	double readout;
	double exposure;
	double start;
	int slot;
};

/* Fails if a frame cannot fit the interval. Call time_lapse_stop() in either case. */
int time_lapse_start(struct time_lapse *lapse);
void time_lapse_stop(struct time_lapse *lapse);

/* As stream_next(). The frame's sequence number is its slot, so a missed one leaves a gap. */
int time_lapse_next(struct time_lapse *lapse, struct frame *frame);

#endif
