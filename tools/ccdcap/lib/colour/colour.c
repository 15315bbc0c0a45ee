// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "base/error.h"
#include "base/memory.h"
#include "colour/colour.h"

const struct matrix colour_xyz_to_rgb = { {
	{ 3.2406, -1.5372, -0.4986 },
	{ -0.9689, 1.8758, 0.0415 },
	{ 0.0557, -0.2040, 1.0570 },
} };

/* The primaries that each filter would pass if it were ideal */
static const struct filter_matrix ideal = { {
	[ROW_R] = { 1, 0, 0 }, [ROW_G] = { 0, 1, 0 }, [ROW_B] = { 0, 0, 1 },
	[ROW_CY] = { 0, 1, 1 }, [ROW_MG] = { 1, 0, 1 }, [ROW_YE] = { 1, 1, 0 },
} };

/*
 * The calibrations of still cameras that LibRaw publishes, from XYZ to each
 * filter. The Canon PowerShot G2's CCD has the ICX406's format.
 */
static const struct filter_matrix bayer_cameras[] = {
	{ { [ROW_R] = { 9087, -2693, -1049 }, [ROW_G] = { -6715, 14382, 2537 },
	    [ROW_B] = { -2291, 2819, 7790 } } },
};

/* The Coolpix 5700 stays out, because the virtual board judges the default by it. */
static const struct filter_matrix cmyg_cameras[] = {
	/* PowerShot G1 */
	{ { [ROW_G] = { -5686, 10300, 2223 }, [ROW_MG] = { 4725, -1157, 4383 },
	    [ROW_CY] = { -6128, 10783, 6163 }, [ROW_YE] = { -2688, 12093, 604 } } },
	/* PowerShot Pro70 */
	{ { [ROW_G] = { -5106, 10695, 1576 }, [ROW_MG] = { 3820, 53, 4566 },
	    [ROW_CY] = { -6497, 10736, 6701 }, [ROW_YE] = { -3336, 11887, 1394 } } },
	/* PowerShot Pro90 */
	{ { [ROW_G] = { -5912, 10768, 2288 }, [ROW_MG] = { 4612, -989, 4333 },
	    [ROW_CY] = { -6153, 10897, 5944 }, [ROW_YE] = { -2907, 12288, 624 } } },
	/* PowerShot A50 */
	{ { [ROW_G] = { -6233, 10706, 1825 }, [ROW_MG] = { 3260, 821, 3980 },
	    [ROW_CY] = { -6512, 10745, 6287 }, [ROW_YE] = { -2539, 12232, 262 } } },
	/* Coolpix 995 */
	{ { [ROW_G] = { -5547, 11762, 2189 }, [ROW_MG] = { 5814, -558, 3342 },
	    [ROW_CY] = { -4924, 9840, 5949 }, [ROW_YE] = { 688, 9083, 96 } } },
	/* Coolpix 5000 */
	{ { [ROW_G] = { -6678, 12805, 2248 }, [ROW_MG] = { 5725, -499, 3375 },
	    [ROW_CY] = { -5903, 10713, 6034 }, [ROW_YE] = { -270, 9976, 134 } } },
};

static double total(const double row[3])
{
	return row[0] + row[1] + row[2];
}

static void cross(const double a[3], const double b[3], double product[3])
{
	product[0] = a[1] * b[2] - a[2] * b[1];
	product[1] = a[2] * b[0] - a[0] * b[2];
	product[2] = a[0] * b[1] - a[1] * b[0];
}

struct matrix matrix_invert(const struct matrix *m)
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

/* Each camera's rows are first made to add up to 1, so that white stays white. */
static struct filter_matrix mean_of(const struct filter_matrix *cameras, int count)
{
	const struct matrix rgb_to_xyz = matrix_invert(&colour_xyz_to_rgb);
	struct filter_matrix mean = { 0 };

	for (const struct filter_matrix *camera = cameras; camera < cameras + count; camera++) {
		for (int i = 0; i < MATRIX_ROWS; i++) {
			double row[3] = { 0 };

			for (int j = 0; j < 3; j++)
				for (int k = 0; k < 3; k++)
					row[j] += camera->at[i][k] * rgb_to_xyz.at[k][j];
			for (int j = 0; j < 3 && total(row); j++)
				mean.at[i][j] += row[j] / total(row) / count;
		}
	}
	return mean;
}

/* Whether the kernels can hold the gain that the two chromas need */
static bool tells_colours_apart(const struct colours *colours)
{
	const struct white white = colour_reference_white(&colours->mosaic);
	const struct matrix to_rgb = colour_planes_to_rgb(colours, white);
	int bits = colours->mosaic.kind == MOSAIC_BAYER ? BAYER_MIX_BITS : CMYG_MIX_BITS;

	for (int i = 0; i < 9; i++)
		if (!(fabs(ldexp(to_rgb.at[i / 3][i % 3], bits)) < INT16_MAX))
			return false;
	return true;
}

int colours_init(struct colours *colours, const struct tile *tile,
		 const struct filter_matrix *matrix)
{
	bool bayer;

	if (mosaic_from_tile(tile, &colours->mosaic))
		return -1;
	bayer = colours->mosaic.kind == MOSAIC_BAYER;
	colours->matrix = bayer ? mean_of(bayer_cameras, ARRAY_SIZE(bayer_cameras)) :
				  mean_of(cmyg_cameras, ARRAY_SIZE(cmyg_cameras));
	if (!matrix_filters(matrix) || colours->mosaic.kind == MOSAIC_MONO)
		return 0;

	if (matrix_filters(matrix) != matrix_filters(&colours->matrix))
		return fail("the colour matrix is not for a %s sensor", bayer ? "Bayer" : "CMYG");
	colours->matrix = *matrix;
	if (!tells_colours_apart(colours))
		return fail("the colour matrix has rows too alike to tell colours apart");
	return 0;
}

