/* SPDX-License-Identifier: GPL-2.0 */
/* The temperature of the sensor, from an IIO channel */
#ifndef CCD_THERMOMETER_H
#define CCD_THERMOMETER_H

#include <linux/workqueue.h>

#include <media/v4l2-ctrls.h>

/**
 * struct ccd_thermometer - a thermometer, and its last reading
 * @channel: NULL if the board has none
 * @poll: takes a reading when the last is a second old
 * @handler: has the control. Its lock, not the sensor's, guards all below.
 * @millicelsius: the last reading
 * @error: or why it failed
 * @quick: it took so little time that an ioctl can wait for a new one
 */
struct ccd_thermometer {
	struct iio_channel *channel;
	struct delayed_work poll;
	struct v4l2_ctrl_handler handler;
	int millicelsius;
	int error;
	bool quick;
};

int ccd_thermometer_get(struct ccd_thermometer *thermometer,
			struct device *dev);
void ccd_thermometer_start(struct ccd_thermometer *thermometer,
			   struct v4l2_ctrl_handler *handler);
int ccd_thermometer_read(struct ccd_thermometer *thermometer,
			 int *millicelsius);
void ccd_thermometer_stop(struct ccd_thermometer *thermometer);

#endif
