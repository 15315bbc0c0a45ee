// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "base/clamp.h"
#include "develop/clipping.h"

#define BIN_BITS		10
#define BINS			(1 << BIN_BITS)
/* Noise and uneven wells spread saturated samples over this much. */
#define PLATEAU			0.96
#define LEAST_CEILING		(1.0 / 16)
/* A report on a large frame rests on about this many of its samples. */
#define REPORT_SAMPLES		(1 << 19)

/* Hot pixels and glints are no news. The lit samples are those above an eighth of white. */
#define LEAST_SAMPLES		32
#define LEAST_PART_OF_LIT	0.02
#define LIT			0.125

/* One for each row type and channel */
struct histogram {
	const struct frame *frame;
	uint32_t counts[4][BINS];
};

static int bin_of(const struct frame *frame, unsigned int sample)
{
	return clamp_int(sample << BIN_BITS >> frame->bits, 0, BINS - 1);
}

/* @step is odd, so that every row of the tile has its turn. */
static void count_rows(struct histogram *histogram, const struct mosaic *mosaic, int step)
{
	const struct frame frame = *histogram->frame;

	for (int y = 0; y < frame.height; y += step) {
		int phase = y % CCDCAP_TILE_ROWS, swapped = mosaic->swapped[phase];
		uint32_t (*pair)[BINS] = histogram->counts + 2 * mosaic->row_type[phase];
		const uint16_t *words = frame_row(&frame, y);
		const uint8_t *bytes = frame_row(&frame, y);

		for (int x = 0; x < frame.width; x++)
			pair[(x & 1) ^ swapped]
			    [bin_of(&frame, frame.byte_samples ? bytes[x] : words[x])]++;
	}
}

static double count_from(const struct histogram *histogram, int channel, double level)
{
	const struct frame *frame = histogram->frame;
	double sample = frame->black + level * (frame_full_scale(frame) - frame->black), count = 0;

	if (level > 1)
		return 0;
	for (int bin = bin_of(frame, sample); bin < BINS; bin++)
		count += histogram->counts[channel][bin];
	return count;
}

static double top_level(const struct histogram *histogram, int channel)
{
	const struct frame *frame = histogram->frame;
	int bin = BINS - 1;

	while (bin && !histogram->counts[channel][bin])
		bin--;
	return (ldexp(bin, frame->bits - BIN_BITS) - frame->black) /
	       (frame_full_scale(frame) - frame->black);
}

/* Whether samples crowd from @part of @top upwards, at least @share of them in each channel */
static bool piles_up(const struct histogram *histogram, double top, double part, double share)
{
	double on_plateau = 0, just_below = 0, fewest = INFINITY;

	for (int channel = 0; channel < 4; channel++) {
		double count = count_from(histogram, channel, part * top);

		fewest = fmin(fewest, count);
		on_plateau += count;
		just_below += count_from(histogram, channel, part * part * top) - count;
	}
	return fewest > share * on_plateau && on_plateau > 2 * just_below;
}

/* Only full photosites pile up at one level behind all four filters. */
static double find_ceiling(const struct histogram *histogram, const struct mosaic *mosaic)
{
	double top = 0;

	for (int channel = 0; channel < 4; channel++)
		top = fmax(top, top_level(histogram, channel));
	if (top < LEAST_CEILING)
		return 1;
	top = fmin(top, 1);

	if (piles_up(histogram, top, PLATEAU, 0))
		return top < PLATEAU ? PLATEAU * top : 1;
	/* No light brings green this near to cyan and yellow, so uneven wells show too. */
	if (mosaic->kind == MOSAIC_CMYG && piles_up(histogram, top, WELL_SPREAD, 0.2))
		return WELL_SPREAD * top;
	return 1;
}

double clipping_ceiling(const struct frame *frame, const struct mosaic *mosaic)
{
	struct histogram histogram = { .frame = frame };

	count_rows(&histogram, mosaic, 1);
	return find_ceiling(&histogram, mosaic);
}

static double notable(double count, double lit)
{
	return count >= LEAST_SAMPLES && count >= LEAST_PART_OF_LIT * lit ? count : 0;
}

int clipping_measure(const struct frame *frame, struct look look, double rated,
		     struct clipping *clipping)
{
	double ceiling, all = 0, lit = 0, saturated = 0, whitened = 0;
	struct histogram histogram = { .frame = frame };
	struct channels neutral;
	struct colours colours;

	if (meter_look(frame, &look) || colours_init(&colours, &frame->tile, &look.matrix))
		return -1;
	neutral = colour_neutral(&colours, look.white);
	count_rows(&histogram, &colours.mosaic, frame->width * frame->height / REPORT_SAMPLES | 1);
	ceiling = fmin(find_ceiling(&histogram, &colours.mosaic), rated);

	for (int channel = 0; channel < 4; channel++) {
		double balance = neutral.at[channel / 2][channel % 2];
		double white = fmin(balance / look.brightness, ceiling);
		double full = count_from(&histogram, channel, ceiling);

		for (int bin = 0; bin < BINS; bin++)
			all += histogram.counts[channel][bin];
		lit += count_from(&histogram, channel, LIT * white);
		saturated += full;
		whitened += count_from(&histogram, channel, white) - full;
	}
	clipping->saturated = notable(saturated, lit) / all;
	clipping->whitened = notable(whitened, lit) / all;
	return 0;
}
