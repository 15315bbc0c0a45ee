// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "base/clamp.h"
#include "base/memory.h"
#include "colour/metering.h"
#include "colour/patch.h"
#include "colour/spot-metering.h"

#define GRID_COLUMNS		40
#define GRID_ROWS		30
#define GRID_PATCHES		(GRID_COLUMNS * GRID_ROWS)
#define PATCH_WIDTH		8

/* Signals this close to the largest may be clipped. */
#define CLIP_MARGIN		0.96
/* The brightest hundredth is shown as white paper, which leaves room for glints. */
#define HIGHLIGHT_PATCHES	(GRID_PATCHES / 100)
#define PAPER_WHITE		0.9
#define AUTO_BRIGHTNESS_MAX	16.0

/*
 * Whites are compared as logarithms, relative to the datasheets' test light.
 * "Cool" runs from tungsten to daylight and "tint" from green to magenta.
 */
#define COOL_DAYLIGHT		0.7
#define COOL_SPREAD		0.12
#define TINT_SPREAD		0.2
#define SAME_WHITE		0.08
#define SEEDS			24
/* Less support than this, in bright and plausible patches, decides nothing. */
#define MIN_SUPPORT		0.25

struct vote {
	double cool;
	double tint;
	double weight;
};

/**
 * struct scene - a frame, summarised
 * @colours: its filters
 * @patches: mean signals, 0 being black and 1 full scale
 * @saturation: where signals stop rising: below 1 if the sensor clips first
 * @votes: the whites that the patches suggest
 * @vote_count: how many there are
 */
struct scene {
	struct colours colours;
	struct channels patches[GRID_PATCHES];
	double saturation;
	struct vote votes[GRID_PATCHES];
	int vote_count;
};

/* Colour filters never give four equal signals unless the photosites are full. */
static double find_saturation(const struct scene *scene)
{
	double top = 0, flattest = 0;

	for (int i = 0; i < GRID_PATCHES; i++) {
		top = larger_of(top, patch_strongest(&scene->patches[i]));
		flattest = larger_of(flattest, patch_weakest(&scene->patches[i]));
	}
	if (scene->colours.mosaic.kind != MOSAIC_MONO && flattest > CLIP_MARGIN * top &&
	    top > 1 / AUTO_BRIGHTNESS_MAX)
		return fmin(CLIP_MARGIN * top, 1);
	return 1;
}

static struct scene *scene_read(const struct frame *frame, const struct colours *colours)
{
	int width = clamp_int(frame->width & ~1, 2, PATCH_WIDTH);
	int spare_x = clamp_int(frame->width - width, 0, FRAME_MAX_SIDE);
	int spare_y = clamp_int(frame->height - CCDCAP_TILE_ROWS, 0, FRAME_MAX_SIDE);
	struct scene *scene = allocate(sizeof(*scene));

	if (!scene)
		return NULL;
	scene->colours = *colours;
	for (int i = 0; i < GRID_PATCHES; i++) {
		int left = spare_x * (2 * (i % GRID_COLUMNS) + 1) / (2 * GRID_COLUMNS);
		int top = spare_y * (2 * (i / GRID_COLUMNS) + 1) / (2 * GRID_ROWS);
		const struct v4l2_rect area = { left & ~1, top & ~3, width, CCDCAP_TILE_ROWS };

		scene->patches[i] = patch_read(frame, &colours->mosaic, area);
	}
	spot_metering(frame, &colours->mosaic, scene->patches, GRID_PATCHES);
	scene->saturation = find_saturation(scene);
	return scene;
}

/* Keeps the brightest levels in falling order; the last one is the highlight. */
static void rank_level(double brightest[HIGHLIGHT_PATCHES], double level)
{
	int i = HIGHLIGHT_PATCHES - 1;

	if (level <= brightest[i])
		return;
	for (; i > 0 && level > brightest[i - 1]; i--)
		brightest[i] = brightest[i - 1];
	brightest[i] = level;
}

static double square(double value)
{
	return value * value;
}

