// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>

#include "ccd-program.h"

static void ccd_check(struct ccd_program *program, bool holds, int error)
{
	if (!holds && !program->error)
		program->error = error;
}

/**
 * ccd_emit - append an instruction that takes no time
 * @program: gets -E2BIG if it is full
 * @opcode: a CCDT_OP_* code
 * @operands: its fields, in place
 */
void ccd_emit(struct ccd_program *program, u32 opcode, u32 operands)
{
	ccd_check(program, program->length < CCDT_BANK_WORDS, -E2BIG);
	if (!program->error)
		program->words[program->length++] =
			FIELD_PREP(CCDT_OP_WORD_CODE, opcode) | operands;
}

/**
 * ccd_emit_step - hold the pins in a state
 * @program: gets -ERANGE if one step cannot last that long
 * @pins: CCDT_OP_STEP_* fields
 * @clocks: signed, so that padding for a slot that is overfull is an error
 */
void ccd_emit_step(struct ccd_program *program, u32 pins, s64 clocks)
{
	ccd_check(program, clocks > 0 && clocks <= CCD_MAX_STEP, -ERANGE);
	ccd_emit(program, CCDT_OP_STEP,
		 pins | FIELD_PREP(CCDT_OP_STEP_CLOCKS, clocks));
	program->clocks += clocks;
}

/**
 * ccd_emit_call - run a routine a number of times
 * @program: gets -ERANGE if that is too many
 * @routine: a finished one
 * @count: zero is emitted too, as a program that keeps its shape uploads fast
 */
void ccd_emit_call(struct ccd_program *program,
		   const struct ccd_routine *routine, u32 count)
{
	ccd_check(program, count <= FIELD_MAX(CCDT_OP_CALL_COUNT), -ERANGE);
	ccd_emit(program, CCDT_OP_CALL,
		 FIELD_PREP(CCDT_OP_CALL_TARGET, routine->address) |
		 FIELD_PREP(CCDT_OP_CALL_COUNT, count));
	program->clocks += routine->clocks * count;
}

/**
 * ccd_emit_jump - append a jump
 * @program: where
 * @condition: CCDT_OP_JUMP_IF_* bits, or zero for always
 * @target: a word, or zero until ccd_jump_lands_here()
 */
void ccd_emit_jump(struct ccd_program *program, u32 condition,
		   unsigned int target)
{
	ccd_emit(program, CCDT_OP_JUMP,
		 condition | FIELD_PREP(CCDT_OP_JUMP_TARGET, target));
}

/**
 * ccd_emit_subs - allow a number of SUB pulses
 * @program: gets -ERANGE if that is too many
 * @flags: CCDT_OP_SUBS_SYNC, or zero
 * @count: how many
 */
void ccd_emit_subs(struct ccd_program *program, u32 flags, u32 count)
{
	ccd_check(program, count <= FIELD_MAX(CCDT_OP_SUBS_COUNT), -ERANGE);
	ccd_emit(program, CCDT_OP_SUBS,
		 flags | FIELD_PREP(CCDT_OP_SUBS_COUNT, count));
}

/**
 * ccd_jump_lands_here - make a forward jump go to the next instruction
 * @program: where
 * @jump: the word of a jump that was emitted with a target of zero
 */
void ccd_jump_lands_here(struct ccd_program *program, unsigned int jump)
{
	if (!program->error)
		program->words[jump] |= FIELD_PREP(CCDT_OP_JUMP_TARGET,
						   program->length);
}

/**
 * ccd_routine_begin - start a routine at the next instruction
 * @program: its clocks count from zero again
 * @routine: gets its address
 */
void ccd_routine_begin(struct ccd_program *program, struct ccd_routine *routine)
{
	routine->address = program->length;
	program->clocks = 0;
}

/**
 * ccd_routine_end - return from the routine that was begun last
 * @program: where
 * @routine: gets its time
 */
void ccd_routine_end(struct ccd_program *program, struct ccd_routine *routine)
{
	ccd_emit(program, CCDT_OP_RETURN, 0);
	routine->clocks = program->clocks;
}
