// SPDX-License-Identifier: GPL-2.0
/*
 * The controls. All that reach only the program are one cluster, so that the
 * values of one call make one upload and take effect on one frame.
 */
#include "ccd-active.h"
#include "ccd-ctrls.h"
#include "ccd-edges.h"
#include "ccd-modes.h"

/* Keeps the timing standard, where the readout has it. */
static const struct ccd_mode *ccd_find_mode(const struct ccd_sensor *sensor,
					    u32 readout)
{
	const struct ccd_mode *mode = NULL, *found = NULL;

	while ((mode = ccd_next_mode(sensor, mode)))
		if (mode->readout == readout &&
		    (!found || mode->standard == sensor->layout.mode->standard))
			found = mode;
	return found;
}

/*
 * A sparse Readout Mode cannot bin. Setting one turns Binning off, even in the
 * same call; setting only Binning there returns to the default mode.
 */
static void ccd_reconcile_binning(struct ccd_sensor *sensor)
{
	struct v4l2_ctrl *readout = sensor->ctrls.readout;
	struct v4l2_ctrl *binning = sensor->ctrls.binning;

	if (binning->val == CCDCAP_BINNING_1X1 ||
	    ccd_can_bin(ccd_find_mode(sensor, readout->val)))
		return;

	if (readout->is_new)
		binning->val = CCDCAP_BINNING_1X1;
	else
		readout->val = readout->default_value;
}

static bool ccd_is_changed(const struct v4l2_ctrl *ctrl)
{
	return ctrl->is_new && ctrl->val != ctrl->cur.val;
}

/*
 * V4L2_CID_EXPOSURE and V4L2_CID_EXPOSURE_ABSOLUTE are one exposure, so setting
 * either sets the other. If a call changes the time, its lines must agree.
 */
static void ccd_reconcile_exposure(struct ccd_sensor *sensor)
{
	const struct ccd_board *board = &sensor->head.board;
	const struct ccd_raster *raster = &sensor->stream.raster;
	struct v4l2_ctrl *time = sensor->ctrls.exposure_time;
	struct v4l2_ctrl *lines = sensor->ctrls.exposure;

	if (lines->is_new && !ccd_is_changed(time) &&
	    ccd_time_to_lines(board, raster, time->val) != lines->val)
		time->val = ccd_lines_to_time(board, raster, lines->val);
	else if (time->is_new &&
		 (!lines->is_new ||
		  ccd_lines_to_time(board, raster, lines->val) != time->val))
		lines->val = ccd_time_to_lines(board, raster, time->val);
}

static void ccd_reconcile_settings(struct ccd_sensor *sensor)
{
	struct ccd_controls *ctrls = &sensor->ctrls;

	/* The same call may have changed the layout, and with it the ranges. */
	ctrls->vblank->val = max_t(s32, ctrls->vblank->val,
				   sensor->stream.raster.vblank);
	ctrls->exposure->val = min_t(s32, ctrls->exposure->val,
				     ctrls->exposure->maximum);
	ccd_reconcile_exposure(sensor);

	if (ccd_is_changed(ctrls->analogue_gain))
		ctrls->gain->val = ctrls->analogue_gain->val;
	else
		ctrls->analogue_gain->val = ctrls->gain->val;
}

static int ccd_try_ctrl(struct v4l2_ctrl *ctrl)
{
	struct ccd_sensor *sensor = ccd_handler_to_sensor(ctrl->handler);

	if (sensor->showing)
		return 0;

	if (ctrl == sensor->ctrls.exposure_time)
		ccd_reconcile_settings(sensor);
	else if (ctrl == sensor->ctrls.readout)
		ccd_reconcile_binning(sensor);
	return 0;
}

static int ccd_set_menus(struct ccd_sensor *sensor)
{
	const struct ccd_controls *ctrls = &sensor->ctrls;
	struct ccd_layout layout = sensor->layout;

	layout.binning = ctrls->binning->val;
	layout.divider = ctrls->slow_scan->val;
	if (ctrls->shutter)
		layout.shutter = ctrls->shutter->val;
	ccd_layout_set_mode(&sensor->head.board, &layout,
			    ccd_find_mode(sensor, ctrls->readout->val));
	return ccd_active_set_layout(sensor, &layout);
}

