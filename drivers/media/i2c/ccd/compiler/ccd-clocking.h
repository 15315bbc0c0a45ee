/* SPDX-License-Identifier: GPL-2.0 */
/* The pieces of a program: shifts, lines, sweeps and readout pulses */
#ifndef CCD_CLOCKING_H
#define CCD_CLOCKING_H

#include "ccd-program.h"
#include "ccd-raster.h"

/**
 * enum ccd_black - what image lines do with their optical black
 * @CCD_BLACK_MEASURE: measure it, while the AFE's loop holds
 * @CCD_BLACK_FOLLOW: measure it under CLPOB, so that the loop follows it
 * @CCD_BLACK_LAST_LINE: do that on one line, after which the loop must settle
 */
enum ccd_black {
	CCD_BLACK_MEASURE,
	CCD_BLACK_FOLLOW,
	CCD_BLACK_LAST_LINE,
};

/**
 * struct ccd_clocking - a program in the making, and the routines at its start
 * @program: where instructions go
 * @board: the hardware
 * @raster: the times to keep
 * @black: what image lines do with their optical black
 * @pause: a piece of a rest that is too long for one step
 * @first_shift: a V shift with the line's place for a SUB pulse
 * @no_shift: that place alone
 * @shift: any further shift of a line
 * @fast_shift: a shift while the H register drains
 * @image_line: a line that is delivered
 * @idle_line: a line that is thrown away
 * @flush_line: empties the H register and moves nothing else
 * @clamp_line: the same under CLPOB, for an H register that is empty already
 * @short_clamp_line: that, no longer than it must be, so off the grid of lines
 * @rest_line: clocks neither register
 * @rest_block: CCD_BLOCK_LINES of those
 * @sweep_line: as many shifts as fit
 * @sweep_all: empties both registers, in ccd_sweep_all_lines()
 */
struct ccd_clocking {
	struct ccd_program *program;
	const struct ccd_board *board;
	const struct ccd_raster *raster;
	enum ccd_black black;
	struct ccd_routine pause;
	struct ccd_routine first_shift;
	struct ccd_routine no_shift;
	struct ccd_routine shift;
	struct ccd_routine fast_shift;
	struct ccd_routine image_line;
	struct ccd_routine idle_line;
	struct ccd_routine flush_line;
	struct ccd_routine clamp_line;
	struct ccd_routine short_clamp_line;
	struct ccd_routine rest_line;
	struct ccd_routine rest_block;
	struct ccd_routine sweep_line;
	struct ccd_routine sweep_all;
};

u32 ccd_sweep_all_lines(const struct ccd_raster *raster);
void ccd_clock_routines(struct ccd_clocking *c);
void ccd_clock_rest(struct ccd_clocking *c, u32 lines);
void ccd_clock_pad(struct ccd_clocking *c, u64 until);
void ccd_clock_afe(struct ccd_clocking *c, const struct ccd_afe_words *words);
void ccd_clock_pulse(struct ccd_clocking *c, const struct ccd_field *field,
		     u32 gates, u32 ends_after, u32 events);
void ccd_clock_field(struct ccd_clocking *c, unsigned int index, u32 events);

#endif
