// SPDX-License-Identifier: GPL-2.0
#include "base/clamp.h"
#include "base/error.h"
#include "colour/chart.h"
#include "colour/cielab.h"
#include "colour/patch.h"

/* The three greys after white, which are the most nearly neutral and seldom clipped */
#define FIRST_GREY		(CHART_WHITE + 1)
#define GREYS			3
/* White is taken for clipped if one of its signals falls this far short of the greys'. */
#define LEAST_WHITE		0.92
/* The greys' mean signal, as a part of full scale */
#define LEAST_GREY		0.01
#define SHARING_ROUNDS		100

/* The maker's published sRGB values */
static const uint8_t references[CHART_PATCHES][3] = {
	{ 115, 82, 68 }, { 194, 150, 130 }, { 98, 122, 157 },
	{ 87, 108, 67 }, { 133, 128, 177 }, { 103, 189, 170 },
	{ 214, 126, 44 }, { 80, 91, 166 }, { 193, 90, 99 },
	{ 94, 60, 108 }, { 157, 188, 64 }, { 224, 163, 46 },
	{ 56, 61, 150 }, { 70, 148, 73 }, { 175, 54, 60 },
	{ 231, 199, 31 }, { 187, 86, 149 }, { 8, 133, 161 },
	{ 243, 243, 242 }, { 200, 200, 200 }, { 160, 160, 160 },
	{ 122, 122, 121 }, { 85, 85, 85 }, { 52, 52, 52 },
};

void chart_reference(int patch, double rgb[3])
{
	for (int i = 0; i < 3; i++) {
		double code = references[patch][i] / 255.0;

		rgb[i] = code <= 0.04045 ? code / 12.92 : pow((code + 0.055) / 1.055, 2.4);
	}
}

static double lightness_of(int patch)
{
	double rgb[3];

	chart_reference(patch, rgb);
	return (rgb[0] + rgb[1] + rgb[2]) / 3;
}

/* What a perfect white would give, to judge by the greys */
static struct channels perfect_white(const struct chart *chart)
{
	struct channels sum = { 0 };
	double lightness = 0;

	for (int patch = FIRST_GREY; patch < FIRST_GREY + GREYS; patch++)
		lightness += lightness_of(patch);
	for (int patch = FIRST_GREY; patch < FIRST_GREY + GREYS; patch++)
		for (int i = 0; i < 4; i++)
			sum.at[i / 2][i % 2] += chart->patches[patch].at[i / 2][i % 2] / lightness;
	return sum;
}

int chart_white(const struct chart *chart, const struct colours *colours, struct white *white)
{
	const struct white_terms terms = colour_white_terms(colours);
	const struct channels signals = perfect_white(chart);

	*white = colour_white_of(&terms, &signals);
	if (!(white->red >= WHITE_MIN && white->red <= WHITE_MAX &&
	      white->blue >= WHITE_MIN && white->blue <= WHITE_MAX))
		return fail("the chart's greys have a colour that no white balance can undo");
	return 0;
}

static int check_exposure(const struct chart *chart)
{
	const struct channels white = perfect_white(chart);

	if (patch_weakest(&white) < LEAST_GREY)
		return fail("the chart is too dark: expose it for longer");
	for (int i = 0; i < 4; i++)
		if (chart->patches[CHART_WHITE].at[i / 2][i % 2] <
		    LEAST_WHITE * lightness_of(CHART_WHITE) * white.at[i / 2][i % 2])
			return fail("the chart's white is too weak beside its greys: %s",
				    "expose it less, and light it evenly");
	return 0;
}

/*
 * What red, green and blue add to one channel, by least squares. White is held
 * at @white, so only the differences from blue are free. Dark patches weigh
 * more, as they do to the eye.
 */
static void fit_channel(const struct chart *chart, int channel, double white, double weights[3])
{
	double uu = 0, uv = 0, vv = 0, us = 0, vs = 0;

	for (int patch = 0; patch < CHART_PATCHES; patch++) {
		double rgb[3], u, v, s, weight = 1 / lightness_of(patch);

		chart_reference(patch, rgb);
		u = rgb[0] - rgb[2];
		v = rgb[1] - rgb[2];
		s = chart->patches[patch].at[channel / 2][channel % 2] - white * rgb[2];
		uu += weight * u * u;
		uv += weight * u * v;
		vv += weight * v * v;
		us += weight * u * s;
		vs += weight * v * s;
	}
	weights[0] = (us * vv - vs * uv) / (uu * vv - uv * uv);
	weights[1] = (vs * uu - us * uv) / (uu * vv - uv * uv);
	weights[2] = white - weights[0] - weights[1];
}

/*
 * A channel may be the sum of two filters, and a filter may be in two channels.
 * Handing each channel's error to its filters, over and over, settles on the
 * least change that explains them all.
 */
static void share_out(struct colours *colours, struct white white, const double wanted[4][3])
{
	for (int round = 0; round < SHARING_ROUNDS; round++) {
		const struct colours before = *colours;

		for (int channel = 0; channel < 4; channel++) {
			uint8_t filters = colours->mosaic.filters[channel / 2][channel % 2];
			double weights[3];

			colour_weights(&before, white, filters, weights);
			for (int i = 0; i < MATRIX_ROWS; i++)
				for (int j = 0; j < 3 && filters & 1 << i; j++)
					colours->matrix.at[i][j] +=
						(wanted[channel][j] - weights[j]) / 4 /
						colour_ideal_signal(white, i);
		}
	}
}

int chart_fit(const struct chart *chart, struct colours *colours)
{
	const struct channels signals = perfect_white(chart);
	double wanted[4][3], seen = 0, expected = 0, green;
	struct white white;

	if (check_exposure(chart) || chart_white(chart, colours, &white))
		return -1;

	for (int channel = 0; channel < 4; channel++) {
		double weights[3];

		colour_weights(colours, white, colours->mosaic.filters[channel / 2][channel % 2],
			       weights);
		expected += weights[0] + weights[1] + weights[2];
		seen += signals.at[channel / 2][channel % 2];
		fit_channel(chart, channel, signals.at[channel / 2][channel % 2], wanted[channel]);
	}
	for (int i = 0; i < 4 * 3; i++)
		wanted[i / 3][i % 3] *= expected / seen;
	share_out(colours, white, wanted);

	green = colours->matrix.at[ROW_G][0] + colours->matrix.at[ROW_G][1] +
		colours->matrix.at[ROW_G][2];
	for (int i = 0; i < MATRIX_ROWS * 3; i++)
		colours->matrix.at[i / 3][i % 3] /= green;
	return 0;
}

int chart_error(const struct chart *chart, const struct colours *colours, double *error)
{
	const struct channels signals = perfect_white(chart);
	struct channels neutral;
	struct matrix to_rgb;
	struct white white;
	double scale[3];

	if (chart_white(chart, colours, &white))
		return -1;
	neutral = colour_neutral(colours, white);
	to_rgb = colour_planes_to_rgb(colours, white);
	colour_to_rgb(&colours->mosaic, &neutral, &to_rgb, &signals, scale);

	*error = 0;
	for (int patch = 0; patch < CHART_PATCHES; patch++) {
		double rgb[3], reference[3];

		colour_to_rgb(&colours->mosaic, &neutral, &to_rgb, &chart->patches[patch], rgb);
		for (int i = 0; i < 3; i++)
			rgb[i] = clamp_double(rgb[i] / scale[1], 0, 1);
		chart_reference(patch, reference);
		*error += ciede2000(rgb, reference) / CHART_PATCHES;
	}
	return 0;
}
