/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that passes between the two drivers beyond V4L2's own operations and
 * controls. The bridge gets it with one core.command() when the sensor binds.
 * A sensor that never gets that command is behind some other receiver.
 */
#ifndef CCDCAP_SOURCE_H
#define CCDCAP_SOURCE_H

#include <media/v4l2-subdev.h>

#include "ccdcap-codes.h"

/**
 * struct ccdcap_frame - what the sensor sends in a layout
 * @width: samples in a line
 * @height: lines in a buffer, so in one field for V4L2_FIELD_ALTERNATE
 * @field: an enum v4l2_field
 * @num_fields: readouts of the V register, even for V4L2_FIELD_NONE
 * @second_on_top: the later of two has the top row
 * @mosaic: the colours, even where the pad has the grey code
 * @bin: the photosites that a sample stands for
 * @interval: the time for a frame; the shortest, except from get_frame()
 * @pixel_rate: in Hz, after the divider
 */
struct ccdcap_frame {
	u32 width;
	u32 height;
	u32 field;
	u32 num_fields;
	bool second_on_top;
	enum ccdcap_mosaic mosaic;
	struct v4l2_area bin;
	struct v4l2_fract interval;
	u32 pixel_rate;
};

/**
 * struct ccdcap_source_ops - what V4L2 has no operation for
 * @get_frame: describes the active layout, all at one moment
 * @hold_layout: while it is held, a request for another gives -EBUSY. V4L2
 *	holds a format only during a stream, but buffers need it earlier.
 * @enum_interval: as the pad operation, for the active state
 * @set_interval: likewise. The pad operations would show on the sensor's node,
 *	where a raw sensor has its blanking controls instead.
 * @pause: stops an enabled stream's core, and gives up the frame under way.
 *	The controls stay as in a stream, and a software trigger is kept.
 * @resume: starts it again, and gives that trigger. It may be repeated after an
 *	error, which is logged.
 *
 * Each takes the sensor's lock.
 */
struct ccdcap_source_ops {
	struct ccdcap_frame (*get_frame)(struct v4l2_subdev *sd);
	void (*hold_layout)(struct v4l2_subdev *sd, bool held);
	int (*enum_interval)(struct v4l2_subdev *sd,
			     struct v4l2_subdev_frame_interval_enum *entry);
	int (*set_interval)(struct v4l2_subdev *sd, struct v4l2_fract interval);
	void (*pause)(struct v4l2_subdev *sd);
	int (*resume)(struct v4l2_subdev *sd);
};

/**
 * struct ccdcap_attachment - the sensor's answer to CCDCAP_ATTACH
 * @ops: valid while the sensor is bound
 * @link_bps: the bit rate that its lines are paced for, or zero
 */
struct ccdcap_attachment {
	const struct ccdcap_source_ops *ops;
	u32 link_bps;
};

/*
 * Tells the sensor that its receiver takes all 16 lines, weaves two fields
 * into one buffer, and pauses and resumes a stream whose core has stopped.
 */
#define CCDCAP_ATTACH	_IOR('C', 0, struct ccdcap_attachment)

#endif
