// SPDX-License-Identifier: GPL-2.0
/*
 * A stream lasts from ccd_stream_on() to ccd_stream_off(), but the core may
 * stop in between: for a bus error, an interlock, a reset or system sleep. A
 * ccdcap receiver sees that on the pixel bus, and pauses and resumes the
 * stream. Other receivers would wait for ever, so there the stream watches
 * the core itself.
 */
#include <linux/delay.h>
#include <linux/pm_runtime.h>

#include "ccd-stream.h"

#define CCD_WATCH_MS		1000U
#define CCD_LONGEST_WATCH_MS	30000U

static int ccd_recompile(struct ccd_stream *stream)
{
	return ccd_timing_compile(&stream->head->board, &stream->raster,
				  &stream->settings, &stream->timing);
}

static void ccd_sleep_clocks(const struct ccd_stream *stream, u64 clocks)
{
	fsleep(DIV_ROUND_UP_ULL(ccd_clocks_to_ns(&stream->head->board, clocks),
				NSEC_PER_USEC));
}

static void ccd_watch_in(struct ccd_stream *stream, unsigned int ms)
{
	if (stream->watched)
		mod_delayed_work(system_freezable_wq, &stream->watch,
				 msecs_to_jiffies(ms));
}

static void ccd_halt(struct ccd_stream *stream)
{
	struct ccd_head *head = stream->head;
	int ret;

	lockdep_assert_held(&head->lock);
	if (!stream->running)
		return;

	stream->running = false;
	ret = ccd_core_stop(&head->core);

	/* Stopping may have restored the supply in the midst of an exposure. */
	if (stream->reduced_glow)
		stream->amplifier_settles =
			ktime_add_us(ktime_get(),
				     head->board.amplifier_settle_us);

	/* After any trouble, the next start begins with a power cycle. */
	if (ret) {
		pm_runtime_put_sync_suspend(head->dev);
		return;
	}
	pm_runtime_mark_last_busy(head->dev);
	pm_runtime_put_autosuspend(head->dev);
}

/* While the core is stopped, the trigger waits for ccd_stream_resume(). */
static int ccd_give_trigger(struct ccd_stream *stream)
{
	u64 clocks = stream->timing.start_clocks + stream->timing.frame_clocks;
	int ret = stream->running ? ccd_core_trigger(&stream->head->core) : 0;

	if (!ret)
		stream->trigger_ends = ktime_get_ns() +
			ccd_clocks_to_ns(&stream->head->board, clocks);
	return ret;
}

/**
 * ccd_stream_resume - power the head, and run what was last applied
 * @stream: with its core stopped
 *
 * Return: 0, or an error, after which the core is stopped again.
 */
int ccd_stream_resume(struct ccd_stream *stream)
{
	bool external = stream->settings.trigger >= CCDCAP_TRIGGER_EDGE;
	u32 trigger = FIELD_PREP(CCDT_TRIGGER_EXTERNAL, external) |
		      FIELD_PREP(CCDT_TRIGGER_ACTIVE_LOW,
				 stream->settings.trigger_active_low);
	s64 settling = ktime_us_delta(stream->amplifier_settles, ktime_get());
	struct ccd_head *head = stream->head;
	int ret;

	if (settling > 0)
		fsleep(settling);

	ret = ccd_head_get(head);
	if (ret)
		return ret;

	ret = ccd_core_start(&head->core, &head->board, &stream->raster,
			     trigger, &stream->timing);
	if (ret) {
		pm_runtime_put_sync_suspend(head->dev);
		return ret;
	}
	stream->running = true;
	stream->reduced_glow = stream->timing.reduces_glow;

	/*
	 * An edge that follows STREAMON must not be too early, and a software
	 * trigger must not overtake the settings that were made before it.
	 */
	if (stream->settings.trigger != CCDCAP_TRIGGER_FREE_RUNNING)
		ccd_sleep_clocks(stream, stream->timing.start_clocks);

	ret = stream->trigger_ends ? ccd_give_trigger(stream) : 0;
	if (ret)
		ccd_halt(stream);
	return ret;
}

/**
 * ccd_stream_pause - stop the core, and give up the frame under way
 * @stream: the stream
 */
void ccd_stream_pause(struct ccd_stream *stream)
{
	ccd_halt(stream);
	stream->trigger_ends = 0;
}

