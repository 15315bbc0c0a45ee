/* SPDX-License-Identifier: GPL-2.0 */
/* The grid of lines on which a layout is read out, before any exposure is set */
#ifndef CCD_RASTER_H
#define CCD_RASTER_H

#include "ccd-layout.h"

#define CCD_SHIFT_STEPS		8
/* The SUB pulse begins after this step of a line's first shift. */
#define CCD_SUB_AFTER_STEP	2

/**
 * struct ccd_span - the lines from one readout pulse to the next
 * @top_shifts: swept away before the wanted lines
 * @bottom_shifts: and after them
 * @read_lines: all that it takes to empty the V register
 * @lines: that, and blanking
 */
struct ccd_span {
	u32 top_shifts;
	u32 bottom_shifts;
	u32 read_lines;
	u32 lines;
};

/**
 * struct ccd_raster - a layout's times, in clocks unless named as lines
 * @geometry: the layout, resolved, with its shortest interval
 * @line: every line that has a place for a SUB pulse
 * @shift: one V shift
 * @transfer: the slot that holds a readout pulse
 * @pulse: the readout pulse
 * @guard: the rest at M before and after that
 * @pulse_end: where in its slot it ends
 * @sub_steps: steps of a shift that the SUB pulse lasts
 * @sub_end: where in a line it ends
 * @sweep_shifts: shifts that fit into a line
 * @rest_lines: the least between two readout pulses
 * @span: for each field
 * @frame_lines: lines in a frame, a transfer slot rounded to whole ones
 * @window: the value of CCDT_WINDOW
 * @clamp: the value of CCDT_CLAMP
 */
struct ccd_raster {
	struct ccd_geometry geometry;
	u32 line;
	u32 shift;
	u32 transfer;
	u32 pulse;
	u32 guard;
	u32 pulse_end;
	u32 sub_steps;
	u32 sub_end;
	u32 sweep_shifts;
	u32 rest_lines;
	struct ccd_span span[2];
	u32 frame_lines;
	u32 window;
	u32 clamp;
};

void ccd_raster_plan(const struct ccd_board *board, const struct ccd_layout *layout,
		     struct ccd_raster *raster);
/* At least that long */
u64 ccd_ns_to_clocks(const struct ccd_board *board, u64 ns);
/* The nearest number */
u32 ccd_us_to_lines(const struct ccd_board *board, const struct ccd_raster *raster, u64 us);
u64 ccd_lines_to_us(const struct ccd_board *board, const struct ccd_raster *raster, u32 lines);
struct v4l2_fract ccd_interval(const struct ccd_board *board, u64 clocks);

#endif
