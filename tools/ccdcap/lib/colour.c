// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "colour.h"

#define PASSES_RED	(CCDCAP_FILTER_RED | CCDCAP_FILTER_MAGENTA | CCDCAP_FILTER_YELLOW)
#define PASSES_GREEN	(CCDCAP_FILTER_GREEN | CCDCAP_FILTER_CYAN | CCDCAP_FILTER_YELLOW)
#define PASSES_BLUE	(CCDCAP_FILTER_BLUE | CCDCAP_FILTER_CYAN | CCDCAP_FILTER_MAGENTA)

const struct matrix colour_xyz_to_rgb = { {
	{ 3.2406, -1.5372, -0.4986 },
	{ -0.9689, 1.8758, 0.0415 },
	{ 0.0557, -0.2040, 1.0570 },
} };

/* The published calibration of the Canon PowerShot G2, whose CCD has the ICX406's format */
static const struct matrix xyz_to_bayer = { {
	{ 0.9087, -0.2693, -0.1049 },
	{ -0.6715, 1.4382, 0.2537 },
	{ -0.2291, 0.2819, 0.7790 },
} };

static void cross(const double a[3], const double b[3], double product[3])
{
	for (int i = 0; i < 3; i++)
		product[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

static struct matrix invert(const struct matrix *m)
{
	struct matrix inverse;

	for (int column = 0; column < 3; column++) {
		const double *row = m->at[column];
		double normal[3], determinant;

		cross(m->at[(column + 1) % 3], m->at[(column + 2) % 3], normal);
		determinant = row[0] * normal[0] + row[1] * normal[1] + row[2] * normal[2];
		for (int i = 0; i < 3; i++)
			inverse.at[i][column] = normal[i] / determinant;
	}
	return inverse;
}

/* Each row adds up to 1, so that white stays white. */
static struct matrix rgb_to_primaries(const struct mosaic *mosaic)
{
	struct matrix rgb_to_xyz, m = { { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };

	/* No calibration of the CMYG filters is known: take them as ideal. */
	if (mosaic->kind != MOSAIC_BAYER)
		return m;

	rgb_to_xyz = invert(&colour_xyz_to_rgb);
	for (int i = 0; i < 3; i++) {
		double row[3] = { 0 };

		for (int j = 0; j < 3; j++)
			for (int k = 0; k < 3; k++)
				row[j] += xyz_to_bayer.at[i][k] * rgb_to_xyz.at[k][j];
		for (int j = 0; j < 3; j++)
			m.at[i][j] = row[j] / (row[0] + row[1] + row[2]);
	}
	return m;
}

/* How many of the photosites in a sample pass a primary */
static int passing(uint8_t filters, int primary)
{
	static const uint8_t passes[] = { PASSES_RED, PASSES_GREEN, PASSES_BLUE };
	uint8_t those = filters & passes[primary];

	return !!those + !!(those & (those - 1));
}

struct white colour_reference_white(const struct mosaic *mosaic)
{
	/* For CMYG, the middle of the ranges of Mg/G = R + B and Ye/Cy = (R + 1) / (B + 1) */
	const double mg_g = 1.14, ye_cy = 1.32, blue = (mg_g + 1 - ye_cy) / (ye_cy + 1);

	if (mosaic->kind == MOSAIC_MONO)
		return (struct white){ 1, 1 };
	if (mosaic->kind == MOSAIC_BAYER)
		return (struct white){ 0.50, 0.55 };
	return (struct white){ mg_g - blue, blue };
}

void colour_response(const struct mosaic *mosaic, struct white white, uint8_t filters,
		     double response[3])
{
	const struct matrix primaries = rgb_to_primaries(mosaic);
	const double light[] = { white.red, 1, white.blue };

	for (int j = 0; j < 3; j++) {
		response[j] = 0;
		for (int i = 0; i < 3; i++)
			response[j] += passing(filters, i) * light[i] * primaries.at[i][j];
	}
}

struct channels colour_neutral(const struct mosaic *mosaic, struct white white)
{
	struct channels neutral = { { { 1, 1 }, { 1, 1 } } };
	double strongest = 0;

	if (mosaic->kind == MOSAIC_MONO)
		return neutral;

	for (int i = 0; i < 4; i++) {
		uint8_t filters = mosaic->filters[i / 2][i % 2];

		neutral.at[i / 2][i % 2] = passing(filters, 0) * white.red + passing(filters, 1) +
					   passing(filters, 2) * white.blue;
		strongest = fmax(strongest, neutral.at[i / 2][i % 2]);
	}
	for (int i = 0; i < 4; i++)
		neutral.at[i / 2][i % 2] /= strongest;
	return neutral;
}

bool colour_white_of(const struct mosaic *mosaic, const struct channels *signals,
		     struct white *white)
{
	double condition[2][3], light[3];

	/* Grey has no chroma in either type of row: two linear conditions on the light. */
	for (int type = 0; type < 2; type++)
		for (int i = 0; i < 3; i++)
			condition[type][i] =
				signals->at[type][0] * passing(mosaic->filters[type][1], i) -
				signals->at[type][1] * passing(mosaic->filters[type][0], i);
	cross(condition[0], condition[1], light);

	*white = (struct white){ light[0] / light[1], light[2] / light[1] };
	return white->red >= WHITE_MIN && white->red <= WHITE_MAX &&
	       white->blue >= WHITE_MIN && white->blue <= WHITE_MAX;
}

void colour_split(const struct mosaic *mosaic, const struct channels *balanced, double planes[3])
{
	bool bayer = mosaic->kind == MOSAIC_BAYER;

	planes[0] = 0;
	for (int type = 0; type < 2; type++) {
		const double *pair = balanced->at[type];

		planes[0] += bayer ? pair[1] / 2 : (pair[0] + pair[1]) / 4;
		planes[1 + type] = (pair[0] - pair[1]) / (bayer ? 1 : 2);
	}
}

struct matrix colour_planes_to_rgb(const struct mosaic *mosaic, struct white white)
{
	struct matrix rgb_to_planes, grey = { { { 1 }, { 1 }, { 1 } } };
	struct channels balanced[3];

	if (mosaic->kind == MOSAIC_MONO)
		return grey;

	for (int i = 0; i < 4; i++) {
		double response[3];

		colour_response(mosaic, white, mosaic->filters[i / 2][i % 2], response);
		for (int j = 0; j < 3; j++)
			balanced[j].at[i / 2][i % 2] =
				response[j] / (response[0] + response[1] + response[2]);
	}
	for (int j = 0; j < 3; j++) {
		double planes[3];

		colour_split(mosaic, &balanced[j], planes);
		for (int i = 0; i < 3; i++)
			rgb_to_planes.at[i][j] = planes[i];
	}
	return invert(&rgb_to_planes);
}
