/* SPDX-License-Identifier: GPL-2.0 */
/* The modes that a sensor offers, and their codes, sizes and intervals */
#ifndef CCD_MODES_H
#define CCD_MODES_H

#include "ccd-sensor.h"

/* None of these changes the sensor. */
const struct ccd_mode *ccd_next_mode(const struct ccd_sensor *sensor,
				     const struct ccd_mode *mode);
struct ccdcap_frame ccd_frame_of(const struct ccd_sensor *sensor,
				 const struct ccd_layout *layout);
u32 ccd_bus_code(const struct ccd_sensor *sensor,
		 const struct ccdcap_frame *frame, u32 request);
u32 ccd_modes_enum_code(const struct ccd_sensor *sensor,
			const struct ccd_layout *layout, unsigned int index);
int ccd_modes_enum_size(const struct ccd_sensor *sensor,
			const struct ccd_layout *layout,
			struct v4l2_subdev_frame_size_enum *entry);
int ccd_modes_enum_interval(const struct ccd_sensor *sensor,
			    struct v4l2_subdev_frame_interval_enum *entry);
const struct ccd_mode *ccd_modes_nearest_timing(const struct ccd_sensor *sensor,
						struct v4l2_fract interval);

#endif
