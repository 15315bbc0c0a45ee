// SPDX-License-Identifier: GPL-2.0
/*
 * A description gives only what a datasheet prints, and this works out what a
 * built-in profile holds besides. Each refusal begins with the property at
 * fault. See adding-a-sensor.rst.
 */
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/units.h>

#include "ccdcap-compat.h"
#include "ccd-description.h"

/* The CXD1267AN's slowest edges */
#define CCD_READOUT_EDGE_NS	770
#define CCD_SUB_EDGE_NS		75
/* Its typical rise of 600 ns into 6300 pF is 2.2 time constants of this. */
#define CCD_V_DRIVER_OHMS	43
/* A step aims at five time constants, and well past the driver's 900 ns. */
#define CCD_SETTLING_TAUS	5
#define CCD_LEAST_AIM_NS	1300U
#define CCD_AIM_GRAIN_NS	200

/* With its edge, and rounded up to whole clocks, it must pass the watchdog. */
#define CCD_LONGEST_PULSE_NS	6500
static_assert(CCD_LONGEST_PULSE_NS + CCD_READOUT_EDGE_NS +
	      NSEC_PER_SEC / CCD_MIN_PIXEL_RATE < CCDT_MAX_PULSE_NS);
#define CCD_WATCHDOG		"the core's watchdog would cut a longer pulse"

/* The longest SUB pulse, and the rest that the core demands after it */
#define CCD_SHORTEST_LINE	(CCDT_MAX_LONG_PULSE + CCDT_SUB_REST + 1)

#define CCD_ONE(property, least, most)					\
	.name = "ccdcap," property, .cells = 1,				\
	.min = { least }, .max = { most }
#define CCD_TWO(property, least0, most0, least1, most1)			\
	.name = "ccdcap," property, .cells = 2,				\
	.min = { least0, least1 }, .max = { most0, most1 }

/*
 * The widest array fits into the SPI core's ring, and the black of the tallest
 * into the sum in a field's record.
 */
const struct ccd_property ccd_figure_properties[CCD_FIGURES] = {
	[CCD_EFFECTIVE_PIXELS] = {
		CCD_TWO("effective-pixels", 32, 4096, 16, 3072) },
	[CCD_BLACK_COLUMNS] = { CCD_TWO("black-columns", 0, 128, 4, 128) },
	[CCD_BLACK_ROWS] = { CCD_TWO("black-rows", 0, 64, 0, 64) },
	[CCD_DUMMY_CELLS] = { CCD_TWO("dummy-cells", 0, 64, 0, 64) },
	[CCD_CELL_SIZE_NM] = {
		CCD_TWO("cell-size-nm", 1000, 50000, 1000, 50000) },
	[CCD_PIXEL_RATE_HZ] = {
		CCD_ONE("pixel-rate-hz", 6400000, 100000000) },
	[CCD_LINE_CLOCKS] = { CCD_ONE("line-clocks", CCD_SHORTEST_LINE, 8192) },
	[CCD_FRAME_LINES] = { CCD_ONE("frame-lines", 16, 8192) },
	[CCD_VH_RANGE_UV] = {
		CCD_TWO("vh-range-microvolt", 5000000, 20000000,
			5000000, 20000000) },
	[CCD_VL_RANGE_UV] = {
		CCD_TWO("vl-range-microvolt", 3000000, 15000000,
			3000000, 15000000) },
	[CCD_READOUT_PULSE_NS] = {
		CCD_ONE("readout-pulse-ns", 500, CCD_LONGEST_PULSE_NS),
		.why = CCD_WATCHDOG },
	[CCD_SUBSTRATE_PULSE_NS] = {
		CCD_TWO("substrate-pulse-ns", 200, CCD_LONGEST_PULSE_NS,
			200, CCD_LONGEST_PULSE_NS),
		.why = CCD_WATCHDOG },
	[CCD_V_LOAD_PF] = { CCD_ONE("v-load-picofarads", 100, 30000) },
	[CCD_V_SERIES_OHMS] = { CCD_ONE("v-series-ohms", 1, 300) },
	[CCD_H_PULSE_NS] = { CCD_ONE("h-pulse-ns", 1, 75) },
	[CCD_H_OVERLAP_NS] = { CCD_ONE("h-overlap-ns", 0, 75) },
	[CCD_H_EDGE_PS] = { CCD_ONE("h-edge-ps", 500, 50000) },
	[CCD_RG_PULSE_NS] = { CCD_TWO("rg-pulse-ns", 1, 55, 0, 150) },
	[CCD_RG_EDGE_PS] = { CCD_ONE("rg-edge-ps", 500, 50000) },
	[CCD_VSUB_RANGE_UV] = {
		CCD_TWO("vsub-range-microvolt", 5000000, 20000000,
			5000000, 20000000) },
	[CCD_VSUB_TOLERANCE_UV] = {
		CCD_ONE("vsub-tolerance-microvolt", 10000, 1000000) },
};
EXPORT_SYMBOL_IF_KUNIT(ccd_figure_properties);

