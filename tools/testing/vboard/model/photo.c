// SPDX-License-Identifier: GPL-2.0
#include "photo.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "filters.h"
#include "noise.h"
#include "report.h"
#include "settings.h"

#define SCENE_HEADROOM		0.9
#define MV_PER_ELECTRON		0.015f
#define DARK_DOUBLING_CELSIUS	8.0
/* The glow falls by e over this part of the array, from the output's corner. */
#define GLOW_REACH		0.12
/* Pulses closer than this belong to one readout. */
#define ONE_READOUT_SECONDS	0.001

/* A factor that is 1 in the middle, and rises by that fraction from left to right */
static float tilt(const struct datasheet *sheet, float fraction, int x)
{
	return 1 + fraction * ((x + 0.5f) / sheet->columns - 0.5f);
}

static void filter_row(const struct photo *photo, int y, const float *rgb, float *response)
{
	const struct datasheet *sheet = photo->sheet;
	int row = y + (int)settings.tile_row;

	for (int first = 0; first < 2; first++) {
		int column = (first + (int)settings.tile_column) & 1;
		float filter[3];

		filters_at(sheet->still_camera, row, column, filter);
		for (int i = 0; i < 3; i++)
			filter[i] *= photo->colour[i];
		for (int x = first; x < sheet->columns; x += 2) {
			float red = rgb[3 * x] * tilt(sheet, settings.red_shading, x);

			response[x] = fmaxf(0, filter[0] * red + filter[1] * rgb[3 * x + 1] +
					    filter[2] * rgb[3 * x + 2]);
		}
	}
}

/* Line crawl: one of the two kinds of row that have green sites is stronger. */
static void add_faults(const struct datasheet *sheet, int y, float *response)
{
	int strong = sheet->still_camera ? y % 2 == 1 : y % 4 == 3;
	float gain = settings.sensitivity * (1 + strong * settings.line_crawl);

	for (int x = 0; x < sheet->columns; x++)
		response[x] *= gain * tilt(sheet, settings.shading, x);
}

/* The scene file is bare floats for the effective area: one, or R, G and B. */
static int load_scene(struct photo *photo)
{
	const struct datasheet *sheet = photo->sheet;
	size_t channels = strcmp(settings.scene_kind, "rgb") ? 1 : 3;
	float *line = calloc(sheet->columns, channels * sizeof(float));
	FILE *file = fopen(settings.scene, "rb");
	int y;

	photo->colour[0] = settings.light_red;
	photo->colour[1] = settings.light_green;
	photo->colour[2] = settings.light_blue;
	memset(photo->column_mean, 0, sheet->all_columns * sizeof(float));
	for (y = 0; file && y < sheet->rows; y++) {
		float *response = photo->response + sheet->front_columns +
				  (sheet->front_rows + y) * sheet->all_columns;

		if (!fread(line, sheet->columns * channels * sizeof(float), 1, file))
			break;
		if (channels == 3)
			filter_row(photo, y, line, response);
		else
			memcpy(response, line, sheet->columns * sizeof(float));
		add_faults(sheet, y, response);
		for (int x = 0; x < sheet->columns; x++)
			photo->column_mean[sheet->front_columns + x] += response[x] / sheet->rows;
	}
	free(line);
	if (file)
		fclose(file);
	if (y != sheet->rows)
		fprintf(stderr, "cannot read the scene %s\n", settings.scene);
	return y != sheet->rows;
}

int photo_init(struct photo *photo, const struct datasheet *sheet)
{
	photo->sheet = sheet;
	photo->amplifier_on = 1;
	photo->response = calloc(sheet->all_rows * sheet->all_columns, sizeof(float));
	photo->column_mean = calloc(sheet->all_columns, sizeof(float));
	photo->glow_columns = calloc(sheet->all_columns, sizeof(float));
	photo->row_read = calloc(sheet->all_rows, sizeof(struct dose));
	photo->dark_columns = calloc(sheet->all_columns, sizeof(float));
	photo->trapped = calloc(sheet->all_rows * sheet->all_columns, sizeof(float));
	for (int x = 0; x < sheet->all_columns; x++)
		photo->dark_columns[x] = 1;
	for (int x = 0; x < sheet->columns; x++) {
		photo->glow_columns[sheet->front_columns + x] =
			exp(-x / (GLOW_REACH * sheet->columns));
		photo->dark_columns[sheet->front_columns + x] =
			tilt(sheet, settings.dark_shading, x);
	}
	return load_scene(photo);
}

static double photosites_in_signal(const struct datasheet *sheet)
{
	return sheet->still_camera ? 1 : 2;
}

static double full_well(const struct datasheet *sheet)
{
	return settings.saturation * sheet->saturation_mv / photosites_in_signal(sheet);
}

