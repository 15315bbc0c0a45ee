// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/error.h"
#include "base/parse.h"
#include "exposure.h"
#include "settings.h"

#define NOT_GIVEN	(-1)

const struct flag settings_flags[] = {
	{ "exposure", 'e', "TIME", "1/250, 20ms, 1m30s, 0, keep or auto (default)" },
	{ "max-exposure", 0, "TIME", "the limit of automatic exposure (default: 2s)" },
	{ "gain", 'g', "GAIN", "the front end's code, or decibels as in 12dB" },
	{ "offset", 0, "CODE", "the front end's offset, if it has one" },
	{ "input-range", 0, "VOLTS", "4V or 2V, if the front end has the choice" },
	{ "slow-scan", 0, "N", "read N times slower, for less noise" },
	{ "mode", 'm', "MODE", "a readout mode's number or name" },
	{ "binning", 0, "CxR", "1x1, 1x2, 1x4 or 2x2; 2 is 2x2" },
	{ "crop", 0, "WxH[+X+Y]", "or 'effective', or 'all' with the optical black" },
	{ "shutter", 0, "USE", "open, still or dark, for a mechanical shutter" },
	{ 0 }
};

static const char *given(const struct settings *settings, const char *name)
{
	return flag_value(settings->arguments, name);
}

static bool given_as(const struct settings *settings, const char *name, const char *word)
{
	return given(settings, name) && !strcasecmp(given(settings, name), word);
}

static int fail_setting(const char *name)
{
	return fail("--%s: %s", name, failure());
}

/* One number stands for both sides, as in every astronomy program. */
int parse_binning(const char *text, int *binning)
{
	int columns = 0, rows = 0;

	if (!parse_int(text, 0, INT_MAX, &columns)) {
		columns = columns ?: 1;
		rows = columns;
	} else if (parse_pair(text, "xX", INT_MAX, &columns, &rows)) {
		rows = 0;
	}
	*binning = camera_binning_index((struct binning){ columns, rows });
	return *binning < 0 ? fail("'%s' is not one of: 1x1, 1x2, 1x4, 2x2", text) : 0;
}

static int parse_exposure(struct settings *settings)
{
	const char *text = given(settings, "exposure");

	if (!text && settings->type == FRAME_BIAS)
		text = "0";
	if (!text || !strcasecmp(text, "auto"))
		return settings->type == FRAME_DARK || settings->type == FRAME_BIAS ?
		       fail("a dark frame needs that of the frames that it is to correct") : 0;

	settings->exposure_source = strcasecmp(text, "keep") ? EXPOSURE_GIVEN : EXPOSURE_KEEP;
	if (settings->exposure_source == EXPOSURE_KEEP)
		return 0;
	if (parse_duration(text, &settings->exposure))
		return -1;
	if (!settings->exposure && !settings->type)
		settings->type = FRAME_BIAS;
	return 0;
}

static int parse_limit(struct settings *settings)
{
	const char *text = given(settings, "max-exposure");

	if (!text)
		return 0;
	if (settings->exposure_source != EXPOSURE_AUTO)
		return fail("it limits automatic exposure, so leave out --exposure");
	if (parse_duration(text, &settings->longest))
		return -1;
	return settings->longest ? 0 : fail("it must be more than 0");
}

