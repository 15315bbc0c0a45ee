// SPDX-License-Identifier: GPL-2.0
/* The sub-device operations, for its own node and for the capture driver */
#include <media/v4l2-event.h>

#include "ccdcap-compat.h"
#include "ccd-sensor.h"

static void ccd_fill_format(struct v4l2_mbus_framefmt *format, const struct ccdcap_frame *frame)
{
	*format = (struct v4l2_mbus_framefmt){
		.width = frame->width,
		.height = frame->height,
		.code = frame->code,
		.field = frame->field,
		.colorspace = V4L2_COLORSPACE_RAW,
		.quantization = V4L2_QUANTIZATION_FULL_RANGE,
		.xfer_func = V4L2_XFER_FUNC_NONE,
	};
}

static void ccd_store_try(struct ccd_sensor *sensor, struct v4l2_subdev_state *state,
			  const struct ccd_layout *layout)
{
	struct ccd_geometry geometry;

	ccd_layout_resolve(&sensor->head.board, layout, &geometry);
	ccd_fill_format(v4l2_subdev_state_get_format(state, 0), &geometry.frame);
	*v4l2_subdev_state_get_crop(state, 0) = geometry.crop;
}

static int ccd_init_state(struct v4l2_subdev *sd, struct v4l2_subdev_state *state)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout;

	ccd_layout_init(&sensor->head.board, &layout);
	ccd_store_try(sensor, state, &layout);
	return 0;
}

static int ccd_enumerate(struct v4l2_subdev *sd, struct ccdcap_offer *offer)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);

	if (offer->list != CCDCAP_CODES && !offer->frame.code)
		return -EINVAL;

	offer->frame.mosaic = CCDCAP_ANY_MOSAIC;
	guard(mutex)(&sensor->lock);
	return ccd_modes_list(sensor, offer);
}

static int ccd_enum_mbus_code(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			      struct v4l2_subdev_mbus_code_enum *code)
{
	struct ccdcap_offer offer = { .list = CCDCAP_CODES, .index = code->index };
	int ret = ccd_enumerate(sd, &offer);

	code->code = offer.frame.code;
	return ret;
}

static int ccd_enum_frame_size(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			       struct v4l2_subdev_frame_size_enum *size)
{
	struct ccdcap_offer offer = {
		.list = CCDCAP_SIZES,
		.index = size->index,
		.frame.code = size->code,
	};
	int ret = ccd_enumerate(sd, &offer);

	size->min_width = offer.frame.width;
	size->max_width = offer.frame.width;
	size->min_height = offer.frame.height;
	size->max_height = offer.frame.height;
	return ret;
}

static int ccd_get_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		       struct v4l2_subdev_format *format)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);

	guard(mutex)(&sensor->lock);
	if (format->which == V4L2_SUBDEV_FORMAT_TRY)
		format->format = *v4l2_subdev_state_get_format(state, 0);
	else
		ccd_fill_format(&format->format, &sensor->raster.geometry.frame);
	return 0;
}

static int ccd_set_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		       struct v4l2_subdev_format *format)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccdcap_frame frame = {
		.width = format->format.width,
		.height = format->format.height,
		.field = format->format.field,
		.mosaic = format->format.code == MEDIA_BUS_FMT_Y12_1X12 ?
			  CCDCAP_ANY_MOSAIC & ~CCDCAP_BAYER : CCDCAP_BAYER,
	};
	struct ccd_layout layout;

	guard(mutex)(&sensor->lock);
	ccd_modes_nearest_frame(sensor, &frame, &layout);
	ccd_fill_format(&format->format, &frame);
	if (format->which == V4L2_SUBDEV_FORMAT_ACTIVE)
		return ccd_modes_select(sensor, &layout);

	ccd_store_try(sensor, state, &layout);
	return 0;
}

static int ccd_get_selection(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			     struct v4l2_subdev_selection *selection)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);

	guard(mutex)(&sensor->lock);
	switch (selection->target) {
	case V4L2_SEL_TGT_CROP:
		if (selection->which == V4L2_SUBDEV_FORMAT_TRY)
			selection->r = *v4l2_subdev_state_get_crop(state, 0);
		else
			selection->r = sensor->raster.geometry.crop;
		return 0;
	case V4L2_SEL_TGT_CROP_DEFAULT:
		selection->r = ccd_default_crop(&sensor->head.board, sensor->layout.mode);
		return 0;
	case V4L2_SEL_TGT_CROP_BOUNDS:
		selection->r = ccd_bounds(&sensor->head.board, sensor->layout.mode);
		return 0;
	case V4L2_SEL_TGT_NATIVE_SIZE:
		selection->r = ccd_array(&sensor->head.board);
		return 0;
	default:
		return -EINVAL;
	}
}

