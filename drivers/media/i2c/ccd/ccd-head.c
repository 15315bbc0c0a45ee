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
#include <linux/pm_runtime.h>

#include "ccd-board.h"
#include "ccd-head.h"
#include "ccd-pulls.h"
#include "ccd-strays.h"

/* So that a change of mode needs neither a power cycle nor a full upload */
#define CCD_AUTOSUSPEND_MS	1000
#define CCD_FIRST_RETRY_MS	1000U
#define CCD_LONGEST_RETRY_MS	30000U
/* Of a power-down that nothing will try again */
#define CCD_LAST_ATTEMPTS	3

static_assert((int)CCD_STAGE_VL == CCD_RAILS);

const char * const ccd_stage_names[CCD_NOT_HELD + 1] = {
	[CCD_STAGE_OFF] = "off",
	[CCD_STAGE_VDD] = "vdd",
	[CCD_STAGE_VSUB] = "vsub",
	[CCD_STAGE_VH] = "vh",
	[CCD_STAGE_VL] = "vl",
	[CCD_STAGE_PARKED] = "parked",
	[CCD_NOT_HELD] = "none",
};

/* Every way down leads through here. It stops where going on would do harm. */
static int ccd_head_lower(struct ccd_head *head, enum ccd_stage stage)
{
	struct ccd_power *power = &head->power;

	head->parked = false;
	if (power->clock_on) {
		bool driven = ccd_core_release(&head->core) &&
			      power->pins_driven;

		/* Pins that nothing can stop are harmless with the rails up. */
		if (driven && !power->reset) {
			dev_err(head->dev, "cannot release the pins, so the rails stay up\n");
			return -EBUSY;
		}
		/* If the bus is dead, the reset line lets the pins go. */
		if (driven || stage == CCD_STAGE_OFF)
			ccd_power_stop_core(power);
		power->pins_driven = false;
	}
	return ccd_power_lower(power, stage);
}

static void ccd_head_lower_for_good(struct ccd_head *head)
{
	unsigned int attempts = CCD_LAST_ATTEMPTS;

	while (ccd_head_lower(head, CCD_STAGE_OFF) && --attempts)
		fsleep(head->power.fall_us);
}

/* Leaves the pins floating, and known to be idle. */
static int ccd_head_check_wiring(struct ccd_head *head)
{
	int ret;

	ret = ccd_core_identify(&head->core);
	if (ret)
		return ret;

	/* The board's tables depend on the core, which answers only now. */
	if (!head->fitted) {
		ret = ccd_board_fit_core(head->dev, &head->board,
					 head->core.basic, head->core.phases);
		if (ret)
			return ret;
		head->default_waves = head->board.waves;
	}

	ret = ccd_core_float(&head->core, &head->board);
	if (ret)
		return ret;
	head->power.pins_driven = false;

	if (!head->fitted && !head->core.basic)
		ccd_pulls_warn(head->dev, &head->board, head->core.pads);
	head->fitted = true;
	return 0;
}

/*
 * Every way up leads through here, from any stage. The wiring is checked each
 * time, since the FPGA may have been reset while the head stood still. An error
 * leaves the head as far up as it came.
 */
static int ccd_head_raise(struct ccd_head *head, enum ccd_stage stage)
{
	struct ccd_power *power = &head->power;
	int ret;

	if (head->parked || stage == CCD_STAGE_OFF)
		return 0;

	ret = ccd_power_raise(power, CCD_STAGE_VDD);
	if (ret)
		return ret;

	ret = ccd_power_start_core(power);
	if (ret || stage == CCD_STAGE_VDD)
		return ret;

	ret = ccd_head_check_wiring(head);
	if (ret)
		return ret;

	ret = ccd_power_raise(power, min_t(unsigned int, stage, CCD_RAILS));
	if (ret || stage < CCD_STAGE_PARKED)
		return ret;

	/* A write that fails may have worked. */
	power->pins_driven = true;
	ret = ccd_core_drive(&head->core);
	if (ret)
		return ret;

	/* While SUB is too high, the photodiodes hold too little charge. */
	fsleep(power->substrate_settle_us);
	head->parked = true;
	return 0;
}

/**
 * ccd_head_hold - go up or down to a stage, and stay there
 * @head: held since probe, and with its device locked
 * @stage: the stage
 *
 * Return: 0, or an error, which is logged with the stage that was reached.
 */
int ccd_head_hold(struct ccd_head *head, enum ccd_stage stage)
{
	struct ccd_power *power = &head->power;
	int ret;

	head->hold = stage;
	head->parked = false;
	if (stage == CCD_STAGE_PARKED ||
	    (stage >= power->num_on && !power->pins_driven))
		ret = ccd_head_raise(head, stage);
	else
		ret = ccd_head_lower(head, stage);

	stage = power->pins_driven ? CCD_STAGE_PARKED : power->num_on;
	dev_notice(head->dev, "held at %s\n", ccd_stage_names[stage]);
	return ret;
}