int settings_parse(struct settings *settings, const struct arguments *arguments, int type)
{
	const char *gain = flag_value(arguments, "gain"), *crop = flag_value(arguments, "crop");
	const char *binning = flag_value(arguments, "binning");
	const char *slow_scan = flag_value(arguments, "slow-scan");
	const char *offset = flag_value(arguments, "offset");
	int code;

	*settings = (struct settings){
		.arguments = arguments, .type = type, .longest = AUTO_LONGEST_SECONDS,
		.offset = OFFSET_UNKNOWN, .binning = NOT_GIVEN,
	};
	if (parse_exposure(settings))
		return fail_setting("exposure");
	if (parse_limit(settings))
		return fail_setting("max-exposure");
	if (gain && gain_parse(gain, NULL, &code))
		return fail_setting("gain");
	if (offset && parse_int(offset, INT16_MIN, INT16_MAX, &settings->offset))
		return fail_setting("offset");
	if (slow_scan && parse_int(slow_scan, 1, INT16_MAX, &settings->slow_scan))
		return fail_setting("slow-scan");
	if (binning && parse_binning(binning, &settings->binning))
		return fail_setting("binning");
	if (crop && !given_as(settings, "crop", "all") &&
	    !given_as(settings, "crop", "effective") &&
	    parse_crop(crop, &settings->crop, &settings->centred))
		return fail_setting("crop");
	return 0;
}

static int set_crop(const struct settings *settings, const struct camera *camera)
{
	uint32_t area = given_as(settings, "crop", "all") ? V4L2_SEL_TGT_CROP_BOUNDS :
							    V4L2_SEL_TGT_CROP_DEFAULT;
	struct v4l2_rect whole, wanted, granted;

	if (camera_get_rectangle(camera, area, &whole))
		return -1;
	wanted = whole;
	if (settings->crop.width) {
		wanted = settings->crop;
		if (wanted.left + wanted.width > whole.width ||
		    wanted.top + wanted.height > whole.height)
			return fail("--crop: it does not fit into %ux%u", whole.width,
				    whole.height);
		if (settings->centred) {
			wanted.left = (whole.width - wanted.width) / 2;
			wanted.top = (whole.height - wanted.height) / 2;
		}
		wanted.left += whole.left;
		wanted.top += whole.top;
	}

	granted = wanted;
	if (camera_set_crop(camera, &granted))
		return -1;
	if (memcmp(&granted, &wanted, sizeof(wanted)))
		warning("The nearest possible crop is %ux%u%+d%+d.", granted.width, granted.height,
			granted.left - whole.left, granted.top - whole.top);
	return 0;
}

/* Crops the camera to where @model was taken. */
static int copy_crop(const struct camera *camera, const struct frame *model)
{
	struct v4l2_rect effective, crop;
	struct frame now;

	if (camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_DEFAULT, &effective) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP, &crop) || camera_describe(camera, &now))
		return -1;
	crop = (struct v4l2_rect){
		.left = effective.left + model->left,
		.top = effective.top + model->top,
		.width = model->width * (crop.width / now.width),
		.height = model->height * (crop.height / now.height),
	};
	return camera_set_crop(camera, &crop);
}

static bool has_same_pixels(const struct frame *frame, const struct frame *model)
{
	if (model->binning_x && model->binning_y)
		return frame->binning_x == model->binning_x && frame->binning_y == model->binning_y;
	/* Without those keywords, the shape and the filters of a pixel tell its binning. */
	return (int64_t)frame->aspect_y * model->aspect_x ==
	       (int64_t)frame->aspect_x * model->aspect_y &&
	       tile_is_mono(&frame->tile) == tile_is_mono(&model->tile);
}

static int copy_binning(const struct camera *camera, const struct frame *model)
{
	struct frame now;

	for (int binning = 0; binning < CAMERA_BINNINGS; binning++) {
		if (camera_set(camera, V4L2_CID_CCDCAP_BINNING, binning) ||
		    camera_describe(camera, &now))
			return -1;
		if (has_same_pixels(&now, model))
			return 0;
	}
	return camera_set(camera, V4L2_CID_CCDCAP_BINNING, CCDCAP_BINNING_1X1);
}

static int set_shutter(const struct settings *settings, const struct camera *camera)
{
	const char *use = given(settings, "shutter");
	struct v4l2_query_ext_ctrl query;

	if (use)
		return camera_choose(camera, V4L2_CID_CCDCAP_SHUTTER_MODE, use) ?
		       fail_setting("shutter") : 0;
	if ((settings->type == FRAME_DARK || settings->type == FRAME_BIAS) &&
	    camera_has_control(camera, V4L2_CID_CCDCAP_SHUTTER_MODE, &query))
		return camera_set(camera, V4L2_CID_CCDCAP_SHUTTER_MODE, CCDCAP_SHUTTER_DARK);
	return 0;
}

