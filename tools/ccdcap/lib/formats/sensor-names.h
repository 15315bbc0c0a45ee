/* SPDX-License-Identifier: GPL-2.0 */
/* What a sensor's name settles about a file that has lost its other keywords. */
#ifndef CCDCAP_SENSOR_NAMES_H
#define CCDCAP_SENSOR_NAMES_H

#include "frame/tile.h"

/**
 * struct sensor - a sensor's effective area
 * @name: as the driver gives it
 * @width: columns
 * @height: rows
 * @pitch_x: a photosite's width in nanometres
 * @pitch_y: its height
 * @bayer: the filters are RGGB, not CMYG
 */
struct sensor {
	const char *name;
	int width;
	int height;
	int pitch_x;
	int pitch_y;
	bool bayer;
};

/* The sensor that @text names, as in "ICX429" or "Sony ICX429AKL", or NULL */
const struct sensor *sensor_find(const char *text);

/* Whether @text names a bare Sony CCD, known or not. Cameras on sale go by other names. */
bool sensor_is_bare_ccd(const char *text);

/* The filters from the first effective pixel on; with @pair_sums, those of field readout */
struct tile sensor_tile(const struct sensor *sensor, bool pair_sums);

#endif
