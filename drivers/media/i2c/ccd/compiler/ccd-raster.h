/* SPDX-License-Identifier: GPL-2.0 */
/* The grid of lines on which a layout is read out, before any exposure */
#ifndef CCD_RASTER_H
#define CCD_RASTER_H

#include "ccdcap-regs.h"
#include "ccd-layout.h"

/* The last step of a line hides the instructions that lead to the next. */
#define CCD_LOOKAHEAD_CLOCKS	24
#define CCD_AFE_WORD_CLOCKS	(CCDT_AFE_CLOCKS + 4)
#define CCD_MAX_EXTRA_LINES	1000000

/**
 * struct ccd_span - the lines from one readout pulse to the next
 * @top_shifts: swept away before the wanted lines
 * @bottom_shifts: and after them
 * @top_flushes: lines that empty the H register after the first sweep
 * @bottom_flushes: and after the second
 * @read_lines: all that it takes to empty the V register
 * @lines: that, and blanking
 */
struct ccd_span {
	u32 top_shifts;
	u32 bottom_shifts;
	u32 top_flushes;
	u32 bottom_flushes;
	u32 read_lines;
	u32 lines;
};

/**
 * struct ccd_raster - a layout's times, in the core's clocks unless named
 * @geometry: the layout, resolved, with its shortest interval
 * @line: every line that has a place for a SUB pulse
 * @h_time: what it takes to empty the H register
 * @step: one step of a V shift
 * @shift: one V shift; its last step lasts until a pixel begins
 * @transfer: the slot that holds a field's readout pulses
 * @in_turn: V1 and V3 have a pulse each
 * @pulse: a readout pulse
 * @guard: the rest at M before and after each
 * @readout: from the start of a slot's first pulse to the end of its last
 * @pulse_end: where in the slot that is
 * @sub_start: where in a line the SUB pulse begins
 * @sub_end: and where it ends
 * @sweep_shifts: shifts that fit into a line
 * @flushes: lines that follow a sweep wherever there is time
 * @rest_lines: the least between two transfer slots
 * @span: for each field
 * @frame_clocks: the shortest frame
 * @frame_lines: its lines, with the transfer slots rounded to whole ones
 * @hblank: the pixels of a line beyond the frame's width
 * @vblank: the lines of the shortest frame beyond the frame's height
 * @window: the value of CCDT_WINDOW
 * @clamp: the value of CCDT_CLAMP
 * @settle: the value of CCDT_SETTLE
 * @settle_columns: those under CLPOB while the AFE's loop settles
 */
struct ccd_raster {
	struct ccd_geometry geometry;
	u32 line;
	u32 h_time;
	u32 step;
	u32 shift;
	u32 transfer;
	bool in_turn;
	u32 pulse;
	u32 guard;
	u32 readout;
	u32 pulse_end;
	u32 sub_start;
	u32 sub_end;
	u32 sweep_shifts;
	u32 flushes;
	u32 rest_lines;
	struct ccd_span span[2];
	u64 frame_clocks;
	u32 frame_lines;
	u32 hblank;
	u32 vblank;
	u32 window;
	u32 clamp;
	u32 settle;
	u32 settle_columns;
};

void ccd_raster_plan(const struct ccd_board *board,
		     const struct ccd_layout *layout,
		     struct ccd_raster *raster);
void ccd_raster_stretch(const struct ccd_board *board,
			const struct ccd_raster *raster,
			struct v4l2_fract interval, u32 *extra_lines,
			u32 *extra_clocks);
u32 ccd_us_to_lines(const struct ccd_board *board,
		    const struct ccd_raster *raster, u64 us);
u64 ccd_lines_to_us(const struct ccd_board *board,
		    const struct ccd_raster *raster, u32 lines);
struct v4l2_fract ccd_interval(const struct ccd_board *board, u64 clocks);

#endif
