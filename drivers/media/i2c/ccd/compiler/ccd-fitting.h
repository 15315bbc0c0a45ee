/* SPDX-License-Identifier: GPL-2.0 */
/* A sensor as fitted: its profile, its front end, its core and the overrides */
#ifndef CCD_FITTING_H
#define CCD_FITTING_H

#include <linux/math64.h>

#include "ccd-afe.h"
#include "ccd-profile.h"
#include "ccd-waves.h"

/* The slowest at which core 1.0's longest pulse stays under 10 us */
#define CCD_MIN_PIXEL_RATE	6500000
/* The fastest for which the gateware is timed */
#define CCD_MAX_PIXEL_RATE	18360000

/* The rows of every 16 that the A gates read */
#define CCD_SPARSE_GATES	4

/**
 * struct ccd_board - all that the compiler knows of the hardware
 * @profile: the sensor
 * @afe: its analogue front end
 * @pixel_rate: the core's clock in Hz, which is the pixel rate at full speed
 * @link_bps: the bit rate of a serial link behind the pixel bus, or zero
 * @basic_core: timing core 1.0. It has no slow scan, cannot wait for a
 *	receiver, and measures black only under CLPOB.
 * @phases: the parts of a clock that the core's output stage can play
 * @max_pulse: clocks in the core's longest readout or SUB pulse
 * @min_divider: clocks in the shortest pixel that @afe can follow
 * @max_divider: clocks in the longest pixel that the core can make
 * @switching: the sensor's table, with the edges that this board is held to
 * @waves: the fast pins within a pixel
 * @first_row: rows before the first effective one
 * @first_column: H clocks before the first effective pixel
 * @first_row_on_v1: otherwise it is on V3
 * @tile_column: where in the profile's tile the first effective pixel is
 * @tile_row: likewise
 * @sparse_offset: rows from a sparse line's place to the first that it adds
 * @sparse_odd: the first sparse line is made of odd rows
 * @flush_lines: lines after a sweep, or zero for as many as the mode allows
 * @gates_in_turn: pulse V1 and then V3, not both at once
 * @pipeline_delay: of the AFE, in pixels
 * @inverted_pins: CCDT_INVERT_* bits
 * @has_shutter: a mechanical one
 * @shutter_open_us: from the command until it is open
 * @shutter_close_us: from the command until it is shut
 * @amplifier_settle_us: from raising its supply until it works
 */
struct ccd_board {
	const struct ccd_profile *profile;
	const struct ccd_afe *afe;
	u32 pixel_rate;
	u32 link_bps;

	bool basic_core;
	u32 phases;
	u32 max_pulse;
	u32 min_divider;
	u32 max_divider;
	struct ccd_switching switching;
	struct ccd_waves waves;

	u32 first_row;
	u32 first_column;
	u32 first_row_on_v1;
	u32 tile_column;
	u32 tile_row;
	u32 sparse_offset;
	bool sparse_odd;
	u32 flush_lines;
	bool gates_in_turn;
	u32 pipeline_delay;
	u32 inverted_pins;
	bool has_shutter;
	u32 shutter_open_us;
	u32 shutter_close_us;
	u32 amplifier_settle_us;
};

void ccd_board_init(struct ccd_board *board, const struct ccd_profile *profile,
		    const struct ccd_afe *afe, u32 pixel_rate);
void ccd_board_set_core(struct ccd_board *board, bool basic, u32 phases);
int ccd_board_set_sparse_rows(struct ccd_board *board,
			      const u32 rows[CCD_SPARSE_GATES]);
void ccd_board_default_waves(const struct ccd_board *board,
			     struct ccd_waves *waves);
const char *ccd_board_check_waves(const struct ccd_board *board,
				  const struct ccd_waves *waves);
const char *ccd_board_doubt_waves(const struct ccd_board *board,
				  const struct ccd_waves *waves);
u32 ccd_fastest_pixel_ps(const struct ccd_board *board);
u64 ccd_ns_to_clocks(const struct ccd_board *board, u64 ns);

static inline u64 ccd_clocks_to_ns(const struct ccd_board *board, u64 clocks)
{
	return mul_u64_u32_div(clocks, NSEC_PER_SEC, board->pixel_rate);
}

#endif
