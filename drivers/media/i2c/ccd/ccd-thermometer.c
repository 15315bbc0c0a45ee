// SPDX-License-Identifier: GPL-2.0
/*
 * A conversion may take a quarter of a second. VIDIOC_G_CTRL holds the video
 * node's lock, and VIDIOC_QBUF would wait behind it, so a slow thermometer is
 * read in the background and the control gives its last reading.
 */
#include <linux/iio/consumer.h>
#include <linux/property.h>
#include <linux/units.h>

#include "uapi/ccdcap.h"
#include "ccd-thermometer.h"

#define CCD_MAX_MILLICELSIUS	200000
#define CCD_POLL_PERIOD		HZ
#define CCD_QUICK_NS		(5 * NSEC_PER_MSEC)

/* Return: 0 or a negative error. */
static int ccd_convert(struct iio_channel *channel, int *millicelsius,
		       bool *quick)
{
	u64 start = ktime_get_ns();
	int ret = -ENODEV;

	if (IS_REACHABLE(CONFIG_IIO))
		ret = iio_read_channel_processed(channel, millicelsius);
	*quick = ktime_get_ns() - start < CCD_QUICK_NS;
	if (ret < 0)
		return ret;

	if (*millicelsius < ABSOLUTE_ZERO_MILLICELSIUS ||
	    *millicelsius > CCD_MAX_MILLICELSIUS)
		return -EIO;
	return 0;
}

/**
 * ccd_thermometer_read() - wait for a new reading, which the control shows too
 * @thermometer: one with a channel, and not stopped
 * @millicelsius: receives it
 *
 * Return: 0 or a negative error.
 */
int ccd_thermometer_read(struct ccd_thermometer *thermometer, int *millicelsius)
{
	bool quick;
	int ret;

	ret = ccd_convert(thermometer->channel, millicelsius, &quick);

	guard(mutex)(thermometer->handler.lock);
	if (!ret)
		thermometer->millicelsius = *millicelsius;
	thermometer->error = ret;
	thermometer->quick = quick;
	mod_delayed_work(system_freezable_wq, &thermometer->poll,
			 CCD_POLL_PERIOD);
	return ret;
}

static void ccd_thermometer_poll(struct work_struct *work)
{
	struct ccd_thermometer *thermometer =
		container_of(work, struct ccd_thermometer, poll.work);
	int millicelsius;

	ccd_thermometer_read(thermometer, &millicelsius);
}

static int ccd_thermometer_g_ctrl(struct v4l2_ctrl *ctrl)
{
	struct ccd_thermometer *thermometer = ctrl->priv;

	if (thermometer->quick)
		thermometer->error = ccd_convert(thermometer->channel,
						 &thermometer->millicelsius,
						 &thermometer->quick);
	ctrl->val = thermometer->millicelsius;
	return thermometer->error;
}

static const struct v4l2_ctrl_ops ccd_thermometer_ops = {
	.g_volatile_ctrl = ccd_thermometer_g_ctrl,
};

static const struct v4l2_ctrl_config ccd_temperature = {
	.ops = &ccd_thermometer_ops,
	.id = V4L2_CID_CCDCAP_TEMPERATURE,
	.name = "Sensor Temperature",
	.type = V4L2_CTRL_TYPE_INTEGER,
	.min = ABSOLUTE_ZERO_MILLICELSIUS,
	.max = CCD_MAX_MILLICELSIUS,
	.step = 1,
	.flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_VOLATILE,
};

/**
 * ccd_thermometer_get() - find the thermometer that the device tree names
 * @thermometer: zeroed. The caller frees its handler, whatever the result.
 * @dev: the timing core
 *
 * Return: 0, also if there is none, or an error, which is logged.
 */
int ccd_thermometer_get(struct ccd_thermometer *thermometer, struct device *dev)
{
	struct iio_channel *channel;
	enum iio_chan_type type;

	if (!device_property_present(dev, "io-channels"))
		return 0;

	if (!IS_REACHABLE(CONFIG_IIO)) {
		dev_warn(dev, "io-channels needs a kernel with CONFIG_IIO\n");
		return 0;
	}

	channel = devm_iio_channel_get(dev, NULL);
	if (IS_ERR(channel))
		return dev_err_probe(dev, PTR_ERR(channel),
				     "cannot get io-channels\n");

	if (iio_get_channel_type(channel, &type) || type != IIO_TEMP)
		return dev_err_probe(dev, -EINVAL,
				     "io-channels must give a temperature\n");

	thermometer->channel = channel;
	INIT_DELAYED_WORK(&thermometer->poll, ccd_thermometer_poll);
	v4l2_ctrl_handler_init(&thermometer->handler, 1);
	v4l2_ctrl_new_custom(&thermometer->handler, &ccd_temperature,
			     thermometer);
	return thermometer->handler.error;
}

/**
 * ccd_thermometer_start() - take the first reading, and offer the control
 * @thermometer: the thermometer. ccd_thermometer_stop() is then due.
 * @handler: the sensor's, whose error tells of a failure
 */
void ccd_thermometer_start(struct ccd_thermometer *thermometer,
			   struct v4l2_ctrl_handler *handler)
{
	if (!thermometer->channel)
		return;

	ccd_thermometer_poll(&thermometer->poll.work);
	v4l2_ctrl_add_handler(handler, &thermometer->handler, NULL, false);
}

/**
 * ccd_thermometer_stop() - leave the channel alone from now on
 * @thermometer: the thermometer
 */
void ccd_thermometer_stop(struct ccd_thermometer *thermometer)
{
	if (!thermometer->channel)
		return;

	cancel_delayed_work_sync(&thermometer->poll);

	guard(mutex)(thermometer->handler.lock);
	thermometer->error = -ENODEV;
	thermometer->quick = false;
}
