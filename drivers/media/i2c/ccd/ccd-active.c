// SPDX-License-Identifier: GPL-2.0
/*
 * The stream takes a new layout first, and only then do the state and the
 * controls show it, so a change that is refused leaves no trace.
 */
#include <linux/slab.h>

#include <media/v4l2-rect.h>

#include "ccd-active.h"
#include "ccd-modes.h"

/**
 * ccd_time_to_lines() - convert an exposure time to the nearest lines
 * @board: the board
 * @raster: gives the length of a line
 * @time: in the units of V4L2_CID_EXPOSURE_ABSOLUTE
 *
 * Return: one or more.
 */
s32 ccd_time_to_lines(const struct ccd_board *board,
		      const struct ccd_raster *raster, s32 time)
{
	return max(1U, ccd_us_to_lines(board, raster,
				       (u64)time * CCD_EXPOSURE_UNIT_US));
}

/**
 * ccd_lines_to_time() - convert an exposure in lines to the nearest time
 * @board: the board
 * @raster: gives the length of a line
 * @lines: the exposure
 *
 * Return: a value of V4L2_CID_EXPOSURE_ABSOLUTE.
 */
s32 ccd_lines_to_time(const struct ccd_board *board,
		      const struct ccd_raster *raster, s32 lines)
{
	u64 us = clamp_t(u64, ccd_lines_to_us(board, raster, lines),
			 CCD_EXPOSURE_UNIT_US, CCD_MAX_EXPOSURE_US);

	return DIV_ROUND_CLOSEST_ULL(us, CCD_EXPOSURE_UNIT_US);
}

/**
 * ccd_default_layout() - give the layout that a new state shows
 * @sensor: the sensor
 *
 * Return: the layout. Only a ccdcap receiver can weave two fields.
 */
struct ccd_layout ccd_default_layout(const struct ccd_sensor *sensor)
{
	struct ccd_layout layout;

	ccd_layout_init(&sensor->head.board, &layout);
	layout.stacked = !sensor->attached;
	return layout;
}

/**
 * ccd_show_in_state() - write a layout's format and crop to a state
 * @sensor: the sensor
 * @state: the active state, or a tried one
 * @layout: the layout
 * @code: the bus code that was asked for, or that the state had
 */
void ccd_show_in_state(const struct ccd_sensor *sensor,
		       struct v4l2_subdev_state *state,
		       const struct ccd_layout *layout, u32 code)
{
	struct ccd_geometry geometry;

	ccd_layout_resolve(&sensor->head.board, layout, &geometry);
	*v4l2_subdev_state_get_crop(state, 0) = geometry.crop;
	*v4l2_subdev_state_get_format(state, 0) = (struct v4l2_mbus_framefmt){
		.width = geometry.frame.width,
		.height = geometry.frame.height,
		.code = ccd_bus_code(sensor, &geometry.frame, code),
		.field = geometry.frame.field,
		.colorspace = V4L2_COLORSPACE_RAW,
		.quantization = V4L2_QUANTIZATION_FULL_RANGE,
		.xfer_func = V4L2_XFER_FUNC_NONE,
	};
}

/* This cannot fail: a grabbed control has the value already. */
static void ccd_show(struct v4l2_ctrl *ctrl, s32 value)
{
	if (ctrl && ctrl->cur.val != value)
		__v4l2_ctrl_s_ctrl(ctrl, value);
}

static void ccd_show_with_range(struct v4l2_ctrl *ctrl, s32 min, s32 max,
				s32 def, s32 value)
{
	__v4l2_ctrl_modify_range(ctrl, min, max, 1, def);
	ccd_show(ctrl, value);
}

/* Gives the stream a raster and settings, and shows them in the controls. */
static int ccd_apply(struct ccd_sensor *sensor, const struct ccd_raster *raster,
		     const struct ccd_settings *settings, u32 min_vblank)
{
	const struct ccdcap_frame *frame = &raster->geometry.frame;
	const struct ccd_board *board = &sensor->head.board;
	enum ccdcap_field_order order = CCDCAP_FIELD_ORDER_SINGLE;
	struct ccd_controls *ctrls = &sensor->ctrls;
	struct v4l2_ctrl *time = ctrls->exposure_time;
	u32 hblank = raster->hblank;
	int ret;

	ret = ccd_stream_apply(&sensor->stream, raster, settings);
	if (ret)
		return ret;

	if (frame->num_fields > 1)
		order = frame->second_on_top ? CCDCAP_FIELD_ORDER_BOTTOM_FIRST :
					       CCDCAP_FIELD_ORDER_TOP_FIRST;

	sensor->showing = true;
	ccd_show(ctrls->field_order, order);
	__v4l2_ctrl_s_ctrl_compound(ctrls->tile, V4L2_CTRL_TYPE_U8,
				    raster->geometry.tile);
	__v4l2_ctrl_s_ctrl_int64(ctrls->pixel_rate, frame->pixel_rate);
	ccd_show_with_range(ctrls->exposure, 1,
			    ccd_time_to_lines(board, raster, time->maximum),
			    ccd_time_to_lines(board, raster,
					      time->default_value),
			    settings->exposure_lines);
	ccd_show_with_range(ctrls->vblank, min_vblank, CCD_MAX_EXTRA_LINES,
			    raster->vblank,
			    raster->vblank + settings->extra_lines);
	/*
	 * libcamera takes the length of a line from HBLANK's limits, and uses
	 * only other receivers. Programs for video nodes read a range once.
	 */
	if (sensor->attached)
		ccd_show_with_range(ctrls->hblank, 0, S32_MAX, hblank, hblank);
	else
		ccd_show_with_range(ctrls->hblank, hblank, hblank, hblank,
				    hblank);
	sensor->showing = false;
	return 0;
}

