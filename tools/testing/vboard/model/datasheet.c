// SPDX-License-Identifier: GPL-2.0
#include "datasheet.h"

#include <math.h>
#include <string.h>

enum {
	GND = 1 << T_GND, VDD = 1 << T_VDD, VOUT = 1 << T_VOUT, CGG = 1 << T_CGG,
	CSUB = 1 << T_CSUB, SUB = 1 << T_SUB, VL = 1 << T_VL, RG = 1 << T_RG,
	H = 1 << T_H1 | 1 << T_H2, V4 = 1 << T_V4,
	V1 = 1 << T_V1, V2 = 1 << T_V2, V3 = 1 << T_V3, V2_AB = V2 | 1 << T_V2B,
	V13 = V1 | V3, V13_AB = V13 | 1 << T_V1B | 1 << T_V3B,
	V24 = V2 | V4, V = V13 | V24, V_AB = V13_AB | V24,
};

/*
 * The rows are in each datasheet's order. That between the V electrodes has the
 * limit for a pulse; the judge times whatever exceeds 15 V.
 */
static const struct rating icx076ak[] = {
	{ SUB, GND, -0.3, 55 },
	{ VDD | VOUT | CGG, GND, -0.3, 18 },
	{ VDD | VOUT | CGG, SUB, -55, 12 },
	{ V, GND, -15, 20 },
	{ V, SUB, -INFINITY, 12 },
	{ V, V, -INFINITY, 27 },
	{ H, H, -INFINITY, 17 },
	{ H, V4, -17, 17 },
	{ H, GND, -10, 15 },
	{ H, SUB, -55, 10 },
	{ VL, SUB, -65, 0.3 },
	{ V13 | VDD | VOUT, VL, -0.3, 27.5 },
	{ RG, GND, -0.3, 22.5 },
	{ V24 | CGG | H | GND, VL, -0.3, 17.5 },
	{ 0 }
};

static const struct rating icx096ake[] = {
	{ VDD, SUB, -40, 8 },
	{ VOUT | RG, SUB, -40, 10 },
	{ V13, SUB, -50, 15 },
	{ V24 | VL, SUB, -50, 0.3 },
	{ H | GND, SUB, -40, 0.3 },
	{ VDD | VOUT | RG, GND, -0.3, 18 },
	{ V, GND, -10, 18 },
	{ H, GND, -10, 15 },
	{ V13, VL, -0.3, 26 },
	{ V24 | H | GND, VL, -0.3, 16 },
	{ V, V, -INFINITY, 24 },
	{ H, H, -14, 14 },
	{ H, V4, -14, 14 },
	{ 0 }
};

static const struct rating icx258ak[] = {
	{ VDD | VOUT | RG, SUB, -40, 8 },
	{ V13, SUB, -50, 15 },
	{ V24 | VL, SUB, -50, 0.3 },
	{ H | GND, SUB, -40, 0.3 },
	{ VDD | VOUT | RG, GND, -0.3, 20 },
	{ V, GND, -10, 18 },
	{ H, GND, -10, 6 },
	{ V13, VL, -0.3, 28 },
	{ V24 | H | GND, VL, -0.3, 15 },
	{ V, V, -INFINITY, 24 },
	{ H, H, -6, 6 },
	{ H, V4, -14, 14 },
	{ 0 }
};

/* RD and VDSUB are tied to VDD, or VDSUB is left open. */
static const struct rating icx429akl[] = {
	{ SUB, GND, -0.3, 50 },
	{ VDD | VOUT, GND, -0.3, 18 },
	{ VDD | VOUT, SUB, -55, 10 },
	{ V, GND, -15, 20 },
	{ V, SUB, -INFINITY, 10 },
	{ V, V, -INFINITY, 27 },
	{ H, H, -INFINITY, 17 },
	{ H, V4, -17, 17 },
	{ RG, GND, -10, 15 },
	{ RG, SUB, -55, 10 },
	{ VL, SUB, -65, 0.3 },
	{ VDD | VOUT | RG | H | V, VL, -0.3, 30 },
	{ 0 }
};

