/* SPDX-License-Identifier: GPL-2.0 */
/* The sensor sub-device: a CCD, its AFE and the timing core that drives both */
#ifndef CCD_SENSOR_H
#define CCD_SENSOR_H

#include <linux/kref.h>
#include <linux/xarray.h>

#include <media/v4l2-ctrls.h>
#include <media/v4l2-subdev.h>

#include "ccdcap-compat.h"
#include "ccd-cooler.h"
#include "ccd-stream.h"
#include "ccd-thermometer.h"

/* A control that the board has no use for is NULL. */
struct ccd_controls {
	struct v4l2_ctrl_handler handler;

	/* A cluster: those that modify the layout */
	struct v4l2_ctrl *readout;
	struct v4l2_ctrl *binning;
	struct v4l2_ctrl *shutter;
	struct v4l2_ctrl *slow_scan;

	/* A cluster: those that change only the program */
	struct v4l2_ctrl *exposure_time;
	struct v4l2_ctrl *exposure;
	struct v4l2_ctrl *vblank;
	struct v4l2_ctrl *analogue_gain;
	struct v4l2_ctrl *gain;
	struct v4l2_ctrl *clamp;
	struct v4l2_ctrl *offset;
	struct v4l2_ctrl *range;
	struct v4l2_ctrl *pattern;
	struct v4l2_ctrl *glow;
	struct v4l2_ctrl *pulse;
	struct v4l2_ctrl *sparse_only;
	struct v4l2_ctrl *trigger;
	struct v4l2_ctrl *trigger_polarity;
	struct v4l2_ctrl *trigger_delay;

	/* Read-only: those that follow the layout */
	struct v4l2_ctrl *hblank;
	struct v4l2_ctrl *pixel_rate;
	struct v4l2_ctrl *tile;
	struct v4l2_ctrl *field_order;
};

#define CCD_LAYOUT_CONTROLS	4
#define CCD_SETTING_CONTROLS	15

/**
 * struct ccd_sensor - one camera head's sub-device
 * @ref: see ccd-lifetime.c
 * @sd: the sub-device
 * @pad: its source pad
 * @link_frequency: of the pixel bus, in Hz
 * @thermometer: has a lock of its own
 * @cooler: so has this
 * @head: the hardware. Its lock guards all below, and every state.
 * @stream: the program that it runs
 * @bus_bits: the lines that the receiver takes, from the top
 * @attached: the receiver is a ccdcap core, as in ccdcap-source.h
 * @layout: the active one. Only ccd-active.c changes it; the active state, the
 *	menus and @stream show it.
 * @layout_held: the receiver has buffers that were made for @layout
 * @tried: a struct ccd_layout for each open file, by its state's address
 * @restored_crop: where Restore Defaults puts the crop: the last that was asked
 *	for, which a visit to an AF mode by menu has not replaced
 * @ctrls: the controls
 * @showing: controls are being set to what is already in force
 */
struct ccd_sensor {
	struct kref ref;
	struct v4l2_subdev sd;
	struct media_pad pad;
	s64 link_frequency;
	struct ccd_thermometer thermometer;
	struct ccd_cooler cooler;

	struct ccd_head head;
	struct ccd_stream stream;
	unsigned int bus_bits;
	bool attached;
	struct ccd_layout layout;
	bool layout_held;
	struct xarray tried;
	struct v4l2_rect restored_crop;
	struct ccd_controls ctrls;
	bool showing;
};

static inline struct ccd_sensor *to_ccd_sensor(struct v4l2_subdev *sd)
{
	return container_of(sd, struct ccd_sensor, sd);
}

static inline struct ccd_sensor *
ccd_handler_to_sensor(struct v4l2_ctrl_handler *handler)
{
	return container_of(handler, struct ccd_sensor, ctrls.handler);
}

int ccd_sensor_probe(struct device *dev, struct regmap *regmap);
void ccd_sensor_remove(struct device *dev);
void ccd_sensor_shutdown(struct device *dev);

#endif
