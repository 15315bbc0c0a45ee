// SPDX-License-Identifier: GPL-2.0
/* The sub-device operations. V4L2 calls those with a state under our lock. */
#include <linux/bitfield.h>

#include <media/v4l2-event.h>

#include "ccdcap-codes.h"
#include "ccd-sensor.h"

static int ccd_init_state(struct v4l2_subdev *sd,
			  struct v4l2_subdev_state *state)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout;

	ccd_state_default_layout(sensor, &layout);
	ccd_state_store(sensor, state, &layout, 0);
	return 0;
}

static int ccd_enum_mbus_code(struct v4l2_subdev *sd,
			      struct v4l2_subdev_state *state,
			      struct v4l2_subdev_mbus_code_enum *entry)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout;

	ccd_state_load(sensor, state, &layout);
	entry->code = ccd_modes_enum_code(sensor, &layout, entry->index);
	return entry->code ? 0 : -EINVAL;
}

static int ccd_enum_frame_size(struct v4l2_subdev *sd,
			       struct v4l2_subdev_state *state,
			       struct v4l2_subdev_frame_size_enum *entry)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout;

	ccd_state_load(sensor, state, &layout);
	return ccd_modes_enum_size(sensor, &layout, entry);
}

static int
ccd_enum_frame_interval(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			struct v4l2_subdev_frame_interval_enum *entry)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout;

	if (entry->reserved[0] != CCDCAP_FROM_BRIDGE)
		return -ENOIOCTLCMD;

	ccd_state_load(sensor, state, &layout);
	return ccd_modes_enum_interval(sensor, &layout, entry);
}

static int ccd_set_layout(struct ccd_sensor *sensor,
			  struct v4l2_subdev_state *state, u32 which,
			  const struct ccd_layout *layout, u32 code)
{
	int ret;

	if (which == V4L2_SUBDEV_FORMAT_TRY) {
		ccd_state_store(sensor, state, layout, code);
		return 0;
	}

	ret = ccd_active_set_layout(sensor, layout, code);
	if (ret)
		return ret;

	sensor->requested = *layout;
	return ccd_active_follow_menus(sensor, layout);
}

static int ccd_set_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		       struct v4l2_subdev_format *format)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout;
	int ret;

	ccd_state_load(sensor, state, &layout);
	ccd_modes_nearest_format(sensor, &format->format, &layout);
	ret = ccd_set_layout(sensor, state, format->which, &layout,
			     format->format.code);
	if (ret)
		return ret;

	format->format = *v4l2_subdev_state_get_format(state, 0);
	return 0;
}

static int ccd_get_selection(struct v4l2_subdev *sd,
			     struct v4l2_subdev_state *state,
			     struct v4l2_subdev_selection *selection)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	const struct ccd_board *board = &sensor->head.board;
	struct ccd_geometry geometry;
	struct ccd_layout layout;

	ccd_state_load(sensor, state, &layout);
	switch (selection->target) {
	case V4L2_SEL_TGT_CROP:
		ccd_layout_resolve(board, &layout, &geometry);
		selection->r = geometry.crop;
		return 0;
	case V4L2_SEL_TGT_CROP_DEFAULT:
		selection->r = ccd_default_crop(board, layout.mode);
		return 0;
	case V4L2_SEL_TGT_CROP_BOUNDS:
		selection->r = ccd_bounds(board, layout.mode);
		return 0;
	case V4L2_SEL_TGT_NATIVE_SIZE:
		selection->r = ccd_array(board);
		return 0;
	default:
		return -EINVAL;
	}
}

static int ccd_set_selection(struct v4l2_subdev *sd,
			     struct v4l2_subdev_state *state,
			     struct v4l2_subdev_selection *selection)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout;
	int ret;

	if (selection->target != V4L2_SEL_TGT_CROP)
		return -EINVAL;

	ccd_state_load(sensor, state, &layout);
	ret = ccd_modes_nearest_crop(sensor, &selection->r, selection->flags,
				     &layout);
	if (ret)
		return ret;

	return ccd_set_layout(sensor, state, selection->which, &layout,
			      ccd_state_get_code(state));
}

static int ccd_get_frame_interval(struct v4l2_subdev *sd,
				  struct v4l2_subdev_state *state,
				  struct v4l2_subdev_frame_interval *request)
{
	const struct ccd_head *head = &to_ccd_sensor(sd)->head;

	if (request->reserved[0] != CCDCAP_FROM_BRIDGE)
		return -ENOIOCTLCMD;

	/* No state can hold it: it is the program's, which controls stretch. */
	request->interval = ccd_interval(&head->board,
					 head->timing.frame_clocks);
	return 0;
}

