// SPDX-License-Identifier: GPL-2.0
/*
 * The controls. All that reach the program are one cluster, so that the values
 * of one call make one upload and take effect on one frame.
 */
#include <media/v4l2-fwnode.h>

#include "compiler/ccd-afe.h"
#include "ccd-sensor.h"

#define CCD_EXPOSURE_UNIT_US	100
#define CCD_MAX_HBLANK		FIELD_MAX(CCDT_OP_STEP_CLOCKS)
#define CCD_LAYOUT_CONTROLS	3
#define CCD_SETTING_CONTROLS	11

static struct ccd_sensor *ccd_from_ctrl(struct v4l2_ctrl *ctrl)
{
	return container_of(ctrl->handler, struct ccd_sensor, ctrls.handler);
}

static s32 ccd_time_to_lines(const struct ccd_sensor *sensor, s32 time)
{
	return max(1U, ccd_us_to_lines(&sensor->head.board, &sensor->raster,
				       (u64)time * CCD_EXPOSURE_UNIT_US));
}

static s32 ccd_lines_to_time(const struct ccd_sensor *sensor, s32 lines)
{
	u64 us = ccd_lines_to_us(&sensor->head.board, &sensor->raster, lines);

	return DIV_ROUND_CLOSEST_ULL(clamp_t(u64, us, CCD_EXPOSURE_UNIT_US, CCD_MAX_EXPOSURE_US),
				     CCD_EXPOSURE_UNIT_US);
}

static int ccd_apply_settings(struct ccd_sensor *sensor)
{
	const struct ccd_controls *ctrls = &sensor->ctrls;
	struct ccd_settings settings = {
		.exposure_lines = ctrls->exposure->val,
		.extra_lines = ctrls->vblank->val - ctrls->vblank->default_value,
		.gain = ctrls->gain->val,
		.clamp = ctrls->clamp->val,
		.pattern = ctrls->pattern->val,
		.glow = ctrls->glow->val,
		.trigger = ctrls->trigger->val,
		.trigger_delay_us = ctrls->trigger_delay->val,
		.dark = sensor->layout.shutter == CCDCAP_SHUTTER_DARK,
		.no_pulse = !ctrls->pulse->val,
	};
	int ret;

	settings.trigger_active_low = ctrls->trigger_polarity->val;
	ret = ccd_stream_apply(&sensor->head, &sensor->raster, &settings);
	ccd_ctrls_grab(sensor);
	return ret;
}

/* Keeps the timing standard, where the readout has it. */
static const struct ccd_mode *ccd_find_mode(const struct ccd_sensor *sensor, u32 readout)
{
	const struct ccd_profile *profile = sensor->head.board.profile;
	const struct ccd_mode *mode, *found = NULL;

	for (mode = profile->modes; mode < profile->modes + profile->num_modes; mode++)
		if (mode->readout == readout &&
		    (!found || mode->standard == sensor->layout.mode->standard))
			found = mode;
	return found;
}

/* The sparse modes cannot bin. The control that was set leads; if both were, the mode. */
static void ccd_reconcile_binning(struct ccd_sensor *sensor)
{
	struct v4l2_ctrl *readout = sensor->ctrls.readout, *binning = sensor->ctrls.binning;

	if (binning->val == CCDCAP_BINNING_1X1 || ccd_can_bin(ccd_find_mode(sensor, readout->val)))
		return;

	if (readout->is_new)
		binning->val = CCDCAP_BINNING_1X1;
	else
		readout->val = readout->default_value;
}

static int ccd_apply_layout(struct ccd_sensor *sensor)
{
	const struct ccd_controls *ctrls = &sensor->ctrls;
	struct ccd_layout layout = sensor->layout;

	layout.binning = ctrls->binning->val;
	if (ctrls->shutter)
		layout.shutter = ctrls->shutter->val;
	ccd_layout_set_mode(&sensor->head.board, &layout, ccd_find_mode(sensor, ctrls->readout->val));
	return ccd_modes_select(sensor, &layout);
}

/* The one that was set leads. If both were, and they disagree, the time does. */
static void ccd_reconcile_exposure(struct ccd_sensor *sensor)
{
	struct v4l2_ctrl *time = sensor->ctrls.exposure_time, *lines = sensor->ctrls.exposure;

	if (lines->is_new && (!time->is_new || time->val == time->cur.val) &&
	    ccd_time_to_lines(sensor, time->val) != lines->val)
		time->val = ccd_lines_to_time(sensor, lines->val);
	else if (time->is_new &&
		 (!lines->is_new || ccd_lines_to_time(sensor, lines->val) != time->val))
		lines->val = ccd_time_to_lines(sensor, time->val);
}

