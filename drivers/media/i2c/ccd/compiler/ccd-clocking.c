// SPDX-License-Identifier: GPL-2.0
/*
 * Every line is equally long and has one place for a SUB pulse, whatever else
 * it does. An exposure is then a number of lines, and a counter in the core
 * ends the SUB pulses without the program changing shape.
 */
#include <linux/kernel.h>

#include "ccd-clocking.h"

#define CCD_BLOCK_LINES		BIT(16)
#define CCD_PAUSE_CLOCKS	((CCD_MAX_STEP + 1) / 2)

static unsigned int ccd_shift_steps(const struct ccd_clocking *c)
{
	return c->board->profile->v_register->steps;
}

static u32 ccd_after_step(const struct ccd_clocking *c, unsigned int step)
{
	return FIELD_PREP(CCDT_OP_STEP_V,
			  c->board->profile->v_register->wells[step]);
}

/* Keeps the V register idle for any time, with these H flags. */
static void ccd_hold(struct ccd_clocking *c, u32 pins, s64 clocks)
{
	u32 state = ccd_after_step(c, 0) | pins, pauses = 0;

	if (clocks > CCD_MAX_STEP) {
		pauses = (u32)clocks / CCD_PAUSE_CLOCKS - 1;
		clocks -= pauses * CCD_PAUSE_CLOCKS;
	}
	if (pauses && !pins)
		ccd_emit_call(c->program, &c->pause, pauses);
	while (pins && pauses--)
		ccd_emit_step(c->program, state, CCD_PAUSE_CLOCKS);
	ccd_emit_step(c->program, state, clocks);
}

static void ccd_shift_routine(struct ccd_clocking *c,
			      struct ccd_routine *routine, u32 pins, bool sub)
{
	const struct ccd_raster *raster = c->raster;
	unsigned int steps = ccd_shift_steps(c), step;
	u32 start = 0, end;

	ccd_routine_begin(c->program, routine);
	for (step = 1; step <= steps; step++, start = end) {
		u32 state = ccd_after_step(c, step) | pins;

		end = step < steps ? start + raster->step : raster->shift;
		if (sub && start >= raster->sub_start &&
		    start < raster->sub_end) {
			u32 until = min(end, raster->sub_end);

			ccd_emit_step(c->program, state | CCDT_OP_STEP_SUB,
				      until - start);
			start = until;
		}
		if (start < end)
			ccd_emit_step(c->program, state, end - start);
	}
	ccd_routine_end(c->program, routine);
}

static void ccd_no_shift_routine(struct ccd_clocking *c)
{
	const struct ccd_raster *raster = c->raster;

	ccd_routine_begin(c->program, &c->no_shift);
	ccd_hold(c, 0, raster->sub_start);
	ccd_hold(c, CCDT_OP_STEP_SUB, raster->sub_end - raster->sub_start);
	ccd_hold(c, 0, raster->shift - raster->sub_end);
	ccd_routine_end(c->program, &c->no_shift);
}

/* Where a line has time to spare, the H clocks stop once they are done. */
static void ccd_line(struct ccd_clocking *c, const struct ccd_routine *more,
		     u32 shifts, u32 pins)
{
	const struct ccd_raster *raster = c->raster;
	s64 left = (s64)raster->line - max(shifts, 1U) * raster->shift;

	if (pins & CCDT_OP_STEP_WINDOW && !c->board->basic_core)
		ccd_emit(c->program, CCDT_OP_WAIT, 0);
	ccd_emit_call(c->program, shifts ? &c->first_shift : &c->no_shift, 1);
	if (shifts > 1)
		ccd_emit_call(c->program, more, shifts - 1);

	if (pins && left >= raster->h_time + CCD_LOOKAHEAD_CLOCKS) {
		ccd_hold(c, pins, raster->h_time);
		ccd_hold(c, 0, left - raster->h_time);
	} else {
		ccd_hold(c, pins, left);
	}
}

static void ccd_line_routine(struct ccd_clocking *c,
			     struct ccd_routine *routine,
			     const struct ccd_routine *more, u32 shifts,
			     u32 pins)
{
	ccd_routine_begin(c->program, routine);
	ccd_line(c, more, shifts, pins);
	ccd_routine_end(c->program, routine);
}

