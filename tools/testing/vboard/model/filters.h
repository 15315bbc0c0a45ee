/* SPDX-License-Identifier: GPL-2.0 */
/* The colour filters, and the warm lamp that the scene is seen by. */
#ifndef FILTERS_H
#define FILTERS_H

#include "datasheet.h"

/*
 * The signals from white. Mg/G is 1.1 and Ye/Cy 1.3, inside the datasheets'
 * ranges for their 3200 K light.
 */
#define FILTERS_WHITE_G		(1.00 / 1.75)
#define FILTERS_WHITE_MG	(1.10 / 1.75)
#define FILTERS_WHITE_CY	(1.35 / 1.75)
#define FILTERS_WHITE_YE	1.0
/* The datasheets' Y signal for white */
#define FILTERS_CMYG_WHITE_Y \
	((FILTERS_WHITE_G + FILTERS_WHITE_MG + FILTERS_WHITE_CY + FILTERS_WHITE_YE) / 2)

/* What linear sRGB adds behind a photosite's filter. White gives 1 behind the brightest. */
void filters_at(enum filters kind, int row, int column, float weights[3]);

#endif