/* A new layout keeps the exposure time, and starts at its shortest frame. */
static int ccd_apply_layout(struct ccd_sensor *sensor,
			    const struct ccd_layout *layout,
			    struct ccd_settings settings)
{
	const struct ccd_board *board = &sensor->head.board;
	struct v4l2_ctrl *time = sensor->ctrls.exposure_time;
	u32 lines = settings.exposure_lines;
	struct ccd_layout restored = *layout;
	struct ccd_raster raster;
	u32 least;

	/* Programs read VBLANK's range once, and may then restore defaults. */
	ccd_layout_set_mode(board, &restored, board->profile->modes);
	restored.binning = CCDCAP_BINNING_1X1;
	restored.divider = board->min_divider;
	ccd_raster_plan(board, &restored, &raster);
	least = raster.vblank;
	ccd_raster_plan(board, layout, &raster);

	/* Lines are the finer unit: keep a count that still says the same. */
	if (!lines ||
	    lines > ccd_time_to_lines(board, &raster, time->maximum) ||
	    ccd_lines_to_time(board, &raster, lines) != time->cur.val)
		lines = ccd_time_to_lines(board, &raster, time->cur.val);

	settings.exposure_lines = lines;
	settings.extra_lines = 0;
	settings.extra_clocks = 0;
	settings.dark = layout->shutter == CCDCAP_SHUTTER_DARK;
	return ccd_apply(sensor, &raster, &settings, min(least, raster.vblank));
}

/**
 * ccd_active_init() - apply the default layout and the controls' defaults
 * @sensor: the sensor, with its controls made
 *
 * Return: 0, or a negative error if the default mode cannot be timed.
 */
int ccd_active_init(struct ccd_sensor *sensor)
{
	const struct ccd_settings settings = {
		.clamp = sensor->ctrls.clamp->default_value,
		.glow = sensor->ctrls.glow->default_value,
	};

	sensor->layout = ccd_default_layout(sensor);
	sensor->restored_crop = sensor->layout.crop;
	return ccd_apply_layout(sensor, &sensor->layout, settings);
}

/* Whether a layout fills the buffers as the active one does, at any rate */
static bool ccd_fits_buffers(const struct ccd_sensor *sensor,
			     const struct ccd_layout *layout)
{
	const struct ccd_geometry *running = &sensor->stream.raster.geometry;
	const struct ccd_layout *active = &sensor->layout;
	struct ccd_geometry geometry;

	ccd_layout_resolve(&sensor->head.board, layout, &geometry);
	return layout->mode->readout == active->mode->readout &&
	       layout->mode->band_lines == active->mode->band_lines &&
	       layout->binning == active->binning &&
	       layout->shutter == active->shutter &&
	       layout->divider == active->divider &&
	       layout->stacked == active->stacked &&
	       geometry.frame.field == running->frame.field &&
	       v4l2_rect_equal(&geometry.crop, &running->crop);
}

/**
 * ccd_active_set_layout() - make a layout the active one
 * @sensor: the sensor
 * @layout: the layout, which the menus show already or are about to
 *
 * Return: 0, -EBUSY if buffers or a stream need the present layout, or the
 * compiler's error.
 */
int ccd_active_set_layout(struct ccd_sensor *sensor,
			  const struct ccd_layout *layout)
{
	struct v4l2_subdev_state *state =
		v4l2_subdev_get_locked_active_state(&sensor->sd);
	bool fits = ccd_fits_buffers(sensor, layout);
	int ret;

	if (!fits || layout->mode != sensor->layout.mode) {
		/* Even another timing would break into an exposure. */
		if (sensor->head.streaming || (sensor->layout_held && !fits))
			return -EBUSY;

		ret = ccd_apply_layout(sensor, layout, sensor->stream.settings);
		if (ret)
			return ret;
	}

	sensor->layout = *layout;
	ccd_show_in_state(sensor, state, layout,
			  v4l2_subdev_state_get_format(state, 0)->code);
	return 0;
}