static void ccd_clamp_routines(struct ccd_clocking *c)
{
	const struct ccd_raster *raster = c->raster;
	u32 pins = CCDT_OP_STEP_H | CCDT_OP_STEP_CLAMP;
	u32 sub_rest = roundup(CCDT_SUB_REST, raster->geometry.divider);

	ccd_line_routine(c, &c->clamp_line, NULL, 0, pins);

	ccd_routine_begin(c->program, &c->short_clamp_line);
	ccd_emit_call(c->program, &c->no_shift, 1);
	ccd_hold(c, pins, max(raster->h_time, sub_rest));
	ccd_routine_end(c->program, &c->short_clamp_line);
}

static u32 ccd_image_pins(const struct ccd_clocking *c)
{
	bool pairs = c->raster->geometry.frame.bin.width > 1;

	return CCDT_OP_STEP_H | CCDT_OP_STEP_WINDOW |
	       (c->black != CCD_BLACK_LAST_LINE ? CCDT_OP_STEP_CLAMP : 0) |
	       (pairs ? CCDT_OP_STEP_PAIR : 0);
}

static void ccd_sweep(struct ccd_clocking *c, u32 shifts, u32 flushes)
{
	u32 in_a_line = c->raster->sweep_shifts;

	ccd_emit_call(c->program, &c->sweep_line, shifts / in_a_line);
	if (shifts % in_a_line)
		ccd_line(c, &c->fast_shift, shifts % in_a_line, CCDT_OP_STEP_H);
	ccd_emit_call(c->program, &c->flush_line, flushes);
}

/**
 * ccd_sweep_all_lines - the time in which both registers are emptied
 * @raster: the times
 *
 * Return: the lines of one call of the sweep_all routine.
 */
u32 ccd_sweep_all_lines(const struct ccd_raster *raster)
{
	return DIV_ROUND_UP(raster->geometry.last_packet,
			    raster->sweep_shifts) + raster->flushes;
}

/**
 * ccd_clock_routines - emit the routines that all other pieces call
 * @c: with its program, board, raster and black set
 */
void ccd_clock_routines(struct ccd_clocking *c)
{
	const struct ccd_raster *raster = c->raster;

	ccd_routine_begin(c->program, &c->pause);
	ccd_hold(c, 0, CCD_PAUSE_CLOCKS);
	ccd_routine_end(c->program, &c->pause);

	ccd_shift_routine(c, &c->first_shift, 0, true);
	ccd_shift_routine(c, &c->shift, 0, false);
	ccd_shift_routine(c, &c->fast_shift, CCDT_OP_STEP_H, false);
	ccd_no_shift_routine(c);

	ccd_line_routine(c, &c->idle_line, NULL, 1, CCDT_OP_STEP_H);
	ccd_line_routine(c, &c->flush_line, NULL, 0, CCDT_OP_STEP_H);
	ccd_line_routine(c, &c->rest_line, NULL, 0, 0);
	ccd_line_routine(c, &c->sweep_line, &c->fast_shift,
			 raster->sweep_shifts, CCDT_OP_STEP_H);
	ccd_clamp_routines(c);

	ccd_routine_begin(c->program, &c->rest_block);
	ccd_emit_call(c->program, &c->rest_line, CCD_BLOCK_LINES);
	ccd_routine_end(c->program, &c->rest_block);

	ccd_routine_begin(c->program, &c->sweep_all);
	ccd_sweep(c, raster->geometry.last_packet, raster->flushes);
	ccd_routine_end(c->program, &c->sweep_all);

	ccd_line_routine(c, &c->image_line, &c->shift, raster->geometry.shifts,
			 ccd_image_pins(c));
}

/**
 * ccd_clock_rest - leave both registers still
 * @c: the program
 * @lines: for how long; the instructions are as many for any number
 */
void ccd_clock_rest(struct ccd_clocking *c, u32 lines)
{
	ccd_emit_call(c->program, &c->rest_block, lines / CCD_BLOCK_LINES);
	ccd_emit_call(c->program, &c->rest_line, lines % CCD_BLOCK_LINES);
}

