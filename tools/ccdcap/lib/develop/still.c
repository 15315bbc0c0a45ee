// SPDX-License-Identifier: GPL-2.0
/* Each row goes from the interpolation straight into the picture, so no plane of floats is held. */
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "develop/best.h"
#include "develop/clipping.h"
#include "develop/sky.h"
#include "develop/still.h"

/* A band also works on its neighbours' nearest rows, so short ones waste time. */
#define LEAST_BAND_ROWS	64
#define BANDS_PER_CORE	2
#define HEADROOM	1.125
#define NEARLY_WHITE	0.95
#define LEAST_SKY_ROWS	32
/* In the shadows, a step is a fifth of an sRGB code. */
#define CURVE_STEPS	16384
#define OPAQUE		0xff000000

struct still {
	struct demosaic demosaic;
	/* Without a network, the interpolation is the linear one. */
	struct best best;
	const struct look *look;
	const struct picture *picture;
	int bands;
	struct sky_curve sky;
	uint8_t curve[CURVE_STEPS + 1];
};

struct sky_rows {
	float *rgb;
	size_t width;
	size_t count;
};

static int copy_colour_rows(const struct frame *frame, int top, int end, struct row_sink sink)
{
	size_t length = 3 * frame->width;
	float *rgb = allocate(length * sizeof(*rgb));

	if (!rgb)
		return -1;
	for (int y = top; y < end; y++)
		sink.take(sink.context, y, memcpy(rgb, frame->rgb + y * length,
						  length * sizeof(*rgb)));
	free(rgb);
	return 0;
}

static int make_rows(const struct still *still, int top, int end, struct row_sink sink)
{
	if (still->demosaic.frame->rgb)
		return copy_colour_rows(still->demosaic.frame, top, end, sink);
	if (still->best.network)
		return demosaic_best(&still->best, top, end, sink);
	return demosaic_flux(&still->demosaic, top, end, sink);
}

static void keep_sky_row(void *context, int y, float *rgb)
{
	struct sky_rows *rows = context;

	memcpy(rows->rgb + 3 * rows->count, rgb, 3 * rows->width * sizeof(*rgb));
	rows->count += rows->width;
}

/* An odd step visits every row of the tile. */
static int plan_sky(struct still *still, double white)
{
	const struct frame *frame = still->demosaic.frame;
	int wanted = clamp_int(SKY_SAMPLES / frame->width, LEAST_SKY_ROWS, SKY_SAMPLES);
	int step = frame->height / wanted | 1, error = 0;
	struct sky_rows rows = { .width = frame->width };

	rows.rgb = allocate((frame->height / step + 1) * 3 * rows.width * sizeof(float));
	if (!rows.rgb)
		return -1;
	for (int y = step / 2; y < frame->height && !error; y += step)
		error = make_rows(still, y, y + 1, (struct row_sink){ keep_sky_row, &rows });
	if (!error)
		error = sky_measure(rows.rgb, rows.count, white, &still->sky);
	free(rows.rgb);
	return error;
}

static void plan_curve(uint8_t curve[CURVE_STEPS + 1])
{
	int step = 0;

	for (int code = 0; code <= UINT8_MAX; code++) {
		double end = (code + 0.5) / UINT8_MAX;

		end = end <= 0.04045 ? end / 12.92 : pow((end + 0.055) / 1.055, 2.4);
		while (step <= CURVE_STEPS && step < end * CURVE_STEPS)
			curve[step++] = code;
	}
}

static void store_srgb(const uint8_t *curve, const float *rgb, float gain, uint8_t *out, int width)
{
	gain *= CURVE_STEPS;
	for (int x = 0; x < width; x++, rgb += 3, out += 4) {
		const floats_t linear = { rgb[0], rgb[1], rgb[2] };
		const floats_t level = clamp_floats(linear * gain + 0.5f, CURVE_STEPS);
		const ints_t step = __builtin_convertvector(level, ints_t);
		uint32_t pixel;

		pixel = htole32(curve[step[0]] | curve[step[1]] << 8 | curve[step[2]] << 16 |
				OPAQUE);
		memcpy(out, &pixel, sizeof(pixel));
	}
}

static void store_words(const float *rgb, float gain, int black, uint16_t *out, int width)
{
	gain *= UINT16_MAX - black;
	for (int i = 0; i < 3 * width; i++)
		out[i] = nearest_word(black + rgb[i] * gain);
}

static void store_row(void *context, int y, float *rgb)
{
	const struct still *still = context;
	const struct picture *picture = still->picture;
	void *out = (char *)picture->pixels + y * picture->stride;
	float gain = still->look->sky ? 1 : still->look->brightness;
	int width = still->demosaic.frame->width;

	if (still->look->sky)
		sky_stretch(&still->sky, rgb, width);
	if (picture->format == PICTURE_SRGB)
		store_srgb(still->curve, rgb, gain, out, width);
	else
		store_words(rgb, gain, picture->black, out, width);
}

static int develop_band(void *context, int band)
{
	struct still *still = context;
	int height = still->demosaic.frame->height;

	return make_rows(still, height * band / still->bands, height * (band + 1) / still->bands,
			 (struct row_sink){ store_row, still });
}

/*
 * Far beyond white, a highlight would only spread its errors to its neighbours.
 * And full photosites that are about as bright as white are to be white.
 */
static double srgb_ceiling(double sensor, double white)
{
	if (sensor < NEARLY_WHITE * white)
		return sensor;
	return clamp_double(sensor, white, HEADROOM * white);
}

static bool wants_best(const struct look *look, enum picture_format format)
{
	if (look->quality == QUALITY_USUAL)
		return !look->sky && format != PICTURE_FLUX;
	return look->quality == QUALITY_BEST;
}

int develop_still(const struct frame *frame, const struct colours *colours, const struct look *look,
		  const struct kernels *kernels, const struct picture *picture)
{
	double ceiling = clipping_ceiling(frame, &colours->mosaic);
	struct still still = {
		.demosaic = { frame, colours, look->white, ceiling, kernels },
		.look = look,
		.picture = picture,
		.bands = clamp_int(frame->height / LEAST_BAND_ROWS, 1,
				   BANDS_PER_CORE * parallel_cores()),
	};

	if (picture->format == PICTURE_SRGB && !look->sky)
		still.demosaic.ceiling = srgb_ceiling(ceiling, 1 / look->brightness);
	if (wants_best(look, picture->format))
		best_plan(&still.best, &still.demosaic);
	if (look->sky && plan_sky(&still, fmin(ceiling, 1 / look->brightness)))
		return -1;
	plan_curve(still.curve);
	return parallel_for(still.bands, develop_band, &still);
}
