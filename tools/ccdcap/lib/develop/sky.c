// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/quantile.h"
#include "develop/sky.h"

/* For normal noise */
#define SIGMA_PER_DEVIATION	1.4826
/* Black lies this far below the sky, so that hardly any of its noise is cut off. */
#define BLACK_SIGMAS		2.8
/* A frame without noise gets the stretch that this much would get. */
#define LEAST_PEDESTAL		0.0001
/* The sky's linear level in the result, which is 28 of 255 in sRGB */
#define SKY_GREY		0.012
#define LEAST_STRETCH		0.01
#define MOST_STRETCH		100000.0
#define BISECTIONS		30

/* Medians, because most of a picture is sky. An odd step visits every part of the mosaic. */
static int measure_sky(const float *rgb, size_t count, double sky[3], double *sigma)
{
	size_t step = (count / SKY_SAMPLES) | 1, taken = (count + step - 1) / step;
	float *values = allocate(taken * sizeof(*values));

	if (!values)
		return -1;
	*sigma = 0;
	for (int channel = 0; channel < 3; channel++) {
		for (size_t i = 0; i < taken; i++)
			values[i] = rgb[3 * i * step + channel];
		sky[channel] = quantile(values, taken, 0.5);
		for (size_t i = 0; i < taken; i++)
			values[i] = fabs(values[i] - sky[channel]);
		*sigma = fmax(*sigma, SIGMA_PER_DEVIATION * quantile(values, taken, 0.5));
	}
	free(values);
	return 0;
}

/* The curve is asinh(stretch * x) / asinh(stretch): straight at first, then logarithmic. */
static double stretch_for(double pedestal)
{
	double low = LEAST_STRETCH, high = MOST_STRETCH;

	for (int i = 0; i < BISECTIONS; i++) {
		double middle = sqrt(low * high);

		if (asinh(middle * pedestal) / asinh(middle) < SKY_GREY)
			low = middle;
		else
			high = middle;
	}
	return low;
}

int sky_measure(const float *rgb, size_t count, double white, struct sky_curve *curve)
{
	double sky[3], sigma, pedestal;

	if (measure_sky(rgb, count, sky, &sigma))
		return -1;
	pedestal = fmax(BLACK_SIGMAS * sigma, LEAST_PEDESTAL * white);
	for (int i = 0; i < 3; i++)
		curve->black[i] = sky[i] - pedestal;
	curve->range = fmax(white - fmax(sky[0], fmax(sky[1], sky[2])), 0) + pedestal;
	curve->stretch = stretch_for(pedestal / curve->range);
	return 0;
}

void sky_stretch(const struct sky_curve *curve, float *rgb, size_t count)
{
	float stretch = curve->stretch, top = asinhf(stretch);

	/* One factor for all three channels keeps the colour. */
	for (float *pixel = rgb; pixel < rgb + 3 * count; pixel += 3) {
		float level = 0, factor;

		for (int i = 0; i < 3; i++) {
			pixel[i] = (pixel[i] - curve->black[i]) / curve->range;
			level += pixel[i] / 3;
		}
		factor = (level > 0 ? asinhf(stretch * level) / level : stretch) / top;
		for (int i = 0; i < 3; i++)
			pixel[i] *= factor;
	}
}
