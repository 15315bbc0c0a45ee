// SPDX-License-Identifier: GPL-2.0
/*
 * Changes the active layout, settings or interval. The head takes the change
 * first, and only then do the state and the controls follow, so a change that
 * is refused leaves no trace.
 */
#include <linux/slab.h>

#include <media/v4l2-rect.h>

#include "ccd-sensor.h"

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

static bool ccd_layout_is_grabbed(const struct ccd_sensor *sensor)
{
	return sensor->ctrls.readout->flags & V4L2_CTRL_FLAG_GRABBED;
}

/**
 * ccd_active_update_grabs() - grab what cannot change while the head streams
 * @sensor: the sensor, whose head may just have started or stopped
 *
 * A receiver may have grabbed the layout for its buffers. That grab stays.
 */
void ccd_active_update_grabs(struct ccd_sensor *sensor)
{
	struct ccd_controls *ctrls = &sensor->ctrls;
	bool streaming = sensor->head.streaming;
	unsigned int i;

	__v4l2_ctrl_grab(ctrls->trigger, streaming);
	__v4l2_ctrl_grab(ctrls->trigger_polarity, streaming);

	if (streaming ? ccd_layout_is_grabbed(sensor) : !sensor->stream_grabbed)
		return;

	sensor->stream_grabbed = streaming;
	for (i = 0; i < CCD_LAYOUT_CONTROLS; i++)
		__v4l2_ctrl_grab(ctrls->readout->cluster[i], streaming);
}

/**
 * ccd_active_set_settings() - run the active layout with other settings
 * @sensor: the sensor
 * @settings: the settings
 *
 * Return: 0 or a negative error. After a bus error the head has stopped.
 */
int ccd_active_set_settings(struct ccd_sensor *sensor,
			    const struct ccd_settings *settings)
{
	int ret;

	ret = ccd_stream_apply(&sensor->head, &sensor->head.raster, settings);
	if (ret)
		ccd_active_update_grabs(sensor);
	return ret;
}

static int ccd_follow_exposure(struct ccd_sensor *sensor)
{
	const struct ccd_head *head = &sensor->head;
	struct v4l2_ctrl *time = sensor->ctrls.exposure_time;
	struct v4l2_ctrl *lines = sensor->ctrls.exposure;
	s32 longest = ccd_time_to_lines(&head->board, &head->raster,
					time->maximum);
	s32 usual = ccd_time_to_lines(&head->board, &head->raster,
				      time->default_value);

	return __v4l2_ctrl_modify_range(lines, 1, longest, 1, usual) ?:
	       __v4l2_ctrl_s_ctrl(lines, head->settings.exposure_lines);
}

static int ccd_follow_blanking(struct ccd_sensor *sensor)
{
	const struct ccd_raster *raster = &sensor->head.raster;
	u32 rate = raster->geometry.frame.pixel_rate;
	struct ccd_controls *ctrls = &sensor->ctrls;

	return __v4l2_ctrl_modify_range(ctrls->pixel_rate, rate, rate, 1,
					rate) ?:
	       __v4l2_ctrl_modify_range(ctrls->hblank, raster->hblank,
					raster->hblank, 1, raster->hblank) ?:
	       __v4l2_ctrl_modify_range(ctrls->vblank, raster->vblank,
					CCD_MAX_EXTRA_LINES, 1,
					raster->vblank) ?:
	       __v4l2_ctrl_s_ctrl(ctrls->vblank, raster->vblank +
				  sensor->head.settings.extra_lines);
}

static int ccd_follow_geometry(struct ccd_sensor *sensor)
{
	const struct ccd_geometry *geometry = &sensor->head.raster.geometry;
	enum ccdcap_field_order order = CCDCAP_FIELD_ORDER_SINGLE;

	if (geometry->frame.num_fields > 1)
		order = geometry->frame.second_on_top ?
			CCDCAP_FIELD_ORDER_BOTTOM_FIRST :
			CCDCAP_FIELD_ORDER_TOP_FIRST;

	return __v4l2_ctrl_s_ctrl(sensor->ctrls.field_order, order) ?:
	       __v4l2_ctrl_s_ctrl_compound(sensor->ctrls.tile,
					   V4L2_CTRL_TYPE_U8, geometry->tile);
}

static int ccd_follow_head(struct ccd_sensor *sensor)
{
	int ret;

	sensor->following = true;
	ret = ccd_follow_geometry(sensor) ?: ccd_follow_exposure(sensor) ?:
	      ccd_follow_blanking(sensor);
	sensor->following = false;
	return ret;
}

/**
 * ccd_active_follow_menus() - show in the menus a layout that a format chose
 * @sensor: the sensor; not to be called while the menus are being set
 * @layout: the active layout
 *
 * Return: 0 or a negative error.
 */
int ccd_active_follow_menus(struct ccd_sensor *sensor,
			    const struct ccd_layout *layout)
{
	struct ccd_controls *ctrls = &sensor->ctrls;
	int ret = 0;

	sensor->following = true;
	if (ctrls->readout->cur.val != layout->mode->readout)
		ret = __v4l2_ctrl_s_ctrl(ctrls->readout, layout->mode->readout);
	if (!ret && ctrls->binning->cur.val != layout->binning)
		ret = __v4l2_ctrl_s_ctrl(ctrls->binning, layout->binning);
	sensor->following = false;
	return ret;
}

