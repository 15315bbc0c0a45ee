// SPDX-License-Identifier: GPL-2.0
/* Compares this processor's kernels with the plain ones, and the sRGB curve with its formula. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "develop/develop.h"

#define ROUNDS		600
/* The networks are slow in plain C. */
#define BEST_EVERY	30

static const char *const tiles[] = {
	"mono", "RGGB", "GRBG", "GBRG", "BGGR",
	"Cy,Ye/G,Mg/Cy,Ye/Mg,G", "Mg,G/Ye,Cy/G,Mg/Ye,Cy",
	"G+Cy,Mg+Ye/G+Cy,Mg+Ye/Cy+Mg,G+Ye/Cy+Mg,G+Ye",
	"Mg+Ye,G+Cy/G+Ye,Cy+Mg/G+Ye,Cy+Mg/Mg+Ye,G+Cy",
	"G+Cy,Mg+Ye/Cy+Mg,G+Ye/G+Cy,Mg+Ye/Cy+Mg,G+Ye",
};

static double between(double low, double high)
{
	return low * pow(high / low, drand48());
}

/* Samples at the two extremes are the ones that overflow a careless sum. */
static void fill(struct frame *frame, bool extremes)
{
	frame->stride = frame->width * (frame->byte_samples ? 1 : 2);
	frame->samples = malloc(frame->stride * frame->height);
	for (int i = 0; i < frame->width * frame->height; i++) {
		int sample = (extremes ? -(lrand48() & 1) : lrand48()) & ((1 << frame->bits) - 1);

		if (frame->byte_samples)
			((uint8_t *)frame->samples)[i] = sample;
		else
			((uint16_t *)frame->samples)[i] = sample;
	}
}

static bool kernels_agree(int round)
{
	const struct look look = {
		.quality = round / ARRAY_SIZE(tiles) % BEST_EVERY ? QUALITY_FAST : QUALITY_BEST,
		.white = { between(WHITE_MIN, WHITE_MAX), between(WHITE_MIN, WHITE_MAX) },
		.brightness = between(BRIGHTNESS_MIN, round % 4 ? 4 : BRIGHTNESS_MAX),
	};
	const char *tile = tiles[round % ARRAY_SIZE(tiles)];
	struct picture plain = { 0 }, best = { 0 };
	struct frame frame = FRAME_INIT;
	bool same;

	frame.width = 2 + lrand48() % 150;
	frame.height = 4 + lrand48() % 20;
	frame.bits = 8 + 4 * (lrand48() % 3);
	frame.byte_samples = frame.bits == 8;
	frame_set_black(&frame, lrand48() % 4096);
	fill(&frame, lrand48() % 2);

	same = !tile_parse(tile, &frame.tile) &&
	       !picture_allocate(&plain, PICTURE_SRGB, &frame) &&
	       !picture_allocate(&best, PICTURE_SRGB, &frame) &&
	       !develop(&frame, look, &kernels_plain, &plain) &&
	       !develop(&frame, look, kernels_best(), &best) &&
	       !memcmp(plain.pixels, best.pixels, plain.stride * frame.height);
	if (!same)
		printf("round %d differs: %dx%d, %s %s\n", round, frame.width, frame.height, tile,
		       failure());
	free(plain.pixels);
	free(best.pixels);
	frame_free(&frame);
	return same;
}

static bool curve_is_right(void)
{
	static const struct chroma_mix no_mix;
	static int16_t ramp[LINEAR_WHITE + 1];
	static uint8_t rgbx[LINEAR_WHITE + 1][4];
	struct srgb_curve curve;

	for (int i = 0; i <= LINEAR_WHITE; i++)
		ramp[i] = i;
	srgb_curve_init(&curve);
	kernels_best()->grey(ramp, (struct output){ &no_mix, &curve, *rgbx, ramp },
			     LINEAR_WHITE + 1);

	for (int i = 0; i <= LINEAR_WHITE; i++) {
		double x = (double)i / LINEAR_WHITE;
		double exact = 255 * (x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055);

		if (fabs(rgbx[i][0] - exact) >= 1 || rgbx[i][0] != curve.table[i] ||
		    (i && rgbx[i][0] < rgbx[i - 1][0])) {
			printf("%d gives %d, not %.2f\n", i, rgbx[i][0], exact);
			return false;
		}
	}
	return true;
}

int main(void)
{
	srand48(1);
	for (int round = 0; round < ROUNDS; round++)
		if (!kernels_agree(round))
			return 1;
	if (!curve_is_right())
		return 1;
	puts(kernels_best()->name);
	return 0;
}
