/* SPDX-License-Identifier: GPL-2.0 */
/* The model's own reading of the datasheets. It shares nothing with the driver. */
#ifndef DATASHEET_H
#define DATASHEET_H

struct datasheet {
	const char *name;
	int columns, rows, front_columns, front_rows, all_columns, all_rows, dummy_columns;
	/* Bayer filters, six V electrodes, and the rules for a mechanical shutter */
	int still_camera;
	/* 1 if the first row is read out through V1, 0 if through V3 */
	int first_row_on_v1;

	double readout_us, sub_us, h_ns, h_overlap_ns, rg_ns;
	double vh_volts[2], vl_volts[2], vsub_volts[2];

	/* Of the output signal: the sum of two photosites on a video sensor */
	double sensitivity_mv, sensitivity_seconds, saturation_mv;
	double dark_mv, dark_seconds, smear;

	/* Not from the datasheet: a white scene nearly saturates in this time. */
	double scene_seconds;
};

const struct datasheet *datasheet_find(const char *name);

#endif
