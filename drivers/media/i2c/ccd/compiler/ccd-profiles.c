// SPDX-License-Identifier: GPL-2.0
/* The sensors, which no other file names. See adding-a-sensor.rst. */
#include <linux/kernel.h>

#include "ccdcap-compat.h"
#include "ccd-profile.h"

const u8 ccd_cmyg[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS] = {
	{ CCDCAP_FILTER_CYAN, CCDCAP_FILTER_YELLOW },
	{ CCDCAP_FILTER_GREEN, CCDCAP_FILTER_MAGENTA },
	{ CCDCAP_FILTER_CYAN, CCDCAP_FILTER_YELLOW },
	{ CCDCAP_FILTER_MAGENTA, CCDCAP_FILTER_GREEN },
};

const u8 ccd_rggb[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS] = {
	{ CCDCAP_FILTER_RED, CCDCAP_FILTER_GREEN },
	{ CCDCAP_FILTER_GREEN, CCDCAP_FILTER_BLUE },
	{ CCDCAP_FILTER_RED, CCDCAP_FILTER_GREEN },
	{ CCDCAP_FILTER_GREEN, CCDCAP_FILTER_BLUE },
};

enum { CCD_NTSC, CCD_PAL };

/*
 * A readout pulse aims at its minimum, since its duty limits the frame rate.
 * With a typical driver's edge, not the slowest, it has its typical width.
 */

const char * const ccd_video_readouts[] = { "Field", "Frame", NULL };

static const struct ccd_mode icx076ak_modes[] = {
	{
		.readout = 0, .standard = CCD_NTSC, .scan = CCD_SCAN_MIXED,
		.lines = 525, .short_lines = 1, .short_clocks = 429,
	}, {
		.readout = 1, .standard = CCD_NTSC, .scan = CCD_SCAN_SPLIT,
		.lines = 525, .short_lines = 1, .short_clocks = 429,
	},
};

static const struct ccd_profile icx076ak = {
	.name = "ICX076AK",
	.v_register = &ccd_v_registers[CCD_INTERLACED_4_PHASE],
	.columns = {
		.front = 2, .effective = 362, .rear = 17, .pitch_nm = 8100,
	},
	.rows = {
		.front = 12, .effective = 492, .rear = 2, .pitch_nm = 4450,
	},
	.dummy_columns = 14,
	.tile = ccd_cmyg,
	.pixel_rate = 6750000,
	.line_clocks = 429,
	.step = { .min_ns = 580, .aim_ns = 1300 },
	.readout = { .min_ns = 2300, .aim_ns = 2300, .edge_ns = 770 },
	.sub = { .min_ns = 1500, .aim_ns = 1650, .edge_ns = 75 },
	.switching = {
		.h_level_ns = 55, .h_edge_ps = 8000,
		.rg_high_ns = 25, .rg_edge_ps = 6500,
	},
	.rg_width = 56,
	.vh = { .min_mv = 14250, .max_mv = 15750 },
	.vl = { .min_mv = 7500, .max_mv = 8500 },
	.vsub = { .min_mv = 5000, .max_mv = 12750 },
	/* 0.1 V at the top of the range */
	.vsub_tolerance_ppm = 7800,
	.needs_vsub = true,
	.default_exposure_us = 16000,
	.readout_names = ccd_video_readouts,
	.modes = icx076ak_modes,
	.num_modes = ARRAY_SIZE(icx076ak_modes),
};

static const struct ccd_mode icx096ake_modes[] = {
	{
		.readout = 0, .standard = CCD_NTSC, .scan = CCD_SCAN_MIXED,
		.lines = 525, .short_lines = 1, .short_clocks = 606,
	}, {
		.readout = 1, .standard = CCD_NTSC, .scan = CCD_SCAN_SPLIT,
		.lines = 525, .short_lines = 1, .short_clocks = 606,
	},
};

