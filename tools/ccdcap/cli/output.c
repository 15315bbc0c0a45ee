// SPDX-License-Identifier: GPL-2.0
#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "formats/fits-cards.h"
#include "formats/fits-reserved.h"
#include "guard.h"
#include "output.h"

const struct flag header_flags[] = {
	{ "type", 0, "TYPE", "light, dark, flat or bias" },
	{ "header", 0, "KEY=VALUE", "add a keyword; may be repeated" },
	FORCE_FLAG,
	{ 0 }
};

const struct flag layout_flags[] = {
	{ "rgb", 0, NULL, "FITS or DNG in linear colour, not as a mosaic" },
	{ "mosaic", 0, NULL, "DNG as a CMYG mosaic, which only LibRaw reads" },
	{ 0 }
};

static int describe(const struct output *output, struct frame *frame)
{
	const struct arguments *arguments = output->arguments;
	int header = flag_named(arguments, "header");

	if (output->type) {
		frame->type = output->type;
		cards_remove(frame->cards, "IMAGETYP");
	}
	for (int i = 0; i < arguments->use_count; i++)
		if (arguments->uses[i].flag == header &&
		    user_keyword_add(frame, arguments->uses[i].value))
			return fail_flag(arguments, header);
	return 0;
}

int output_parse(struct output *output, const struct arguments *arguments)
{
	static const char *const types[] = {
		[FRAME_LIGHT] = "light", [FRAME_DARK] = "dark",
		[FRAME_FLAT] = "flat", [FRAME_BIAS] = "bias",
	};
	bool rgb = flag_value(arguments, "rgb"), mosaic = flag_value(arguments, "mosaic");
	int type = flag_named(arguments, "type"), error;
	struct frame trial = FRAME_INIT;

	*output = (struct output){
		.arguments = arguments,
		.layout = rgb ? LAYOUT_RGB : mosaic ? LAYOUT_MOSAIC : LAYOUT_USUAL,
	};
	if (rgb && mosaic)
		return fail("give either --rgb or --mosaic");
	if (arguments->values[type])
		output->type = parse_choice(arguments->values[type], types, ARRAY_SIZE(types));
	if (output->type < 0)
		return fail_flag(arguments, type);

	/* A wrong keyword shows now, and not after a long exposure. */
	error = describe(output, &trial);
	frame_free(&trial);
	return error ?: look_request_parse(arguments, &output->request);
}

bool output_is_intact(const struct output *output, const char *path)
{
	const struct arguments *arguments = output->arguments;
	int type = file_type_by_name(path);

	return (type == FILE_DNG || (type == FILE_FITS && output->layout != LAYOUT_RGB)) &&
	       !flag_value(arguments, "dark") && !flag_value(arguments, "bias") &&
	       !flag_value(arguments, "flat");
}

int output_check(const struct output *output, const char *path)
{
	const struct arguments *arguments = output->arguments;
	int type;

	if (!path)
		return fail("give the output file with -o");
	if (guard_inputs(arguments, path))
		return -1;
	type = file_type_by_name(path);
	if (type >= 0 && output->layout == LAYOUT_MOSAIC && type != FILE_DNG && type != FILE_FITS)
		return fail("%s: only DNG and FITS can hold a mosaic", path);
	if (type < 0)
		return -1;
	/* The camera's raw frame may take the place of another, and a series replaces nothing. */
	if (arguments->word_count || output_is_intact(output, path) ||
	    flag_value(arguments, "count") || flag_value(arguments, "interval"))
		return 0;
	return guard_raw_frame(arguments, path, NULL, false);
}

static enum file_layout layout_for(const struct output *output, const struct frame *frame)
{
	return frame->rgb && !output->layout ? LAYOUT_RGB : output->layout;
}

int output_prepare(struct output *output, enum file_type type, struct frame *frame)
{
	bool linear = file_is_linear(type, layout_for(output, frame));
	struct look *look = &output->look;

	if (describe(output, frame))
		return -1;
	if (frame->rgb && (flag_value(output->arguments, "white-balance") ||
			   flag_value(output->arguments, "matrix")))
		return fail("the input is in colour already, so -w and --matrix come too late");
	if (linear || (type != FILE_FITS && type != FILE_DNG))
		frame_even_fields(frame);
	if (!output->settled) {
		if (look_request_apply(&output->request, frame, look))
			return -1;
		if (type == FILE_FITS && !linear && look->flip &&
		    flag_value(output->arguments, "flip"))
			warning("A raw FITS keeps its samples as they are; %s",
				"only pictures that ccdcap develops from it are flipped.");
		if (linear && !look->brightness)
			look->brightness = 1;
		if ((type != FILE_FITS || linear) && meter_look(frame, look))
			return -1;
		/* A series must not flicker, and a stack needs its frames alike. */
		output->settled = output->series || linear;
	}
	return 0;
}

int output_save(struct output *output, const char *path, struct frame *frame)
{
	if (output_prepare(output, file_type_by_name(path), frame) ||
	    file_save_as(path, frame, output->look, layout_for(output, frame)))
		return -1;
	if (!flag_value(output->arguments, "quiet") && !frame->rgb)
		look_report(path, frame, &output->look);
	return 0;
}
