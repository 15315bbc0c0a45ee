// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "colour/white-balance.h"
#include "develop/clipping.h"
#include "develop/square-pixels.h"
#include "exposure.h"
#include "formats/files.h"
#include "look.h"

/* A sensor may saturate this little below its rated level without being noticed otherwise. */
#define RATED_MARGIN	0.98

const struct flag look_flags[] = {
	{ "white-balance", 'w', "WHITE", "auto, daylight, tungsten, R,B, or a region WxH+X+Y" },
	{ "brightness", 'b', "FACTOR", "auto, or 1 for white at full scale" },
	{ "sky", 0, NULL, "make the background dark grey, and lift what is faint" },
	{ "matrix", 0, "FILE", "colours from 'ccdcap calibrate', or 'default'" },
	{ "quality", 0, "QUALITY", "of the development: best, or fast as in video" },
	{ "flip", 0, "DIRECTION", "mirror the picture: horizontal, vertical or both" },
	{ 0 }
};

static const char *const quality_names[] = { [QUALITY_BEST] = "best", [QUALITY_FAST] = "fast" };
static const char *const flip_names[] = {
	"none", [FLIP_HORIZONTAL] = "horizontal", [FLIP_VERTICAL] = "vertical",
	[FLIP_BOTH] = "both",
};

static const struct {
	const char *name;
	enum white_source source;
} white_names[] = {
	{ "auto", WHITE_AUTO }, { "daylight", WHITE_DAYLIGHT },
	{ "datasheet", WHITE_DATASHEET }, { "tungsten", WHITE_DATASHEET },
};

static int parse_white(const char *text, struct look_request *request)
{
	struct white *white = &request->look.white;
	char copy[64], *blue = copy, *red;

	for (size_t i = 0; i < ARRAY_SIZE(white_names); i++) {
		if (!strcasecmp(text, white_names[i].name)) {
			request->white_source = white_names[i].source;
			return 0;
		}
	}

	request->white_source = WHITE_REGION;
	if (!parse_rectangle(text, &request->white_region))
		return 0;

	request->white_source = WHITE_GIVEN;
	copy_text(copy, sizeof(copy), text);
	red = strsep(&blue, ",");
	if (!blue)
		return fail("'%s' is not auto, daylight, tungsten, %s", text,
			    "two numbers such as 0.5,0.55 or a region such as 40x30+100+200");
	return parse_double(red, WHITE_MIN, WHITE_MAX, &white->red) ?:
	       parse_double(blue, WHITE_MIN, WHITE_MAX, &white->blue);
}

int flag_choice(const struct arguments *arguments, const char *name, const char *const *names,
		size_t count)
{
	const char *value = flag_value(arguments, name);
	int choice = value ? parse_choice(value, names, count) : 0;

	return choice < 0 ? fail_flag(arguments, flag_named(arguments, name)) : choice;
}

int look_request_parse(const struct arguments *arguments, struct look_request *request)
{
	const char *brightness = flag_value(arguments, "brightness");
	const char *white = flag_value(arguments, "white-balance");
	const char *matrix = flag_value(arguments, "matrix");
	int quality = flag_choice(arguments, "quality", quality_names, ARRAY_SIZE(quality_names));
	int flip = flag_choice(arguments, "flip", flip_names, ARRAY_SIZE(flip_names));

	if (quality < 0 || flip < 0)
		return -1;
	*request = (struct look_request){
		.white_source = WHITE_AS_STORED,
		.from_camera = !arguments->word_count,
		.matrix_given = matrix,
		.flip_given = flag_value(arguments, "flip"),
		.look.sky = flag_value(arguments, "sky"),
		.look.quality = quality,
		.look.flip = flip,
	};
	if (white && parse_white(white, request))
		return fail_flag(arguments, flag_named(arguments, "white-balance"));
	if (brightness && strcasecmp(brightness, "auto") &&
	    parse_double(brightness, BRIGHTNESS_MIN, BRIGHTNESS_MAX, &request->look.brightness))
		return fail_flag(arguments, flag_named(arguments, "brightness"));
	if (matrix && strcmp(matrix, "default") && matrix_load(matrix, &request->look.matrix))
		return fail_flag(arguments, flag_named(arguments, "matrix"));
	return 0;
}