/* Bright patches are the likeliest to be white, if some lamp or sky has their colour. */
static void collect_votes(struct scene *scene, struct white reference)
{
	const struct white_terms terms = colour_white_terms(&scene->colours);
	double brightest[HIGHLIGHT_PATCHES] = { 0 }, highlight;

	for (int i = 0; i < GRID_PATCHES; i++)
		if (patch_strongest(&scene->patches[i]) < CLIP_MARGIN * scene->saturation)
			rank_level(brightest, patch_strongest(&scene->patches[i]));
	highlight = brightest[HIGHLIGHT_PATCHES - 1];

	for (int i = 0; i < GRID_PATCHES && highlight > 0; i++) {
		struct vote *vote = &scene->votes[scene->vote_count];
		double level = patch_strongest(&scene->patches[i]), red, blue, beyond;
		struct white white;

		if (level >= CLIP_MARGIN * scene->saturation || level < highlight / 8 ||
		    !colour_white_of(&terms, &scene->patches[i], &white))
			continue;

		red = logf(white.red / reference.red);
		blue = logf(white.blue / reference.blue);
		vote->cool = (blue - red) / 2;
		vote->tint = (blue + red) / 2;
		beyond = vote->cool - clamp_double(vote->cool, 0, COOL_DAYLIGHT);
		vote->weight = square(square(clamp_double(level / highlight, 0, 1))) *
			       expf(-square(beyond / COOL_SPREAD) -
				    square(vote->tint / TINT_SPREAD));
		scene->vote_count++;
	}
}

/* The weighted mean of the votes near @centre, and their total weight */
static struct vote gather_votes(const struct scene *scene, struct vote centre)
{
	struct vote sum = { 0 };

	for (int i = 0; i < scene->vote_count; i++) {
		const struct vote *vote = &scene->votes[i];

		if (square(vote->cool - centre.cool) + square(vote->tint - centre.tint) >
		    square(SAME_WHITE))
			continue;
		sum.cool += vote->weight * vote->cool;
		sum.tint += vote->weight * vote->tint;
		sum.weight += vote->weight;
	}
	if (sum.weight > 0) {
		sum.cool /= sum.weight;
		sum.tint /= sum.weight;
	}
	return sum;
}

static struct white find_white(struct scene *scene)
{
	struct white reference = colour_reference_white(&scene->colours.mosaic);
	double total = 0, passed = 0;
	struct vote best = { 0 };

	if (scene->colours.mosaic.kind == MOSAIC_MONO)
		return reference;

	collect_votes(scene, reference);
	for (int i = 0; i < scene->vote_count; i++)
		total += scene->votes[i].weight;

	/* Seek the densest cluster from seeds spaced evenly by weight. */
	for (int i = 0; i < scene->vote_count; i++) {
		struct vote cluster;

		passed += scene->votes[i].weight;
		if (passed < total / SEEDS)
			continue;
		passed = 0;
		cluster = gather_votes(scene, scene->votes[i]);
		if (cluster.weight > best.weight)
			best = cluster;
	}
	if (best.weight < MIN_SUPPORT)
		return reference;

	best = gather_votes(scene, best);
	return (struct white){
		clamp_double(reference.red * exp(best.tint - best.cool), WHITE_MIN, WHITE_MAX),
		clamp_double(reference.blue * exp(best.tint + best.cool), WHITE_MIN, WHITE_MAX),
	};
}

static double find_brightness(const struct scene *scene, struct white white)
{
	const struct matrix to_rgb = colour_planes_to_rgb(&scene->colours, white);
	const struct channels neutral = colour_neutral(&scene->colours, white);
	double brightest[HIGHLIGHT_PATCHES] = { 0 }, highlight, before = 0;

	for (int i = 0; i < GRID_PATCHES; i++) {
		double rgb[3], most, least;

		colour_to_rgb(&scene->colours.mosaic, &neutral, &to_rgb, &scene->patches[i], rgb);
		most = larger_of(rgb[0], larger_of(rgb[1], rgb[2]));
		least = -larger_of(-rgb[0], larger_of(-rgb[1], -rgb[2]));
		/* An edge within a patch looks like strong colour, so that takes two patches. */
		rank_level(brightest, clamp_double(before, least, most));
		before = most;
	}

	/* Saturation must reach white in every channel, or highlights take a colour. */
	highlight = larger_of(brightest[HIGHLIGHT_PATCHES - 1], PAPER_WHITE / AUTO_BRIGHTNESS_MAX);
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
		complete_white(&look->white, find_white(scene));
	if (!look->brightness)
		look->brightness = find_brightness(scene, look->white);
	free(scene);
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
	double brightest[HIGHLIGHT_PATCHES] = { 0 };
	struct colours colours;
	struct scene *scene;

	if (colours_init(&colours, &frame->tile, &(struct filter_matrix){ 0 }))
		return -1;
	scene = scene_read(frame, &colours);
	if (!scene)
		return -1;
	for (int i = 0; i < GRID_PATCHES; i++)
		rank_level(brightest, patch_strongest(&scene->patches[i]));
	*level = brightest[HIGHLIGHT_PATCHES - 1];
	free(scene);
	return 0;
}
