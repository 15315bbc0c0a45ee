/* SPDX-License-Identifier: GPL-2.0 */
/* The controls */
#ifndef CCD_CTRLS_H
#define CCD_CTRLS_H

#include <media/v4l2-fwnode.h>

#include "ccd-sensor.h"

int ccd_ctrls_init(struct ccd_sensor *sensor,
		   const struct v4l2_fwnode_device_properties *properties);

#endif