static int ccd_set_settings(struct ccd_sensor *sensor)
{
	const struct ccd_controls *ctrls = &sensor->ctrls;
	struct ccd_stream *stream = &sensor->stream;
	struct ccd_settings settings = {
		.exposure_lines = ctrls->exposure->val,
		.extra_lines = ctrls->vblank->val - stream->raster.vblank,
		.gain = ctrls->analogue_gain->val,
		.clamp = ctrls->clamp->val,
		.offset = ctrls->offset ? ctrls->offset->val : 0,
		.range = ctrls->range ? ctrls->range->val : 0,
		.pattern = ctrls->pattern->val,
		.glow = ctrls->glow->val,
		.trigger = ctrls->trigger->val,
		.trigger_active_low = ctrls->trigger_polarity->val,
		.trigger_delay_us = ctrls->trigger_delay->val,
		.dark = stream->settings.dark,
		.no_pulse = !ctrls->pulse->val,
		.sparse_only = ctrls->sparse_only && ctrls->sparse_only->val,
	};

	/* The part of a line that made a requested interval exact */
	if (!ccd_is_changed(ctrls->vblank))
		settings.extra_clocks = stream->settings.extra_clocks;
	return ccd_stream_apply(stream, &stream->raster, &settings);
}

static int ccd_restore_defaults(struct ccd_sensor *sensor)
{
	struct ccd_layout layout = ccd_default_layout(sensor);
	struct v4l2_ctrl **cluster = sensor->ctrls.exposure_time->cluster;
	unsigned int i;
	int ret;

	if (sensor->head.streaming || sensor->layout_held)
		return -EBUSY;

	/* The timing standard, the field and the crop are no controls. */
	layout.mode = ccd_find_mode(sensor, layout.mode->readout);
	layout.alternate = sensor->layout.alternate;
	layout.crop = sensor->restored_crop;
	ret = ccd_active_set_format(sensor, &layout, 0);
	if (ret)
		return ret;

	for (i = 0; i < CCD_SETTING_CONTROLS; i++) {
		if (!cluster[i])
			continue;

		ret = __v4l2_ctrl_s_ctrl(cluster[i], cluster[i]->default_value);
		if (ret)
			return ret;
	}
	return ccd_active_set_interval(sensor, (struct v4l2_fract){ });
}

static int ccd_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct ccd_sensor *sensor = ccd_handler_to_sensor(ctrl->handler);

	if (sensor->showing)
		return 0;

	switch (ctrl->id) {
	case V4L2_CID_CCDCAP_READOUT_MODE:
		return ccd_set_menus(sensor);
	case V4L2_CID_EXPOSURE_ABSOLUTE:
		return ccd_set_settings(sensor);
	case V4L2_CID_CCDCAP_SOFTWARE_TRIGGER:
		return ccd_stream_trigger(&sensor->stream);
	case V4L2_CID_CCDCAP_RESTORE_DEFAULTS:
		return ccd_restore_defaults(sensor);
	default:
		return -EINVAL;
	}
}

static const struct v4l2_ctrl_ops ccd_ctrl_ops = {
	.try_ctrl = ccd_try_ctrl,
	.s_ctrl = ccd_s_ctrl,
};

static const char * const ccd_binning_menu[] = {
	"1x1", "1x2", "1x4", "2x2", NULL
};

static const char * const ccd_shutter_menu[] = {
	"Open", "Still", "Dark", NULL
};

static const char * const ccd_field_order_menu[] = {
	"Single Field", "Top Field First", "Bottom Field First", NULL
};

static const char * const ccd_glow_menu[] = { "Off", "Auto", "On", NULL };

static const char * const ccd_polarity_menu[] = {
	"Active High", "Active Low", NULL
};

static const char * const ccd_trigger_menu[] = {
	"Free Running", "Software", "External Edge", "External Pulse Width",
	NULL
};

static const char * const ccd_pattern_menu[CCD_TEST_PATTERNS] = {
	"Disabled", "Diagonal Ramp", "Walking One"
};

