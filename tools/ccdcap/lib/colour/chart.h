/* SPDX-License-Identifier: GPL-2.0 */
/* The usual 24-patch colour chart: finding it in a frame, and learning the filters from it. */
#ifndef CCDCAP_CHART_H
#define CCDCAP_CHART_H

#include "colour/colour.h"

#define CHART_COLUMNS	6
#define CHART_ROWS	4
#define CHART_PATCHES	(CHART_COLUMNS * CHART_ROWS)
/* The last row runs from white to black. */
#define CHART_WHITE	(CHART_PATCHES - CHART_COLUMNS)

/* The signals from each patch, row by row, as patch_read() gives them */
struct chart {
	struct channels patches[CHART_PATCHES];
};

/* What a patch should look like, in linear sRGB */
void chart_reference(int patch, double rgb[3]);

/* The chart may lie anywhere in the frame, turned, slanted or mirrored. */
int chart_find(const struct frame *frame, const struct colours *colours, struct chart *chart);

/* The white balance that makes the grey patches grey */
int chart_white(const struct chart *chart, const struct colours *colours, struct white *white);

/* Moves @colours->matrix as little as it takes to explain the chart. */
int chart_fit(const struct chart *chart, struct colours *colours);

/* The mean CIEDE2000 of the developed patches, with the greys at their right brightness */
int chart_error(const struct chart *chart, const struct colours *colours, double *error);

#endif
