// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "look.h"
#include "parse.h"

static int parse_white(const char *text, struct look_request *request)
{
	struct white *white = &request->look.white;
	char copy[64], *blue = copy, *red;

	if (!strcasecmp(text, "auto")) {
		request->white_source = WHITE_AUTO;
		return 0;
	}
	if (!strcasecmp(text, "datasheet")) {
		request->white_source = WHITE_DATASHEET;
		return 0;
	}

	request->white_source = WHITE_GIVEN;
	copy_text(copy, sizeof(copy), text);
	red = strsep(&blue, ",");
	if (!blue)
		return fail("'%s' is not auto, datasheet or two numbers such as 0.5,0.55", text);
	return parse_double(red, WHITE_MIN, WHITE_MAX, &white->red) ?:
	       parse_double(blue, WHITE_MIN, WHITE_MAX, &white->blue);
}

int look_request_parse(const struct arguments *arguments, struct look_request *request)
{
	int white_flag = flag_named(arguments, "white-balance");
	int brightness_flag = flag_named(arguments, "brightness");
	const char *brightness = arguments->values[brightness_flag];
	const char *white = arguments->values[white_flag];

	*request = (struct look_request){ .white_source = WHITE_AS_STORED };
	if (white && parse_white(white, request))
		return fail_flag(arguments, white_flag);
	if (brightness && strcasecmp(brightness, "auto") &&
	    parse_double(brightness, BRIGHTNESS_MIN, BRIGHTNESS_MAX, &request->look.brightness))
		return fail_flag(arguments, brightness_flag);
	return 0;
}

int look_request_apply(const struct look_request *request, const struct frame *frame,
		       struct look *look)
{
	struct mosaic mosaic;

	*look = request->look;
	if (request->white_source == WHITE_AS_STORED)
		look->white = frame->white;
	if (request->white_source == WHITE_DATASHEET) {
		if (mosaic_from_tile(&frame->tile, &mosaic))
			return -1;
		look->white = colour_reference_white(&mosaic);
	}
	return 0;
}

void look_report(const char *name, const struct frame *frame, const struct look *look)
{
}
