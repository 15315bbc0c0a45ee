// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>

#include "ccd-program.h"

static void ccd_check(struct ccd_program *program, bool holds, int error)
{
	if (!holds && !program->error)
		program->error = error;
}

void ccd_emit(struct ccd_program *program, u32 opcode, u32 operands)
{
	ccd_check(program, program->length < CCDT_BANK_WORDS, -E2BIG);
	if (!program->error)
		program->words[program->length++] = FIELD_PREP(CCDT_OP_WORD_CODE, opcode) |
						    operands;
}

/* The time is signed, so that padding for a slot that is overfull is an error. */
void ccd_emit_step(struct ccd_program *program, u32 pins, s64 clocks)
{
	ccd_check(program, clocks > 0 && clocks <= FIELD_MAX(CCDT_OP_STEP_CLOCKS), -ERANGE);
	ccd_emit(program, CCDT_OP_STEP, pins | FIELD_PREP(CCDT_OP_STEP_CLOCKS, clocks));
	program->clocks += clocks;
}

/* A count of zero is emitted too: a program that keeps its shape uploads fast. */
void ccd_emit_call(struct ccd_program *program, const struct ccd_routine *routine, u32 count)
{
	ccd_check(program, count <= FIELD_MAX(CCDT_OP_CALL_COUNT), -ERANGE);
	ccd_emit(program, CCDT_OP_CALL, FIELD_PREP(CCDT_OP_CALL_TARGET, routine->address) |
					FIELD_PREP(CCDT_OP_CALL_COUNT, count));
	program->clocks += routine->clocks * count;
}

void ccd_emit_jump(struct ccd_program *program, u32 condition, unsigned int target)
{
	ccd_emit(program, CCDT_OP_JUMP, condition | FIELD_PREP(CCDT_OP_JUMP_TARGET, target));
}

void ccd_emit_subs(struct ccd_program *program, u32 flags, u32 count)
{
	ccd_check(program, count <= FIELD_MAX(CCDT_OP_SUBS_COUNT), -ERANGE);
	ccd_emit(program, CCDT_OP_SUBS, flags | FIELD_PREP(CCDT_OP_SUBS_COUNT, count));
}

/* Completes a forward jump, emitted with a target of zero. */
void ccd_jump_lands_here(struct ccd_program *program, unsigned int jump)
{
	if (!program->error)
		program->words[jump] |= FIELD_PREP(CCDT_OP_JUMP_TARGET, program->length);
}

void ccd_routine_begin(struct ccd_program *program, struct ccd_routine *routine)
{
	routine->address = program->length;
	program->clocks = 0;
}

void ccd_routine_end(struct ccd_program *program, struct ccd_routine *routine)
{
	ccd_emit(program, CCDT_OP_RETURN, 0);
	routine->clocks = program->clocks;
}
