/* SPDX-License-Identifier: GPL-2.0 */
/* The model's own reading of the datasheets. It shares nothing with the driver. */
#ifndef DATASHEET_H
#define DATASHEET_H

/* The sensor's pins. Where a phase has A and B electrodes, A goes by the phase's name. */
enum terminal {
	T_GND, T_VDD, T_VOUT, T_CGG, T_CSUB, T_SUB, T_VL, T_RG, T_H1, T_H2,
	T_V1, T_V1B, T_V2, T_V2B, T_V3, T_V3B, T_V4, TERMINALS
};

enum v_kind { INTERLACED_4_PHASE, PROGRESSIVE_4_PHASE, PROGRESSIVE_3_PHASE };
enum filters { CMYG, BAYER, CLEAR };

/* A row of an absolute maximum table: each of some pins, less each of some others */
struct rating {
	unsigned int pins, against;
	double least, most;
};

struct datasheet {
	const char *name;
	int columns, rows, front_columns, front_rows, all_columns, all_rows, dummy_columns;
	/* Places without photodiodes before the first row. 1 puts an interlaced one on V1. */
	int dummy_rows;
	enum filters filters;
	enum v_kind v_kind;
	/* Whether some rows have their gates on B electrodes */
	int has_b_gates;
	/* It reads no rows in pairs, and has a CXD3400N and the rules for a mechanical shutter. */
	int still_camera;

	/* The switching table: least flat times, or 0 for none, and typical edges */
	double pixel_hz, readout_us, sub_us, h_ns, h_overlap_ns, rg_ns, rg_low_ns;
	double h_edge_ns, rg_edge_ns, readout_edge_ns, h_edge_most_ns;
	/* The least part of their swing at which H1, rising, crosses H2 */
	double h_cross_point;
	/* The slowest V electrode: all its capacitances, and its series resistance */
	double v_pf, v_ohms;

	/* An empty row ends the ratings. */
	const struct rating *ratings;
	double most_celsius;
	double vh_volts[2], vl_volts[2], vsub_volts[2];
	int makes_sub_bias, rg_hangs_from_vdd;

	/* Of the output signal: the sum of two photosites on an interlaced video sensor */
	double sensitivity_mv, sensitivity_seconds, saturation_mv;
	double dark_mv, dark_seconds, smear;

	/* Not from the datasheet: a white scene nearly saturates in this time. */
	double scene_seconds;
};

const struct datasheet *datasheet_find(const char *name);

#endif
