// SPDX-License-Identifier: GPL-2.0
/*
 * The module parameter "hold" keeps every head at one stage of its power-up, so
 * that a builder can measure it. It is a parameter because it must be set
 * before the first probe, and must reach a head whose probe has failed.
 */
#include <linux/module.h>
#include <linux/string.h>
#include <linux/sysfs.h>
#include <linux/xarray.h>

#include "ccd-hold.h"

static enum ccd_stage ccd_hold = CCD_NOT_HELD;

/* Each device that has been probed, by its address, and with a reference */
static DEFINE_XARRAY(ccd_devices);

/**
 * ccd_hold_register - let the parameter reach a device from now on
 * @dev: the device that is being probed
 * @hold: the result: the stage at which this probe must stop, or CCD_NOT_HELD
 *
 * Return: 0 or -ENOMEM.
 */
int ccd_hold_register(struct device *dev, enum ccd_stage *hold)
{
	int ret = xa_insert(&ccd_devices, (unsigned long)dev, dev, GFP_KERNEL);

	if (!ret)
		get_device(dev);
	*hold = READ_ONCE(ccd_hold);
	return ret == -EBUSY ? 0 : ret;
}

static struct ccd_head *ccd_bound_head(struct device *dev)
{
	struct ccd_head *head = dev_get_drvdata(dev);

	device_lock_assert(dev);
	if (!dev->driver || dev->driver->pm != &ccd_pm_ops || head->gone)
		return NULL;
	return head;
}

static bool ccd_any_head_streams(void)
{
	bool streams = false;
	struct ccd_head *head;
	unsigned long index;
	struct device *dev;

	xa_for_each(&ccd_devices, index, dev) {
		device_lock(dev);
		head = ccd_bound_head(dev);
		streams |= head && READ_ONCE(head->streaming);
		device_unlock(dev);
	}
	return streams;
}

/* -ENODEV means that it takes a probe. */
static int ccd_move_head(struct device *dev, enum ccd_stage stage)
{
	struct ccd_head *head;
	int ret = -ENODEV;

	device_lock(dev);
	head = ccd_bound_head(dev);
	if (head && head->hold == CCD_NOT_HELD && stage == CCD_NOT_HELD)
		ret = 0;
	if (head && head->hold != CCD_NOT_HELD && stage != CCD_NOT_HELD)
		ret = ccd_head_hold(head, stage) ? -EIO : 0;
	device_unlock(dev);
	return ret;
}

static int ccd_hold_apply(enum ccd_stage stage)
{
	unsigned long index;
	struct device *dev;
	int ret = 0, error;

	WRITE_ONCE(ccd_hold, stage);
	xa_for_each(&ccd_devices, index, dev) {
		if (!device_is_registered(dev))
			continue;

		error = ccd_move_head(dev, stage);
		if (error == -ENODEV && !device_reprobe(dev))
			error = ccd_move_head(dev, stage);
		if (error)
			ret = error;
	}
	return ret;
}

static int ccd_hold_set(const char *value, const struct kernel_param *param)
{
	int before = ccd_hold == CCD_NOT_HELD ? CCD_STAGE_OFF : ccd_hold;
	int stage = sysfs_match_string(ccd_stage_names, value);
	int ret;

	if (stage < 0)
		return stage;
	if (stage != CCD_NOT_HELD && ccd_any_head_streams())
		return -EBUSY;

	/* A step up that fails is undone, but a step down never is. */
	ret = ccd_hold_apply(stage);
	if (ret && stage != CCD_NOT_HELD && stage > before)
		ccd_hold_apply(before);
	return ret;
}

static int ccd_hold_get(char *buffer, const struct kernel_param *param)
{
	return sysfs_emit(buffer, "%s\n", ccd_stage_names[ccd_hold]);
}

static const struct kernel_param_ops ccd_hold_ops = {
	.set = ccd_hold_set,
	.get = ccd_hold_get,
};
module_param_cb(hold, &ccd_hold_ops, NULL, 0644);
MODULE_PARM_DESC(hold, "Hold each head at a stage of its power-up: off, vdd, vsub, vh, vl, parked, or none (default)");

static void __exit ccd_hold_exit(void)
{
	unsigned long index;
	struct device *dev;

	/* The parameter can still be written. */
	kernel_param_lock(THIS_MODULE);
	xa_for_each(&ccd_devices, index, dev)
		put_device(dev);
	xa_destroy(&ccd_devices);
	kernel_param_unlock(THIS_MODULE);
}
module_exit(ccd_hold_exit);