/**
 * ccd_active_set_format() - make a layout active that no menu has chosen
 * @sensor: the sensor
 * @layout: the layout
 * @code: the bus code that was asked for
 *
 * Return: as ccd_active_set_layout().
 */
int ccd_active_set_format(struct ccd_sensor *sensor,
			  const struct ccd_layout *layout, u32 code)
{
	const struct ccd_board *board = &sensor->head.board;
	struct ccd_controls *ctrls = &sensor->ctrls;
	struct ccd_layout restored = *layout;
	int ret;

	ret = ccd_active_set_layout(sensor, layout);
	if (ret)
		return ret;

	ccd_layout_set_mode(board, &restored, board->profile->modes);
	sensor->restored_crop = restored.crop;

	ccd_show_in_state(sensor,
			  v4l2_subdev_get_locked_active_state(&sensor->sd),
			  layout, code);
	sensor->showing = true;
	ccd_show(ctrls->readout, layout->mode->readout);
	ccd_show(ctrls->binning, layout->binning);
	ccd_show(ctrls->shutter, layout->shutter);
	ccd_show(ctrls->slow_scan, layout->divider);
	sensor->showing = false;
	return 0;
}

/**
 * ccd_active_update_grabs() - flag the controls that cannot change now
 * @sensor: the sensor, whose stream or buffers may just have come or gone
 */
void ccd_active_update_grabs(struct ccd_sensor *sensor)
{
	struct ccd_controls *ctrls = &sensor->ctrls;
	bool streaming = sensor->head.streaming;
	unsigned int i;

	__v4l2_ctrl_grab(ctrls->trigger, streaming);
	__v4l2_ctrl_grab(ctrls->trigger_polarity, streaming);
	for (i = 0; i < CCD_LAYOUT_CONTROLS; i++)
		__v4l2_ctrl_grab(ctrls->readout->cluster[i],
				 streaming || sensor->layout_held);
}

static u64 ccd_frame_clocks(const struct ccd_stream *stream,
			    const struct ccd_settings *settings,
			    struct ccd_timing *scratch)
{
	if (ccd_timing_compile(&stream->head->board, &stream->raster, settings,
			       scratch))
		return U64_MAX;
	return scratch->frame_clocks;
}

/*
 * Where the exposure does not overlap the readout it lengthens the frame too,
 * and less blanking is needed. The compiler alone knows how much.
 */
static int ccd_allow_for_exposure(const struct ccd_stream *stream,
				  struct ccd_settings *settings)
{
	struct ccd_timing *scratch __free(kfree) =
		kmalloc(sizeof(*scratch), GFP_KERNEL);
	u64 wanted = stream->raster.frame_clocks + settings->extra_clocks +
		     (u64)settings->extra_lines * stream->raster.line;
	u32 fits = 0, too_many = settings->extra_lines + 1;
	struct ccd_settings trial = *settings;

	if (!scratch)
		return -ENOMEM;

	trial.extra_lines = 0;
	trial.extra_clocks = 0;
	wanted = max(wanted, ccd_frame_clocks(stream, &trial, scratch));
	if (ccd_frame_clocks(stream, settings, scratch) <= wanted)
		return 0;

	while (too_many - fits > 1) {
		trial.extra_lines = fits + (too_many - fits) / 2;
		if (ccd_frame_clocks(stream, &trial, scratch) <= wanted)
			fits = trial.extra_lines;
		else
			too_many = trial.extra_lines;
	}
	settings->extra_lines = fits;
	settings->extra_clocks = 0;
	return 0;
}

/**
 * ccd_active_set_interval() - stretch the active mode's frame with blanking
 * @sensor: the sensor
 * @interval: the wanted one; zero, or too short a one, gives the shortest
 *
 * Return: 0 or a negative error.
 */
int ccd_active_set_interval(struct ccd_sensor *sensor,
			    struct v4l2_fract interval)
{
	struct ccd_stream *stream = &sensor->stream;
	struct ccd_settings settings = stream->settings;
	int ret;

	ccd_raster_stretch(&sensor->head.board, &stream->raster, interval,
			   &settings.extra_lines, &settings.extra_clocks);
	settings.extra_lines = min(settings.extra_lines,
				   CCD_MAX_EXTRA_LINES - stream->raster.vblank);

	ret = ccd_allow_for_exposure(stream, &settings);
	if (ret)
		return ret;

	return ccd_apply(sensor, &stream->raster, &settings,
			 sensor->ctrls.vblank->minimum);
}
