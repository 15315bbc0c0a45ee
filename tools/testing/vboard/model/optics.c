// SPDX-License-Identifier: GPL-2.0
#include "optics.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "filters.h"
#include "settings.h"

/* The part of the light that the corners lose, and whether a diffuser hides the scene */
SETTING(vignetting, 0);
SETTING(flat_field, 0);

static void filter_row(const struct optics *optics, int y, const float *rgb, float *response)
{
	const struct datasheet *sheet = optics->sheet;
	int row = y + (int)settings.tile_row;

	for (int first = 0; first < 2; first++) {
		int column = (first + (int)settings.tile_column) & 1;
		float filter[3];

		filters_at(sheet->filters, row, column, filter);
		for (int i = 0; i < 3; i++)
			filter[i] *= optics->colour[i];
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
	int strong = sheet->filters == CMYG ? y % 4 == 3 : y % 2 == 1;
	float gain = settings.sensitivity * (1 + strong * settings.line_crawl);
	float down = 2.0f * y + 1 - sheet->rows;
	float corner = (float)sheet->columns * sheet->columns + (float)sheet->rows * sheet->rows;

	for (int x = 0; x < sheet->columns; x++) {
		float across = 2.0f * x + 1 - sheet->columns;
		float lost = fminf(vignetting, 1) * (across * across + down * down) / corner;

		response[x] *= gain * tilt(sheet, settings.shading, x) * (1 - lost);
	}
}

/* The scene file is bare floats for the effective area: one, or R, G and B. */
static int load_scene(struct optics *optics)
{
	const struct datasheet *sheet = optics->sheet;
	size_t channels = strcmp(settings.scene_kind, "rgb") ? 1 : 3;
	float *line = calloc(sheet->columns, channels * sizeof(float));
	FILE *file = fopen(settings.scene, "rb");
	int y;

	optics->colour[0] = settings.light_red;
	optics->colour[1] = settings.light_green;
	optics->colour[2] = settings.light_blue;
	optics->vignetting = vignetting;
	optics->flat_field = flat_field;
	memset(optics->column_mean, 0, sheet->all_columns * sizeof(float));
	for (y = 0; file && y < sheet->rows; y++) {
		float *response = optics->response + sheet->front_columns +
				  (sheet->front_rows + y) * sheet->all_columns;

		if (!fread(line, sheet->columns * channels * sizeof(float), 1, file))
			break;
		for (size_t i = 0; flat_field && i < sheet->columns * channels; i++)
			line[i] = 1;
		if (channels == 3)
			filter_row(optics, y, line, response);
		else
			memcpy(response, line, sheet->columns * sizeof(float));
		add_faults(sheet, y, response);
		for (int x = 0; x < sheet->columns; x++)
			optics->column_mean[sheet->front_columns + x] += response[x] / sheet->rows;
	}
	free(line);
	if (file)
		fclose(file);
	if (y != sheet->rows)
		fprintf(stderr, "cannot read the scene %s\n", settings.scene);
	return y != sheet->rows;
}

void optics_follow(struct optics *optics)
{
	if (optics->colour[0] != settings.light_red || optics->colour[1] != settings.light_green ||
	    optics->colour[2] != settings.light_blue || optics->vignetting != vignetting ||
	    optics->flat_field != flat_field)
		load_scene(optics);
}

int optics_init(struct optics *optics, const struct datasheet *sheet)
{
	optics->sheet = sheet;
	optics->response = calloc(sheet->all_rows * sheet->all_columns, sizeof(float));
	optics->column_mean = calloc(sheet->all_columns, sizeof(float));
	return load_scene(optics);
}
