// SPDX-License-Identifier: GPL-2.0
#include "photo.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "filters.h"
#include "report.h"
#include "settings.h"

#define SCENE_HEADROOM		0.9
#define DARK_DOUBLING_CELSIUS	8.0
/* The glow falls by e over this part of the array, from the output's corner. */
#define GLOW_REACH		0.12
/* Pulses closer than this belong to one readout. */
#define ONE_READOUT_US		1000
#define COOLEST_HOT_PIXEL	10

/* How many there are, and the hottest one's dark current over the usual */
SETTING(hot_pixels, 0);
SETTING(hot_pixel_gain, 1000);
/* The overflow drain copes with this many times the light that fills a well. */
SETTING(antiblooming, 1000);

int photo_init(struct photo *photo, const struct datasheet *sheet)
{
	photo->sheet = sheet;
	photo->amplifier_on = 1;
	noise_open(&photo->noise);
	photo->glow_columns = calloc(sheet->all_columns, sizeof(float));
	photo->row_read = calloc(sheet->all_rows, sizeof(struct dose));
	photo->dark_columns = calloc(sheet->all_columns, sizeof(float));
	photo->hot_columns = calloc(sheet->all_columns, sizeof(float));
	photo->trapped = calloc(sheet->all_rows * sheet->all_columns, sizeof(float));
	for (int x = 0; x < sheet->all_columns; x++)
		photo->dark_columns[x] = 1;
	for (int x = 0; x < sheet->columns; x++) {
		photo->glow_columns[sheet->front_columns + x] =
			exp(-x / (GLOW_REACH * sheet->columns));
		photo->dark_columns[sheet->front_columns + x] =
			tilt(sheet, settings.dark_shading, x);
	}
	return optics_init(&photo->optics, sheet);
}

static double photosites_in_signal(const struct datasheet *sheet)
{
	return sheet->v_kind == INTERLACED_4_PHASE && !sheet->still_camera ? 2 : 1;
}

double photo_full_well(const struct datasheet *sheet)
{
	return settings.saturation * sheet->saturation_mv / photosites_in_signal(sheet);
}

/* Millivolts a second, in a photosite of response 1 */
static double light_rate(const struct datasheet *sheet)
{
	if (settings.standard_light)
		return settings.light * sheet->sensitivity_mv / sheet->sensitivity_seconds /
		       (sheet->filters == CMYG ? FILTERS_CMYG_WHITE_Y :
						 photosites_in_signal(sheet));
	return settings.light * SCENE_HEADROOM * sheet->saturation_mv /
	       photosites_in_signal(sheet) / sheet->scene_seconds;
}

static int64_t dose_per_clock(double mv_per_second)
{
	return fmin(mv_per_second / settings.pixel_hz * DOSE_PER_MV, 0x1p62);
}

/* A flash gives at once what the steady light gives in the default exposure. */
static uint64_t lit_clocks(const struct datasheet *sheet, uint64_t from, uint64_t until)
{
	uint64_t period = board_clocks_in(settings.flash_period_ms * 1000);

	if (!period)
		return until - from;
	return (until / period - from / period) * board_clocks_in(sheet->scene_seconds * 1e6);
}

static double dark_rate(const struct datasheet *sheet)
{
	return sheet->dark_mv / sheet->dark_seconds / photosites_in_signal(sheet) *
	       settings.dark_signal * exp2((settings.celsius - 60) / DARK_DOUBLING_CELSIUS);
}

void photo_gather_dark(struct photo *photo, uint64_t until)
{
	__int128 span = until - photo->dark_clock;

	if (until <= photo->dark_clock)
		return;
	if (!settings.ideal)
		photo->dose.dark += span * dose_per_clock(dark_rate(photo->sheet));
	photo->dark_clock = until;
}

static void integrate(struct photo *photo, uint64_t until)
{
	const struct datasheet *sheet = photo->sheet;
	struct dose *dose = &photo->dose;
	__int128 span = until - dose->clock;

	if (until <= dose->clock)
		return;
	if (!photo->shut)
		dose->light += (__int128)lit_clocks(sheet, dose->clock, until) *
			       dose_per_clock(light_rate(sheet));
	dose->clock = until;
	photo_gather_dark(photo, until);
	if (photo->amplifier_on && !settings.ideal)
		dose->glow += span * dose_per_clock(settings.glow_mv_per_s);
}

static const struct dose *dose_at(struct photo *photo, uint64_t clock)
{
	if (photo->shut != photo->will_shut && photo->shutter_moves_at <= clock) {
		integrate(photo, photo->shutter_moves_at);
		photo->shut = photo->will_shut;
	}
	integrate(photo, clock);
	return &photo->dose;
}

