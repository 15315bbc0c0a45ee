/* SPDX-License-Identifier: GPL-2.0 */
/* What a sensor's name settles about its frames. */
#ifndef CCDCAP_SENSORS_H
#define CCDCAP_SENSORS_H

#include "tile.h"

/* Before the effective area, on every sensor */
#define SENSOR_BLACK_ROWS	12

/**
 * struct sensor - a sensor's effective area
 * @name: as the driver gives it
 * @width: columns
 * @height: rows
 * @pitch_x: a photosite's width in nanometres
 * @pitch_y: its height
 * @dummy_columns: cells of the H register before the first black column
 * @first_row_on_v1: the driver's default for ccdcap,field-parity
 * @bayer: the filters are RGGB, not CMYG
 * @sparse: it has modes that skip rows
 */
struct sensor {
	const char *name;
	int width;
	int height;
	int pitch_x;
	int pitch_y;
	int dummy_columns;
	bool first_row_on_v1;
	bool bayer;
	bool sparse;
};

/* The sensor that @text names, as in "ICX429" or "Sony ICX429AKL", or NULL */
const struct sensor *sensor_find(const char *text);

/* The filters from the first effective pixel on; with @pair_sums, those of field readout */
struct tile sensor_tile(const struct sensor *sensor, bool pair_sums);

#endif
