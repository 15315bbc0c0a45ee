// SPDX-License-Identifier: GPL-2.0
/*
 * The core parks with V1 and V2 at M, and has readout gates only on V1 and V3.
 * A progressive sensor is wired so that this is its own idle state, and so that
 * its gates lie on those pins:
 *
 *	core			V1		V2	V3	V4
 *	four phases		V2A, V2B	V3	V4	V1
 *	three phases		V2		none	V3	V1
 */
#include "ccd-v-register.h"

enum { V1 = BIT(0), V2 = BIT(1), V3 = BIT(2), V4 = BIT(3) };

static const u8 ccd_four_phases[] = {
	V1 | V2, V1 | V2 | V3, V2 | V3, V2 | V3 | V4, V3 | V4,
	V3 | V4 | V1, V4 | V1, V4 | V1 | V2, V1 | V2,
};

/* V2 drives nothing, and stays parked. */
static const u8 ccd_three_phases[] = {
	V2 | V1, V2 | V1 | V4, V2 | V4, V2 | V4 | V3, V2 | V3,
	V2 | V3 | V1, V2 | V1,
};

const struct ccd_v_register ccd_v_registers[CCD_V_KINDS] = {
	[CCD_INTERLACED_4_PHASE] = {
		.steps = 8, .wells = ccd_four_phases,
		.sub_after = 2, .sub_until = 7,
	},
	[CCD_PROGRESSIVE_4_PHASE] = {
		.progressive = true,
		.steps = 8, .wells = ccd_four_phases,
		.sub_after = 2, .sub_until = 7,
		.halt = 7, .gates = CCD_GATES_V1,
	},
	[CCD_PROGRESSIVE_3_PHASE] = {
		.progressive = true,
		.steps = 6, .wells = ccd_three_phases,
		.sub_after = 1, .sub_until = 5,
		.halt = 5, .gates = CCD_GATES_V1 | CCD_GATES_V3,
	},
};
