/* SPDX-License-Identifier: GPL-2.0 */
/* The sensor sub-device: a CCD, its AFE and the timing core that drives both */
#ifndef CCD_SENSOR_H
#define CCD_SENSOR_H

#include <linux/kref.h>
#include <linux/mutex.h>

#include <media/v4l2-ctrls.h>
#include <media/v4l2-subdev.h>

#include "ccd-core.h"
#include "compiler/ccd-timing.h"

/* In the order in which they come up */
enum ccd_rail { CCD_VDD, CCD_VH, CCD_VSUB, CCD_VL, CCD_RAILS };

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
 * @board: what is fitted; constant after probe
 * @clk: the pixel clock
 * @reset: the timing core's reset, if the board has one
 * @rails: the supplies; CCD_VSUB may be NULL
 * @lock: guards all below, and is the control handler's lock
 * @ctrls: the controls
 * @layout: the chosen mode, crop and binning
 * @raster: what follows from @layout
 * @settings: what follows from the controls
 * @timing: the program for @raster and @settings
 * @core: the timing core
 * @following: the controls are being made to follow @layout
 * @frozen: buffers exist
 * @streaming: the core has been started
 * @gone: the device has been unbound
 */
struct ccd_sensor {
	struct device *dev;
	struct kref ref;
	struct v4l2_subdev sd;
	struct media_pad pad;

	struct ccd_board board;
	struct clk *clk;
	struct gpio_desc *reset;
	struct regulator *rails[CCD_RAILS];

	struct mutex lock; /* guards all below */
	struct ccd_controls ctrls;
	struct ccd_layout layout;
	struct ccd_raster raster;
	struct ccd_settings settings;
	struct ccd_timing timing;
	struct ccd_core core;
	bool following;
	bool frozen;
	bool streaming;
	bool gone;
};

static inline struct ccd_sensor *to_ccd_sensor(struct v4l2_subdev *sd)
{
	return container_of(sd, struct ccd_sensor, sd);
}

/* ccd-board.c */
int ccd_board_parse(struct device *dev, struct ccd_board *board, unsigned long pixel_rate);

/* ccd-power.c */
extern const struct dev_pm_ops ccd_pm_ops;
int ccd_power_get_rails(struct ccd_sensor *sensor);
int ccd_power_on(struct ccd_sensor *sensor);
void ccd_power_off(struct ccd_sensor *sensor);

/* ccd-stream.c */
int ccd_stream_apply(struct ccd_sensor *sensor, const struct ccd_settings *settings);
int ccd_stream_on(struct ccd_sensor *sensor);
void ccd_stream_off(struct ccd_sensor *sensor);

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