struct ccd_rule {
	bool broken;
	const char *refusal;
};

static const char *ccd_first_broken(const struct ccd_rule *rules, size_t count)
{
	size_t i;

	for (i = 0; i < count; i++)
		if (rules[i].broken)
			return rules[i].refusal;
	return NULL;
}

static const char *ccd_contradiction(const struct ccd_datasheet *sheet)
{
	const struct ccd_v_register *v = &ccd_v_registers[sheet->v_kind];
	const u32 (*f)[2] = sheet->figures;
	u32 h_cells = f[CCD_DUMMY_CELLS][0] + f[CCD_BLACK_COLUMNS][0] +
		      f[CCD_EFFECTIVE_PIXELS][0] + f[CCD_BLACK_COLUMNS][1];
	u32 rows = f[CCD_DUMMY_CELLS][1] + f[CCD_BLACK_ROWS][0] +
		   f[CCD_EFFECTIVE_PIXELS][1] + f[CCD_BLACK_ROWS][1];
	const struct ccd_rule rules[] = { {
		f[CCD_LINE_CLOCKS][0] <= h_cells + v->steps,
		"ccdcap,line-clocks leaves no time for a V shift after the dummy cells and all the columns",
	}, {
		f[CCD_FRAME_LINES][0] < rows,
		"ccdcap,frame-lines is less than all the rows; count the lines of both fields",
	}, {
		f[CCD_VH_RANGE_UV][0] > f[CCD_VH_RANGE_UV][1],
		"ccdcap,vh-range-microvolt must give the lower voltage first",
	}, {
		f[CCD_VL_RANGE_UV][0] > f[CCD_VL_RANGE_UV][1],
		"ccdcap,vl-range-microvolt must give the smaller magnitude first",
	}, {
		f[CCD_VSUB_RANGE_UV][0] > f[CCD_VSUB_RANGE_UV][1],
		"ccdcap,vsub-range-microvolt must give the lower voltage first",
	}, {
		f[CCD_SUBSTRATE_PULSE_NS][0] > f[CCD_SUBSTRATE_PULSE_NS][1],
		"ccdcap,substrate-pulse-ns must give the least width first",
	} };

	return ccd_first_broken(rules, ARRAY_SIZE(rules));
}

static void ccd_describe_array(struct ccd_profile *profile, const u32 (*f)[2])
{
	profile->columns = (struct ccd_axis){
		.front = f[CCD_BLACK_COLUMNS][0],
		.effective = f[CCD_EFFECTIVE_PIXELS][0],
		.rear = f[CCD_BLACK_COLUMNS][1],
		.pitch_nm = f[CCD_CELL_SIZE_NM][0],
	};
	profile->rows = (struct ccd_axis){
		.front = f[CCD_BLACK_ROWS][0],
		.effective = f[CCD_EFFECTIVE_PIXELS][1],
		.rear = f[CCD_BLACK_ROWS][1],
		.pitch_nm = f[CCD_CELL_SIZE_NM][1],
	};
	profile->dummy_columns = f[CCD_DUMMY_CELLS][0];
	profile->dummy_stages = f[CCD_DUMMY_CELLS][1];
}