static void ccd_watch(struct work_struct *work)
{
	struct ccd_stream *stream =
		container_of(work, struct ccd_stream, watch.work);
	struct ccd_head *head = stream->head;

	guard(mutex)(&head->lock);
	if (!head->streaming)
		return;

	if (stream->running && ccd_core_is_running(&head->core)) {
		stream->watch_ms = CCD_WATCH_MS;
		if (ktime_get_ns() > stream->trigger_ends)
			stream->trigger_ends = 0;
		ccd_watch_in(stream, stream->watch_ms);
		return;
	}

	dev_warn(head->dev, "the timing core has stopped; restarting\n");
	ccd_halt(stream);
	ccd_stream_resume(stream);
	ccd_watch_in(stream, stream->watch_ms);
	stream->watch_ms = min(2 * stream->watch_ms, CCD_LONGEST_WATCH_MS);
}

/* So that VIDIOC_S_CTRL tells why a watched stream gives no frames */
static int ccd_revive(struct ccd_stream *stream)
{
	lockdep_assert_held(&stream->head->lock);
	if (!stream->head->streaming || !stream->watched || stream->running)
		return 0;

	return ccd_stream_resume(stream);
}

/**
 * ccd_stream_init - prepare a stream
 * @stream: zeroed. Cancel its @watch before it goes.
 * @head: the hardware
 */
void ccd_stream_init(struct ccd_stream *stream, struct ccd_head *head)
{
	stream->head = head;
	INIT_DELAYED_WORK(&stream->watch, ccd_watch);
}

/**
 * ccd_stream_apply - compile the program that is to run
 * @stream: the stream
 * @raster: while streaming, the same as before
 * @settings: while streaming, with the same trigger as before
 *
 * In a stream, the first frame whose cycle begins after this returns gets these
 * settings, unless newer ones are complete by then.
 *
 * Return: 0, or an error, after which the last settings stand. An error of the
 * bus also stops the core, since it is unknown which program runs.
 */
int ccd_stream_apply(struct ccd_stream *stream, const struct ccd_raster *raster,
		     const struct ccd_settings *settings)
{
	struct ccd_head *head = stream->head;
	int ret;

	ret = ccd_revive(stream);
	if (ret)
		return ret;

	ret = ccd_timing_compile(&head->board, raster, settings,
				 &stream->timing);
	if (!ret && stream->running) {
		stream->reduced_glow |= stream->timing.reduces_glow;
		ret = ccd_core_update(&head->core, &head->board,
				      &stream->timing);
		if (ret) {
			ccd_halt(stream);
			ccd_watch_in(stream, 0);
		} else if (settings->trigger != CCDCAP_TRIGGER_FREE_RUNNING) {
			/* The old program waits for triggers a line more. */
			ccd_sleep_clocks(stream, raster->line);
		}
	}
	if (ret) {
		ccd_recompile(stream);
		return ret;
	}

	stream->raster = *raster;
	stream->settings = *settings;
	return 0;
}

/**
 * ccd_stream_on - start a stream
 * @stream: not streaming
 * @watched: the receiver will not restart it
 *
 * Return: 0, or an error, after which the head has been powered down.
 */
int ccd_stream_on(struct ccd_stream *stream, bool watched)
{
	int ret;

	/* The waves may have changed, and with them the AFE's settling time. */
	ret = ccd_recompile(stream);
	if (ret)
		return ret;

	ret = ccd_stream_resume(stream);
	if (ret)
		return ret;

	stream->head->streaming = true;
	stream->watched = watched;
	stream->watch_ms = CCD_WATCH_MS;
	ccd_watch_in(stream, stream->watch_ms);
	return 0;
}

/**
 * ccd_stream_off - stop the stream, if there is one
 * @stream: the stream
 */
void ccd_stream_off(struct ccd_stream *stream)
{
	stream->head->streaming = false;
	ccd_stream_pause(stream);
}

/**
 * ccd_stream_trigger - give a software trigger, if the stream waits for those
 * @stream: the stream
 *
 * Return: 0 or the bus's error.
 */
int ccd_stream_trigger(struct ccd_stream *stream)
{
	int ret;

	if (!stream->head->streaming ||
	    stream->settings.trigger != CCDCAP_TRIGGER_SOFTWARE)
		return 0;

	ret = ccd_revive(stream);
	if (ret)
		return ret;

	return ccd_give_trigger(stream);
}