static int ccd_set_frame_interval(struct v4l2_subdev *sd,
				  struct v4l2_subdev_state *state,
				  struct v4l2_subdev_frame_interval *request)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout;
	int ret = 0;

	if (request->reserved[0] != CCDCAP_FROM_BRIDGE)
		return -ENOIOCTLCMD;

	ccd_state_load(sensor, state, &layout);
	ccd_modes_nearest_timing(sensor, request->interval, &layout);

	/* A stream keeps its timing, and only the blanking changes. */
	if (!sensor->head.streaming)
		ret = ccd_active_set_layout(sensor, &layout,
					    ccd_state_get_code(state));
	if (!ret)
		ret = ccd_active_set_interval(sensor, request->interval);
	if (ret)
		return ret;

	return ccd_get_frame_interval(sd, state, request);
}

static int ccd_get_mbus_config(struct v4l2_subdev *sd, unsigned int pad,
			       struct v4l2_mbus_config *config)
{
	config->type = V4L2_MBUS_PARALLEL;
	config->bus.parallel = (struct v4l2_mbus_config_parallel){
		.bus_width = to_ccd_sensor(sd)->bus.bits,
		.flags = V4L2_MBUS_MASTER | V4L2_MBUS_HSYNC_ACTIVE_HIGH |
			 V4L2_MBUS_VSYNC_ACTIVE_HIGH |
			 V4L2_MBUS_PCLK_SAMPLE_RISING |
			 V4L2_MBUS_DATA_ACTIVE_HIGH,
	};
	return 0;
}

static int ccd_enable_streams(struct v4l2_subdev *sd,
			      struct v4l2_subdev_state *state, u32 pad,
			      u64 streams)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	int ret;

	ret = ccd_stream_on(&sensor->head);
	ccd_active_update_grabs(sensor);
	return ret;
}

static int ccd_disable_streams(struct v4l2_subdev *sd,
			       struct v4l2_subdev_state *state, u32 pad,
			       u64 streams)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);

	ccd_stream_off(&sensor->head);
	ccd_active_update_grabs(sensor);
	return 0;
}

static int ccd_log_status(struct v4l2_subdev *sd)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	const struct ccd_head *head = &sensor->head;

	v4l2_ctrl_handler_log_status(sd->ctrl_handler, sd->name);

	guard(mutex)(&sensor->lock);
	v4l2_info(sd,
		  "timing core %lu.%lu, %s: %u words, %u clocks a line, %llu a frame\n",
		  FIELD_GET(CCDT_VERSION_MAJOR, head->core.version),
		  FIELD_GET(CCDT_VERSION_MINOR, head->core.version),
		  head->streaming ? "running" : "stopped",
		  head->timing.program.length, head->raster.line,
		  head->timing.frame_clocks);
	v4l2_info(sd, "words uploaded %u, bus retries %u, last fault %#x\n",
		  head->core.uploaded, head->core.retries, head->core.fault);
	return 0;
}

CCDCAP_DEFINE_INTERVAL_OP(ccd_get_frame_interval)
CCDCAP_DEFINE_INTERVAL_OP(ccd_set_frame_interval)
CCDCAP_DEFINE_S_STREAM(ccd_enable_streams, ccd_disable_streams)

static const struct v4l2_subdev_core_ops ccd_core_ops = {
	.log_status = ccd_log_status,
	.subscribe_event = v4l2_ctrl_subdev_subscribe_event,
	.unsubscribe_event = v4l2_event_subdev_unsubscribe,
};

static const struct v4l2_subdev_video_ops ccd_video_ops = {
	.s_stream = CCDCAP_S_STREAM(ccd_enable_streams),
	CCDCAP_INTERVAL_VIDEO_OPS(ccd_get_frame_interval,
				  ccd_set_frame_interval)
};

static const struct v4l2_subdev_pad_ops ccd_pad_ops = {
	.enum_mbus_code = ccd_enum_mbus_code,
	.enum_frame_size = ccd_enum_frame_size,
	.enum_frame_interval = ccd_enum_frame_interval,
	.get_fmt = v4l2_subdev_get_fmt,
	.set_fmt = ccd_set_fmt,
	.get_selection = ccd_get_selection,
	.set_selection = ccd_set_selection,
	.get_mbus_config = ccd_get_mbus_config,
	CCDCAP_INTERVAL_PAD_OPS(ccd_get_frame_interval, ccd_set_frame_interval)
	CCDCAP_STREAM_PAD_OPS(ccd_enable_streams, ccd_disable_streams)
	CCDCAP_INIT_PAD_OP(ccd_init_state)
};

const struct v4l2_subdev_ops ccd_subdev_ops = {
	.core = &ccd_core_ops,
	.video = &ccd_video_ops,
	.pad = &ccd_pad_ops,
};

const struct v4l2_subdev_internal_ops ccd_internal_ops = {
	.unregistered = ccd_lifetime_unregistered,
	.open = ccd_lifetime_open,
	.close = ccd_lifetime_close,
	CCDCAP_INIT_INTERNAL_OP(ccd_init_state)
};