static int ccd_try_ctrl(struct v4l2_ctrl *ctrl)
{
	struct ccd_sensor *sensor = ccd_from_ctrl(ctrl);
	struct ccd_controls *ctrls = &sensor->ctrls;

	if (sensor->following)
		return 0;

	if (ctrl == ctrls->exposure_time) {
		ccd_reconcile_exposure(sensor);
		ctrls->vblank->val = max_t(s32, ctrls->vblank->val, ctrls->vblank->default_value);
	} else if (ctrl == ctrls->readout) {
		ccd_reconcile_binning(sensor);
	}
	return 0;
}

static int ccd_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct ccd_sensor *sensor = ccd_from_ctrl(ctrl);

	if (sensor->following)
		return 0;

	switch (ctrl->id) {
	case V4L2_CID_CCDCAP_READOUT_MODE:
		return ccd_apply_layout(sensor);
	case V4L2_CID_EXPOSURE_ABSOLUTE:
		return ccd_apply_settings(sensor);
	case V4L2_CID_CCDCAP_SOFTWARE_TRIGGER:
		return ccd_stream_trigger(&sensor->head);
	default:
		return -EINVAL;
	}
}

static const struct v4l2_ctrl_ops ccd_ctrl_ops = {
	.try_ctrl = ccd_try_ctrl,
	.s_ctrl = ccd_s_ctrl,
};

/* A new layout keeps the exposure time. */
static int ccd_follow_exposure(struct ccd_sensor *sensor)
{
	struct v4l2_ctrl *time = sensor->ctrls.exposure_time, *exposure = sensor->ctrls.exposure;
	s32 lines = ccd_time_to_lines(sensor, time->cur.val);
	s32 max_lines = ccd_time_to_lines(sensor, time->maximum);
	int ret;

	/* Lines are the finer unit: keep a count that still says the same. */
	if (ccd_lines_to_time(sensor, exposure->cur.val) == time->cur.val)
		lines = min(exposure->cur.val, max_lines);

	ret = __v4l2_ctrl_modify_range(exposure, 1, max_lines, 1,
				       ccd_time_to_lines(sensor, time->default_value));
	if (ret)
		return ret;

	return __v4l2_ctrl_s_ctrl(exposure, lines);
}

/*
 * A new layout starts at its shortest frame. The ranges are wide, since a
 * program that sets the mode by its menu may hold on to ranges that it read
 * before; the default is the true minimum.
 */
static int ccd_follow_blanking(struct ccd_sensor *sensor)
{
	const struct ccd_raster *raster = &sensor->raster;
	struct ccd_controls *ctrls = &sensor->ctrls;
	s32 hblank = raster->line - raster->geometry.frame.width;
	s32 vblank = raster->frame_lines - raster->geometry.frame.height;
	int ret;

	ret = __v4l2_ctrl_modify_range(ctrls->hblank, hblank, CCD_MAX_HBLANK, 1, hblank);
	if (ret)
		return ret;

	ret = __v4l2_ctrl_s_ctrl(ctrls->hblank, hblank);
	if (ret)
		return ret;

	ret = __v4l2_ctrl_modify_range(ctrls->vblank, 0, CCD_MAX_EXTRA_LINES, 1, vblank);
	if (ret)
		return ret;

	return __v4l2_ctrl_s_ctrl(ctrls->vblank, vblank);
}

static int ccd_follow_all(struct ccd_sensor *sensor)
{
	struct ccd_controls *ctrls = &sensor->ctrls;
	int ret;

	/* They differ only if the change came by format, not through the menu. */
	if (ctrls->readout->val != sensor->layout.mode->readout) {
		ret = __v4l2_ctrl_s_ctrl(ctrls->readout, sensor->layout.mode->readout);
		if (ret)
			return ret;
	}

	ret = __v4l2_ctrl_s_ctrl_compound(ctrls->tile, V4L2_CTRL_TYPE_U8,
					  sensor->raster.geometry.tile);
	if (ret)
		return ret;

	ret = ccd_follow_exposure(sensor);
	if (ret)
		return ret;

	return ccd_follow_blanking(sensor);
}

int ccd_ctrls_follow_layout(struct ccd_sensor *sensor)
{
	int ret;

	sensor->following = true;
	ret = ccd_follow_all(sensor);
	sensor->following = false;
	if (ret)
		return ret;

	return ccd_apply_settings(sensor);
}

