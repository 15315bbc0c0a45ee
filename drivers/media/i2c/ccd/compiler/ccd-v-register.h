/* SPDX-License-Identifier: GPL-2.0 */
/* The kinds of V register, as seen from the timing core's pins */
#ifndef CCD_V_REGISTER_H
#define CCD_V_REGISTER_H

#include <linux/bits.h>
#include <linux/types.h>

/* As in CCDT_OP_STEP_GATES */
#define CCD_GATES_V1		(BIT(0) | BIT(1))
#define CCD_GATES_V3		(BIT(2) | BIT(3))
#define CCD_GATES_A		(BIT(0) | BIT(2))

enum ccd_v_kind {
	CCD_INTERLACED_4_PHASE,
	CCD_PROGRESSIVE_4_PHASE,
	CCD_PROGRESSIVE_3_PHASE,
	CCD_V_KINDS
};

/**
 * struct ccd_v_register - how to shift a V register, and to fill it
 * @progressive: a stage serves one row, not two
 * @steps: in a shift
 * @wells: the core's V pins at M: idle, and then after each step
 * @sub_after: a SUB pulse begins as this step of a line's first shift ends
 * @sub_until: and is over when this one ends
 * @halt: if @progressive, the step after which the photodiodes are read
 * @gates: and the CCD_GATES_* bits that read them, all at once
 */
struct ccd_v_register {
	bool progressive;
	u8 steps;
	const u8 *wells;
	u8 sub_after;
	u8 sub_until;
	u8 halt;
	u8 gates;
};

extern const struct ccd_v_register ccd_v_registers[CCD_V_KINDS];

#endif