static const struct ccd_profile icx096ake = {
	.name = "ICX096AKE",
	.v_register = &ccd_v_registers[CCD_INTERLACED_4_PHASE],
	.columns = {
		.front = 2, .effective = 510, .rear = 25, .pitch_nm = 4800,
	},
	.rows = {
		.front = 12, .effective = 492, .rear = 1, .pitch_nm = 3750,
	},
	.dummy_columns = 16,
	.tile = ccd_cmyg,
	.pixel_rate = 9534965,
	.line_clocks = 606,
	.step = { .min_ns = 610, .aim_ns = 1300 },
	.readout = { .min_ns = 2300, .aim_ns = 2300, .edge_ns = 770 },
	.sub = { .min_ns = 1500, .aim_ns = 1650, .edge_ns = 75 },
	.switching = {
		.h_level_ns = 41, .h_edge_ps = 6500,
		.rg_high_ns = 11, .rg_low_ns = 76, .rg_edge_ps = 5500,
	},
	.rg_width = 48,
	.h_below_sub = true,
	.vh = { .min_mv = 14550, .max_mv = 15450 },
	.vl = { .min_mv = 7000, .max_mv = 8000 },
	.default_exposure_us = 16000,
	.readout_names = ccd_video_readouts,
	.modes = icx096ake_modes,
	.num_modes = ARRAY_SIZE(icx096ake_modes),
};

static const struct ccd_mode icx258ak_modes[] = {
	{
		.readout = 0, .standard = CCD_NTSC, .scan = CCD_SCAN_MIXED,
		.lines = 525, .short_lines = 1, .short_clocks = 910,
	}, {
		.readout = 1, .standard = CCD_NTSC, .scan = CCD_SCAN_SPLIT,
		.lines = 525, .short_lines = 1, .short_clocks = 910,
	},
};

static const struct ccd_profile icx258ak = {
	.name = "ICX258AK",
	.v_register = &ccd_v_registers[CCD_INTERLACED_4_PHASE],
	.columns = {
		.front = 3, .effective = 768, .rear = 40, .pitch_nm = 6350,
	},
	.rows = {
		.front = 12, .effective = 494, .rear = 2, .pitch_nm = 7400,
	},
	.dummy_columns = 22,
	.tile = ccd_cmyg,
	.pixel_rate = 14318182,
	.line_clocks = 910,
	.step = { .min_ns = 610, .aim_ns = 2000 },
	.readout = { .min_ns = 2300, .aim_ns = 2300, .edge_ns = 770 },
	.sub = { .min_ns = 1500, .aim_ns = 1800, .edge_ns = 75 },
	.switching = {
		.h_level_ns = 26, .h_overlap_ns = 22, .h_edge_ps = 6500,
		.rg_high_ns = 11, .rg_edge_ps = 3000,
	},
	.rg_width = 56,
	.h_below_sub = true,
	.vh = { .min_mv = 14550, .max_mv = 15450 },
	.vl = { .min_mv = 6500, .max_mv = 8000 },
	.default_exposure_us = 16000,
	.readout_names = ccd_video_readouts,
	.modes = icx258ak_modes,
	.num_modes = ARRAY_SIZE(icx258ak_modes),
};

static const struct ccd_mode icx429akl_modes[] = {
	{
		.readout = 0, .standard = CCD_PAL, .scan = CCD_SCAN_MIXED,
		.lines = 625, .short_lines = 1, .short_clocks = 908,
	}, {
		.readout = 1, .standard = CCD_PAL, .scan = CCD_SCAN_SPLIT,
		.lines = 625, .short_lines = 1, .short_clocks = 908,
	},
};

static const struct ccd_profile icx429akl = {
	.name = "ICX429AKL",
	.v_register = &ccd_v_registers[CCD_INTERLACED_4_PHASE],
	.columns = {
		.front = 3, .effective = 752, .rear = 40, .pitch_nm = 8600,
	},
	.rows = {
		.front = 12, .effective = 582, .rear = 2, .pitch_nm = 8300,
	},
	.dummy_columns = 22,
	.tile = ccd_cmyg,
	.pixel_rate = 14187500,
	.line_clocks = 908,
	.step = { .min_ns = 750, .aim_ns = 2800 },
	.readout = { .min_ns = 2300, .aim_ns = 2300, .edge_ns = 770 },
	.sub = { .min_ns = 1500, .aim_ns = 1800, .edge_ns = 75 },
	.switching = {
		/* The datasheet's only least H time is the overlap. */
		.h_level_ns = 16, .h_overlap_ns = 16, .h_edge_ps = 15000,
		.rg_high_ns = 11, .rg_edge_ps = 3000,
	},
	.rg_width = 56,
	.vh = { .min_mv = 14550, .max_mv = 15450 },
	.vl = { .min_mv = 8500, .max_mv = 9600 },
	.vsub = { .min_mv = 6000, .max_mv = 14000 },
	.vsub_tolerance_ppm = 30000,
	.default_exposure_us = 19000,
	.readout_names = ccd_video_readouts,
	.modes = icx429akl_modes,
	.num_modes = ARRAY_SIZE(icx429akl_modes),
};