/* From a span of the picture's @pixels to the frame's @samples */
static void span_to_frame(int32_t *start, uint32_t *length, int pixels, int samples, bool flipped)
{
	int64_t first = flipped ? pixels - *start - (int)*length : *start;

	*start = first * samples / pixels;
	*length = (first + *length) * samples / pixels - *start;
}

double rated_saturation(const struct frame *frame)
{
	double rated = exposure_rated_level(frame);

	return rated < 1 ? RATED_MARGIN * rated : 1;
}

static int measure_white(struct v4l2_rect region, const struct frame *frame, struct look *look)
{
	int width, height;

	square_pixels_size(frame, &width, &height);
	if (region.left + (int)region.width > width || region.top + (int)region.height > height)
		return fail("the region does not lie within the picture, which is %dx%d", width,
			    height);
	span_to_frame(&region.left, &region.width, width, frame->width,
		      look->flip & FLIP_HORIZONTAL);
	span_to_frame(&region.top, &region.height, height, frame->height,
		      look->flip & FLIP_VERTICAL);
	return meter_white_area(frame, region, rated_saturation(frame), look);
}

int look_request_apply(const struct look_request *request, const struct frame *frame,
		       struct look *look)
{
	bool named = request->white_source == WHITE_DATASHEET ||
		     request->white_source == WHITE_DAYLIGHT;
	struct colours colours;

	*look = request->look;
	if (request->white_source == WHITE_AS_STORED)
		look->white = frame->white;
	if (!request->matrix_given)
		look->matrix = frame->matrix;
	if (!request->flip_given)
		look->flip = frame->flip;
	/* A raw file may hold a tile that cannot be developed, so look only if need be. */
	if ((named || request->matrix_given) && colours_init(&colours, &frame->tile, &look->matrix))
		return -1;
	if (request->white_source == WHITE_DATASHEET)
		look->white = colour_reference_white(&colours.mosaic);
	if (request->white_source == WHITE_DAYLIGHT)
		look->white = colour_daylight_white(&colours.mosaic);
	if (request->white_source == WHITE_REGION &&
	    measure_white(request->white_region, frame, look)) {
		if (!request->from_camera)
			return fail("--white-balance: %s", failure());
		warning("The white balance is automatic, because %s.", failure());
	}
	return 0;
}

/* It is the same for every frame of a series, so once is enough. */
static void report_infrared(const char *name, const struct frame *frame, const struct look *look)
{
	static bool reported;
	struct mosaic mosaic;

	if (reported || !look->white.red || mosaic_from_tile(&frame->tile, &mosaic) ||
	    !white_shows_infrared(&mosaic, look->white))
		return;
	reported = true;
	fprintf(stderr, "%s: its white, -w %.2f,%.2f, suggests infrared light, %s\n", name,
		look->white.red, look->white.blue,
		"which makes colours pale; an infrared-cut filter avoids that.");
}

void look_report(const char *name, const struct frame *frame, const struct look *look)
{
	int type = file_type_by_name(name);
	struct clipping clipping;

	if (frame->flags & CCDCAP_META_TEST_PATTERN)
		return;
	report_infrared(name, frame, look);
	if (clipping_measure(frame, *look, rated_saturation(frame), &clipping))
		return;
	if (clipping.saturated)
		fprintf(stderr, "%s: %.3g%% of it is saturated; less exposure avoids that.\n",
			name, 100 * clipping.saturated);
	/* Raw files keep every sample, and a TIFF is brightened only on request. */
	if (clipping.whitened && !look->sky &&
	    (type == FILE_PNG || type == FILE_JPEG || (type == FILE_TIFF && look->brightness > 1)))
		fprintf(stderr, "%s: %.3g%% of it clips to white; a lower -b avoids that.\n",
			name, 100 * clipping.whitened);
}