/**
 * ccd_clock_pad - leave both registers still, off the grid of lines
 * @c: the program
 * @until: the program's clock count at which to go on, later than it is now
 */
void ccd_clock_pad(struct ccd_clocking *c, u64 until)
{
	ccd_hold(c, 0, until - c->program->clocks);
}

/**
 * ccd_clock_afe - send serial words, each during a step of its own
 * @c: the program
 * @words: for the board's front end
 */
void ccd_clock_afe(struct ccd_clocking *c, const struct ccd_afe_words *words)
{
	u32 order = c->board->afe->msb_first ? CCDT_OP_AFE_MSB_FIRST : 0;
	unsigned int i;

	for (i = 0; i < words->count; i++) {
		ccd_hold(c, 0, CCD_AFE_WORD_CLOCKS);
		ccd_emit(c->program, CCDT_OP_AFE, order | words->word[i]);
	}
}

static void ccd_gates(struct ccd_clocking *c, u32 halted, u32 gates)
{
	const struct ccd_raster *raster = c->raster;

	ccd_emit_step(c->program,
		      halted | FIELD_PREP(CCDT_OP_STEP_GATES, gates),
		      raster->pulse);
}

/**
 * ccd_clock_pulse - one shift, halted for a field's readout pulses
 * @c: the program
 * @field: where to halt
 * @gates: the field's, or zero to leave the photodiodes unread
 * @ends_after: clocks from now until the last pulse ends
 * @events: CCDT_OP_EVENT_* bits that happen then
 */
void ccd_clock_pulse(struct ccd_clocking *c, const struct ccd_field *field,
		     u32 gates, u32 ends_after, u32 events)
{
	const struct ccd_raster *raster = c->raster;
	u32 halted = ccd_after_step(c, field->halt);
	unsigned int step;

	ccd_hold(c, 0, (s64)ends_after - raster->readout - raster->guard -
		 field->halt * raster->step);
	for (step = 1; step < field->halt; step++)
		ccd_emit_step(c->program, ccd_after_step(c, step),
			      raster->step);
	ccd_emit_step(c->program, halted, raster->step + raster->guard);

	if (raster->in_turn) {
		ccd_gates(c, halted, gates & CCD_GATES_V1);
		ccd_emit_step(c->program, halted, raster->guard);
		gates &= CCD_GATES_V3;
	}
	ccd_gates(c, halted, gates);
	ccd_emit(c->program, CCDT_OP_EVENT, events);

	ccd_emit_step(c->program, halted, raster->guard);
	for (step = field->halt + 1; step <= ccd_shift_steps(c); step++)
		ccd_emit_step(c->program, ccd_after_step(c, step),
			      raster->step);
}

/**
 * ccd_clock_field - deliver a field and empty the V register, in read_lines
 * @c: the program
 * @index: which field
 * @events: CCDT_OP_EVENT_* bits that happen after its last image line
 */
void ccd_clock_field(struct ccd_clocking *c, unsigned int index, u32 events)
{
	const struct ccd_geometry *geometry = &c->raster->geometry;
	const struct ccd_span *span = &c->raster->span[index];
	u32 pins = ccd_image_pins(c), lines = geometry->lines;
	/* There is no time to settle again between two split fields. */
	bool last_measures = c->black == CCD_BLACK_LAST_LINE &&
			     (index || !geometry->split);

	if (geometry->field[index].first_packet) {
		ccd_sweep(c, span->top_shifts, span->top_flushes);
	} else {
		/* The readout's own shift has put packet 0 into H. */
		ccd_line(c, &c->shift, geometry->shifts - 1, pins);
		lines--;
	}
	ccd_emit_call(c->program, &c->image_line, lines - last_measures);
	if (last_measures)
		ccd_line(c, &c->shift, geometry->shifts,
			 pins | CCDT_OP_STEP_CLAMP);

	ccd_emit(c->program, CCDT_OP_EVENT, events);
	ccd_sweep(c, span->bottom_shifts, span->bottom_flushes);
}