static const char * const icx406aqf_readouts[] = {
	"Frame", "High Frame Rate", "AF1", "AF2", NULL
};

static const struct ccd_mode icx406aqf_modes[] = {
	{
		.readout = 0, .standard = CCD_NTSC, .scan = CCD_SCAN_SPLIT,
		.lines = 2026, .short_lines = 1, .short_clocks = 1672,
	}, {
		.readout = 0, .standard = CCD_PAL, .scan = CCD_SCAN_SPLIT,
		.lines = 1890, .short_lines = 1, .short_clocks = 464,
	}, {
		.readout = 1, .standard = CCD_NTSC, .scan = CCD_SCAN_SPARSE,
		.lines = 226, .short_lines = 2, .short_clocks = 1372,
	}, {
		.readout = 1, .standard = CCD_PAL, .scan = CCD_SCAN_SPARSE,
		.lines = 270, .short_lines = 1, .short_clocks = 2039,
	}, {
		.readout = 2, .standard = CCD_NTSC, .scan = CCD_SCAN_SPARSE,
		.band_lines = 97,
		.lines = 113, .short_lines = 1, .short_clocks = 1372,
	}, {
		.readout = 2, .standard = CCD_PAL, .scan = CCD_SCAN_SPARSE,
		.band_lines = 119,
		.lines = 135, .short_lines = 1, .short_clocks = 2354,
	}, {
		.readout = 3, .standard = CCD_NTSC, .scan = CCD_SCAN_SPARSE,
		.band_lines = 35,
		.lines = 57, .short_lines = 1, .short_clocks = 686,
	}, {
		.readout = 3, .standard = CCD_PAL, .scan = CCD_SCAN_SPARSE,
		.band_lines = 46,
		.lines = 68, .short_lines = 1, .short_clocks = 1177,
	},
};

static const struct ccd_profile icx406aqf = {
	.name = "ICX406AQF",
	.v_register = &ccd_v_registers[CCD_INTERLACED_4_PHASE],
	.columns = {
		.front = 16, .effective = 2312, .rear = 56, .pitch_nm = 3125,
	},
	.rows = {
		.front = 12, .effective = 1720, .rear = 2, .pitch_nm = 3125,
	},
	.dummy_columns = 28,
	.first_row_on_v1 = true,
	.tile = ccd_rggb,
	.pixel_rate = 18000000,
	.line_clocks = 2669,
	.step = { .min_ns = 430, .aim_ns = 2400 },
	.readout = { .min_ns = 3100, .aim_ns = 3100, .edge_ns = 700 },
	.sub = { .min_ns = 1600, .aim_ns = 3560, .edge_ns = 75 },
	.switching = {
		.h_level_ns = 14, .h_overlap_ns = 12, .h_edge_ps = 8500,
		.rg_high_ns = 7, .rg_edge_ps = 4500,
	},
	.rg_width = 56,
	.h_below_sub = true,
	.vh = { .min_mv = 14550, .max_mv = 15450 },
	.vl = { .min_mv = 7000, .max_mv = 8000 },
	.still_subs = 20,
	.still_bias_us = 10000,
	.default_exposure_us = 8000,
	.readout_names = icx406aqf_readouts,
	.modes = icx406aqf_modes,
	.num_modes = ARRAY_SIZE(icx406aqf_modes),
};

const struct of_device_id ccd_profiles[] = {
	{ .compatible = "sony,icx076ak", .data = &icx076ak },
	{ .compatible = "sony,icx096ake", .data = &icx096ake },
	{ .compatible = "sony,icx258ak", .data = &icx258ak },
	{ .compatible = "sony,icx406aqf", .data = &icx406aqf },
	{ .compatible = "sony,icx429akl", .data = &icx429akl },
	{ }
};
EXPORT_SYMBOL_IF_KUNIT(ccd_profiles);