/* A new layout keeps the exposure time, and starts at its shortest frame. */
static int ccd_apply_layout(struct ccd_sensor *sensor,
			    const struct ccd_layout *layout,
			    const struct ccd_raster *raster,
			    struct ccd_settings settings)
{
	const struct ccd_board *board = &sensor->head.board;
	struct v4l2_ctrl *time = sensor->ctrls.exposure_time;
	u32 longest = ccd_time_to_lines(board, raster, time->maximum);
	int ret;

	/* Lines are the finer unit: keep a count that still says the same. */
	if (!settings.exposure_lines || settings.exposure_lines > longest ||
	    ccd_lines_to_time(board, raster, settings.exposure_lines) !=
	    time->cur.val)
		settings.exposure_lines = ccd_time_to_lines(board, raster,
							    time->cur.val);
	settings.extra_lines = 0;
	settings.extra_clocks = 0;
	settings.dark = layout->shutter == CCDCAP_SHUTTER_DARK;

	ret = ccd_stream_apply(&sensor->head, raster, &settings);
	if (ret)
		return ret;

	sensor->mode = layout->mode;
	return 0;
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
	struct ccd_layout layout;
	struct ccd_raster raster;

	ccd_state_default_layout(sensor, &layout);
	sensor->requested = layout;
	ccd_raster_plan(&sensor->head.board, &layout, &raster);
	return ccd_apply_layout(sensor, &layout, &raster, settings) ?:
	       ccd_follow_head(sensor);
}

/* Whether two layouts would fill the same buffers alike, if not equally fast */
static bool ccd_same_samples(const struct ccd_layout *a,
			     const struct ccd_layout *b)
{
	return a->mode->readout == b->mode->readout &&
	       a->mode->band_lines == b->mode->band_lines &&
	       a->binning == b->binning && a->shutter == b->shutter &&
	       a->divider == b->divider && a->alternate == b->alternate;
}

/**
 * ccd_active_set_layout() - make a layout the active one
 * @sensor: the sensor
 * @layout: the layout, settled
 * @code: the bus code that was asked for, or the present one
 *
 * Return: 0, -EBUSY if buffers or a stream need the present layout, or the
 * compiler's error.
 */
int ccd_active_set_layout(struct ccd_sensor *sensor,
			  const struct ccd_layout *layout, u32 code)
{
	struct v4l2_subdev_state *state =
		v4l2_subdev_get_locked_active_state(&sensor->sd);
	struct ccd_head *head = &sensor->head;
	struct ccd_layout present;
	struct ccd_raster raster;
	bool same;
	int ret;

	ccd_state_load(sensor, state, &present);
	ccd_raster_plan(&head->board, layout, &raster);
	same = ccd_same_samples(layout, &present) &&
	       v4l2_rect_equal(&raster.geometry.crop,
			       &head->raster.geometry.crop);

	if (same && layout->mode == present.mode) {
		ccd_state_store(sensor, state, layout, code);
		return 0;
	}

	/* Even a new timing would break into an exposure under way. */
	if (head->streaming || (!same && ccd_layout_is_grabbed(sensor)))
		return -EBUSY;

	ret = ccd_apply_layout(sensor, layout, &raster, head->settings);
	if (ret)
		return ret;

	ccd_state_store(sensor, state, layout, code);
	return ccd_follow_head(sensor);
}

static u64 ccd_frame_clocks(const struct ccd_head *head,
			    const struct ccd_settings *settings,
			    struct ccd_timing *scratch)
{
	if (ccd_timing_compile(&head->board, &head->raster, settings, scratch))
		return U64_MAX;
	return scratch->frame_clocks;
}

/*
 * Where the exposure does not overlap the readout it lengthens the frame too,
 * and less blanking is needed. The compiler alone knows how much.
 */
static int ccd_allow_for_exposure(const struct ccd_head *head,
				  struct ccd_settings *settings)
{
	struct ccd_timing *scratch __free(kfree) =
		kmalloc(sizeof(*scratch), GFP_KERNEL);
	u64 wanted = head->raster.frame_clocks + settings->extra_clocks +
		     (u64)settings->extra_lines * head->raster.line;
	u32 fits = 0, too_many = settings->extra_lines + 1;
	struct ccd_settings trial = *settings;

	if (!scratch)
		return -ENOMEM;

	trial.extra_lines = 0;
	trial.extra_clocks = 0;
	wanted = max(wanted, ccd_frame_clocks(head, &trial, scratch));
	if (ccd_frame_clocks(head, settings, scratch) <= wanted)
		return 0;

	while (too_many - fits > 1) {
		trial.extra_lines = fits + (too_many - fits) / 2;
		if (ccd_frame_clocks(head, &trial, scratch) <= wanted)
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
	struct ccd_head *head = &sensor->head;
	struct ccd_settings settings = head->settings;
	int ret;

	settings.extra_lines = 0;
	settings.extra_clocks = 0;
	if (interval.numerator && interval.denominator)
		ccd_raster_stretch(&head->board, &head->raster, interval,
				   &settings.extra_lines,
				   &settings.extra_clocks);
	settings.extra_lines = min(settings.extra_lines,
				   CCD_MAX_EXTRA_LINES - head->raster.vblank);

	ret = ccd_allow_for_exposure(head, &settings);
	if (ret)
		return ret;

	return ccd_active_set_settings(sensor, &settings) ?:
	       ccd_follow_head(sensor);
}
