// SPDX-License-Identifier: GPL-2.0
#include "datasheet.h"

#include <string.h>

/*
 * Sensitivity and smear are typical values and saturation the guaranteed one.
 * Dark signal, at 60 C, is half of the limit.
 */
static const struct datasheet datasheets[] = {
	{
		.name = "icx076ak",
		.columns = 362, .front_columns = 2, .all_columns = 381, .dummy_columns = 14,
		.rows = 492, .front_rows = 12, .all_rows = 506,
		.readout_us = 2.3, .sub_us = 1.5, .h_ns = 55, .rg_ns = 25,
		.vh_volts = { 14.25, 15.75 }, .vl_volts = { 7.5, 8.5 },
		.vsub_volts = { 5, 12.75 },
		.sensitivity_mv = 360, .sensitivity_seconds = 1 / 60., .saturation_mv = 700,
		.dark_mv = 1, .dark_seconds = 1 / 60., .smear = 0.00007,
		.scene_seconds = 0.016,
	}, {
		.name = "icx096ake",
		.columns = 510, .front_columns = 2, .all_columns = 537, .dummy_columns = 16,
		.rows = 492, .front_rows = 12, .all_rows = 505,
		.readout_us = 2.3, .sub_us = 1.5, .h_ns = 41, .rg_ns = 11,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 7, 8 },
		.sensitivity_mv = 330, .sensitivity_seconds = 1 / 60., .saturation_mv = 600,
		.dark_mv = 1, .dark_seconds = 1 / 60., .smear = 0.00009,
		.scene_seconds = 0.016,
	}, {
		.name = "icx258ak",
		.columns = 768, .front_columns = 3, .all_columns = 811, .dummy_columns = 22,
		.rows = 494, .front_rows = 12, .all_rows = 508,
		.readout_us = 2.3, .sub_us = 1.5,
		.h_ns = 26, .h_overlap_ns = 22, .rg_ns = 11,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 6.5, 8 },
		.sensitivity_mv = 1100, .sensitivity_seconds = 1 / 60., .saturation_mv = 1000,
		.dark_mv = 1, .dark_seconds = 1 / 60., .smear = 0.00000178,
		.scene_seconds = 0.016,
	}, {
		.name = "icx429akl",
		.columns = 752, .front_columns = 3, .all_columns = 795, .dummy_columns = 22,
		.rows = 582, .front_rows = 12, .all_rows = 596,
		.readout_us = 2.3, .sub_us = 1.5,
		.h_ns = 20, .h_overlap_ns = 16, .rg_ns = 11,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 8.5, 9.6 }, .vsub_volts = { 6, 14 },
		.sensitivity_mv = 1600, .sensitivity_seconds = 1 / 50., .saturation_mv = 1000,
		.dark_mv = 1, .dark_seconds = 1 / 50., .smear = 0.000001,
		.scene_seconds = 0.019,
	}, {
		.name = "icx406aqf",
		.columns = 2312, .front_columns = 16, .all_columns = 2384, .dummy_columns = 28,
		.rows = 1720, .front_rows = 12, .all_rows = 1734,
		.still_camera = 1, .first_row_on_v1 = 1,
		.readout_us = 3.1, .sub_us = 1.6,
		.h_ns = 14, .h_overlap_ns = 12, .rg_ns = 7,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 7, 8 },
		.sensitivity_mv = 220, .sensitivity_seconds = 1 / 30., .saturation_mv = 380,
		.dark_mv = 8, .dark_seconds = 0.3003, .smear = 0.0000562,
		.scene_seconds = 0.008,
	},
};

const struct datasheet *datasheet_find(const char *name)
{
	for (size_t i = 0; i < sizeof(datasheets) / sizeof(*datasheets); i++)
		if (!strcmp(datasheets[i].name, name))
			return &datasheets[i];
	return NULL;
}