void ccd_ctrls_grab(struct ccd_sensor *sensor)
{
	struct ccd_controls *ctrls = &sensor->ctrls;
	bool fixed = sensor->frozen || sensor->head.streaming;

	__v4l2_ctrl_grab(ctrls->readout, fixed);
	__v4l2_ctrl_grab(ctrls->binning, fixed);
	__v4l2_ctrl_grab(ctrls->shutter, fixed);
	__v4l2_ctrl_grab(ctrls->trigger, sensor->head.streaming);
	__v4l2_ctrl_grab(ctrls->trigger_polarity, sensor->head.streaming);
}

static const char * const ccd_binning_menu[] = { "1x1", "1x2", "1x4", "2x2", NULL };
static const char * const ccd_shutter_menu[] = { "Open", "Still", "Dark", NULL };
static const char * const ccd_glow_menu[] = { "Off", "Auto", "On", NULL };
static const char * const ccd_polarity_menu[] = { "Active High", "Active Low", NULL };
static const char * const ccd_trigger_menu[] = {
	"Free Running", "Software", "External Edge", "External Pulse Width", NULL
};

static const char * const ccd_pattern_menu[CCD_TEST_PATTERNS] = {
	"Disabled", "Diagonal Ramp", "Walking One"
};

static struct v4l2_ctrl *ccd_new(struct ccd_controls *ctrls, u32 id, const char *name,
				 enum v4l2_ctrl_type type, s64 max, s64 def)
{
	struct v4l2_ctrl_config config = {
		.ops = &ccd_ctrl_ops, .id = id, .name = name, .type = type,
		.max = max, .step = type != V4L2_CTRL_TYPE_BUTTON, .def = def,
	};

	return v4l2_ctrl_new_custom(&ctrls->handler, &config, NULL);
}

static struct v4l2_ctrl *ccd_new_menu(struct ccd_controls *ctrls, u32 id, const char *name,
				      const char * const *items, s64 def, u32 flags)
{
	struct v4l2_ctrl_config config = {
		.ops = &ccd_ctrl_ops, .id = id, .name = name, .type = V4L2_CTRL_TYPE_MENU,
		.qmenu = items, .def = def, .flags = flags,
	};

	while (items[config.max + 1])
		config.max++;
	return v4l2_ctrl_new_custom(&ctrls->handler, &config, NULL);
}

static void ccd_add_layout(struct ccd_sensor *sensor)
{
	static const struct v4l2_ctrl_config tile = {
		.id = V4L2_CID_CCDCAP_COLOUR_TILE,
		.name = "Colour Tile",
		.type = V4L2_CTRL_TYPE_U8,
		.max = U8_MAX,
		.step = 1,
		.dims = { CCDCAP_TILE_ROWS, CCDCAP_TILE_COLUMNS },
		.flags = V4L2_CTRL_FLAG_READ_ONLY,
	};
	const u32 flags = V4L2_CTRL_FLAG_MODIFY_LAYOUT | V4L2_CTRL_FLAG_UPDATE;
	struct ccd_controls *ctrls = &sensor->ctrls;
	u32 rate = sensor->head.board.pixel_rate;

	ctrls->readout = ccd_new_menu(ctrls, V4L2_CID_CCDCAP_READOUT_MODE, "Readout Mode",
				      sensor->head.board.profile->readout_names, 0, flags);
	ctrls->binning = ccd_new_menu(ctrls, V4L2_CID_CCDCAP_BINNING, "Binning",
				      ccd_binning_menu, CCDCAP_BINNING_1X1, flags);
	if (sensor->head.board.has_shutter)
		ctrls->shutter = ccd_new_menu(ctrls, V4L2_CID_CCDCAP_SHUTTER_MODE, "Shutter Mode",
					      ccd_shutter_menu, sensor->layout.shutter, flags);

	ctrls->tile = v4l2_ctrl_new_custom(&ctrls->handler, &tile, NULL);
	ctrls->hblank = v4l2_ctrl_new_std(&ctrls->handler, NULL, V4L2_CID_HBLANK, 0, 0, 1, 0);
	v4l2_ctrl_new_std(&ctrls->handler, NULL, V4L2_CID_PIXEL_RATE, rate, rate, 1, rate);
}

