// SPDX-License-Identifier: GPL-2.0
/* Starts, updates and stops the program. The caller holds the sensor's lock. */
#include <linux/delay.h>
#include <linux/pm_runtime.h>

#include "ccd-sensor.h"

static int ccd_compile(struct ccd_sensor *sensor, const struct ccd_settings *settings)
{
	return ccd_timing_compile(&sensor->board, &sensor->raster, settings, &sensor->timing);
}

int ccd_stream_apply(struct ccd_sensor *sensor, const struct ccd_settings *settings)
{
	int ret;

	ret = ccd_compile(sensor, settings);
	if (!ret && sensor->streaming) {
		ret = ccd_core_update(&sensor->core, &sensor->timing.program);
		/*
		 * Which settings run is now unknown. Stop: the capture driver
		 * sees that, and starts afresh with the ones that stand.
		 */
		if (ret)
			ccd_stream_off(sensor);
	}

	if (ret)
		ccd_compile(sensor, &sensor->settings);
	else
		sensor->settings = *settings;
	return ret;
}

static u32 ccd_trigger_setup(const struct ccd_sensor *sensor)
{
	return FIELD_PREP(CCDT_TRIGGER_EXTERNAL, sensor->settings.trigger >= CCDCAP_TRIGGER_EDGE) |
	       FIELD_PREP(CCDT_TRIGGER_ACTIVE_LOW, sensor->ctrls.trigger_polarity->cur.val);
}

int ccd_stream_on(struct ccd_sensor *sensor)
{
	int ret;

	if (sensor->gone)
		return -ENODEV;

	ret = pm_runtime_resume_and_get(sensor->dev);
	if (ret) {
		/* The rails are down again; without this, the failure would be final. */
		pm_runtime_set_suspended(sensor->dev);
		return ret;
	}

	ret = ccd_core_start(&sensor->core, &sensor->board, &sensor->raster,
			     ccd_trigger_setup(sensor), &sensor->timing.program);
	if (ret) {
		pm_runtime_put_sync_suspend(sensor->dev);
		return ret;
	}

	/* A trigger that follows STREAMON must not be too early. */
	if (sensor->settings.trigger >= CCDCAP_TRIGGER_EDGE)
		fsleep(div_u64(sensor->timing.start_clocks * USEC_PER_SEC,
			       sensor->board.pixel_rate) + 1);

	sensor->streaming = true;
	ccd_ctrls_grab(sensor);
	return 0;
}

void ccd_stream_off(struct ccd_sensor *sensor)
{
	if (!sensor->streaming)
		return;

	sensor->streaming = false;
	ccd_ctrls_grab(sensor);

	/* After any trouble, the next start begins with a power cycle. */
	if (ccd_core_stop(&sensor->core)) {
		pm_runtime_put_sync_suspend(sensor->dev);
		return;
	}
	pm_runtime_mark_last_busy(sensor->dev);
	pm_runtime_put_autosuspend(sensor->dev);
}
