/* SPDX-License-Identifier: GPL-2.0 */
/* The volts on every pin of the sensor, held against its absolute maximum table */
#ifndef VOLTS_H
#define VOLTS_H

#include <stdint.h>

#include "datasheet.h"

#define RAIL_COUNT	4
/* The pins that move a voltage: nine of the V driver, bias control, and six of enum activity */
#define DRIVE_BITS	16

/* A rail moves evenly from one fraction of its voltage to another. */
struct ramp {
	double from, to;
	uint64_t starts, ends;
	/* Its time is only a limit, so it may as well have arrived at once. */
	int may_step;
};

struct volts {
	const struct datasheet *sheet;
	struct ramp ramps[RAIL_COUNT];
	uint32_t drive, rows_reported;
	/* The clock up to which all is checked, and that at which the last rail arrives */
	uint64_t checked, steady_at;
	/* A bit for each drive that has been checked since then */
	uint8_t known[(1 << DRIVE_BITS) / 8];
};

/* Each of these first checks the time that has passed. */
void volts_catch_up(struct volts *volts);
void volts_rails(struct volts *volts, uint32_t rails);
/* Takes masks of enum pin and enum activity. */
void volts_pins(struct volts *volts, uint32_t pins, uint32_t activity);
/* Call at a readout pulse, with the end of the last SUB pulse. */
void volts_check_exposure(struct volts *volts, uint64_t began);
/* Of the V driver's inputs that are pulled up, those that the FPGA reads as low */
uint32_t volts_dragged_pins(const struct volts *volts);

#endif