static int ccd_set_selection(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			     struct v4l2_subdev_selection *selection)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_geometry geometry;
	struct ccd_layout layout;

	if (selection->target != V4L2_SEL_TGT_CROP)
		return -EINVAL;

	guard(mutex)(&sensor->lock);
	layout = sensor->layout;
	layout.crop = selection->r;
	ccd_layout_resolve(&sensor->head.board, &layout, &geometry);
	selection->r = geometry.crop;
	if (selection->which == V4L2_SUBDEV_FORMAT_ACTIVE)
		return ccd_modes_select(sensor, &layout);

	ccd_store_try(sensor, state, &layout);
	return 0;
}

static int ccd_s_stream(struct v4l2_subdev *sd, int enable)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	int ret = 0;

	guard(mutex)(&sensor->lock);
	if (enable)
		ret = ccd_stream_on(&sensor->head);
	else
		ccd_stream_off(&sensor->head);
	ccd_ctrls_grab(sensor);
	return ret;
}

static long ccd_locked_command(struct ccd_sensor *sensor, unsigned int command, void *arg)
{
	struct ccd_layout layout;

	guard(mutex)(&sensor->lock);
	switch (command) {
	case CCDCAP_LINK_OFFER:
		return ccd_modes_list(sensor, arg);
	case CCDCAP_LINK_GET_FRAME:
		*(struct ccdcap_frame *)arg = sensor->raster.geometry.frame;
		return 0;
	case CCDCAP_LINK_TRY_FRAME:
	case CCDCAP_LINK_SET_FRAME:
		ccd_modes_nearest_frame(sensor, arg, &layout);
		return command == CCDCAP_LINK_SET_FRAME ? ccd_modes_select(sensor, &layout) : 0;
	case CCDCAP_LINK_GET_INTERVAL:
		*(struct v4l2_fract *)arg = ccd_interval(&sensor->head.board,
							 sensor->head.timing.frame_clocks);
		return 0;
	case CCDCAP_LINK_SET_INTERVAL:
		ccd_modes_nearest_interval(sensor, *(struct v4l2_fract *)arg, &layout);
		return ccd_modes_select(sensor, &layout);
	case CCDCAP_LINK_FREEZE:
		sensor->frozen = *(bool *)arg;
		ccd_ctrls_grab(sensor);
		return 0;
	default:
		return -ENOIOCTLCMD;
	}
}

static long ccd_command(struct v4l2_subdev *sd, unsigned int command, void *arg)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);

	switch (command) {
	case CCDCAP_LINK_GET:
		kref_get(&sensor->ref);
		return 0;
	case CCDCAP_LINK_PUT:
		ccd_sensor_put(sensor);
		return 0;
	default:
		return ccd_locked_command(sensor, command, arg);
	}
}

static int ccd_log_status(struct v4l2_subdev *sd)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	const struct ccd_core *core = &sensor->head.core;

	v4l2_ctrl_handler_log_status(sd->ctrl_handler, sd->name);

	guard(mutex)(&sensor->lock);
	v4l2_info(sd, "timing core %lu.%lu, %s: %u words, %u clocks a line, %llu a frame\n",
		  FIELD_GET(CCDT_VERSION_MAJOR, core->version),
		  FIELD_GET(CCDT_VERSION_MINOR, core->version),
		  sensor->head.streaming ? "running" : "stopped", sensor->head.timing.program.length,
		  sensor->raster.line, sensor->head.timing.frame_clocks);
	v4l2_info(sd, "words uploaded %u, bus retries %u, last fault %#x\n", core->uploaded,
		  core->retries, core->fault);
	return 0;
}

static const struct v4l2_subdev_core_ops ccd_core_ops = {
	.log_status = ccd_log_status,
	.command = ccd_command,
	.subscribe_event = v4l2_ctrl_subdev_subscribe_event,
	.unsubscribe_event = v4l2_event_subdev_unsubscribe,
};

static const struct v4l2_subdev_video_ops ccd_video_ops = {
	.s_stream = ccd_s_stream,
};

static const struct v4l2_subdev_pad_ops ccd_pad_ops = {
	.enum_mbus_code = ccd_enum_mbus_code,
	.enum_frame_size = ccd_enum_frame_size,
	.get_fmt = ccd_get_fmt,
	.set_fmt = ccd_set_fmt,
	.get_selection = ccd_get_selection,
	.set_selection = ccd_set_selection,
	CCDCAP_PAD_OPS(ccd_init_state)
};

const struct v4l2_subdev_ops ccd_subdev_ops = {
	.core = &ccd_core_ops,
	.video = &ccd_video_ops,
	.pad = &ccd_pad_ops,
};

const struct v4l2_subdev_internal_ops ccd_internal_ops = {
	CCDCAP_INTERNAL_OPS(ccd_init_state)
};
