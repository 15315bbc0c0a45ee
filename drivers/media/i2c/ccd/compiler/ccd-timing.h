/* SPDX-License-Identifier: GPL-2.0 */
/* The timing compiler: from settings to a program and its exact times */
#ifndef CCD_TIMING_H
#define CCD_TIMING_H

#include "ccd-program.h"
#include "ccd-raster.h"

#define CCD_MAX_EXPOSURE_US		(7200ULL * USEC_PER_SEC)
#define CCD_MAX_TRIGGER_DELAY_US	(10 * USEC_PER_SEC)
#define CCD_MAX_EXTRA_LINES		1000000
#define CCD_TEST_PATTERNS		3

/**
 * struct ccd_settings - all that may differ between two programs for one raster
 * @exposure_lines: one or more
 * @extra_lines: blanking beyond the raster's own
 * @gain: the AFE's code
 * @clamp: the AFE's black level
 * @pattern: a value for CCDT_OP_TAG_PATTERN
 * @glow: an enum ccdcap_glow_reduction
 * @trigger: an enum ccdcap_trigger_mode
 * @trigger_delay_us: from a trigger to the exposure
 * @dark: keep the mechanical shutter shut
 * @no_pulse: leave out the readout pulses
 */
struct ccd_settings {
	u32 exposure_lines;
	u32 extra_lines;
	u32 gain;
	u32 clamp;
	u32 pattern;
	u32 glow;
	u32 trigger;
	u32 trigger_delay_us;
	bool dark;
	bool no_pulse;
};

/**
 * struct ccd_timing - a compiled program
 * @program: for one bank
 * @start_clocks: from START to the first cycle
 * @frame_clocks: one cycle; with a trigger, the shortest
 */
struct ccd_timing {
	struct ccd_program program;
	u64 start_clocks;
	u64 frame_clocks;
};

int ccd_timing_compile(const struct ccd_board *board, const struct ccd_raster *raster,
		       const struct ccd_settings *settings, struct ccd_timing *timing);

#endif
