// SPDX-License-Identifier: GPL-2.0
#include <kunit/test.h>
#include <linux/math64.h>
#include <linux/prandom.h>
#include <linux/time64.h>

#include "ccdcap-regs.h"
#include "../ccd-cycle.h"
#include "../ccd-pulls.h"

#define CCD_PIN_GROUPS		14
#define CCD_TRANSFER_NS		(50 * NSEC_PER_USEC)
#define CCD_UPLOAD_NS		NSEC_PER_MSEC

/* The pads that each bit of ccdcap,inverted-pins turns round */
static const u32 ccd_group_pads[CCD_PIN_GROUPS] = {
	CCDT_PADS_XV, CCDT_PADS_XSG, CCDT_PADS_XSUB,
	CCDT_PADS_H1 | CCDT_PADS_H2, CCDT_PADS_RG,
	CCDT_PADS_SHP | CCDT_PADS_SHD, CCDT_PADS_DATACLK, CCDT_PADS_CLPOB,
	CCDT_PADS_PBLK, CCDT_PADS_AMP_LOW, CCDT_PADS_SHUTTER,
	CCDT_PADS_SUB_BIAS, CCDT_PADS_STROBE, CCDT_PADS_SYNC,
};

static void ccd_only_the_right_mask_matches(struct kunit *test)
{
	static const u32 wirings[] = { 0, 0x3fff, 0x1555, 0x0028 };
	struct ccd_board board = { };
	u32 i, bit;

	for (i = 0; i < 2 * ARRAY_SIZE(wirings); i++) {
		/* Every second board has H1's resistor of core 1.0. */
		u32 pads = CCDT_PADS_IDLE ^ (i & 1 ? CCDT_PADS_H1 : 0);
		u32 wiring = wirings[i / 2], mask;

		for (bit = 0; bit < CCD_PIN_GROUPS; bit++)
			if (wiring & BIT(bit))
				pads ^= ccd_group_pads[bit];

		for (mask = 0; mask < BIT(CCD_PIN_GROUPS); mask++) {
			board.inverted_pins = mask;
			KUNIT_ASSERT_EQ(test, ccd_pulls_match(&board, pads),
					mask == wiring);
		}
	}
}

static void ccd_one_wrong_resistor_is_enough(struct kunit *test)
{
	struct ccd_board board = { };
	u32 pads = 0, bit;

	for (bit = 0; bit < CCD_PIN_GROUPS; bit++)
		pads |= ccd_group_pads[bit];

	for (bit = 0; bit < BITS_PER_TYPE(pads); bit++)
		KUNIT_EXPECT_EQ(test, !(pads & ~CCDT_PADS_H1 & BIT(bit)),
				ccd_pulls_match(&board,
						CCDT_PADS_IDLE ^ BIT(bit)));
}

/* A core whose crystal is off, in the host's nanoseconds */
struct ccd_drifting_core {
	s64 now, end, running, committed;
	s32 ppm;
	u32 ends;
};

static void ccd_pass(struct ccd_drifting_core *core, s64 ns)
{
	core->now += ns;
	for (; core->end <= core->now; core->ends++) {
		core->running = core->committed ?: core->running;
		core->committed = 0;
		core->end += core->running +
			     div_s64(core->running * core->ppm, 1000000);
	}
}

/* Return: whether a frame lost the commit that this one replaces. */
static bool ccd_update(struct ccd_drifting_core *core, struct ccd_cycle *cycle,
		       s64 length)
{
	s64 waiting_at = 0;
	bool replaces;
	u32 ends;

	ccd_pass(core, CCD_TRANSFER_NS);
	while (core->committed &&
	       ccd_cycle_may_end(cycle, core->now + CCD_UPLOAD_NS)) {
		waiting_at = core->now;
		ccd_pass(core, 5 * CCD_TRANSFER_NS);
	}
	replaces = core->committed;
	if (!replaces)
		ccd_cycle_taken(cycle, waiting_at, core->now);

	ends = core->ends;
	core->committed = 0;
	ccd_pass(core, CCD_UPLOAD_NS);
	core->committed = length;
	ccd_cycle_commit(cycle, core->now, length);
	return replaces && core->ends != ends;
}

/* Calls come back to back and up to minutes apart, and change the cycle. */
static void ccd_no_frame_loses_a_commit(struct kunit *test)
{
	struct rnd_state random;
	unsigned int run, i;

	prandom_seed_state(&random, 1);
	for (run = 0; run < 20; run++) {
		s64 length = 33 * NSEC_PER_MSEC;
		struct ccd_drifting_core core = {
			.now = NSEC_PER_SEC,
			.end = NSEC_PER_SEC + length,
			.running = length,
			.ppm = run & 1 ? 200 : -200,
		};
		struct ccd_cycle cycle;

		ccd_cycle_start(&cycle, core.now, CCD_TRANSFER_NS, 0, length);
		for (i = 0; i < 2000; i++) {
			u32 choice = prandom_u32_state(&random);
			u64 idle = prandom_u32_state(&random);

			if (choice % 4 == 0)
				ccd_pass(&core, idle * 32 >> choice / 4 % 20);
			if (run & 2 && choice % 7 == 0)
				length = (4 + choice / 7 % 80) * NSEC_PER_MSEC;
			KUNIT_ASSERT_FALSE(test,
					   ccd_update(&core, &cycle, length));
		}
	}
}

static struct kunit_case ccd_head_cases[] = {
	KUNIT_CASE(ccd_only_the_right_mask_matches),
	KUNIT_CASE(ccd_one_wrong_resistor_is_enough),
	KUNIT_CASE(ccd_no_frame_loses_a_commit),
	{ }
};

static struct kunit_suite ccd_head_suite = {
	.name = "ccdcap-head",
	.test_cases = ccd_head_cases,
};

kunit_test_suite(ccd_head_suite);