static const struct rating icx406aqf[] = {
	{ VDD | VOUT | RG, SUB, -40, 12 },
	{ V13_AB, SUB, -50, 15 },
	{ V24 | VL, SUB, -50, 0.3 },
	{ H | GND, SUB, -40, 0.3 },
	{ CSUB, SUB, -25, INFINITY },
	{ VDD | VOUT | RG | CSUB, GND, -0.3, 22 },
	{ V_AB, GND, -10, 18 },
	{ H, GND, -10, 6.5 },
	{ V13_AB, VL, -0.3, 28 },
	{ V24 | H | GND, VL, -0.3, 15 },
	{ V_AB, V_AB, -INFINITY, 24 },
	{ H, H, -6.5, 6.5 },
	{ H, V4, -10, 16 },
	{ 0 }
};

/*
 * We have no datasheet of the test sensors, so these ratings are GUESSES: the
 * ICX258AK's table, with its wider rows for the electrodes that have a gate.
 */
static const struct rating icx285al[] = {
	{ VDD | VOUT | RG, SUB, -40, 8 },
	{ V2_AB, SUB, -50, 15 },
	{ V13 | V4 | VL, SUB, -50, 0.3 },
	{ H | GND, SUB, -40, 0.3 },
	{ VDD | VOUT | RG, GND, -0.3, 20 },
	{ V | V2_AB, GND, -10, 18 },
	{ H, GND, -10, 6 },
	{ V2_AB, VL, -0.3, 28 },
	{ V13 | V4 | H | GND, VL, -0.3, 15 },
	{ V | V2_AB, V | V2_AB, -INFINITY, 24 },
	{ H, H, -6, 6 },
	{ H, V1, -16, 16 },
	{ 0 }
};

static const struct rating icx424al[] = {
	{ VDD | VOUT | RG, SUB, -40, 8 },
	{ V2 | V3, SUB, -50, 15 },
	{ V1 | VL, SUB, -50, 0.3 },
	{ H | GND, SUB, -40, 0.3 },
	{ VDD | VOUT | RG, GND, -0.3, 20 },
	{ V13 | V2, GND, -10, 18 },
	{ H, GND, -10, 6 },
	{ V2 | V3, VL, -0.3, 28 },
	{ V1 | H | GND, VL, -0.3, 15 },
	{ V13 | V2, V13 | V2, -INFINITY, 24 },
	{ H, H, -6, 6 },
	{ H, V3, -16, 16 },
	{ 0 }
};

/*
 * Sensitivity and smear are typical values and saturation the guaranteed one.
 * Dark signal, at 60 C, is half of the limit. The video sensors' readout edge is
 * the CXD1267AN's.
 */
