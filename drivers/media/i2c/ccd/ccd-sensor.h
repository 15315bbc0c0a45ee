/* SPDX-License-Identifier: GPL-2.0 */
/* The sensor sub-device: a CCD, its AFE and the timing core that drives both */
#ifndef CCD_SENSOR_H
#define CCD_SENSOR_H

#include <linux/kref.h>
#include <linux/mutex.h>

#include <media/v4l2-ctrls.h>
#include <media/v4l2-fwnode.h>
#include <media/v4l2-subdev.h>

#include "ccdcap-compat.h"
#include "ccd-head.h"

#define CCD_EXPOSURE_UNIT_US	100

struct iio_channel;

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
 * struct ccd_bus - the pixel bus, as the endpoint describes it
 * @bits: the lines that the receiver takes, from the top
 * @weaves: the receiver is a ccdcap core, which puts two fields into one buffer
 * @frequency: of the bus clock, in Hz
 */
struct ccd_bus {
	unsigned int bits;
	bool weaves;
	s64 frequency;
};

/**
 * struct ccd_sensor - one camera head's sub-device
 * @ref: the bound driver has one, and so has each open file of the node
 * @sd: the sub-device; its active state holds the format and the crop
 * @pad: its source pad
 * @bus: constant after probe
 * @thermometer: NULL if there is none
 * @lock: guards all below, the controls and every state
 * @head: the hardware, and the raster and settings that it runs
 * @ctrls: the controls
 * @mode: the active one. A state cannot tell apart modes of the same size.
 * @requested: the layout as the last format or crop left it. Its alternate
 *	fields and crop outlast a visit, by menu, to a mode that has neither.
 * @following: the controls are being made to follow what has been applied
 * @stream_grabbed: the layout controls were grabbed for the stream alone
 */
struct ccd_sensor {
	struct kref ref;
	struct v4l2_subdev sd;
	struct media_pad pad;
	struct ccd_bus bus;
	struct iio_channel *thermometer;

	struct mutex lock; /* guards all below */
	struct ccd_head head;
	struct ccd_controls ctrls;
	const struct ccd_mode *mode;
	struct ccd_layout requested;
	bool following;
	bool stream_grabbed;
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

static inline u32 ccd_state_get_code(struct v4l2_subdev_state *state)
{
	return v4l2_subdev_state_get_format(state, 0)->code;
}

/* Steps through the profile's modes, from NULL. False after the last. */
static inline bool ccd_next_mode(const struct ccd_sensor *sensor,
				 const struct ccd_mode **mode)
{
	const struct ccd_profile *profile = sensor->head.board.profile;

	*mode = *mode ? *mode + 1 : profile->modes;
	return *mode < profile->modes + profile->num_modes;
}

/* Each file calls only those that are listed after it, and the head. */

/* ccd-sensor.c */
int ccd_sensor_probe(struct device *dev, struct regmap *regmap);
void ccd_sensor_remove(struct device *dev);
void ccd_sensor_shutdown(struct device *dev);

/* ccd-subdev.c */
extern const struct v4l2_subdev_ops ccd_subdev_ops;
extern const struct v4l2_subdev_internal_ops ccd_internal_ops;

/* ccd-lifetime.c */
struct ccd_sensor *ccd_lifetime_alloc(struct device *dev,
				      const struct v4l2_subdev_ops *ops);
int ccd_lifetime_open(struct v4l2_subdev *sd, struct v4l2_subdev_fh *fh);
int ccd_lifetime_close(struct v4l2_subdev *sd, struct v4l2_subdev_fh *fh);
void ccd_lifetime_unregistered(struct v4l2_subdev *sd);

/* ccd-ctrls.c */
int ccd_ctrls_init(struct ccd_sensor *sensor,
		   const struct v4l2_fwnode_device_properties *properties);

/* ccd-active.c: all need the sensor's lock */
s32 ccd_time_to_lines(const struct ccd_board *board,
		      const struct ccd_raster *raster, s32 time);
s32 ccd_lines_to_time(const struct ccd_board *board,
		      const struct ccd_raster *raster, s32 lines);
int ccd_active_init(struct ccd_sensor *sensor);
int ccd_active_set_layout(struct ccd_sensor *sensor,
			  const struct ccd_layout *layout, u32 code);
int ccd_active_follow_menus(struct ccd_sensor *sensor,
			    const struct ccd_layout *layout);
int ccd_active_set_settings(struct ccd_sensor *sensor,
			    const struct ccd_settings *settings);
int ccd_active_set_interval(struct ccd_sensor *sensor,
			    struct v4l2_fract interval);
void ccd_active_update_grabs(struct ccd_sensor *sensor);

/* ccd-modes.c: all need the sensor's lock, and change nothing */
u32 ccd_modes_enum_code(const struct ccd_sensor *sensor,
			const struct ccd_layout *layout, unsigned int index);
int ccd_modes_enum_size(const struct ccd_sensor *sensor,
			const struct ccd_layout *layout,
			struct v4l2_subdev_frame_size_enum *entry);
int ccd_modes_enum_interval(const struct ccd_sensor *sensor,
			    const struct ccd_layout *layout,
			    struct v4l2_subdev_frame_interval_enum *entry);
void ccd_modes_nearest_format(const struct ccd_sensor *sensor,
			      const struct v4l2_mbus_framefmt *request,
			      struct ccd_layout *layout);
void ccd_modes_nearest_timing(const struct ccd_sensor *sensor,
			      struct v4l2_fract interval,
			      struct ccd_layout *layout);
int ccd_modes_nearest_crop(const struct ccd_sensor *sensor,
			   struct v4l2_rect *rect, u32 flags,
			   struct ccd_layout *layout);

/* ccd-state.c: all need the sensor's lock */
void ccd_state_settle(const struct ccd_sensor *sensor,
		      struct ccd_layout *layout);
void ccd_state_default_layout(const struct ccd_sensor *sensor,
			      struct ccd_layout *layout);
u32 ccd_state_code(const struct ccd_sensor *sensor,
		   const struct ccd_frame *frame, u32 request);
void ccd_state_load(const struct ccd_sensor *sensor,
		    struct v4l2_subdev_state *state, struct ccd_layout *layout);
void ccd_state_store(const struct ccd_sensor *sensor,
		     struct v4l2_subdev_state *state,
		     const struct ccd_layout *layout, u32 code);

#endif
