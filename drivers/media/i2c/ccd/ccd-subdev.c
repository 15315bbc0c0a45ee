// SPDX-License-Identifier: GPL-2.0
/* The sub-device operations. V4L2 calls those with a state under our lock. */
#include <linux/bitfield.h>

#include <media/v4l2-event.h>

#include "ccd-active.h"
#include "ccd-format.h"
#include "ccd-lifetime.h"
#include "ccd-modes.h"
#include "ccd-subdev.h"

static int ccd_init_state(struct v4l2_subdev *sd,
			  struct v4l2_subdev_state *state)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout = ccd_default_layout(sensor);

	ccd_show_in_state(sensor, state, &layout, 0);
	return 0;
}

static int ccd_open(struct v4l2_subdev *sd, struct v4l2_subdev_fh *fh)
{
	int ret = ccd_format_open(to_ccd_sensor(sd), fh->state);

	if (!ret)
		ccd_lifetime_open(to_ccd_sensor(sd));
	return ret;
}

static int ccd_close(struct v4l2_subdev *sd, struct v4l2_subdev_fh *fh)
{
	ccd_format_close(to_ccd_sensor(sd), fh->state);
	ccd_lifetime_close(to_ccd_sensor(sd), fh);
	return 0;
}

static int ccd_enum_mbus_code(struct v4l2_subdev *sd,
			      struct v4l2_subdev_state *state,
			      struct v4l2_subdev_mbus_code_enum *entry)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout = ccd_format_layout(sensor, state);

	entry->code = ccd_modes_enum_code(sensor, &layout, entry->index);
	return entry->code ? 0 : -EINVAL;
}

static int ccd_enum_frame_size(struct v4l2_subdev *sd,
			       struct v4l2_subdev_state *state,
			       struct v4l2_subdev_frame_size_enum *entry)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout = ccd_format_layout(sensor, state);

	return ccd_modes_enum_size(sensor, &layout, entry);
}

static int ccd_get_mbus_config(struct v4l2_subdev *sd, unsigned int pad,
			       struct v4l2_mbus_config *config)
{
	config->type = V4L2_MBUS_PARALLEL;
	config->bus.parallel = (struct v4l2_mbus_config_parallel){
		.bus_width = to_ccd_sensor(sd)->bus_bits,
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

	ret = ccd_stream_on(&sensor->stream, !sensor->attached);
	ccd_active_update_grabs(sensor);
	return ret;
}

static int ccd_disable_streams(struct v4l2_subdev *sd,
			       struct v4l2_subdev_state *state, u32 pad,
			       u64 streams)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);

	ccd_stream_off(&sensor->stream);
	ccd_active_update_grabs(sensor);
	return 0;
}

static int ccd_log_status(struct v4l2_subdev *sd)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	const struct ccd_stream *stream = &sensor->stream;
	struct ccd_head *head = &sensor->head;

	v4l2_ctrl_handler_log_status(sd->ctrl_handler, sd->name);

	guard(mutex)(&head->lock);
	v4l2_info(sd,
		  "timing core %lu.%lu, %s: %u words, %u clocks a line, %llu a frame\n",
		  FIELD_GET(CCDT_VERSION_MAJOR, head->core.version),
		  FIELD_GET(CCDT_VERSION_MINOR, head->core.version),
		  stream->running ? "running" : "stopped",
		  stream->timing.program.length, stream->raster.line,
		  stream->timing.frame_clocks);
	v4l2_info(sd, "words uploaded %u, bus retries %u, last fault %#x\n",
		  head->core.uploaded, head->core.retries, head->core.fault);
	return 0;
}

static struct ccdcap_frame ccd_get_frame(struct v4l2_subdev *sd)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	const struct ccd_stream *stream = &sensor->stream;
	struct ccdcap_frame frame;

	guard(mutex)(&sensor->head.lock);
	frame = stream->raster.geometry.frame;
	frame.interval = ccd_interval(&sensor->head.board,
				      stream->timing.frame_clocks);
	return frame;
}

static void ccd_hold_layout(struct v4l2_subdev *sd, bool held)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);

	guard(mutex)(&sensor->head.lock);
	sensor->layout_held = held;
	ccd_active_update_grabs(sensor);
}

static int ccd_enum_interval(struct v4l2_subdev *sd,
			     struct v4l2_subdev_frame_interval_enum *entry)
{
	guard(mutex)(&to_ccd_sensor(sd)->head.lock);
	return ccd_modes_enum_interval(to_ccd_sensor(sd), entry);
}

static int ccd_set_interval(struct v4l2_subdev *sd, struct v4l2_fract interval)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout;
	int ret;

	guard(mutex)(&sensor->head.lock);

	/* A stream keeps its timing, and only the blanking changes. */
	if (!sensor->head.streaming) {
		layout = sensor->layout;
		layout.mode = ccd_modes_nearest_timing(sensor, interval);
		ret = ccd_active_set_layout(sensor, &layout);
		if (ret)
			return ret;
	}
	return ccd_active_set_interval(sensor, interval);
}

static void ccd_pause(struct v4l2_subdev *sd)
{
	guard(mutex)(&to_ccd_sensor(sd)->head.lock);
	ccd_stream_pause(&to_ccd_sensor(sd)->stream);
}

static int ccd_resume(struct v4l2_subdev *sd)
{
	guard(mutex)(&to_ccd_sensor(sd)->head.lock);
	return ccd_stream_resume(&to_ccd_sensor(sd)->stream);
}

static const struct ccdcap_source_ops ccd_source_ops = {
	.get_frame = ccd_get_frame,
	.hold_layout = ccd_hold_layout,
	.enum_interval = ccd_enum_interval,
	.set_interval = ccd_set_interval,
	.pause = ccd_pause,
	.resume = ccd_resume,
};

static long ccd_command(struct v4l2_subdev *sd, unsigned int cmd, void *arg)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccdcap_attachment *attachment = arg;
	struct ccd_layout layout;

	if (cmd != CCDCAP_ATTACH)
		return -ENOIOCTLCMD;

	attachment->ops = &ccd_source_ops;
	attachment->link_bps = sensor->head.board.link_bps;

	guard(mutex)(&sensor->head.lock);
	sensor->attached = true;
	sensor->bus_bits = sensor->head.board.afe->bits;
	layout = sensor->layout;
	layout.stacked = false;
	return ccd_active_set_layout(sensor, &layout);
}

CCDCAP_DEFINE_S_STREAM(ccd_enable_streams, ccd_disable_streams)

static const struct v4l2_subdev_core_ops ccd_core_ops = {
	.log_status = ccd_log_status,
	.command = ccd_command,
	.subscribe_event = v4l2_ctrl_subdev_subscribe_event,
	.unsubscribe_event = v4l2_event_subdev_unsubscribe,
};

static const struct v4l2_subdev_video_ops ccd_video_ops = {
	.s_stream = CCDCAP_S_STREAM(ccd_enable_streams),
};

static const struct v4l2_subdev_pad_ops ccd_pad_ops = {
	.enum_mbus_code = ccd_enum_mbus_code,
	.enum_frame_size = ccd_enum_frame_size,
	.get_fmt = v4l2_subdev_get_fmt,
	.set_fmt = ccd_set_fmt,
	.get_selection = ccd_get_selection,
	.set_selection = ccd_set_selection,
	.get_mbus_config = ccd_get_mbus_config,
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
	.open = ccd_open,
	.close = ccd_close,
	CCDCAP_INIT_INTERNAL_OP(ccd_init_state)
};
