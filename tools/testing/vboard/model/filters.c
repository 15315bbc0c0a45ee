// SPDX-License-Identifier: GPL-2.0
/*
 * The matrices are those that LibRaw publishes for two still cameras. The CMYG
 * filters are the Nikon Coolpix 5700's, which the tools' default leaves out, so
 * that development meets filters that it has not seen. The Bayer filters are
 * the Canon PowerShot G2's, whose CCD has the ICX406's format.
 */
#include "filters.h"

struct filter {
	double from_xyz[3];
	double white;
};

static const struct filter green = { { -6475, 12496, 2428 }, FILTERS_WHITE_G };
static const struct filter magenta = { { 5409, -16, 3180 }, FILTERS_WHITE_MG };
static const struct filter cyan = { { -5965, 10912, 5866 }, FILTERS_WHITE_CY };
static const struct filter yellow = { { -177, 9918, 248 }, FILTERS_WHITE_YE };

static const struct filter *const cmyg[4][2] = {
	{ &cyan, &yellow }, { &green, &magenta }, { &cyan, &yellow }, { &magenta, &green },
};

/* Red, green and blue, with the middle of the ICX406's ratios for white */
static const struct filter primaries[3] = {
	{ { 9087, -2693, -1049 }, 0.5 },
	{ { -6715, 14382, 2537 }, 1 },
	{ { -2291, 2819, 7790 }, 0.55 },
};

/* A guess: a sensor without filters sees as the eye does. */
static const struct filter clear = { { 0, 10000, 0 }, 1 };

static const double xyz_from_srgb[3][3] = {
	{ 0.4124, 0.3576, 0.1805 }, { 0.2126, 0.7152, 0.0722 }, { 0.0193, 0.1192, 0.9505 },
};

static const struct filter *filter_at(enum filters kind, int row, int column)
{
	if (kind == CLEAR)
		return &clear;
	return kind == BAYER ? &primaries[(row & 1) + (column & 1)] : cmyg[row & 3][column & 1];
}

void filters_at(enum filters kind, int row, int column, float weights[3])
{
	const struct filter *filter = filter_at(kind, row, column);
	double from_srgb[3] = { 0 }, sum = 0;

	for (int i = 0; i < 3; i++) {
		for (int k = 0; k < 3; k++)
			from_srgb[i] += filter->from_xyz[k] * xyz_from_srgb[k][i];
		sum += from_srgb[i];
	}
	for (int i = 0; i < 3; i++)
		weights[i] = from_srgb[i] / sum * filter->white;
}
