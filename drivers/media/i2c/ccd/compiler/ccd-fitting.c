// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "ccdcap-compat.h"
#include "ccdcap-regs.h"
#include "ccd-fitting.h"

#define CCD_AMPLIFIER_SETTLE_US	(50 * USEC_PER_MSEC)

/**
 * ccd_ns_to_clocks - the fewest clocks of the core that last a time
 * @board: for its clock
 * @ns: the time
 *
 * Return: the clocks.
 */
u64 ccd_ns_to_clocks(const struct ccd_board *board, u64 ns)
{
	return DIV_ROUND_UP_ULL(ns * board->pixel_rate, NSEC_PER_SEC);
}

/**
 * ccd_fastest_pixel_ps - the length of a pixel at the fastest scan
 * @board: for its clock and front end
 *
 * Return: picoseconds.
 */
u32 ccd_fastest_pixel_ps(const struct ccd_board *board)
{
	return div_u64(PSEC_PER_SEC * board->min_divider, board->pixel_rate);
}

/* In 256ths of a pixel, and at most half of one */
static u32 ccd_rg_width(const struct ccd_board *board)
{
	const struct ccd_switching *limits = &board->profile->switching;
	u32 ps = limits->rg_high_ns * PSEC_PER_NSEC + limits->rg_edge_ps;

	if (board->profile->rg_width)
		return board->profile->rg_width;
	return min_t(u32, CCD_PIXEL_UNITS / 2,
		     DIV_ROUND_UP(ps * CCD_PIXEL_UNITS,
				  ccd_fastest_pixel_ps(board)));
}

/**
 * ccd_board_default_waves - the waves of a board that overrides none
 * @board: with its core set
 * @waves: the result, on the core's phases
 *
 * A pixel resets the output, samples that level, moves the packet there as H1
 * falls, and samples again.
 */
void ccd_board_default_waves(const struct ccd_board *board,
			     struct ccd_waves *waves)
{
	const u8 half = CCD_PIXEL_UNITS / 2;
	u8 reset = round_up(ccd_rg_width(board),
			    CCD_PIXEL_UNITS / board->phases);

	*waves = board->afe->waves;
	waves->pin[CCD_H1] = (struct ccd_edges){ .rise = 0, .fall = half };
	waves->pin[CCD_H2] = (struct ccd_edges){ .rise = half, .fall = 0 };
	waves->pin[CCD_RG] = (struct ccd_edges){ .rise = 0, .fall = reset };
	ccd_waves_round(waves, board->phases);
}

/**
 * ccd_board_check_waves - hold waves to the sensor's and the AFE's tables
 * @board: the hardware
 * @waves: on the core's phases
 *
 * Slow scan only stretches the waves, so the fastest scan decides.
 *
 * Return: NULL, or the first rule that they break.
 */
const char *ccd_board_check_waves(const struct ccd_board *board,
				  const struct ccd_waves *waves)
{
	u32 pixel_ps = ccd_fastest_pixel_ps(board);
	const char *rule = ccd_waves_check(waves, &board->switching, pixel_ps);

	if (!rule && board->afe->check_waves)
		rule = board->afe->check_waves(waves, pixel_ps);
	return rule;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_board_check_waves);

/**
 * ccd_board_doubt_waves - hold waves to the rules that no datasheet confirms
 * @board: the hardware
 * @waves: on the core's phases
 *
 * Return: NULL, or the first reason why they would probably spoil the samples.
 */
const char *ccd_board_doubt_waves(const struct ccd_board *board,
				  const struct ccd_waves *waves)
{
	if (!board->afe->doubt_waves)
		return NULL;
	return board->afe->doubt_waves(waves, ccd_fastest_pixel_ps(board));
}

/**
 * ccd_board_set_core - record what the timing core can do
 * @board: from ccd_board_init(). Its waves become the defaults for that core.
 * @basic: it is core 1.0
 * @phases: the parts of a clock that it plays: 8, 16 or 32
 */
void ccd_board_set_core(struct ccd_board *board, bool basic, u32 phases)
{
	board->basic_core = basic;
	board->phases = phases;
	board->max_pulse = basic ? CCDT_MAX_PULSE : CCDT_MAX_LONG_PULSE;
	board->max_divider = basic ? 1 : CCDT_MAX_DIVIDER;
	ccd_board_default_waves(board, &board->waves);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_board_set_core);

/**
 * ccd_board_init - describe a board with no overrides and the ablest core
 * @board: the result
 * @profile: the sensor
 * @afe: its front end
 * @pixel_rate: the core's clock, in Hz
 */
void ccd_board_init(struct ccd_board *board, const struct ccd_profile *profile,
		    const struct ccd_afe *afe, u32 pixel_rate)
{
	*board = (struct ccd_board){
		.profile = profile,
		.afe = afe,
		.pixel_rate = pixel_rate,
		.switching = profile->switching,
		.first_row = profile->rows.front,
		.first_column = profile->dummy_columns + profile->columns.front,
		.first_row_on_v1 = profile->first_row_on_v1,
		.pipeline_delay = afe->pipeline_delay,
		.amplifier_settle_us = CCD_AMPLIFIER_SETTLE_US,
	};

	/* The core takes one byte of a byte-wide bus in each clock. */
	board->min_divider = max_t(u32, afe->byte_wide ? 2 : 1,
				   ccd_ns_to_clocks(board, afe->min_pixel_ns));
	ccd_board_set_core(board, false, CCD_MAX_PHASES);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_board_init);

/**
 * ccd_board_set_sparse_rows - say which rows the A gates read
 * @board: to change
 * @rows: ascending, counted from the first effective row. The first two add
 *	to one line and the others to the next, and all repeat every 16 rows.
 *
 * A line adds whatever CCD_SPARSE_ROWS rows in a row hold, so this looks for
 * the first place where such a run takes in the first two and no other.
 *
 * Return: 0, or -EINVAL if no place gives lines of alternate colours.
 */
int ccd_board_set_sparse_rows(struct ccd_board *board,
			      const u32 rows[CCD_SPARSE_GATES])
{
	u32 offset;

	if (rows[0] >= rows[1] || rows[2] >= rows[3] ||
	    (rows[0] ^ rows[1]) & 1 || (rows[2] ^ rows[3]) & 1 ||
	    !((rows[0] ^ rows[2]) & 1))
		return -EINVAL;

	for (offset = 0; offset < CCD_SPARSE_ROWS; offset++) {
		u32 second = offset + CCD_SPARSE_ROWS;

		if (offset <= rows[0] && rows[1] < second &&
		    second <= rows[2] && rows[3] < second + CCD_SPARSE_ROWS) {
			board->sparse_offset = offset;
			board->sparse_odd = rows[0] & 1;
			return 0;
		}
	}
	return -EINVAL;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_board_set_sparse_rows);
