// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "base/error.h"
#include "camera/cooler.h"

#define PER_DEGREE	1000.0

int cooler_read(const struct camera *camera, struct cooler *cooler)
{
	struct v4l2_query_ext_ctrl range;
	int64_t on, set_point, power;

	if (!camera_has_control(camera, V4L2_CID_CCDCAP_COOLER_SET_POINT, &range))
		return errno == EINVAL ? fail("this camera has no cooler") : -1;
	if (camera_get(camera, V4L2_CID_CCDCAP_COOLER, &on) ||
	    camera_get(camera, V4L2_CID_CCDCAP_COOLER_SET_POINT, &set_point) ||
	    camera_get(camera, V4L2_CID_CCDCAP_COOLER_POWER, &power))
		return -1;

	*cooler = (struct cooler){
		.on = on,
		.set_point = set_point / PER_DEGREE,
		.lowest = range.minimum / PER_DEGREE,
		.highest = range.maximum / PER_DEGREE,
		.power = power,
	};
	return 0;
}

double cooler_target(const struct camera *camera)
{
	struct cooler cooler;

	return !cooler_read(camera, &cooler) && cooler.on ? cooler.set_point : NAN;
}

int cooler_switch(const struct camera *camera, bool on)
{
	return camera_set(camera, V4L2_CID_CCDCAP_COOLER, on);
}

int cooler_start(const struct camera *camera, double celsius)
{
	struct cooler cooler;

	if (cooler_read(camera, &cooler))
		return -1;
	/* The driver would take the nearest value without a word. */
	if (!(celsius >= cooler.lowest && celsius <= cooler.highest))
		return fail("this cooler takes %g to %g C, not %g", cooler.lowest, cooler.highest,
			    celsius);
	return camera_set(camera, V4L2_CID_CCDCAP_COOLER_SET_POINT, lround(celsius * PER_DEGREE)) ?:
	       cooler_switch(camera, true);
}
