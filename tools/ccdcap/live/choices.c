// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "choices.h"
#include "cli/settings.h"

/* Room for a star far out of focus, and few enough samples to cross SPI at video rate */
#define ZOOM_ROWS	144
/* Every binning then has the same window. */
#define ZOOM_GRID	4

static int set_exposure(struct choices *choices, const struct limits *limits, const char *text)
{
	choices->automatic = !strcasecmp(text, "auto");
	if (choices->automatic)
		return 0;
	if (parse_duration(text, &choices->exposure))
		return -1;
	if (choices->exposure > limits->longest)
		return fail("the longest exposure is %g s", limits->longest);
	choices->exposure = fmax(choices->exposure, limits->shortest);
	return 0;
}

static int set_sky(struct choices *choices, const char *text)
{
	static const char *const names[] = { [false] = "off", [true] = "on" };
	int on = parse_choice(text, names, ARRAY_SIZE(names));

	choices->sky = on > 0;
	return on < 0 ? -1 : 0;
}

static int set_zoom(struct choices *choices, const struct frame *sensor, const char *text)
{
	char copy[FRAME_TEXT_SIZE], *row = copy, *column;

	choices->zoomed = strcasecmp(text, "off");
	if (!choices->zoomed)
		return 0;
	copy_text(copy, sizeof(copy), text);
	column = strsep(&row, ",");
	if (!row || parse_int(column, 0, sensor->width, &choices->zoom_x) ||
	    parse_int(row, 0, sensor->height, &choices->zoom_y))
		return fail("'%s' is neither off nor a place from 0,0 to %d,%d", text,
			    sensor->width, sensor->height);
	return 0;
}

int choices_set(struct choices *choices, const struct limits *limits, const char *name,
		const char *text)
{
	int error;

	if (!strcmp(name, "exposure"))
		error = set_exposure(choices, limits, text);
	else if (!strcmp(name, "gain"))
		error = gain_parse(text, &limits->sensor, &choices->gain);
	else if (!strcmp(name, "binning"))
		error = parse_binning(text, &choices->binning);
	else if (!strcmp(name, "sky"))
		error = set_sky(choices, text);
	else if (!strcmp(name, "zoom"))
		error = set_zoom(choices, &limits->sensor, text);
	else
		error = fail("the settings are exposure, gain, binning, sky and zoom");
	return error ? fail("%s: %s", name, failure()) : 0;
}

static int on_grid(int photosites)
{
	return photosites / ZOOM_GRID * ZOOM_GRID;
}

/* It has the shape of the whole frame, so that the page keeps its layout. */
static struct v4l2_rect zoom_window(const struct choices *choices, const struct frame *sensor)
{
	int height = clamp_int(ZOOM_ROWS, 0, sensor->height);
	int width = on_grid(sensor->width * height / sensor->height);

	return (struct v4l2_rect){
		on_grid(clamp_int(choices->zoom_x - width / 2, 0, sensor->width - width)),
		on_grid(clamp_int(choices->zoom_y - height / 2, 0, sensor->height - height)),
		width, height,
	};
}

struct shot choices_shot(const struct choices *choices, const struct limits *limits)
{
	const struct v4l2_rect whole = { 0, 0, limits->sensor.width, limits->sensor.height };

	return (struct shot){
		.region = choices->zoomed ? zoom_window(choices, &limits->sensor) : whole,
		.binning = camera_binnings[choices->binning],
		.seconds = choices->exposure,
		/* Hours of focusing would wear a mechanical shutter out. */
		.shutter = CCDCAP_SHUTTER_OPEN,
		.video = true,
	};
}