static const struct datasheet datasheets[] = {
	{
		.name = "icx076ak",
		.columns = 362, .front_columns = 2, .all_columns = 381, .dummy_columns = 14,
		.rows = 492, .front_rows = 12, .all_rows = 506,
		.pixel_hz = 6750000, .readout_us = 2.3, .sub_us = 1.5, .h_ns = 55, .rg_ns = 25,
		.h_edge_ns = 8, .h_edge_most_ns = 18, .rg_edge_ns = 6.5, .readout_edge_ns = 550,
		.v_pf = 520 + 220 + 150 + 39, .v_ohms = 100,
		.ratings = icx076ak, .most_celsius = 60, .rg_hangs_from_vdd = 1,
		.vh_volts = { 14.25, 15.75 }, .vl_volts = { 7.5, 8.5 },
		.vsub_volts = { 5, 12.75 },
		.sensitivity_mv = 360, .sensitivity_seconds = 1 / 60., .saturation_mv = 700,
		.dark_mv = 1, .dark_seconds = 1 / 60., .smear = 0.00007,
		.scene_seconds = 0.016,
	}, {
		.name = "icx096ake",
		.columns = 510, .front_columns = 2, .all_columns = 537, .dummy_columns = 16,
		.rows = 492, .front_rows = 12, .all_rows = 505,
		.pixel_hz = 9534965, .readout_us = 2.3, .sub_us = 1.5,
		.h_ns = 41, .h_cross_point = 0.5, .rg_ns = 11, .rg_low_ns = 76,
		.h_edge_ns = 6.5, .h_edge_most_ns = 9.5, .rg_edge_ns = 5.5, .readout_edge_ns = 550,
		.v_pf = 270 + 180 + 150 + 62, .v_ohms = 82,
		.ratings = icx096ake, .most_celsius = 60,
		.makes_sub_bias = 1, .rg_hangs_from_vdd = 1,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 7, 8 },
		.sensitivity_mv = 330, .sensitivity_seconds = 1 / 60., .saturation_mv = 600,
		.dark_mv = 1, .dark_seconds = 1 / 60., .smear = 0.00009,
		.scene_seconds = 0.016,
	}, {
		.name = "icx258ak",
		.columns = 768, .front_columns = 3, .all_columns = 811, .dummy_columns = 22,
		.rows = 494, .front_rows = 12, .all_rows = 508,
		.pixel_hz = 14318182, .readout_us = 2.3, .sub_us = 1.5,
		.h_ns = 26, .h_overlap_ns = 22, .h_cross_point = 0.5, .rg_ns = 11,
		.h_edge_ns = 6.5, .h_edge_most_ns = 9.5, .rg_edge_ns = 3, .readout_edge_ns = 550,
		.v_pf = 1000 + 820 + 330 + 100, .v_ohms = 120,
		.ratings = icx258ak, .most_celsius = 60, .makes_sub_bias = 1,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 6.5, 8 },
		.sensitivity_mv = 1100, .sensitivity_seconds = 1 / 60., .saturation_mv = 1000,
		.dark_mv = 1, .dark_seconds = 1 / 60., .smear = 0.00000178,
		.scene_seconds = 0.016,
	}, {
		.name = "icx429akl",
		.columns = 752, .front_columns = 3, .all_columns = 795, .dummy_columns = 22,
		.rows = 582, .front_rows = 12, .all_rows = 596,
		.pixel_hz = 14187500, .readout_us = 2.3, .sub_us = 1.5,
		.h_overlap_ns = 16, .rg_ns = 11,
		.h_edge_ns = 15, .h_edge_most_ns = 19, .rg_edge_ns = 3, .readout_edge_ns = 550,
		.v_pf = 3300 + 820 + 330, .v_ohms = 82,
		.ratings = icx429akl, .most_celsius = 60, .makes_sub_bias = 1,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 8.5, 9.6 }, .vsub_volts = { 6, 14 },
		.sensitivity_mv = 1600, .sensitivity_seconds = 1 / 50., .saturation_mv = 1000,
		.dark_mv = 1, .dark_seconds = 1 / 50., .smear = 0.000001,
		.scene_seconds = 0.019,
	}, {
		.name = "icx406aqf",
		.columns = 2312, .front_columns = 16, .all_columns = 2384, .dummy_columns = 28,
		.rows = 1720, .front_rows = 12, .all_rows = 1734,
		.dummy_rows = 1, .filters = BAYER, .has_b_gates = 1, .still_camera = 1,
		.pixel_hz = 18000000, .readout_us = 3.1, .sub_us = 1.6,
		.h_ns = 14, .h_overlap_ns = 12, .h_cross_point = 0.8 / 5, .rg_ns = 7,
		.h_edge_ns = 8.5, .h_edge_most_ns = 14, .rg_edge_ns = 4.5, .readout_edge_ns = 500,
		.v_pf = 4700 + 560 + 220 + 220 + 56 + 68, .v_ohms = 62,
		.ratings = icx406aqf, .most_celsius = 75, .makes_sub_bias = 1,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 7, 8 },
		.sensitivity_mv = 220, .sensitivity_seconds = 1 / 30., .saturation_mv = 380,
		.dark_mv = 8, .dark_seconds = 0.3003, .smear = 0.0000562,
		.scene_seconds = 0.008,
	},
	/*
	 * The test sensors. Their geometry and clocks are from open designs. Every
	 * limit, load and signal is a GUESS, and no guide to the real part.
	 */
	{
		.name = "icx259al",
		.columns = 752, .front_columns = 3, .all_columns = 795, .dummy_columns = 22,
		.rows = 582, .front_rows = 12, .all_rows = 596,
		.filters = CLEAR,
		.pixel_hz = 14187500, .readout_us = 2.3, .sub_us = 1.5,
		.h_ns = 26, .h_overlap_ns = 22, .h_cross_point = 0.5, .rg_ns = 11,
		.h_edge_ns = 6.5, .h_edge_most_ns = 9.5, .rg_edge_ns = 3, .readout_edge_ns = 550,
		.v_pf = 2400, .v_ohms = 110,
		.ratings = icx258ak, .most_celsius = 60, .makes_sub_bias = 1,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 6.5, 8 },
		.sensitivity_mv = 1200, .sensitivity_seconds = 1 / 50., .saturation_mv = 900,
		.dark_mv = 1, .dark_seconds = 1 / 50., .smear = 0.000002,
		.scene_seconds = 0.019,
	}, {
		.name = "icx285al",
		.columns = 1392, .front_columns = 2, .all_columns = 1434, .dummy_columns = 20,
		.rows = 1040, .front_rows = 8, .all_rows = 1050, .dummy_rows = 3,
		.filters = CLEAR, .v_kind = PROGRESSIVE_4_PHASE, .has_b_gates = 1,
		.pixel_hz = 28636364, .readout_us = 3.5, .sub_us = 2,
		.h_ns = 11, .h_overlap_ns = 9, .h_cross_point = 0.5, .rg_ns = 5,
		.h_edge_ns = 5, .h_edge_most_ns = 7.5, .rg_edge_ns = 2, .readout_edge_ns = 550,
		.v_pf = 7000, .v_ohms = 30,
		.ratings = icx285al, .most_celsius = 60, .makes_sub_bias = 1,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 6.7, 7.3 },
		.sensitivity_mv = 1200, .sensitivity_seconds = 1 / 30., .saturation_mv = 800,
		.dark_mv = 4, .dark_seconds = 1 / 15., .smear = 0.000003,
		.scene_seconds = 0.064,
	}, {
		.name = "icx424al",
		.columns = 659, .front_columns = 2, .all_columns = 692, .dummy_columns = 16,
		.rows = 494, .front_rows = 8, .all_rows = 504, .dummy_rows = 5,
		.filters = CLEAR, .v_kind = PROGRESSIVE_3_PHASE,
		.pixel_hz = 24545454, .readout_us = 2.5, .sub_us = 0.8,
		.h_ns = 12, .h_overlap_ns = 10, .h_cross_point = 0.5, .rg_ns = 6,
		.h_edge_ns = 6, .h_edge_most_ns = 10, .rg_edge_ns = 3, .readout_edge_ns = 550,
		.v_pf = 3600, .v_ohms = 30,
		.ratings = icx424al, .most_celsius = 60, .makes_sub_bias = 1,
		.vh_volts = { 14.55, 15.45 }, .vl_volts = { 7.2, 7.8 },
		.sensitivity_mv = 800, .sensitivity_seconds = 1 / 30., .saturation_mv = 500,
		.dark_mv = 1, .dark_seconds = 1 / 30., .smear = 0.00001,
		.scene_seconds = 0.016,
	},
};

const struct datasheet *datasheet_find(const char *name)
{
	for (size_t i = 0; i < sizeof(datasheets) / sizeof(*datasheets); i++)
		if (!strcmp(datasheets[i].name, name))
			return &datasheets[i];
	return NULL;
}
