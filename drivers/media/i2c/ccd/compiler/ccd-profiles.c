// SPDX-License-Identifier: GPL-2.0
/* The sensors. No other file names one; see Documentation/adding-a-sensor.rst. */
#include <linux/kernel.h>

#include "ccdcap-compat.h"
#include "ccd-profile.h"

static const u8 ccd_cmyg[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS] = {
	{ CCDCAP_FILTER_CYAN, CCDCAP_FILTER_YELLOW },
	{ CCDCAP_FILTER_GREEN, CCDCAP_FILTER_MAGENTA },
	{ CCDCAP_FILTER_CYAN, CCDCAP_FILTER_YELLOW },
	{ CCDCAP_FILTER_MAGENTA, CCDCAP_FILTER_GREEN },
};

static const u8 ccd_rggb[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS] = {
	{ CCDCAP_FILTER_RED, CCDCAP_FILTER_GREEN },
	{ CCDCAP_FILTER_GREEN, CCDCAP_FILTER_BLUE },
	{ CCDCAP_FILTER_RED, CCDCAP_FILTER_GREEN },
	{ CCDCAP_FILTER_GREEN, CCDCAP_FILTER_BLUE },
};

enum { CCD_NTSC, CCD_PAL };

static const char * const ccd_video_readouts[] = { "Field", "Frame", NULL };

/* Readout, standard, scan, band, lines, short lines and their clocks */
static const struct ccd_mode icx076ak_modes[] = {
	{ 0, CCD_NTSC, CCD_SCAN_MIXED, 0, 525, 1, 429 },
	{ 1, CCD_NTSC, CCD_SCAN_SPLIT, 0, 525, 1, 429 },
};

static const struct ccd_profile icx076ak = {
	.name = "ICX076AK",
	.columns = { .front = 2, .effective = 362, .rear = 17, .pitch_nm = 8100 },
	.rows = { .front = 12, .effective = 492, .rear = 2, .pitch_nm = 4450 },
	.dummy_columns = 14,
	.tile = ccd_cmyg,
	.pixel_rate = 6750000,
	.line_clocks = 429,
	.step_clocks = 4,
	.readout = { .min_ns = 2300, .typ_ns = 2500 },
	.sub = { .min_ns = 1500, .typ_ns = 1650 },
	.h_min_ns = 55,
	.rg_min_ns = 25,
	.vh = { 14250, 15750 },
	.vl = { 7500, 8500 },
	.vsub = { 5000, 12750 },
	/* 0.1 V at the top of the range */
	.vsub_tolerance_ppm = 7800,
	.needs_vsub = true,
	.default_exposure_us = 16000,
	.readout_names = ccd_video_readouts,
	.modes = icx076ak_modes,
	.num_modes = ARRAY_SIZE(icx076ak_modes),
};

static const struct ccd_mode icx096ake_modes[] = {
	{ 0, CCD_NTSC, CCD_SCAN_MIXED, 0, 525, 1, 606 },
	{ 1, CCD_NTSC, CCD_SCAN_SPLIT, 0, 525, 1, 606 },
};

static const struct ccd_profile icx096ake = {
	.name = "ICX096AKE",
	.columns = { .front = 2, .effective = 510, .rear = 25, .pitch_nm = 4800 },
	.rows = { .front = 12, .effective = 492, .rear = 1, .pitch_nm = 3750 },
	.dummy_columns = 16,
	.tile = ccd_cmyg,
	.pixel_rate = 9534965,
	.line_clocks = 606,
	.step_clocks = 6,
	.readout = { .min_ns = 2300, .typ_ns = 2500 },
	.sub = { .min_ns = 1500, .typ_ns = 1650 },
	.h_min_ns = 41,
	.rg_min_ns = 11,
	.vh = { 14550, 15450 },
	.vl = { 7000, 8000 },
	.default_exposure_us = 16000,
	.readout_names = ccd_video_readouts,
	.modes = icx096ake_modes,
	.num_modes = ARRAY_SIZE(icx096ake_modes),
};

