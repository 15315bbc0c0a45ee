// SPDX-License-Identifier: GPL-2.0
#include <float.h>
#include <limits.h>
#include <strings.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "colour/tile-find.h"
#include "formats/files.h"
#include "input.h"
#include "look.h"

const struct flag offset_flags[] = {
	{ "dark", 0, "FILE", "subtract this dark frame" },
	{ "bias", 0, "FILE", "subtract this bias frame, or scale --dark with it" },
	{ 0 }
};

const struct flag correction_flags[] = {
	{ "flat", 0, "FILE", "divide by this flat frame" },
	{ "hot-pixels", 0, "WHICH", "fill those of the 'dark' (default), 'all', or 'keep'" },
	{ 0 }
};

const struct flag input_flags[] = {
	{ "like", 0, "FILE", "take what a header lacks from this raw frame" },
	{ "sensor", 0, "NAME", "the sensor, as in ICX429AKL" },
	{ "mode", 'm', "MODE", "field or frame readout, which tells the tile" },
	{ "tile", 0, "TILE", "the filters, as 'ccdcap info' prints them, or auto" },
	{ "black", 0, "LEVEL", "the sample value of black" },
	{ "pixel-aspect", 0, "Y/X", "pixel height over width" },
	{ "row-order", 0, "ORDER", "of a FITS file: top-down or bottom-up" },
	{ "full-scale", 0, "VALUE", "of a FITS file, as in 1 or 65535" },
	{ "format-from", 0, "FILE", "a dump's format, as v4l2-ctl printed it" },
	{ "frame", 0, "N", "which frame of a dump (default: 0)" },
	{ "size", 0, "WxH", "a dump's width and height" },
	{ "pixel-format", 0, "FOURCC", "a dump's: CMYS, CMYG, RG16, Y16, ..." },
	{ "stride", 0, "BYTES", "a dump's bytes per line, if rows are padded" },
	{ "field", 0, "FIELD", "a dump's: top, bottom, or seq-tb for stacked fields" },
	{ 0 }
};

static const char *const dump_fact_flags[DUMP_FACTS] = {
	[DUMP_SENSOR] = "sensor",
	[DUMP_SIZE] = "size",
	[DUMP_PIXEL_FORMAT] = "pixel-format",
	[DUMP_FIELD] = "field",
	[DUMP_STRIDE] = "stride",
	[DUMP_PIXEL_ASPECT] = "pixel-aspect",
	[DUMP_TILE] = "tile",
	[DUMP_BLACK] = "black",
};

static const char *const dump_only_flags[] = {
	"format-from", "frame", "size", "pixel-format", "stride", "field",
};

static const char *const header_only_flags[] = { "like", "mode", "row-order", "full-scale" };

static const char *first_given(const struct arguments *arguments, const char *const *names,
			       size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (flag_value(arguments, names[i]))
			return names[i];
	return NULL;
}

static int parse_hints(const struct arguments *arguments, struct hints *hints)
{
	static const char *const orders[] = {
		[ROWS_TOP_DOWN] = "top-down", [ROWS_BOTTOM_UP] = "bottom-up",
	};
	int order = flag_choice(arguments, "row-order", orders, ARRAY_SIZE(orders));
	int full_scale = flag_named(arguments, "full-scale");

	if (order < 0)
		return -1;
	*hints = (struct hints){
		.sensor = flag_value(arguments, "sensor"),
		.mode = flag_value(arguments, "mode"),
		.tile = flag_value(arguments, "tile"),
		.aspect = flag_value(arguments, "pixel-aspect"),
		.black = flag_value(arguments, "black"),
		.row_order = order,
		.black_follows = flag_value(arguments, "dark") || flag_value(arguments, "bias"),
	};
	if (arguments->values[full_scale] &&
	    parse_double(arguments->values[full_scale], FLT_MIN, FLT_MAX, &hints->full_scale))
		return fail_flag(arguments, full_scale);
	return 0;
}

