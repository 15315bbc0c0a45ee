/* SPDX-License-Identifier: GPL-2.0 */
/* The camera head: V driver, CCD and AFE. It sees pins and rails, nothing else. */
#ifndef HEAD_H
#define HEAD_H

#include "afe.h"
#include "ccd.h"
#include "judge.h"
#include "pins.h"
#include "sampling.h"
#include "volts.h"

/* What head_leap() compares with */
struct head_mark {
	struct afe afe;
	struct past past;
	struct levels levels;
	const float *noise;
	uint32_t pins;
	uint64_t noise_position, upsets, subs;
};

struct head {
	struct levels levels;
	/* A mask of enum activity */
	uint32_t activity;
	uint32_t pins;
	struct afe afe;
	struct ccd ccd;
	struct judge judge;
	struct sampling sampling;
	struct volts volts;
	/* The rule of a switching table that was last reported */
	const char *violated;

	/* The clocks in which H1 has run, up to the last change of activity */
	uint64_t h_clocks, activity_since;

	/* Counts all that a resting line does not do. */
	uint64_t upsets;
	struct head_mark mark;

	/* Where the board's resistors hold the pins while the FPGA lets them float */
	uint32_t pulled_pins;
	struct waves pulled_waves;
	/* What SDATA carries during PIN_AFE_LISTENS, as of the last head_pins() */
	int serial_answer;
};

/* A clock has that many parts in struct waves: 8, 16 or 32. */
int head_init(struct head *head, unsigned int phases);
void head_rails(struct head *head, uint32_t rails);
void head_pins(struct head *head, uint32_t pins);
/* One clock of the core. Returns what the AFE's bus holds as the next begins. */
uint16_t head_pixel(struct head *head, const struct waves *waves);
/* A tick without the core's clock: the fast pins stay as these waves ended. */
void head_hold(struct head *head, const struct waves *waves);
/* For how long H1 has run in all */
uint64_t head_h_clocks(const struct head *head);
/* Call before a setting changes. */
void head_settle(struct head *head);
/* A period begins that may turn out to repeat. */
void head_mark(struct head *head);
/*
 * One period after head_mark(): acts as if it came that many times more, or
 * returns 0 to refuse. The caller then moves board_clock on.
 */
int head_leap(struct head *head, uint64_t period_clocks, uint64_t periods);

#endif
