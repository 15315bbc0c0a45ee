// SPDX-License-Identifier: GPL-2.0
/* Starts, updates and stops the program. */
#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/pm_runtime.h>

#include "ccd-head.h"

static int ccd_recompile(struct ccd_head *head)
{
	return ccd_timing_compile(&head->board, &head->raster, &head->settings,
				  &head->timing);
}

/**
 * ccd_stream_apply - compile the program that is to run
 * @head: with the caller's lock held
 * @raster: while streaming, the same as before
 * @settings: while streaming, with the same trigger as before
 *
 * In a stream, the first frame whose cycle begins after this returns gets these
 * settings, unless newer ones are complete by then.
 *
 * Return: 0, or an error, after which the last settings stand. An error of the
 * bus also ends the stream, since it is unknown which program runs.
 */
int ccd_stream_apply(struct ccd_head *head, const struct ccd_raster *raster,
		     const struct ccd_settings *settings)
{
	int ret;

	ret = ccd_timing_compile(&head->board, raster, settings, &head->timing);
	if (!ret && head->streaming) {
		ret = ccd_core_update(&head->core, &head->board, &head->timing);
		if (ret)
			ccd_stream_off(head);
	}
	if (ret) {
		ccd_recompile(head);
		return ret;
	}

	head->raster = *raster;
	head->settings = *settings;
	return 0;
}

static bool ccd_trigger_is_external(const struct ccd_head *head)
{
	return head->settings.trigger >= CCDCAP_TRIGGER_EDGE;
}

static u32 ccd_trigger_setup(const struct ccd_head *head)
{
	return FIELD_PREP(CCDT_TRIGGER_EXTERNAL,
			  ccd_trigger_is_external(head)) |
	       FIELD_PREP(CCDT_TRIGGER_ACTIVE_LOW,
			  head->settings.trigger_active_low);
}

/**
 * ccd_stream_on - power the head, and run what was last applied
 * @head: not streaming, and with the caller's lock held
 *
 * Return: 0, or an error, after which the head has been powered down.
 */
int ccd_stream_on(struct ccd_head *head)
{
	int ret;

	if (head->gone)
		return -ENODEV;

	/* The waves may have changed, and with them the AFE's settling time. */
	ret = ccd_recompile(head);
	if (ret)
		return ret;

	ret = ccd_head_get(head);
	if (ret)
		return ret;

	ret = ccd_core_start(&head->core, &head->board, &head->raster,
			     ccd_trigger_setup(head), &head->timing);
	if (ret) {
		pm_runtime_put_sync_suspend(head->dev);
		return ret;
	}

	/* A trigger that follows STREAMON must not be too early. */
	if (ccd_trigger_is_external(head))
		fsleep(mul_u64_u32_div(head->timing.start_clocks, USEC_PER_SEC,
				       head->board.pixel_rate) + 1);

	head->streaming = true;
	return 0;
}

/**
 * ccd_stream_off - stop the stream, if there is one
 * @head: with the caller's lock held
 */
void ccd_stream_off(struct ccd_head *head)
{
	if (!head->streaming)
		return;

	head->streaming = false;

	/* After any trouble, the next start begins with a power cycle. */
	if (ccd_core_stop(&head->core)) {
		pm_runtime_put_sync_suspend(head->dev);
		return;
	}
	pm_runtime_mark_last_busy(head->dev);
	pm_runtime_put_autosuspend(head->dev);
}

/**
 * ccd_stream_trigger - give a software trigger, if a stream waits for those
 * @head: with the caller's lock held
 *
 * Return: 0 or the bus's error.
 */
int ccd_stream_trigger(struct ccd_head *head)
{
	if (!head->streaming ||
	    head->settings.trigger != CCDCAP_TRIGGER_SOFTWARE)
		return 0;

	return ccd_core_trigger(&head->core);
}