/* Millivolts a second, in a photosite of response 1 */
static double light_rate(const struct datasheet *sheet)
{
	if (settings.standard_light)
		return settings.light * sheet->sensitivity_mv / sheet->sensitivity_seconds /
		       (sheet->still_camera ? 1 : FILTERS_CMYG_WHITE_Y);
	return settings.light * SCENE_HEADROOM * sheet->saturation_mv /
	       photosites_in_signal(sheet) / sheet->scene_seconds;
}

/* A flash gives at once what the steady light gives in the default exposure. */
static double lit_seconds(const struct datasheet *sheet, double from, double until)
{
	double period = settings.flash_period_ms / 1000;

	if (!period)
		return until - from;
	return (floor(until / period) - floor(from / period)) * sheet->scene_seconds;
}

static void integrate(struct photo *photo, double until)
{
	const struct datasheet *sheet = photo->sheet;
	struct dose *dose = &photo->dose;
	double span = until - dose->seconds;

	if (!photo->shut)
		dose->light += lit_seconds(sheet, dose->seconds, until) * light_rate(sheet);
	dose->seconds = until;
	if (settings.ideal)
		return;
	dose->dark += span * sheet->dark_mv / sheet->dark_seconds / photosites_in_signal(sheet) *
		      settings.dark_signal * exp2((settings.celsius - 60) / DARK_DOUBLING_CELSIUS);
	if (photo->amplifier_on)
		dose->glow += span * settings.glow_mv_per_s;
}

const struct dose *photo_dose(struct photo *photo)
{
	double now = board_seconds();

	if (photo->shut != photo->will_shut && photo->shutter_moves_at <= now) {
		integrate(photo, photo->shutter_moves_at);
		photo->shut = photo->will_shut;
	}
	if (now > photo->dose.seconds)
		integrate(photo, now);
	return &photo->dose;
}

void photo_shutter(struct photo *photo, int shut)
{
	double delay = shut ? settings.shutter_close_us : settings.shutter_open_us;

	photo->shutter_moves_at = photo_dose(photo)->seconds + delay / 1e6;
	photo->will_shut = shut && settings.shutter_close_us;
}

void photo_amplifier(struct photo *photo, int on)
{
	photo_dose(photo);
	photo->amplifier_on = on;
}

void photo_drain(struct photo *photo)
{
	photo->drained = *photo_dose(photo);
}

static void follow_colour(struct photo *photo)
{
	if (photo->colour[0] != settings.light_red || photo->colour[1] != settings.light_green ||
	    photo->colour[2] != settings.light_blue)
		load_scene(photo);
}

/* Traps hold some charge until the next readout, and SUB does not empty them. */
static void add_lag(struct photo *photo, int row, float light, float *packet)
{
	int columns = photo->sheet->all_columns;
	float *trapped = photo->trapped + row * columns;

	for (int x = 0; x < columns; x++) {
		packet[x] += trapped[x];
		trapped[x] = settings.lag * fminf(photo->response[row * columns + x] * light,
						  full_well(photo->sheet));
	}
}

void photo_read_row(struct photo *photo, int row, float *packet)
{
	const struct datasheet *sheet = photo->sheet;
	const struct dose *now = photo_dose(photo), *read = &photo->row_read[row];
	const struct dose *since = read->seconds > photo->drained.seconds ? read : &photo->drained;
	const float *response = photo->response + row * sheet->all_columns, *noise = noise_run();
	const float *glow_columns = photo->glow_columns, *dark_columns = photo->dark_columns;
	float light = now->light - since->light, dark = now->dark - since->dark;
	float glow = (now->glow - since->glow) * exp(-row / (GLOW_REACH * sheet->rows));
	float shot = settings.ideal ? 0 : MV_PER_ELECTRON, well = full_well(sheet);

	follow_colour(photo);
	photo->readouts += now->seconds - photo->last_readout > ONE_READOUT_SECONDS;
	photo->last_readout = now->seconds;
	if (photo->readouts % 2)
		light *= 1 + settings.flicker;
	if (settings.lag)
		add_lag(photo, row, light, packet);
	for (int x = 0; x < sheet->all_columns; x++) {
		float charge = response[x] * light + dark_columns[x] * dark +
			       glow_columns[x] * glow;

		charge += noise[x] * sqrtf(charge * shot);
		packet[x] += charge < well ? charge : well;
	}
	photo->row_read[row] = *now;
}

/*
 * The datasheets state smear for a light that covers a tenth of the height. A
 * packet passes every row, so it collects by its column's mean.
 */
void photo_smear(struct photo *photo, const struct dose *made, float *packet)
{
	float leak = (photo_dose(photo)->light - made->light) * photo->sheet->smear *
		     settings.smear * 10 * 2;
	const float *column_mean = photo->column_mean;

	for (int x = 0; !settings.ideal && x < photo->sheet->all_columns; x++)
		packet[x] += column_mean[x] * leak;
}
