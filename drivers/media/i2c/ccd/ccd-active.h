/* SPDX-License-Identifier: GPL-2.0 */
/* The owner of the active layout. All of this needs the head's lock. */
#ifndef CCD_ACTIVE_H
#define CCD_ACTIVE_H

#include "ccd-sensor.h"

#define CCD_EXPOSURE_UNIT_US	100

s32 ccd_time_to_lines(const struct ccd_board *board,
		      const struct ccd_raster *raster, s32 time);
s32 ccd_lines_to_time(const struct ccd_board *board,
		      const struct ccd_raster *raster, s32 lines);
struct ccd_layout ccd_default_layout(const struct ccd_sensor *sensor);
void ccd_show_in_state(const struct ccd_sensor *sensor,
		       struct v4l2_subdev_state *state,
		       const struct ccd_layout *layout, u32 code);
int ccd_active_init(struct ccd_sensor *sensor);
int ccd_active_set_layout(struct ccd_sensor *sensor,
			  const struct ccd_layout *layout);
int ccd_active_set_format(struct ccd_sensor *sensor,
			  const struct ccd_layout *layout, u32 code);
int ccd_active_set_interval(struct ccd_sensor *sensor,
			    struct v4l2_fract interval);
void ccd_active_update_grabs(struct ccd_sensor *sensor);

#endif