/* Mg/G = R + B and Ye/Cy = (R + 1) / (B + 1) */
static struct white white_of_ratios(double mg_g, double ye_cy)
{
	double blue = (mg_g + 1 - ye_cy) / (ye_cy + 1);

	return (struct white){ mg_g - blue, blue };
}

/* The middle of the datasheets' ranges */
struct white colour_reference_white(const struct mosaic *mosaic)
{
	if (mosaic->kind == MOSAIC_MONO)
		return (struct white){ 1, 1 };
	return mosaic->kind == MOSAIC_BAYER ? (struct white){ 0.50, 0.55 } :
					      white_of_ratios(1.14, 1.32);
}

/* What the published cameras give for D65 */
struct white colour_daylight_white(const struct mosaic *mosaic)
{
	if (mosaic->kind == MOSAIC_MONO)
		return (struct white){ 1, 1 };
	return mosaic->kind == MOSAIC_BAYER ? (struct white){ 0.45, 0.85 } :
					      white_of_ratios(1.08, 0.87);
}

double colour_ideal_signal(struct white white, enum matrix_row filter)
{
	const double *passes = ideal.at[filter];

	return passes[0] * white.red + passes[1] + passes[2] * white.blue;
}

void colour_weights(const struct colours *colours, struct white white, uint8_t filters,
		    double weights[3])
{
	for (int j = 0; j < 3; j++) {
		weights[j] = 0;
		for (int i = 0; i < MATRIX_ROWS; i++)
			if (filters & 1 << i)
				weights[j] += colour_ideal_signal(white, i) *
					      colours->matrix.at[i][j];
	}
}

struct channels colour_neutral(const struct colours *colours, struct white white)
{
	struct channels neutral = { { { 1, 1 }, { 1, 1 } } };
	double strongest = 0;

	if (colours->mosaic.kind == MOSAIC_MONO)
		return neutral;

	for (int i = 0; i < 4; i++) {
		double weights[3];

		colour_weights(colours, white, colours->mosaic.filters[i / 2][i % 2], weights);
		neutral.at[i / 2][i % 2] = total(weights);
		strongest = fmax(strongest, total(weights));
	}
	for (int i = 0; i < 4; i++)
		neutral.at[i / 2][i % 2] /= strongest;
	return neutral;
}

struct white_terms colour_white_terms(const struct colours *colours)
{
	struct white_terms terms = { 0 };

	for (int channel = 0; channel < 4; channel++) {
		uint8_t filters = colours->mosaic.filters[channel / 2][channel % 2];

		for (int i = 0; i < MATRIX_ROWS; i++)
			for (int j = 0; j < 3 && filters & 1 << i; j++)
				terms.at[channel / 2][channel % 2][j] +=
					ideal.at[i][j] * total(colours->matrix.at[i]);
	}
	return terms;
}

struct white colour_white_of(const struct white_terms *terms, const struct channels *signals)
{
	double condition[2][3], light[3];

	/* Grey has no chroma in either type of row: two linear conditions on the light. */
	for (int type = 0; type < 2; type++)
		for (int i = 0; i < 3; i++)
			condition[type][i] = signals->at[type][0] * terms->at[type][1][i] -
					     signals->at[type][1] * terms->at[type][0][i];
	cross(condition[0], condition[1], light);
	return (struct white){ light[0] / light[1], light[2] / light[1] };
}

void colour_split(const struct mosaic *mosaic, const struct channels *balanced, double planes[3])
{
	bool bayer = mosaic->kind == MOSAIC_BAYER;

	planes[0] = 0;
	for (int type = 0; type < 2; type++) {
		const double *pair = balanced->at[type];

		planes[0] += bayer ? pair[1] / 2 : (pair[0] + pair[1]) / 4;
		planes[1 + type] = (pair[0] - pair[1]) * (bayer ? 1 : 0.5);
	}
}

struct matrix colour_planes_to_rgb(const struct colours *colours, struct white white)
{
	struct matrix rgb_to_planes, grey = { { { 1 }, { 1 }, { 1 } } };
	struct channels balanced[3];

	if (colours->mosaic.kind == MOSAIC_MONO)
		return grey;

	for (int i = 0; i < 4; i++) {
		double weights[3];

		colour_weights(colours, white, colours->mosaic.filters[i / 2][i % 2], weights);
		for (int j = 0; j < 3; j++)
			balanced[j].at[i / 2][i % 2] = weights[j] / total(weights);
	}
	for (int j = 0; j < 3; j++) {
		double planes[3];

		colour_split(&colours->mosaic, &balanced[j], planes);
		for (int i = 0; i < 3; i++)
			rgb_to_planes.at[i][j] = planes[i];
	}
	return matrix_invert(&rgb_to_planes);
}

void colour_to_rgb(const struct mosaic *mosaic, const struct channels *neutral,
		   const struct matrix *planes_to_rgb, const struct channels *signals,
		   double rgb[3])
{
	struct channels balanced;
	double planes[3];

	for (int i = 0; i < 4; i++)
		balanced.at[i / 2][i % 2] = signals->at[i / 2][i % 2] / neutral->at[i / 2][i % 2];
	colour_split(mosaic, &balanced, planes);
	for (int i = 0; i < 3; i++)
		rgb[i] = planes[0] + planes_to_rgb->at[i][1] * planes[1] +
			 planes_to_rgb->at[i][2] * planes[2];
}
