/* SPDX-License-Identifier: GPL-2.0 */
/* The sensor sub-device: a CCD, its AFE and the timing core that drives both */
#ifndef CCD_SENSOR_H
#define CCD_SENSOR_H

#include <linux/kref.h>
#include <linux/mutex.h>

#include <media/v4l2-ctrls.h>
#include <media/v4l2-subdev.h>

#include "ccdcap-link.h"
#include "ccd-head.h"

/* Within each group the order matters: they are control clusters. */
struct ccd_controls {
	struct v4l2_ctrl_handler handler;
	/* Layout */
	struct v4l2_ctrl *readout;
	struct v4l2_ctrl *binning;
	struct v4l2_ctrl *shutter;
	/* Settings */
	struct v4l2_ctrl *exposure_time;
	struct v4l2_ctrl *exposure;
	struct v4l2_ctrl *vblank;
	struct v4l2_ctrl *gain;
	struct v4l2_ctrl *clamp;
	struct v4l2_ctrl *pattern;
	struct v4l2_ctrl *glow;
	struct v4l2_ctrl *pulse;
	struct v4l2_ctrl *trigger;
	struct v4l2_ctrl *trigger_polarity;
	struct v4l2_ctrl *trigger_delay;
	/* Read-only */
	struct v4l2_ctrl *hblank;
	struct v4l2_ctrl *tile;
};

/**
 * struct ccd_sensor - one camera head
 * @dev: the SPI or I2C device
 * @ref: open device nodes keep the controls alive after an unbind
 * @sd: the sub-device
 * @pad: its source pad
 * @head: the hardware
 * @lock: guards all below, and is the control handler's lock
 * @ctrls: the controls
 * @layout: the chosen mode, crop and binning
 * @raster: what follows from @layout
 * @following: the controls are being made to follow @layout
 * @frozen: buffers exist
 */
struct ccd_sensor {
	struct device *dev;
	struct kref ref;
	struct v4l2_subdev sd;
	struct media_pad pad;

	struct ccd_head head;

	struct mutex lock; /* guards all below */
	struct ccd_controls ctrls;
	struct ccd_layout layout;
	struct ccd_raster raster;
	bool following;
	bool frozen;
};

static inline struct ccd_sensor *to_ccd_sensor(struct v4l2_subdev *sd)
{
	return container_of(sd, struct ccd_sensor, sd);
}

/* ccd-ctrls.c */
int ccd_ctrls_init(struct ccd_sensor *sensor);
int ccd_ctrls_follow_layout(struct ccd_sensor *sensor);
void ccd_ctrls_grab(struct ccd_sensor *sensor);

/* ccd-modes.c */
int ccd_modes_list(const struct ccd_sensor *sensor, struct ccdcap_offer *offer);
void ccd_modes_nearest_frame(const struct ccd_sensor *sensor, struct ccdcap_frame *wish,
			     struct ccd_layout *layout);
void ccd_modes_nearest_interval(const struct ccd_sensor *sensor, struct v4l2_fract wish,
				struct ccd_layout *layout);
int ccd_modes_select(struct ccd_sensor *sensor, const struct ccd_layout *layout);

/* ccd-subdev.c */
extern const struct v4l2_subdev_ops ccd_subdev_ops;
extern const struct v4l2_subdev_internal_ops ccd_internal_ops;

/* ccd-sensor.c */
void ccd_sensor_put(struct ccd_sensor *sensor);
int ccd_sensor_probe(struct device *dev, struct regmap *regmap);
void ccd_sensor_remove(struct device *dev);
void ccd_sensor_shutdown(struct device *dev);

#endif