/* @model, if not NULL, is a frame of this sensor whose mode, binning and crop are the defaults. */
static int set_geometry(const struct settings *settings, const struct camera *camera,
			const struct frame *model)
{
	const char *mode = given(settings, "mode");

	if (!mode && model && *model->mode)
		mode = model->mode;
	if (mode && camera_choose(camera, V4L2_CID_CCDCAP_READOUT_MODE, mode))
		return fail_setting("mode");
	if (settings->binning != NOT_GIVEN ?
	    camera_set(camera, V4L2_CID_CCDCAP_BINNING, settings->binning) :
	    model && copy_binning(camera, model))
		return -1;
	if (set_shutter(settings, camera) || camera_use_words(camera))
		return -1;
	if (given(settings, "crop"))
		return set_crop(settings, camera);
	return model && !(model->unknown & FACT_ORIGIN) ? copy_crop(camera, model) : 0;
}

/* The driver would take the nearest value without a word. */
static int set_exactly(const struct camera *camera, uint32_t id, int value, const char *name)
{
	struct v4l2_query_ext_ctrl query;

	if (!camera_has_control(camera, id, &query))
		return fail("--%s: this camera has no such setting", name);
	if (value < query.minimum || value > query.maximum)
		return fail("--%s: this camera takes %lld to %lld, not %d", name,
			    (long long)query.minimum, (long long)query.maximum, value);
	return camera_set(camera, id, value);
}

/* What is not given is as in @model, which may know nothing. */
static int set_front_end(const struct settings *settings, const struct camera *camera,
			 const struct frame *model)
{
	int offset = settings->offset != OFFSET_UNKNOWN ? settings->offset : model->offset;
	int slow_scan = settings->slow_scan ?: model->slow_scan, gain = model->gain;
	const char *range = given(settings, "input-range");
	struct frame now;

	if (camera_describe(camera, &now))
		return -1;
	if (given(settings, "gain") && gain_parse(given(settings, "gain"), &now, &gain))
		return fail_setting("gain");
	if (!range && model->range_volts)
		range = model->range_volts == 2 ? "2V" : "4V";
	/* Here a bare number is volts, and not the menu's index. */
	if (range && (!strcmp(range, "2") || !strcmp(range, "4")))
		range = *range == '2' ? "2V" : "4V";
	if (range && camera_choose(camera, V4L2_CID_CCDCAP_INPUT_RANGE, range))
		return fail_setting("input-range");

	if (slow_scan && slow_scan != now.slow_scan &&
	    set_exactly(camera, V4L2_CID_CCDCAP_SLOW_SCAN, slow_scan, "slow-scan"))
		return -1;
	if (offset != OFFSET_UNKNOWN &&
	    set_exactly(camera, V4L2_CID_CCDCAP_AFE_OFFSET, offset, "offset"))
		return -1;
	return gain == GAIN_UNKNOWN ? 0 : set_exactly(camera, V4L2_CID_ANALOGUE_GAIN, gain, "gain");
}

bool settings_expose_automatically(const struct settings *settings,
				   const struct calibration *calibration)
{
	const struct frame *dark = &calibration->dark;

	if (settings->exposure_source != EXPOSURE_AUTO)
		return false;
	return given(settings, "exposure") || given(settings, "max-exposure") || !dark->exposure ||
	       dark->type == FRAME_BIAS;
}

static int set_exposure(const struct settings *settings, const struct camera *camera,
			const struct calibration *calibration)
{
	struct exposure_range range;

	if (settings->exposure_source == EXPOSURE_KEEP)
		return 0;
	if (settings->exposure_source == EXPOSURE_GIVEN)
		return camera_set_exposure(camera, settings->exposure) ?
		       fail_setting("exposure") : 0;
	if (!settings_expose_automatically(settings, calibration))
		return camera_set_exposure(camera, calibration->dark.exposure) ?
		       fail_setting("dark") : 0;

	if (camera_exposure_range(camera, &range))
		return -1;
	if (settings->longest > range.longest)
		return fail("--max-exposure: the longest exposure is %g s", range.longest);
	return expose_automatically(camera, settings->longest);
}

