// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "colour/metering.h"
#include "colour/patch.h"
#include "colour/spot-metering.h"
#include "colour/white-balance.h"

#define GRID_COLUMNS		40
#define GRID_ROWS		(METERING_PATCHES / GRID_COLUMNS)
#define PATCH_WIDTH		8

/* Signals this close to the largest may be clipped. */
#define CLIP_MARGIN		0.96
/* A weaker signal tells little of a white area's colour. */
#define LEAST_WHITE		(1.0 / 512)
/* No lamp is this far from the datasheets'; see struct cast. */
#define STRONGEST_CAST		1.5
/* The brightest hundredth is shown as white paper, which leaves room for glints. */
#define PAPER_WHITE		0.9
#define AUTO_BRIGHTNESS_MAX	16.0

/**
 * struct scene - a frame, summarised
 * @colours: its filters
 * @patches: mean signals, 0 being black and 1 full scale
 * @saturation: where signals stop rising: below 1 if the sensor clips first
 */
struct scene {
	struct colours colours;
	struct channels patches[METERING_PATCHES];
	double saturation;
};

/* Colour filters never give four equal signals unless the photosites are full. */
static double find_saturation(const struct scene *scene)
{
	enum mosaic_kind kind = scene->colours.mosaic.kind;
	double top = 0, flattest = 0, saturation;

	for (int i = 0; i < METERING_PATCHES; i++) {
		top = larger_of(top, patch_strongest(&scene->patches[i]));
		flattest = larger_of(flattest, patch_weakest(&scene->patches[i]));
	}
	if (kind == MOSAIC_MONO || flattest <= CLIP_MARGIN * top || top <= 1 / AUTO_BRIGHTNESS_MAX)
		return 1;

	/* Seek the shallowest wells, but not in pair sums, which white in the sun makes equal. */
	saturation = fmin(CLIP_MARGIN * top, 1);
	for (int i = 0; i < METERING_PATCHES && kind != MOSAIC_CMYG_SUM; i++) {
		double level = patch_weakest(&scene->patches[i]);

		if (level > CLIP_MARGIN * patch_strongest(&scene->patches[i]) &&
		    level > WELL_SPREAD * top)
			saturation = fmin(saturation, level);
	}
	return saturation;
}

/* The areas of one row of the grid, spread evenly over the places where a tile starts */
static void place_patches(const struct frame *frame, int row, struct v4l2_rect *areas)
{
	int width = clamp_int(frame->width & ~1, 2, PATCH_WIDTH);
	int across = clamp_int((frame->width - width) / 2 + 1, 1, FRAME_MAX_SIDE);
	int down = clamp_int(frame->height / CCDCAP_TILE_ROWS, 1, FRAME_MAX_SIDE);
	int top = down * (2 * row + 1) / (2 * GRID_ROWS) * CCDCAP_TILE_ROWS;

	for (int i = 0; i < GRID_COLUMNS; i++) {
		int left = across * (2 * i + 1) / (2 * GRID_COLUMNS) * 2;

		areas[i] = (struct v4l2_rect){ left, top, width, CCDCAP_TILE_ROWS };
		patch_prefetch(frame, areas[i]);
	}
}

static struct scene *scene_read(const struct frame *frame, const struct colours *colours)
{
	struct scene *scene = allocate(sizeof(*scene));

	if (!scene)
		return NULL;
	scene->colours = *colours;
	for (int row = 0; row < GRID_ROWS; row++) {
		struct channels *patches = scene->patches + row * GRID_COLUMNS;
		struct v4l2_rect areas[GRID_COLUMNS];

		place_patches(frame, row, areas);
		for (int i = 0; i < GRID_COLUMNS; i++)
			patches[i] = patch_read(frame, &colours->mosaic, areas[i]);
	}
	spot_metering(frame, &colours->mosaic, scene->patches, METERING_PATCHES);
	scene->saturation = find_saturation(scene);
	return scene;
}

static double find_brightness(const struct scene *scene, struct white white)
{
	const struct matrix to_rgb = colour_planes_to_rgb(&scene->colours, white);
	const struct channels neutral = colour_neutral(&scene->colours, white);
	struct highlights highlights = { 0 };
	double highlight, before = 0;

	for (int i = 0; i < METERING_PATCHES; i++) {
		double rgb[3], most, least;

		colour_to_rgb(&scene->colours.mosaic, &neutral, &to_rgb, &scene->patches[i], rgb);
		most = larger_of(rgb[0], larger_of(rgb[1], rgb[2]));
		least = -larger_of(-rgb[0], larger_of(-rgb[1], -rgb[2]));
		/* An edge within a patch looks like strong colour, so that takes two patches. */
		highlights_add(&highlights, clamp_double(before, least, most));
		before = most;
	}

	/* Saturation must reach white in every channel, or highlights take a colour. */
	highlight = larger_of(highlights_level(&highlights), PAPER_WHITE / AUTO_BRIGHTNESS_MAX);
	return larger_of(PAPER_WHITE / highlight, 1 / scene->saturation);
}

