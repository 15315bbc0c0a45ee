// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "formats/sensor-names.h"

/* The letters after the number tell the colour sensor from its monochrome twin. */
#define NUMBER_LENGTH	(sizeof("ICX000") - 1)

static const struct sensor sensors[] = {
	{ .name = "ICX076AK", .width = 362, .height = 492, .pitch_x = 8100, .pitch_y = 4450 },
	{ .name = "ICX096AKE", .width = 510, .height = 492, .pitch_x = 4800, .pitch_y = 3750 },
	{ .name = "ICX258AK", .width = 768, .height = 494, .pitch_x = 6350, .pitch_y = 7400 },
	{ .name = "ICX429AKL", .width = 752, .height = 582, .pitch_x = 8600, .pitch_y = 8300 },
	{ .name = "ICX406AQF", .width = 2312, .height = 1720, .pitch_x = 3125, .pitch_y = 3125,
	  .bayer = true },
};

const struct sensor *sensor_find(const char *text)
{
	const char *part = strcasestr(text, "ICX");
	size_t length = 0;

	while (part && isalnum((unsigned char)part[length]))
		length++;
	for (size_t i = 0; i < ARRAY_SIZE(sensors) && length >= NUMBER_LENGTH; i++)
		if (!strncasecmp(part, sensors[i].name, length))
			return &sensors[i];
	return NULL;
}

bool sensor_is_bare_ccd(const char *text)
{
	return sensor_find(text) || !strncasecmp(text, "ICX", strlen("ICX"));
}

struct tile sensor_tile(const struct sensor *sensor, bool pair_sums)
{
	struct tile tile;

	tile_parse(sensor->bayer ? "RGGB" : pair_sums ? TILE_CMYG_SUMS : TILE_CMYG, &tile);
	return tile;
}