/* A menu takes its range from its items. Anything else is an integer. */
static struct v4l2_ctrl *ccd_new(struct ccd_controls *ctrls,
				 struct v4l2_ctrl_config *config)
{
	if (config->qmenu) {
		config->type = V4L2_CTRL_TYPE_MENU;
		while (config->qmenu[config->max + 1])
			config->max++;
	} else if (config->type != V4L2_CTRL_TYPE_BUTTON) {
		config->type = config->type ?: V4L2_CTRL_TYPE_INTEGER;
		config->step = 1;
	}
	config->ops = &ccd_ctrl_ops;
	return v4l2_ctrl_new_custom(&ctrls->handler, config, NULL);
}

#define CCD_NEW(ctrls, suffix, ...)					\
	ccd_new(ctrls, &(struct v4l2_ctrl_config){			\
		.id = V4L2_CID_CCDCAP_##suffix, .name = __VA_ARGS__ })

static void ccd_add_layout(struct ccd_sensor *sensor)
{
	const u32 flags = V4L2_CTRL_FLAG_MODIFY_LAYOUT | V4L2_CTRL_FLAG_UPDATE;
	const struct ccd_board *board = &sensor->head.board;
	struct ccd_controls *ctrls = &sensor->ctrls;
	struct ccd_layout layout = ccd_default_layout(sensor);

	ctrls->readout = CCD_NEW(ctrls, READOUT_MODE, "Readout Mode",
				 .qmenu = board->profile->readout_names,
				 .flags = flags);
	ctrls->binning = CCD_NEW(ctrls, BINNING, "Binning",
				 .qmenu = ccd_binning_menu, .flags = flags);
	if (board->has_shutter)
		ctrls->shutter = CCD_NEW(ctrls, SHUTTER_MODE, "Shutter Mode",
					 .qmenu = ccd_shutter_menu,
					 .def = layout.shutter, .flags = flags);
	ctrls->slow_scan = CCD_NEW(ctrls, SLOW_SCAN, "Slow Scan",
				   .min = board->min_divider,
				   .max = board->max_divider,
				   .def = layout.divider, .flags = flags);
}

static bool ccd_has_sparse_gates(const struct ccd_sensor *sensor)
{
	const struct ccd_mode *mode = NULL;

	while ((mode = ccd_next_mode(sensor, mode)))
		if (mode->scan == CCD_SCAN_SPARSE)
			return true;
	return false;
}

/* The ranges that depend on the layout are set by ccd_active_init(). */
static void ccd_add_exposure(struct ccd_sensor *sensor)
{
	const struct ccd_profile *profile = sensor->head.board.profile;
	const struct v4l2_ctrl_ops *ops = &ccd_ctrl_ops;
	struct ccd_controls *ctrls = &sensor->ctrls;
	struct v4l2_ctrl_handler *handler = &ctrls->handler;

	/* Many programs ask for manual exposure before they set a time. */
	v4l2_ctrl_new_std_menu(handler, NULL, V4L2_CID_EXPOSURE_AUTO,
			       V4L2_EXPOSURE_MANUAL, BIT(V4L2_EXPOSURE_AUTO),
			       V4L2_EXPOSURE_MANUAL);
	ctrls->exposure_time =
		v4l2_ctrl_new_std(handler, ops, V4L2_CID_EXPOSURE_ABSOLUTE, 1,
				  CCD_MAX_EXPOSURE_US / CCD_EXPOSURE_UNIT_US, 1,
				  profile->default_exposure_us /
				  CCD_EXPOSURE_UNIT_US);
	ctrls->exposure = v4l2_ctrl_new_std(handler, ops, V4L2_CID_EXPOSURE,
					    1, 1, 1, 1);
	ctrls->vblank = v4l2_ctrl_new_std(handler, ops, V4L2_CID_VBLANK,
					  0, 0, 1, 0);
	ctrls->pattern =
		v4l2_ctrl_new_std_menu_items(handler, ops,
					     V4L2_CID_TEST_PATTERN,
					     CCD_TEST_PATTERNS - 1, 0, 0,
					     ccd_pattern_menu);
	ctrls->glow = CCD_NEW(ctrls, GLOW_REDUCTION, "Glow Reduction",
			      .qmenu = ccd_glow_menu,
			      .def = CCDCAP_GLOW_REDUCTION_AUTO);
	ctrls->pulse = CCD_NEW(ctrls, READOUT_PULSE, "Readout Pulse",
			       .type = V4L2_CTRL_TYPE_BOOLEAN, .max = 1,
			       .def = 1);
	if (ccd_has_sparse_gates(sensor))
		ctrls->sparse_only =
			CCD_NEW(ctrls, SPARSE_GATES_ONLY, "Sparse Gates Only",
				.type = V4L2_CTRL_TYPE_BOOLEAN, .max = 1);
}

static void ccd_add_front_end(struct ccd_sensor *sensor)
{
	const struct ccd_afe *afe = sensor->head.board.afe;
	struct ccd_controls *ctrls = &sensor->ctrls;

	ctrls->analogue_gain = v4l2_ctrl_new_std(&ctrls->handler, &ccd_ctrl_ops,
						 V4L2_CID_ANALOGUE_GAIN, 0,
						 afe->max_gain, 1, 0);
	ctrls->gain = v4l2_ctrl_new_std(&ctrls->handler, &ccd_ctrl_ops,
					V4L2_CID_GAIN, 0, afe->max_gain, 1, 0);
	ctrls->clamp = CCD_NEW(ctrls, CLAMP_LEVEL, "Clamp Level",
			       .max = afe->max_clamp,
			       .def = afe->default_clamp);
	if (afe->max_offset)
		ctrls->offset = CCD_NEW(ctrls, AFE_OFFSET, "AFE Offset",
					.min = -(s32)afe->max_offset,
					.max = afe->max_offset);
	if (afe->range_names)
		ctrls->range = CCD_NEW(ctrls, INPUT_RANGE, "Input Range",
				       .qmenu = afe->range_names);
}

static void ccd_add_trigger(struct ccd_controls *ctrls)
{
	ctrls->trigger = CCD_NEW(ctrls, TRIGGER_MODE, "Trigger Mode",
				 .qmenu = ccd_trigger_menu);
	ctrls->trigger_polarity = CCD_NEW(ctrls, TRIGGER_POLARITY,
					  "Trigger Polarity",
					  .qmenu = ccd_polarity_menu);
	ctrls->trigger_delay = CCD_NEW(ctrls, TRIGGER_DELAY, "Trigger Delay",
				       .max = CCD_MAX_TRIGGER_DELAY_US);
	CCD_NEW(ctrls, SOFTWARE_TRIGGER, "Software Trigger",
		.type = V4L2_CTRL_TYPE_BUTTON);
}

static void ccd_add_nominal_origin(struct ccd_sensor *sensor)
{
	const struct ccd_board *board = &sensor->head.board;
	struct ccd_board nominal;
	struct v4l2_ctrl *ctrl;
	u32 values[4];

	ctrl = CCD_NEW(&sensor->ctrls, NOMINAL_ORIGIN, "Nominal Origin",
		       .type = V4L2_CTRL_TYPE_U32, .max = U16_MAX,
		       .dims = { ARRAY_SIZE(values) },
		       .flags = V4L2_CTRL_FLAG_READ_ONLY);
	if (!ctrl)
		return;

	ccd_board_init(&nominal, board->profile, board->afe, board->pixel_rate);
	values[0] = nominal.pipeline_delay;
	values[1] = nominal.first_column;
	values[2] = nominal.first_row;
	values[3] = nominal.first_row_on_v1;
	memcpy(ctrl->p_cur.p, values, sizeof(values));
}

static void ccd_add_read_only(struct ccd_sensor *sensor)
{
	const struct ccd_board *board = &sensor->head.board;
	const u32 flags = V4L2_CTRL_FLAG_READ_ONLY;
	struct ccd_controls *ctrls = &sensor->ctrls;
	struct v4l2_ctrl_handler *handler = &ctrls->handler;
	struct v4l2_area cell = {
		.width = board->profile->columns.pitch_nm,
		.height = board->profile->rows.pitch_nm,
	};
	const struct v4l2_ctrl_config cell_size = {
		.id = V4L2_CID_UNIT_CELL_SIZE,
		.p_def = v4l2_ctrl_ptr_create(&cell),
	};
	struct v4l2_ctrl *link;

	ctrls->tile = CCD_NEW(ctrls, COLOUR_TILE, "Colour Tile",
			      .type = V4L2_CTRL_TYPE_U8, .max = U8_MAX,
			      .dims = { CCDCAP_TILE_ROWS, CCDCAP_TILE_COLUMNS },
			      .flags = flags);
	ctrls->field_order = CCD_NEW(ctrls, FIELD_ORDER, "Field Order",
				     .qmenu = ccd_field_order_menu,
				     .flags = flags);
	CCD_NEW(ctrls, SAMPLE_BITS, "Sample Bits", .min = board->afe->bits,
		.max = board->afe->bits, .def = board->afe->bits,
		.flags = flags);

	ctrls->hblank = v4l2_ctrl_new_std(handler, NULL, V4L2_CID_HBLANK,
					  0, 0, 1, 0);
	ctrls->pixel_rate =
		v4l2_ctrl_new_std(handler, NULL, V4L2_CID_PIXEL_RATE,
				  board->pixel_rate / board->max_divider,
				  board->pixel_rate, 1,
				  DIV_ROUND_CLOSEST(board->pixel_rate,
						    board->min_divider));
	v4l2_ctrl_new_custom(handler, &cell_size, NULL);
	link = v4l2_ctrl_new_int_menu(handler, NULL, V4L2_CID_LINK_FREQ, 0, 0,
				      &sensor->link_frequency);
	if (handler->error)
		return;

	ctrls->hblank->flags |= flags;
	link->flags |= flags;
}

/**
 * ccd_ctrls_init() - make the controls
 * @sensor: the sensor, unlocked, with its head probed
 * @properties: its orientation and rotation
 *
 * The handler is freed with the sensor, whether or not this succeeds.
 *
 * Return: 0 or a negative error.
 */
int ccd_ctrls_init(struct ccd_sensor *sensor,
		   const struct v4l2_fwnode_device_properties *properties)
{
	struct ccd_controls *ctrls = &sensor->ctrls;

	v4l2_ctrl_handler_init(&ctrls->handler, 36);
	ctrls->handler.lock = &sensor->head.lock;
	ccd_add_layout(sensor);
	ccd_add_exposure(sensor);
	ccd_add_front_end(sensor);
	ccd_add_trigger(ctrls);
	ccd_add_read_only(sensor);
	ccd_add_nominal_origin(sensor);
	CCD_NEW(ctrls, RESTORE_DEFAULTS, "Restore Defaults",
		.type = V4L2_CTRL_TYPE_BUTTON, .flags = V4L2_CTRL_FLAG_UPDATE);
	ccd_edges_add_control(&sensor->head, &ctrls->handler);
	ccd_thermometer_start(&sensor->thermometer, &ctrls->handler);
	ccd_cooler_add_controls(&sensor->cooler, &ctrls->handler);
	v4l2_ctrl_new_fwnode_properties(&ctrls->handler, NULL, properties);
	if (ctrls->handler.error)
		return dev_err_probe(sensor->sd.dev, ctrls->handler.error,
				     "cannot make the controls\n");

	ctrls->exposure->flags |= V4L2_CTRL_FLAG_UPDATE;
	ctrls->exposure_time->flags |= V4L2_CTRL_FLAG_UPDATE;
	ctrls->analogue_gain->flags |= V4L2_CTRL_FLAG_UPDATE;
	ctrls->gain->flags |= V4L2_CTRL_FLAG_UPDATE;
	v4l2_ctrl_cluster(CCD_LAYOUT_CONTROLS, &ctrls->readout);
	v4l2_ctrl_cluster(CCD_SETTING_CONTROLS, &ctrls->exposure_time);
	sensor->sd.ctrl_handler = &ctrls->handler;
	return 0;
}
