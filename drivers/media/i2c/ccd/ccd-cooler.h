/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CCD_COOLER_H
#define CCD_COOLER_H

#include <linux/ktime.h>
#include <linux/workqueue.h>

#include <media/v4l2-ctrls.h>

struct ccd_thermometer;
struct pwm_device;

/**
 * struct ccd_cooler_loop - what the loop remembers; zero when it is switched on
 * @read_at: the time of the last good reading, or zero before the first
 * @millicelsius: that reading
 * @bad_readings: how many have been bad since
 * @target: in millionths of a degree Celsius, on its way to the set point
 * @integral: the integral term, in millionths of full power
 * @strained_at: since when full power has had to show its effect, or zero
 * @strained_millicelsius: the reading at that time
 */
struct ccd_cooler_loop {
	ktime_t read_at;
	int millicelsius;
	unsigned int bad_readings;
	int target;
	int integral;
	ktime_t strained_at;
	int strained_millicelsius;
};

/**
 * struct ccd_cooler - a Peltier element, and the loop that holds a temperature
 * @dev: the timing core's device
 * @thermometer: closes the loop
 * @pwm: sets the element's current. NULL if there is no cooler.
 * @work: takes one step of the loop
 * @handler: owns the controls. Its lock guards @pwm and all that follows.
 * @enable: V4L2_CID_CCDCAP_COOLER
 * @set_point: V4L2_CID_CCDCAP_COOLER_SET_POINT
 * @power: V4L2_CID_CCDCAP_COOLER_POWER
 * @loop: valid while @enable is set
 * @gone: the device was unbound or shut down
 */
struct ccd_cooler {
	struct device *dev;
	struct ccd_thermometer *thermometer;
	struct pwm_device *pwm;
	struct delayed_work work;

	struct v4l2_ctrl_handler handler;
	struct v4l2_ctrl *enable;
	struct v4l2_ctrl *set_point;
	struct v4l2_ctrl *power;
	struct ccd_cooler_loop loop;
	bool gone;
};

/* Call none of these with the sensor's lock held. */
int ccd_cooler_probe(struct ccd_cooler *cooler, struct device *dev,
		     struct ccd_thermometer *thermometer);
void ccd_cooler_add_controls(struct ccd_cooler *cooler,
			     struct v4l2_ctrl_handler *handler);
void ccd_cooler_suspend(struct ccd_cooler *cooler);
void ccd_cooler_shutdown(struct ccd_cooler *cooler);

#endif