static void ccd_describe_tile(struct ccd_description *description,
			      enum ccd_filters filters)
{
	/* The other Bayer orders are RGGB from its second column or row on. */
	bool column = filters == CCD_FILTERS_GRBG ||
		      filters == CCD_FILTERS_BGGR;
	bool row = filters == CCD_FILTERS_GBRG || filters == CCD_FILTERS_BGGR;
	unsigned int x, y;

	for (y = 0; y < CCDCAP_TILE_ROWS; y++) {
		for (x = 0; x < CCDCAP_TILE_COLUMNS; x++) {
			u8 *filter = &description->tile[y][x];

			if (filters == CCD_FILTERS_MONO)
				*filter = 0;
			else if (filters == CCD_FILTERS_CMYG)
				*filter = ccd_cmyg[y][x];
			else
				*filter = ccd_rggb[y ^ row][x ^ column];
		}
	}
	description->profile.tile = description->tile;
}

static void ccd_describe_modes(struct ccd_description *description,
			       const struct ccd_datasheet *sheet)
{
	static const char * const frame_only[] = { "Frame", NULL };
	struct ccd_profile *profile = &description->profile;
	u32 lines = sheet->figures[CCD_FRAME_LINES][0], field_us, i;
	struct ccd_mode *modes = description->modes;

	for (i = 0; i < ARRAY_SIZE(description->modes); i++)
		modes[i] = (struct ccd_mode){
			.readout = i, .scan = CCD_SCAN_SPLIT, .lines = lines,
			.short_lines = 1, .short_clocks = profile->line_clocks,
		};
	profile->modes = modes;
	profile->num_modes = 1;
	profile->readout_names = frame_only;

	/* Adding its rows in pairs would mix a Bayer sensor's colours. */
	if (profile->v_register->progressive) {
		modes[0].scan = CCD_SCAN_PROGRESSIVE;
	} else if (sheet->filters == CCD_FILTERS_MONO ||
		   sheet->filters == CCD_FILTERS_CMYG) {
		modes[0].scan = CCD_SCAN_MIXED;
		profile->num_modes = 2;
		profile->readout_names = ccd_video_readouts;
	}

	/* A little under a field, in whole milliseconds where it has any */
	field_us = mul_u64_u32_div(lines * profile->line_clocks, USEC_PER_SEC,
				   profile->pixel_rate);
	if (!profile->v_register->progressive)
		field_us /= 2;
	profile->default_exposure_us = max(rounddown(field_us * 96 / 100, 1000),
					   100U);
}

static void ccd_describe_step(struct ccd_profile *profile, const u32 (*f)[2])
{
	const struct ccd_v_register *v = profile->v_register;
	const struct ccd_axis *columns = &profile->columns;
	u32 tau = (f[CCD_V_SERIES_OHMS][0] + CCD_V_DRIVER_OHMS) *
		  f[CCD_V_LOAD_PF][0] / PSEC_PER_NSEC;
	u32 aim = max(roundup(CCD_SETTLING_TAUS * tau, CCD_AIM_GRAIN_NS),
		      CCD_LEAST_AIM_NS);
	u32 spare = profile->line_clocks - profile->dummy_columns -
		    columns->front - columns->effective - columns->rear - 1;
	/* What the datasheet's line leaves for a step, at the fastest clock */
	u32 left = div_u64((u64)(spare / v->steps) * NSEC_PER_SEC,
			   ccd_fastest_rate(profile));
	u32 for_sub = DIV_ROUND_UP(profile->sub.min_ns + profile->sub.edge_ns,
				   v->sub_until - v->sub_after);

	profile->step.min_ns = max3(min(left, aim), tau, for_sub);
	profile->step.aim_ns = max_t(u32, aim, profile->step.min_ns);
}

