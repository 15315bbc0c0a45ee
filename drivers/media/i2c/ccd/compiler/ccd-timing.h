/* SPDX-License-Identifier: GPL-2.0 */
/* The timing compiler: from settings to a program and its exact times */
#ifndef CCD_TIMING_H
#define CCD_TIMING_H

#include <linux/time64.h>

#include "ccd-program.h"
#include "ccd-raster.h"

#define CCD_MAX_EXPOSURE_US		(7200ULL * USEC_PER_SEC)
#define CCD_MAX_TRIGGER_DELAY_US	(10 * USEC_PER_SEC)
#define CCD_TEST_PATTERNS		3

/**
 * struct ccd_settings - all that may differ between two programs for one raster
 * @exposure_lines: one or more
 * @extra_lines: blanking beyond the raster's own
 * @extra_clocks: and more, of whole pixels and less than a line
 * @gain: the AFE's code
 * @clamp: the AFE's black level
 * @offset: the AFE's offset on top of that, if it has one
 * @range: the AFE's input range
 * @pattern: a value for CCDT_OP_TAG_PATTERN
 * @glow: an enum ccdcap_glow_reduction
 * @trigger: an enum ccdcap_trigger_mode; it cannot change within a stream
 * @trigger_active_low: likewise
 * @trigger_delay_us: from a trigger to the exposure
 * @dark: keep the mechanical shutter shut
 * @no_pulse: leave out the readout pulses
 * @sparse_only: leave out those of the B gates
 */
struct ccd_settings {
	u32 exposure_lines;
	u32 extra_lines;
	u32 extra_clocks;
	u32 gain;
	u32 clamp;
	s32 offset;
	u32 range;
	u32 pattern;
	u32 glow;
	u32 trigger;
	bool trigger_active_low;
	u32 trigger_delay_us;
	bool dark;
	bool no_pulse;
	bool sparse_only;
};

/**
 * struct ccd_timing - a compiled program
 * @program: for one bank
 * @start_clocks: from START to the first cycle
 * @frame_clocks: one cycle; with a trigger, the shortest
 * @reduces_glow: the cycle lowers the amplifier's supply for a time
 */
struct ccd_timing {
	struct ccd_program program;
	u64 start_clocks;
	u64 frame_clocks;
	bool reduces_glow;
};

int ccd_timing_compile(const struct ccd_board *board,
		       const struct ccd_raster *raster,
		       const struct ccd_settings *settings,
		       struct ccd_timing *timing);

#endif