static void complete_white(struct white *white, struct white found)
{
	white->red = white->red ?: found.red;
	white->blue = white->blue ?: found.blue;
}

int meter_look(const struct frame *frame, struct look *look)
{
	struct colours colours;
	struct scene *scene;

	if (colours_init(&colours, &frame->tile, &look->matrix))
		return -1;
	/* The sky's glow says nothing about white, and the stretch does the brightening. */
	if (look->sky) {
		complete_white(&look->white, colour_daylight_white(&colours.mosaic));
		look->brightness = look->brightness ?: 1;
	}
	if (look->white.red && look->white.blue && look->brightness)
		return 0;

	scene = scene_read(frame, &colours);
	if (!scene)
		return -1;
	if (!look->white.red || !look->white.blue)
		complete_white(&look->white, white_of_scene(&colours, scene->patches,
							    CLIP_MARGIN * scene->saturation));
	if (!look->brightness)
		look->brightness = find_brightness(scene, look->white);
	free(scene);
	return 0;
}

/* The mean of the whole tiles in @area that stay below @clipped. False unless most of them do. */
static bool read_unclipped(const struct frame *frame, const struct mosaic *mosaic,
			   struct v4l2_rect area, double clipped, struct channels *mean)
{
	struct v4l2_rect tile = { .width = CCDCAP_TILE_COLUMNS, .height = CCDCAP_TILE_ROWS };
	int across = area.width / tile.width, count = across * (area.height / tile.height);
	struct channels sum = { 0 };
	int kept = 0;

	for (int i = 0; i < count; i++) {
		struct channels patch;

		tile.left = area.left + i % across * tile.width;
		tile.top = area.top + i / across * tile.height;
		if (patch_peak(frame, tile) >= clipped)
			continue;
		patch = patch_read(frame, mosaic, tile);
		patch_add(&sum, &patch);
		kept++;
	}
	for (int j = 0; j < 4 && kept; j++)
		mean->at[j / 2][j % 2] = sum.at[j / 2][j % 2] / kept;
	return kept > count / 2;
}

/* Shrinks a span to whole periods, or else takes the one at its middle. */
static void align_span(int32_t *start, uint32_t *length, int period, int limit)
{
	int first = (*start + period - 1) / period, end = (*start + *length) / period;

	if (first >= end) {
		first = clamp_int((*start + *length / 2) / period, 0, limit / period - 1);
		end = first + 1;
	}
	*start = first * period;
	*length = (end - first) * period;
}

int meter_white_area(const struct frame *frame, struct v4l2_rect area, double rated,
		     struct look *look)
{
	struct white_terms terms;
	struct colours colours;
	struct channels mean;
	struct scene *scene;
	struct white white;
	double saturation;
	struct cast cast;

	if (colours_init(&colours, &frame->tile, &look->matrix))
		return -1;
	if (colours.mosaic.kind == MOSAIC_MONO)
		return 0;
	if (frame->width < CCDCAP_TILE_COLUMNS || frame->height < CCDCAP_TILE_ROWS)
		return fail("the frame is too small to have a white region");
	scene = scene_read(frame, &colours);
	if (!scene)
		return -1;
	/* Equal pair sums may be just the white that is sought. */
	saturation = fmin(colours.mosaic.kind == MOSAIC_CMYG_SUM ? 1 : scene->saturation, rated);
	free(scene);

	align_span(&area.left, &area.width, CCDCAP_TILE_COLUMNS, frame->width);
	align_span(&area.top, &area.height, CCDCAP_TILE_ROWS, frame->height);
	if (!read_unclipped(frame, &colours.mosaic, area, CLIP_MARGIN * saturation, &mean))
		return fail("the region is saturated: name a grey one, or expose less");
	if (patch_weakest(&mean) < LEAST_WHITE)
		return fail("the region is too dark to tell the light's colour");
	terms = colour_white_terms(&colours);
	white = colour_white_of(&terms, &mean);
	cast = white_cast(&colours.mosaic, white);
	if (!(hypot(cast.cool, cast.tint) < STRONGEST_CAST))
		return fail("the region has a colour that no white balance can undo");
	look->white = white_limited(&colours.mosaic, white);
	return 0;
}

void look_response(const struct look *look, const struct frame *frame, uint8_t filters,
		   double response[3])
{
	struct colours colours = { 0 };

	colours_init(&colours, &frame->tile, &look->matrix);
	colour_weights(&colours, look->white, filters, response);
}

int meter_highlight(const struct frame *frame, double *level)
{
	struct highlights highlights = { 0 };
	struct colours colours;
	struct scene *scene;

	if (colours_init(&colours, &frame->tile, &(struct filter_matrix){ 0 }))
		return -1;
	scene = scene_read(frame, &colours);
	if (!scene)
		return -1;
	for (int i = 0; i < METERING_PATCHES; i++)
		highlights_add(&highlights, patch_strongest(&scene->patches[i]));
	*level = highlights_level(&highlights);
	free(scene);
	return 0;
}