static void ccd_describe_clocks(struct ccd_profile *profile, const u32 (*f)[2])
{
	profile->pixel_rate = f[CCD_PIXEL_RATE_HZ][0];
	profile->line_clocks = f[CCD_LINE_CLOCKS][0];
	profile->readout = (struct ccd_pulse){
		.min_ns = f[CCD_READOUT_PULSE_NS][0],
		.aim_ns = f[CCD_READOUT_PULSE_NS][0],
		.edge_ns = CCD_READOUT_EDGE_NS,
	};
	profile->sub = (struct ccd_pulse){
		.min_ns = f[CCD_SUBSTRATE_PULSE_NS][0],
		.aim_ns = f[CCD_SUBSTRATE_PULSE_NS][1],
		.edge_ns = CCD_SUB_EDGE_NS,
	};
	profile->switching = (struct ccd_switching){
		.h_level_ns = f[CCD_H_PULSE_NS][0],
		.h_overlap_ns = f[CCD_H_OVERLAP_NS][0],
		.h_edge_ps = f[CCD_H_EDGE_PS][0],
		.rg_high_ns = f[CCD_RG_PULSE_NS][0],
		.rg_low_ns = f[CCD_RG_PULSE_NS][1],
		.rg_edge_ps = f[CCD_RG_EDGE_PS][0],
	};
	ccd_describe_step(profile, f);
}

static struct ccd_range ccd_range_of(const u32 microvolts[2])
{
	return (struct ccd_range){
		.min_mv = DIV_ROUND_UP(microvolts[0], MILLI),
		.max_mv = microvolts[1] / MILLI,
	};
}

static void ccd_describe_rails(struct ccd_profile *profile,
			       const struct ccd_datasheet *sheet)
{
	const u32 (*f)[2] = sheet->figures;

	profile->vh = ccd_range_of(f[CCD_VH_RANGE_UV]);
	profile->vl = ccd_range_of(f[CCD_VL_RANGE_UV]);
	/* The stricter of the two rules that Sony's sensors have */
	profile->h_below_sub = true;
	if (!sheet->needs_vsub)
		return;

	profile->needs_vsub = true;
	profile->vsub = ccd_range_of(f[CCD_VSUB_RANGE_UV]);
	profile->vsub_tolerance_ppm =
		mul_u64_u32_div(MICRO, f[CCD_VSUB_TOLERANCE_UV][0],
				f[CCD_VSUB_RANGE_UV][1]);
}

/**
 * ccd_describe - make a profile of a datasheet's figures
 * @description: with its name set; gets all the rest
 * @sheet: the figures
 *
 * Return: NULL, or the first figure that contradicts another.
 */
const char *ccd_describe(struct ccd_description *description,
			 const struct ccd_datasheet *sheet)
{
	struct ccd_profile *profile = &description->profile;
	const char *refusal = ccd_contradiction(sheet);

	if (refusal)
		return refusal;

	*profile = (struct ccd_profile){
		.name = description->name,
		.described = true,
		.v_register = &ccd_v_registers[sheet->v_kind],
	};
	ccd_describe_array(profile, sheet->figures);
	ccd_describe_tile(description, sheet->filters);
	ccd_describe_clocks(profile, sheet->figures);
	ccd_describe_rails(profile, sheet);
	ccd_describe_modes(description, sheet);
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_describe);

static bool ccd_fits_core(const struct ccd_board *board,
			  const struct ccd_pulse *pulse)
{
	return ccd_ns_to_clocks(board, pulse->min_ns + pulse->edge_ns) <=
	       board->max_pulse;
}