static const struct ccd_mode icx258ak_modes[] = {
	{ 0, CCD_NTSC, CCD_SCAN_MIXED, 0, 525, 1, 910 },
	{ 1, CCD_NTSC, CCD_SCAN_SPLIT, 0, 525, 1, 910 },
};

static const struct ccd_profile icx258ak = {
	.name = "ICX258AK",
	.columns = { .front = 3, .effective = 768, .rear = 40, .pitch_nm = 6350 },
	.rows = { .front = 12, .effective = 494, .rear = 2, .pitch_nm = 7400 },
	.dummy_columns = 22,
	.tile = ccd_cmyg,
	.pixel_rate = 14318182,
	.line_clocks = 910,
	.step_clocks = 9,
	.readout = { .min_ns = 2300, .typ_ns = 2500 },
	.sub = { .min_ns = 1500, .typ_ns = 1800 },
	.h_min_ns = 26,
	.rg_min_ns = 11,
	.vh = { 14550, 15450 },
	.vl = { 6500, 8000 },
	.default_exposure_us = 16000,
	.readout_names = ccd_video_readouts,
	.modes = icx258ak_modes,
	.num_modes = ARRAY_SIZE(icx258ak_modes),
};

static const struct ccd_mode icx429akl_modes[] = {
	{ 0, CCD_PAL, CCD_SCAN_MIXED, 0, 625, 1, 908 },
	{ 1, CCD_PAL, CCD_SCAN_SPLIT, 0, 625, 1, 908 },
};

static const struct ccd_profile icx429akl = {
	.name = "ICX429AKL",
	.columns = { .front = 3, .effective = 752, .rear = 40, .pitch_nm = 8600 },
	.rows = { .front = 12, .effective = 582, .rear = 2, .pitch_nm = 8300 },
	.dummy_columns = 22,
	.tile = ccd_cmyg,
	.pixel_rate = 14187500,
	.line_clocks = 908,
	.step_clocks = 11,
	.readout = { .min_ns = 2300, .typ_ns = 2500 },
	.sub = { .min_ns = 1500, .typ_ns = 1800 },
	/* The datasheet gives no minimum, so this is its typical value. */
	.h_min_ns = 20,
	.rg_min_ns = 11,
	.vh = { 14550, 15450 },
	.vl = { 8500, 9600 },
	.vsub = { 6000, 14000 },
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
	{ 0, CCD_NTSC, CCD_SCAN_SPLIT,    0, 2026, 1, 1672 },
	{ 0, CCD_PAL,  CCD_SCAN_SPLIT,    0, 1890, 1,  464 },
	{ 1, CCD_NTSC, CCD_SCAN_SPARSE,   0,  226, 2, 1372 },
	{ 1, CCD_PAL,  CCD_SCAN_SPARSE,   0,  270, 1, 2039 },
	{ 2, CCD_NTSC, CCD_SCAN_SPARSE,  97,  113, 1, 1372 },
	{ 2, CCD_PAL,  CCD_SCAN_SPARSE, 119,  135, 1, 2354 },
	{ 3, CCD_NTSC, CCD_SCAN_SPARSE,  35,   57, 1,  686 },
	{ 3, CCD_PAL,  CCD_SCAN_SPARSE,  46,   68, 1, 1177 },
};

static const struct ccd_profile icx406aqf = {
	.name = "ICX406AQF",
	.columns = { .front = 16, .effective = 2312, .rear = 56, .pitch_nm = 3125 },
	.rows = { .front = 12, .effective = 1720, .rear = 2, .pitch_nm = 3125 },
	.dummy_columns = 28,
	.first_row_on_v1 = true,
	.tile = ccd_rggb,
	.pixel_rate = 18000000,
	.line_clocks = 2669,
	/* Four shifts must fit between two lines of the sparse modes. */
	.step_clocks = 8,
	.readout = { .min_ns = 3100, .typ_ns = 3330 },
	.sub = { .min_ns = 1600, .typ_ns = 3560 },
	.h_min_ns = 14,
	.rg_min_ns = 7,
	.vh = { 14550, 15450 },
	.vl = { 7000, 8000 },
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
