// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a camera head: probe, power management and shutdown.
 *
 * The core drives its pins only while every rail is up. Before and after, the
 * board's resistors hold them: the V driver's inputs high, so that no electrode
 * sees +15 V, and both H clocks low, since a substrate whose bias comes from
 * +15 V is at 0 V without it.
 */
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/pm_runtime.h>

#include "ccd-board.h"
#include "ccd-head.h"
#include "ccd-pads.h"

/* So that a change of mode needs neither a power cycle nor a full upload */
#define CCD_AUTOSUSPEND_MS	1000

static void ccd_head_power_off(struct ccd_head *head)
{
	/* If the bus is dead, the reset line lets the pins go. */
	ccd_core_release(&head->core);
	ccd_power_off(&head->power);
}

/* The board's tables depend on the core, which answers only once it is on. */
static int ccd_head_fit_core(struct ccd_head *head)
{
	int ret;

	ret = ccd_board_fit_core(head->dev, &head->board, head->core.basic,
				 head->core.phases);
	head->default_waves = head->board.waves;
	return ret;
}

static int ccd_head_power_on(struct ccd_head *head, bool probing)
{
	int ret;

	ret = ccd_power_logic_on(&head->power);
	if (ret)
		return ret;

	ret = ccd_core_identify(&head->core);
	if (!ret && probing)
		ret = ccd_head_fit_core(head);
	/* No high voltage until the pins are known to be idle. */
	if (!ret)
		ret = ccd_core_float(&head->core, &head->board);
	if (!ret)
		ret = ccd_power_rails_on(&head->power);
	if (!ret)
		ret = ccd_core_drive(&head->core);
	if (!ret && probing)
		ret = ccd_core_find_afe(&head->core, head->board.afe);
	if (ret) {
		ccd_head_power_off(head);
		return ret;
	}

	/* While SUB is too high, the photodiodes hold too little charge. */
	fsleep(head->power.substrate_settle_us);
	return 0;
}

/**
 * ccd_head_probe - read the device tree, and check it against the hardware
 * @head: zeroed. It becomes the driver data of @dev.
 * @dev: the SPI or I2C device
 * @regmap: the timing core's registers
 *
 * On success the head is on, and runtime PM will soon switch it off.
 *
 * Return: 0, and then ccd_head_shutdown() is due; or an error, which is logged.
 */
int ccd_head_probe(struct ccd_head *head, struct device *dev,
		   struct regmap *regmap)
{
	int ret;

	head->dev = dev;
	head->core.dev = dev;
	head->core.regmap = regmap;
	dev_set_drvdata(dev, head);

	ret = ccd_power_get_clock(&head->power, dev);
	if (ret)
		return ret;

	ret = ccd_board_parse(dev, &head->board, clk_get_rate(head->power.clk));
	if (ret)
		return ret;

	ret = ccd_power_get_rails(&head->power, &head->board);
	if (ret)
		return ret;

	ret = ccd_head_power_on(head, true);
	if (ret)
		return ret;

	if (!head->core.basic)
		ccd_pads_warn(dev, &head->board, head->core.pads);

	pm_runtime_set_active(dev);
	pm_runtime_set_autosuspend_delay(dev, CCD_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_mark_last_busy(dev);
	pm_runtime_enable(dev);
	pm_runtime_idle(dev);
	return 0;
}

/**
 * ccd_head_shutdown - stop the stream and take the rails down, for good
 * @head: probed, and with the caller's lock held. A second call does nothing.
 */
void ccd_head_shutdown(struct ccd_head *head)
{
	if (head->gone)
		return;

	head->gone = true;
	ccd_stream_off(head);

	pm_runtime_disable(head->dev);
	pm_runtime_dont_use_autosuspend(head->dev);
	if (!pm_runtime_status_suspended(head->dev))
		ccd_head_power_off(head);
	pm_runtime_set_suspended(head->dev);
}

static int ccd_runtime_suspend(struct device *dev)
{
	struct ccd_head *head = dev_get_drvdata(dev);

	/* Pins that nothing can stop are harmless only with the rails up. */
	if (ccd_core_release(&head->core) && !head->power.reset) {
		dev_err(dev, "cannot release the pins, so the rails stay up\n");
		return -EBUSY;
	}
	ccd_power_off(&head->power);
	return 0;
}

static int ccd_runtime_resume(struct device *dev)
{
	return ccd_head_power_on(dev_get_drvdata(dev), false);
}

const struct dev_pm_ops ccd_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(pm_runtime_force_suspend, pm_runtime_force_resume)
	RUNTIME_PM_OPS(ccd_runtime_suspend, ccd_runtime_resume, NULL)
};
EXPORT_SYMBOL_GPL(ccd_pm_ops);