const struct dose *photo_dose(struct photo *photo)
{
	return dose_at(photo, board_clock);
}

void photo_shutter(struct photo *photo, int shut)
{
	double delay = shut ? settings.shutter_close_us : settings.shutter_open_us;

	photo->shutter_moves_at = photo_dose(photo)->clock + board_clocks_in(delay);
	photo->will_shut = shut && settings.shutter_close_us;
}

void photo_amplifier(struct photo *photo, int on)
{
	photo_dose(photo);
	photo->amplifier_on = on;
}

void photo_drain(struct photo *photo, uint64_t clock)
{
	photo->drained = *dose_at(photo, clock);
}

/* Traps hold some charge until the next readout, and SUB does not empty them. */
static void add_lag(struct photo *photo, int row, float light, float *packet)
{
	int columns = photo->sheet->all_columns;
	const float *response = photo->optics.response + row * columns;
	float *trapped = photo->trapped + row * columns, well = photo_full_well(photo->sheet);

	for (int x = 0; x < columns; x++) {
		packet[x] += trapped[x];
		trapped[x] = settings.lag * fminf(response[x] * light, well);
	}
}

/* Hot pixels belong to the part: the seed of the noise does not move them. */
static const float *dark_of_row(struct photo *photo, int row)
{
	const struct datasheet *sheet = photo->sheet;
	int64_t y = row - sheet->front_rows, count = fmin(hot_pixels, sheet->rows * sheet->columns);

	if (!count || y < 0 || y >= sheet->rows)
		return photo->dark_columns;

	memcpy(photo->hot_columns, photo->dark_columns, sheet->all_columns * sizeof(float));
	for (int64_t i = y * count / sheet->rows; i < (y + 1) * count / sheet->rows; i++) {
		uint64_t random = noise_hash(i);

		photo->hot_columns[sheet->front_columns + (uint32_t)random % sheet->columns] =
			COOLEST_HOT_PIXEL *
			pow(hot_pixel_gain / COOLEST_HOT_PIXEL, (random >> 32) / 0x1p32);
	}
	return photo->hot_columns;
}

/* The noise of a readout depends on its number alone, and on nothing that went before. */
static void count_readout(struct photo *photo)
{
	if (board_clock - photo->last_readout > board_clocks_in(ONE_READOUT_US))
		noise_restart(&photo->noise, ++photo->readouts);
	photo->last_readout = board_clock;
}

void photo_read_row(struct photo *photo, int row, float *restrict packet)
{
	const struct datasheet *sheet = photo->sheet;
	const struct dose *now = photo_dose(photo), *read = &photo->row_read[row];
	const struct dose *since = read->clock > photo->drained.clock ? read : &photo->drained;
	const float *response = photo->optics.response + row * sheet->all_columns, *noise;
	const float *glow_columns = photo->glow_columns, *dark_columns = dark_of_row(photo, row);
	float light = dose_mv(now->light - since->light), dark = dose_mv(now->dark - since->dark);
	float glow = dose_mv(now->glow - since->glow) * exp(-row / (GLOW_REACH * sheet->rows));
	float shot = settings.ideal ? 0 : MV_PER_ELECTRON, well = photo_full_well(sheet);
	double exposures = (now->clock - since->clock) / settings.pixel_hz / sheet->scene_seconds;
	/* What the overflow drain cannot take spills into the V register. */
	float drained = settings.ideal ? INFINITY : well * antiblooming * fmax(exposures, 1);

	optics_follow(&photo->optics);
	count_readout(photo);
	noise = noise_run(&photo->noise);
	if (photo->readouts % 2)
		light *= 1 + settings.flicker;
	if (settings.lag)
		add_lag(photo, row, light, packet);
	for (int x = 0; x < sheet->all_columns; x++) {
		float charge = response[x] * light + dark_columns[x] * dark +
			       glow_columns[x] * glow;

		charge += noise[x] * sqrtf(charge * shot);
		packet[x] += (charge < well ? charge : well) +
			     (charge > drained ? charge - drained : 0);
	}
	photo->row_read[row] = *now;
}

/*
 * The datasheets state smear for a light that covers a tenth of the height. A
 * packet passes every row, so it collects by its column's mean.
 */
float photo_smear(struct photo *photo, const struct dose *made)
{
	if (settings.ideal)
		return 0;
	return dose_mv(photo_dose(photo)->light - made->light) * photo->sheet->smear *
	       settings.smear * 10 * 2;
}
