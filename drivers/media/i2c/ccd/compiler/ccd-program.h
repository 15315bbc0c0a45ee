/* SPDX-License-Identifier: GPL-2.0 */
/* An assembler for the timing core, which counts the clocks of what it emits */
#ifndef CCD_PROGRAM_H
#define CCD_PROGRAM_H

#include <linux/bitfield.h>
#include <linux/types.h>

#include "ccdcap-regs.h"

#define CCD_MAX_STEP	((u32)FIELD_MAX(CCDT_OP_STEP_CLOCKS))

/**
 * struct ccd_program - the contents of a bank
 * @words: the instructions
 * @length: how many
 * @clocks: the time of the steps and calls emitted so far
 * @error: the first one, after which nothing else here counts
 */
struct ccd_program {
	u32 words[CCDT_BANK_WORDS];
	unsigned int length;
	u64 clocks;
	int error;
};

/**
 * struct ccd_routine - something to call
 * @address: its first word
 * @clocks: the time of one call
 */
struct ccd_routine {
	unsigned int address;
	u64 clocks;
};

void ccd_emit(struct ccd_program *program, u32 opcode, u32 operands);
void ccd_emit_step(struct ccd_program *program, u32 pins, s64 clocks);
void ccd_emit_call(struct ccd_program *program,
		   const struct ccd_routine *routine, u32 count);
void ccd_emit_jump(struct ccd_program *program, u32 condition,
		   unsigned int target);
void ccd_emit_subs(struct ccd_program *program, u32 flags, u32 count);
void ccd_jump_lands_here(struct ccd_program *program, unsigned int jump);
void ccd_routine_begin(struct ccd_program *program,
		       struct ccd_routine *routine);
void ccd_routine_end(struct ccd_program *program, struct ccd_routine *routine);

#endif
