// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "datasheet.h"

#define VIDEO_CONDITIONS	.level = 200, .overload = 10, .shutter = 1 / 250.0
#define NTSC_CONDITIONS		VIDEO_CONDITIONS, .period = 1 / 60.0, .rated_exposure = 1 / 60.0
#define PAL_CONDITIONS		VIDEO_CONDITIONS, .period = 1 / 50.0, .rated_exposure = 1 / 50.0
#define STILL_CONDITIONS \
	.level = 150, .overload = 20, .shutter = 1 / 100.0, .rated_exposure = 1 / 30.0

/* What one photosite of the ICX096AKE holds, in millivolts */
#define LEAST_SATURATION	300

#define VIDEO_LIMITS \
	[SHADING_WHOLE].max = 25, [UNIFORMITY_R].max = 10, [UNIFORMITY_B].max = 10, \
	[DARK_SIGNAL].max = 2, [DARK_SHADING].max = 1, [FLICKER_R].max = 5, [FLICKER_B].max = 5, \
	[CRAWL_W].max = 3, [CRAWL_R].max = 3, [CRAWL_G].max = 3, [LAG].max = 0.5

static const struct datasheet datasheets[] = {
	{
		.sensor = "ICX076AK", NTSC_CONDITIONS,
		.limits = {
			VIDEO_LIMITS, [SENSITIVITY].min = 285, [SATURATION].min = 700,
			[SMEAR].max = -78.4 /* 0.012% */, [FLICKER_Y].max = 5, [CRAWL_B].max = 5,
		},
	}, {
		.sensor = "ICX096AKE", NTSC_CONDITIONS,
		.limits = {
			VIDEO_LIMITS, [SENSITIVITY].min = 260, [SATURATION].min = 600,
			[RATIO_MG_G] = { 0.93, 1.35 }, [RATIO_YE_CY] = { 1.15, 1.48 },
			[SMEAR].max = -76.5 /* 0.015% */, [SHADING_INNER].max = 20,
			[FLICKER_Y].max = 2, [CRAWL_B].max = 3,
		},
	}, {
		.sensor = "ICX258AK", NTSC_CONDITIONS,
		.limits = {
			VIDEO_LIMITS, [SENSITIVITY].min = 720, [SATURATION].min = 1000,
			[RATIO_MG_G] = { 0.93, 1.35 }, [RATIO_YE_CY] = { 1.15, 1.53 },
			[SMEAR].max = -98, [SHADING_INNER].max = 20,
			[FLICKER_Y].max = 2, [CRAWL_B].max = 3,
		},
	}, {
		.sensor = "ICX429AKL", PAL_CONDITIONS,
		.limits = {
			VIDEO_LIMITS, [SENSITIVITY].min = 1280, [SATURATION].min = 1000,
			[SMEAR].max = -110, [SHADING_INNER].max = 20,
			[FLICKER_Y].max = 2, [CRAWL_B].max = 3,
		},
	}, {
		.sensor = "ICX406AQF", STILL_CONDITIONS, .period = 0.3003,
		.limits = {
			[SENSITIVITY] = { 180, 285 }, [SATURATION].min = 380,
			[RATIO_R_G] = { 0.35, 0.65 }, [RATIO_B_G] = { 0.40, 0.70 },
			[SMEAR].max = -81.2, [SHADING_INNER].max = 20, [SHADING_WHOLE].max = 25,
			[DARK_SIGNAL].max = 16, [DARK_SHADING].max = 8, [LAG].max = 0.5,
			[CRAWL_R].max = 3.8, [CRAWL_G].max = 3.8, [CRAWL_B].max = 3.8,
		},
	},
};

const struct datasheet *datasheet_find(const char *sensor)
{
	for (size_t i = 0; i < ARRAY_SIZE(datasheets); i++)
		if (!strcmp(sensor, datasheets[i].sensor))
			return &datasheets[i];
	return NULL;
}

struct datasheet datasheet_stand_in(const struct frame *frame, double frame_seconds)
{
	if (!frame_is_field_readout(frame))
		return (struct datasheet){ STILL_CONDITIONS, .period = frame_seconds };
	return (struct datasheet){
		VIDEO_CONDITIONS, .period = frame_seconds / 2, .rated_exposure = frame_seconds / 2,
	};
}

double datasheet_saturation(const struct frame *frame)
{
	const struct datasheet *sheet = datasheet_find(frame->sensor);
	struct mosaic mosaic;

	if (!sheet || mosaic_from_tile(&frame->tile, &mosaic))
		return INFINITY;
	/* A video sensor's figure is for two photosites together. */
	return sheet->limits[SATURATION].min / (mosaic.kind == MOSAIC_CMYG ? 2 : 1);
}

double datasheet_safe_millivolts(const struct frame *frame)
{
	double rated = datasheet_saturation(frame);

	if (isfinite(rated))
		return rated;
	return LEAST_SATURATION * (frame_is_field_readout(frame) ? 2 : 1);
}