/**
 * ccd_head_get - park the pins with every rail up, and keep them so
 * @head: the head
 *
 * Return: 0, and then a runtime PM put is due; or an error, which is logged.
 */
int ccd_head_get(struct ccd_head *head)
{
	int ret;

	lockdep_assert_held(&head->lock);
	if (head->gone)
		return -ENODEV;

	ret = pm_runtime_resume_and_get(head->dev);
	if (ret) {
		/* The rails are down; without this, the error would stick. */
		pm_runtime_set_suspended(head->dev);
		return ret;
	}

	/* To runtime PM, a head that failed to go all the way down is on. */
	ret = ccd_head_raise(head, CCD_STAGE_PARKED);
	if (ret)
		pm_runtime_put_sync_suspend(head->dev);
	return ret;
}

static void ccd_head_retry(struct work_struct *work)
{
	struct ccd_head *head = container_of(work, struct ccd_head, retry.work);

	pm_request_autosuspend(head->dev);
}

static int ccd_head_try_out(struct ccd_head *head)
{
	int ret;

	ret = ccd_head_raise(head, CCD_STAGE_PARKED);
	if (!ret)
		ret = ccd_core_find_afe(&head->core, head->board.afe);
	if (ret)
		ccd_head_lower_for_good(head);
	return ret;
}

/**
 * ccd_head_probe - read the device tree, and check it against the hardware
 * @head: zeroed but for its lock. It becomes the driver data of @dev.
 * @dev: the SPI or I2C device
 * @regmap: the timing core's registers
 * @hold: the stage to stop at, or CCD_NOT_HELD
 *
 * On success a head that is not held is on, and runtime PM will soon switch it
 * off. One that is held stays bound if it falls short of its stage.
 *
 * Return: 0, and then ccd_head_shutdown() is due; or an error, which is logged.
 */
int ccd_head_probe(struct ccd_head *head, struct device *dev,
		   struct regmap *regmap, enum ccd_stage hold)
{
	int ret;

	head->dev = dev;
	head->core.dev = dev;
	head->core.regmap = regmap;
	head->hold = hold;
	INIT_DELAYED_WORK(&head->retry, ccd_head_retry);
	dev_set_drvdata(dev, head);

	ret = ccd_power_get_clock(&head->power, dev);
	if (ret)
		return ret;

	ccd_strays_warn(dev);
	ret = ccd_board_parse(dev, &head->board, &head->description,
			      clk_get_rate(head->power.clk));
	if (ret)
		return ret;

	ret = ccd_power_get_rails(&head->power, &head->board);
	if (ret)
		return ret;

	if (hold == CCD_NOT_HELD) {
		ret = ccd_head_try_out(head);
		if (ret)
			return ret;
	} else {
		ccd_head_hold(head, hold);
		pm_runtime_get_noresume(dev);
	}

	pm_runtime_set_active(dev);
	pm_runtime_set_autosuspend_delay(dev, CCD_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_mark_last_busy(dev);
	pm_runtime_enable(dev);
	pm_runtime_idle(dev);
	return 0;
}

/**
 * ccd_head_shutdown - take the rails down, for good
 * @head: probed, and not streaming. A second call does nothing.
 */
void ccd_head_shutdown(struct ccd_head *head)
{
	lockdep_assert_held(&head->lock);
	if (head->gone)
		return;

	head->gone = true;
	pm_runtime_disable(head->dev);
	cancel_delayed_work_sync(&head->retry);
	pm_runtime_dont_use_autosuspend(head->dev);
	if (head->hold != CCD_NOT_HELD)
		pm_runtime_put_noidle(head->dev);
	ccd_head_lower_for_good(head);
	pm_runtime_set_suspended(head->dev);
}

int ccd_head_runtime_suspend(struct device *dev)
{
	struct ccd_head *head = dev_get_drvdata(dev);

	if (!ccd_head_lower(head, CCD_STAGE_OFF)) {
		if (head->retry_ms)
			dev_notice(dev, "the rails are down now\n");
		head->retry_ms = 0;
		return 0;
	}

	head->retry_ms = clamp(2 * head->retry_ms, CCD_FIRST_RETRY_MS,
			       CCD_LONGEST_RETRY_MS);
	schedule_delayed_work(&head->retry, msecs_to_jiffies(head->retry_ms));
	/* After any other error, runtime PM would refuse all further calls. */
	return -EBUSY;
}

int ccd_head_runtime_resume(struct device *dev)
{
	struct ccd_head *head = dev_get_drvdata(dev);
	int ret;

	/* Only system sleep takes a held head down. */
	if (head->hold != CCD_NOT_HELD) {
		ccd_head_hold(head, head->hold);
		return 0;
	}

	ret = ccd_head_raise(head, CCD_STAGE_PARKED);
	if (!ret)
		return 0;

	/* If rails are left up, runtime PM must not take the head for off. */
	return ccd_head_runtime_suspend(dev) ? 0 : ret;
}