/* These outlast the program that set them, and would cost a night's frames. */
static void warn_of_leftovers(const struct camera *camera)
{
	int64_t value;

	if (!camera_get(camera, V4L2_CID_TEST_PATTERN, &value) && value)
		warning("A test pattern is on: 'v4l2-ctl -c test_pattern=0' turns it off.");
	if (!camera_get(camera, V4L2_CID_CCDCAP_READOUT_PULSE, &value) && !value)
		warning("The readout pulse is stopped, so frames show only smear: %s",
			"'v4l2-ctl -c readout_pulse=1' starts it.");
	if (camera_get_or(camera, V4L2_CID_CCDCAP_SPARSE_GATES_ONLY, 0))
		warning("Most rows are not read: 'v4l2-ctl -c sparse_gates_only=0' reads them.");
	if (camera_get_or(camera, V4L2_CID_CCDCAP_TRIGGER_MODE, 0) == CCDCAP_TRIGGER_SOFTWARE)
		warning("The camera waits for a software trigger: %s",
			"'v4l2-ctl -c trigger_mode=0' lets it run free.");
}

/* Tells of a part of the frame that neither the options nor @model asked for. */
static int warn_of_geometry(const struct settings *settings, const struct camera *camera,
			    const struct frame *model)
{
	struct v4l2_rect whole, crop;
	bool strip, cropped;
	struct frame now;

	if (camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_DEFAULT, &whole) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP, &crop) || camera_describe(camera, &now))
		return -1;
	strip = !given(settings, "mode") && !(model && *model->mode) &&
		strcmp(now.mode, MODE_FRAME) && strcmp(now.mode, MODE_FIELD);
	cropped = !given(settings, "crop") && !(model && !(model->unknown & FACT_ORIGIN)) &&
		  memcmp(&crop, &whole, sizeof(crop));

	/* A new mode resets the crop. */
	if (strip)
		warning("The camera was left in the mode %s, which skips most rows: %s", now.mode,
			"'--mode frame' takes the whole frame.");
	else if (cropped)
		warning("The camera was left with a crop of %ux%u%+d%+d: %s", crop.width,
			crop.height, now.left, now.top,
			"'--crop effective' takes the whole frame.");
	if (settings->binning == NOT_GIVEN && !model && now.binning_x * now.binning_y > 1)
		warning("The camera was left with %dx%d binning: '--binning 1' turns it off.",
			now.binning_x, now.binning_y);
	return 0;
}

int settings_apply_exposure(const struct settings *settings, const struct camera *camera,
			    const struct calibration *calibration)
{
	struct frame frame;

	if (set_exposure(settings, camera, calibration))
		return -1;
	/* Refuse a wrong dark frame before a long exposure, not after it. */
	return camera_describe(camera, &frame) ?: camera_get_exposure(camera, &frame.exposure) ?:
	       calibration_check(calibration, &frame);
}

int settings_apply(const struct settings *settings, const struct camera *camera,
		   const struct calibration *calibration)
{
	const struct frame *offset = calibration->dark.samples ? &calibration->dark :
				     calibration->bias.samples ? &calibration->bias : NULL;
	const struct frame *model = offset ?: &calibration->flat;

	if (!model->samples || strcmp(model->sensor, (const char *)camera->capability.card))
		model = NULL;

	warn_of_leftovers(camera);
	if (set_geometry(settings, camera, model) || warn_of_geometry(settings, camera, model) ||
	    set_front_end(settings, camera, offset ?: &FRAME_INIT))
		return -1;
	return settings_apply_exposure(settings, camera, calibration);
}