static int parse_dump(const struct arguments *arguments, struct input *input)
{
	const char *other = first_given(arguments, header_only_flags,
					ARRAY_SIZE(header_only_flags));
	int frame = flag_named(arguments, "frame");

	input->dump_flag = first_given(arguments, dump_only_flags, ARRAY_SIZE(dump_only_flags));
	if (input->dump_flag && other)
		return fail("--%s is for bare dumps, and --%s for files with a header",
			    input->dump_flag, other);
	for (int i = 0; i < DUMP_FACTS; i++)
		if (dump_fact_flags[i])
			copy_text(input->dump.facts[i], TILE_TEXT_SIZE,
				  flag_value(arguments, dump_fact_flags[i]) ?: "");
	if (arguments->values[frame] &&
	    parse_int(arguments->values[frame], 0, INT_MAX, &input->dump_index))
		return fail_flag(arguments, frame);
	return 0;
}

int input_parse(struct input *input, const struct arguments *arguments)
{
	static const char *const hot_pixels[] = {
		[HOT_FROM_DARK] = "dark", [HOT_ALL] = "all", [HOT_KEEP] = "keep",
	};

	*input = (struct input){ .arguments = arguments, .dump_index = DUMP_WHOLE_FILE };
	input->calibration.hot_pixels = flag_choice(arguments, "hot-pixels", hot_pixels,
						    ARRAY_SIZE(hot_pixels));
	if (input->calibration.hot_pixels < 0)
		return -1;
	if (!arguments->word_count)
		return 0;
	if (parse_hints(arguments, &input->hints) || parse_dump(arguments, input))
		return -1;

	/* Any CMYG tile does for reading the samples, which then tell the true one. */
	input->finds_tile = input->hints.tile && !strcasecmp(input->hints.tile, "auto");
	if (input->finds_tile) {
		input->hints.tile = TILE_CMYG;
		copy_text(input->dump.facts[DUMP_TILE], TILE_TEXT_SIZE, TILE_CMYG);
	}
	return 0;
}

/* Of the options that describe the inputs, only those of a whole session apply here. */
static int load_reference(const struct input *input, const char *flag, struct frame *frame)
{
	const struct hints hints = {
		.row_order = input->hints.row_order,
		.shared_full_scale = input->hints.full_scale,
		.partial = true,
	};
	const char *path = flag_value(input->arguments, flag);

	if (!path)
		return 0;
	if (input->dump_flag && file_type_by_content(path) < 0)
		return dump_load(path, &input->dump, DUMP_WHOLE_FILE, frame);
	return file_load_with(path, &hints, frame);
}

int input_open(struct input *input)
{
	const char *format = flag_value(input->arguments, "format-from");
	struct calibration *calibration = &input->calibration;

	if ((format && dump_format_read(format, &input->dump)) ||
	    load_reference(input, "like", &input->like))
		return -1;
	if (input->like.samples)
		input->hints.like = &input->like;
	frame_free(&input->like);

	return load_reference(input, "dark", &calibration->dark) ?:
	       load_reference(input, "bias", &calibration->bias) ?:
	       load_reference(input, "flat", &calibration->flat);
}

void input_close(struct input *input)
{
	calibration_free(&input->calibration);
}

static int load(const struct input *input, const char *path, struct frame *frame)
{
	if (!input->dump_flag)
		return file_load_with(path, &input->hints, frame);
	if (file_type_by_content(path) >= 0)
		return fail("%s: --%s is for bare dumps, and this file has a header", path,
			    input->dump_flag);
	return dump_load(path, &input->dump, input->dump_index, frame);
}

static int find_tile(struct frame *frame)
{
	char text[TILE_TEXT_SIZE];

	if (tile_find(frame, &frame->tile))
		return -1;
	tile_format(&frame->tile, text);
	warning("Its samples show the tile; --tile %s gives it next time.", text);
	return 0;
}

int input_read(const struct input *input, const char *path, struct frame *frame)
{
	if (!flag_value(input->arguments, "quiet"))
		warnings_about(path);
	return load(input, path, frame);
}

int input_calibrate(struct input *input, const char *path, struct frame *frame)
{
	if ((input->finds_tile && find_tile(frame)) ||
	    calibration_apply(&input->calibration, frame))
		return fail("%s: %s", path, failure());
	return 0;
}

int input_load(struct input *input, const char *path, struct frame *frame)
{
	if (input_read(input, path, frame))
		return -1;
	if (input_calibrate(input, path, frame)) {
		frame_free(frame);
		return -1;
	}
	return 0;
}
