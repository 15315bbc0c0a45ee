/* SPDX-License-Identifier: GPL-2.0 */
/* The operations of the sub-device */
#ifndef CCD_SUBDEV_H
#define CCD_SUBDEV_H

#include <media/v4l2-subdev.h>

extern const struct v4l2_subdev_ops ccd_subdev_ops;
extern const struct v4l2_subdev_internal_ops ccd_internal_ops;

#endif
