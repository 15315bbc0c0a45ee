/* SPDX-License-Identifier: GPL-2.0 */
/* From the figures of a datasheet to a profile */
#ifndef CCD_DESCRIPTION_H
#define CCD_DESCRIPTION_H

#include "ccd-timing.h"

#define CCD_NAME_SIZE		16

enum ccd_filters {
	CCD_FILTERS_MONO,
	CCD_FILTERS_CMYG,
	CCD_FILTERS_RGGB,
	CCD_FILTERS_GRBG,
	CCD_FILTERS_GBRG,
	CCD_FILTERS_BGGR,
	CCD_FILTER_KINDS
};

/* The numeric properties of ccdcap,interline-ccd.yaml */
enum ccd_figure {
	CCD_EFFECTIVE_PIXELS,
	CCD_BLACK_COLUMNS,
	CCD_BLACK_ROWS,
	CCD_DUMMY_CELLS,
	CCD_CELL_SIZE_NM,
	CCD_PIXEL_RATE_HZ,
	CCD_LINE_CLOCKS,
	CCD_FRAME_LINES,
	CCD_VH_RANGE_UV,
	CCD_VL_RANGE_UV,
	CCD_READOUT_PULSE_NS,
	CCD_SUBSTRATE_PULSE_NS,
	CCD_V_LOAD_PF,
	CCD_V_SERIES_OHMS,
	CCD_H_PULSE_NS,
	CCD_H_OVERLAP_NS,
	CCD_H_EDGE_PS,
	CCD_RG_PULSE_NS,
	CCD_RG_EDGE_PS,
	/* Only for a substrate bias from outside */
	CCD_VSUB_RANGE_UV,
	CCD_VSUB_TOLERANCE_UV,
	CCD_FIGURES
};

/**
 * struct ccd_property - a numeric property and its limits
 * @name: in the device tree
 * @cells: how many numbers it has
 * @min: the least of each
 * @max: the greatest
 * @why: optional: what sets @max
 */
struct ccd_property {
	const char *name;
	u32 cells;
	u32 min[2];
	u32 max[2];
	const char *why;
};

extern const struct ccd_property ccd_figure_properties[CCD_FIGURES];

/**
 * struct ccd_datasheet - what a user has read off one
 * @v_kind: the V register
 * @filters: from the first effective pixel on
 * @needs_vsub: the substrate bias comes from outside
 * @figures: each within the limits of ccd_figure_properties
 */
struct ccd_datasheet {
	enum ccd_v_kind v_kind;
	enum ccd_filters filters;
	bool needs_vsub;
	u32 figures[CCD_FIGURES][2];
};

/**
 * struct ccd_description - a profile that is not built in, and its tables
 * @profile: points into the rest, so this must not move
 * @name: as printed on the sensor
 * @tile: its filters
 * @modes: its readout modes
 */
struct ccd_description {
	struct ccd_profile profile;
	char name[CCD_NAME_SIZE];
	u8 tile[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS];
	struct ccd_mode modes[2];
};

const char *ccd_describe(struct ccd_description *description,
			 const struct ccd_datasheet *sheet);
const char *ccd_description_try(const struct ccd_board *board,
				struct ccd_timing *scratch);

#endif
