/* SPDX-License-Identifier: GPL-2.0 */
/* The pad operations for the format and the crop, active or tried */
#ifndef CCD_FORMAT_H
#define CCD_FORMAT_H

#include "ccd-sensor.h"

int ccd_format_open(struct ccd_sensor *sensor, struct v4l2_subdev_state *state);
void ccd_format_close(struct ccd_sensor *sensor,
		      struct v4l2_subdev_state *state);
struct ccd_layout ccd_format_layout(struct ccd_sensor *sensor,
				    struct v4l2_subdev_state *state);
int ccd_set_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		struct v4l2_subdev_format *format);
int ccd_get_selection(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		      struct v4l2_subdev_selection *selection);
int ccd_set_selection(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		      struct v4l2_subdev_selection *selection);

#endif
