/* SPDX-License-Identifier: GPL-2.0 */
/* Starts, updates and stops the program. */
#ifndef CCD_STREAM_H
#define CCD_STREAM_H

#include "compiler/ccd-timing.h"
#include "ccd-head.h"

/**
 * struct ccd_stream - what a head runs; all under the head's lock
 * @head: the hardware
 * @raster: the last that ccd_stream_apply() took
 * @settings: likewise
 * @timing: the program for @raster and @settings
 * @running: the core has been started. It may have stopped by itself since.
 * @watched: the receiver restarts no stream, so @watch does
 * @watch: looks whether the core runs
 * @watch_ms: how long it waits
 * @trigger_ends: when the last software trigger's frame should be over, or zero
 * @reduced_glow: a program since the core's start lowers the amplifier's supply
 * @amplifier_settles: when the amplifier is sure to have recovered from that
 */
struct ccd_stream {
	struct ccd_head *head;
	struct ccd_raster raster;
	struct ccd_settings settings;
	struct ccd_timing timing;
	bool running;
	bool watched;
	struct delayed_work watch;
	unsigned int watch_ms;
	u64 trigger_ends;
	bool reduced_glow;
	ktime_t amplifier_settles;
};

void ccd_stream_init(struct ccd_stream *stream, struct ccd_head *head);
int ccd_stream_apply(struct ccd_stream *stream, const struct ccd_raster *raster,
		     const struct ccd_settings *settings);
int ccd_stream_on(struct ccd_stream *stream, bool watched);
void ccd_stream_off(struct ccd_stream *stream);
void ccd_stream_pause(struct ccd_stream *stream);
int ccd_stream_resume(struct ccd_stream *stream);
int ccd_stream_trigger(struct ccd_stream *stream);

#endif
