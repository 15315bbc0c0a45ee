/* SPDX-License-Identifier: GPL-2.0 */
/* Works around the lifetime of V4L2's nodes. Mainline would drop this. */
#ifndef CCD_LIFETIME_H
#define CCD_LIFETIME_H

#include "ccd-sensor.h"

struct ccd_sensor *ccd_lifetime_alloc(struct device *dev);
void ccd_lifetime_open(struct ccd_sensor *sensor);
void ccd_lifetime_close(struct ccd_sensor *sensor, struct v4l2_subdev_fh *fh);
void ccd_lifetime_unregistered(struct v4l2_subdev *sd);

#endif