static bool ccd_compiles(const struct ccd_board *board,
			 const struct ccd_layout *layout,
			 struct ccd_timing *scratch)
{
	struct ccd_settings settings = {
		.trigger_delay_us = CCD_MAX_TRIGGER_DELAY_US,
	};
	struct ccd_raster raster;

	ccd_raster_plan(board, layout, &raster);
	settings.exposure_lines = ccd_us_to_lines(board, &raster,
						  CCD_MAX_EXPOSURE_US);
	for (; settings.trigger <= CCDCAP_TRIGGER_PULSE_WIDTH;
	     settings.trigger++)
		if (ccd_timing_compile(board, &raster, &settings, scratch))
			return false;
	return true;
}

static bool ccd_every_mode_compiles(const struct ccd_board *board,
				    struct ccd_timing *scratch)
{
	const struct ccd_profile *profile = board->profile;
	struct ccd_layout layout;
	u32 mode, binning;

	ccd_layout_init(board, &layout);
	for (mode = 0; mode < profile->num_modes; mode++) {
		ccd_layout_set_mode(board, &layout, &profile->modes[mode]);
		for (binning = 0; binning <= CCDCAP_BINNING_2X2; binning++) {
			layout.binning = binning;
			layout.divider = board->min_divider;
			if (!ccd_compiles(board, &layout, scratch))
				return false;
			layout.divider = board->max_divider;
			if (!ccd_compiles(board, &layout, scratch))
				return false;
		}
	}
	return true;
}

/**
 * ccd_description_try - check that a core can run a described sensor
 * @board: from ccd_board_set_core(), so with the default waves
 * @scratch: for the programs that are compiled on trial
 *
 * A built-in profile may leave an edge to the board, with a warning. Nobody has
 * judged that for a described sensor, so it must fit as it is.
 *
 * Return: NULL, or the first figure that this core and clock cannot meet.
 */
const char *ccd_description_try(const struct ccd_board *board,
				struct ccd_timing *scratch)
{
	const struct ccd_profile *profile = board->profile;
	const struct ccd_switching *limits = &profile->switching;
	const struct ccd_edges *pins = board->waves.pin;
	u32 pixel_ps = ccd_fastest_pixel_ps(board);
	s32 h_flat_ps = pixel_ps / 2 - limits->h_edge_ps;
	u8 sampled = board->afe->samples_on_fall ? pins[CCD_SHP].fall :
						   pins[CCD_SHP].rise;
	/* No waves give H, or the low of RG, more time than the defaults do. */
	const struct ccd_rule rules[] = { {
		limits->h_level_ns * PSEC_PER_NSEC > h_flat_ps,
		"ccdcap,h-pulse-ns and ccdcap,h-edge-ps exceed half a pixel; lower the pixel clock",
	}, {
		limits->h_overlap_ns * PSEC_PER_NSEC > h_flat_ps,
		"ccdcap,h-overlap-ns and ccdcap,h-edge-ps exceed half a pixel; lower the pixel clock",
	}, {
		pins[CCD_RG].fall >= sampled ||
		ccd_waves_check(&board->waves, limits, pixel_ps),
		"ccdcap,rg-pulse-ns and ccdcap,rg-edge-ps do not fit into a pixel; lower the pixel clock",
	}, {
		!ccd_fits_core(board, &profile->readout),
		"ccdcap,readout-pulse-ns, with its edge, has more clocks than the core allows; lower the pixel clock",
	}, {
		!ccd_fits_core(board, &profile->sub),
		"ccdcap,substrate-pulse-ns, with its edge, has more clocks than the core allows; lower the pixel clock",
	}, {
		!ccd_every_mode_compiles(board, scratch),
		"ccdcap,line-clocks gives a mode that the core cannot time",
	} };

	return ccd_first_broken(rules, ARRAY_SIZE(rules));
}
EXPORT_SYMBOL_IF_KUNIT(ccd_description_try);