/* The ranges that depend on the layout are set by ccd_ctrls_follow_layout(). */
static void ccd_add_settings(struct ccd_sensor *sensor)
{
	struct ccd_controls *ctrls = &sensor->ctrls;
	struct v4l2_ctrl_handler *handler = &ctrls->handler;
	const struct v4l2_ctrl_ops *ops = &ccd_ctrl_ops;
	const struct ccd_afe *afe = sensor->head.board.afe;
	u32 time = sensor->head.board.profile->default_exposure_us / CCD_EXPOSURE_UNIT_US;

	ctrls->exposure_time = v4l2_ctrl_new_std(handler, ops, V4L2_CID_EXPOSURE_ABSOLUTE, 1,
						 CCD_MAX_EXPOSURE_US / CCD_EXPOSURE_UNIT_US, 1,
						 time);
	ctrls->exposure = v4l2_ctrl_new_std(handler, ops, V4L2_CID_EXPOSURE, 1, 1, 1, 1);
	ctrls->vblank = v4l2_ctrl_new_std(handler, ops, V4L2_CID_VBLANK, 0, 0, 1, 0);
	ctrls->gain = v4l2_ctrl_new_std(handler, ops, V4L2_CID_ANALOGUE_GAIN, 0, afe->max_gain,
					1, 0);
	ctrls->clamp = ccd_new(ctrls, V4L2_CID_CCDCAP_CLAMP_LEVEL, "Clamp Level",
			       V4L2_CTRL_TYPE_INTEGER, afe->max_clamp, afe->default_clamp);
	ctrls->pattern = v4l2_ctrl_new_std_menu_items(handler, ops, V4L2_CID_TEST_PATTERN,
						      CCD_TEST_PATTERNS - 1, 0, 0,
						      ccd_pattern_menu);
	ctrls->glow = ccd_new_menu(ctrls, V4L2_CID_CCDCAP_GLOW_REDUCTION, "Glow Reduction",
				   ccd_glow_menu, CCDCAP_GLOW_REDUCTION_AUTO, 0);
	ctrls->pulse = ccd_new(ctrls, V4L2_CID_CCDCAP_READOUT_PULSE, "Readout Pulse",
			       V4L2_CTRL_TYPE_BOOLEAN, 1, 1);

	ctrls->trigger = ccd_new_menu(ctrls, V4L2_CID_CCDCAP_TRIGGER_MODE, "Trigger Mode",
				      ccd_trigger_menu, CCDCAP_TRIGGER_FREE_RUNNING, 0);
	ctrls->trigger_polarity = ccd_new_menu(ctrls, V4L2_CID_CCDCAP_TRIGGER_POLARITY,
					       "Trigger Polarity", ccd_polarity_menu,
					       CCDCAP_TRIGGER_ACTIVE_HIGH, 0);
	ctrls->trigger_delay = ccd_new(ctrls, V4L2_CID_CCDCAP_TRIGGER_DELAY, "Trigger Delay",
				       V4L2_CTRL_TYPE_INTEGER, CCD_MAX_TRIGGER_DELAY_US, 0);
	ccd_new(ctrls, V4L2_CID_CCDCAP_SOFTWARE_TRIGGER, "Software Trigger",
		V4L2_CTRL_TYPE_BUTTON, 0, 0);
}

/* The handler is freed with the sensor, whether or not this succeeds. */
int ccd_ctrls_init(struct ccd_sensor *sensor)
{
	struct ccd_controls *ctrls = &sensor->ctrls;
	struct v4l2_fwnode_device_properties properties;
	int ret;

	ret = v4l2_fwnode_device_parse(sensor->dev, &properties);
	if (ret)
		return dev_err_probe(sensor->dev, ret, "bad orientation or rotation\n");

	v4l2_ctrl_handler_init(&ctrls->handler, 20);
	ctrls->handler.lock = &sensor->lock;
	ccd_add_layout(sensor);
	ccd_add_settings(sensor);
	ccd_phases_add_control(&sensor->head, &ctrls->handler);
	v4l2_ctrl_new_fwnode_properties(&ctrls->handler, NULL, &properties);
	if (ctrls->handler.error)
		return ctrls->handler.error;

	ctrls->hblank->flags |= V4L2_CTRL_FLAG_READ_ONLY;
	ctrls->exposure->flags |= V4L2_CTRL_FLAG_UPDATE;
	ctrls->exposure_time->flags |= V4L2_CTRL_FLAG_UPDATE;
	v4l2_ctrl_cluster(CCD_LAYOUT_CONTROLS, &ctrls->readout);
	v4l2_ctrl_cluster(CCD_SETTING_CONTROLS, &ctrls->exposure_time);
	sensor->sd.ctrl_handler = &ctrls->handler;

	guard(mutex)(&sensor->lock);
	ret = ccd_ctrls_follow_layout(sensor);
	if (ret)
		return dev_err_probe(sensor->dev, ret, "the default mode cannot be timed\n");
	return 0;
}
