// SPDX-License-Identifier: GPL-2.0
/*
 * Every line is equally long and has one place for a SUB pulse, whatever else
 * it does. An exposure is then a number of lines, and a counter in the core
 * ends the SUB pulses without the program changing shape.
 */
#include <linux/kernel.h>

#include "ccd-clocking.h"

#define CCD_BLOCK_LINES		BIT(16)
#define CCD_AFE_WORD_CLOCKS	(CCDT_AFE_CLOCKS + 4)

enum { V1 = BIT(0), V2 = BIT(1), V3 = BIT(2), V4 = BIT(3) };

/* The electrodes at M: idle, and then after each step of a shift */
static const u8 ccd_wells[CCD_SHIFT_STEPS + 1] = {
	V1 | V2, V1 | V2 | V3, V2 | V3, V2 | V3 | V4, V3 | V4,
	V3 | V4 | V1, V4 | V1, V4 | V1 | V2, V1 | V2,
};

static u32 ccd_after_step(unsigned int step)
{
	return FIELD_PREP(CCDT_OP_STEP_V, ccd_wells[step]);
}

static u32 ccd_step_clocks(const struct ccd_clocking *c)
{
	return c->raster->shift / CCD_SHIFT_STEPS;
}

static void ccd_shift_routine(struct ccd_clocking *c, struct ccd_routine *routine,
			      u32 pins, u32 sub_steps)
{
	unsigned int step;

	ccd_routine_begin(c->program, routine);
	for (step = 1; step <= CCD_SHIFT_STEPS; step++) {
		bool sub = step > CCD_SUB_AFTER_STEP && step <= CCD_SUB_AFTER_STEP + sub_steps;

		ccd_emit_step(c->program,
			      ccd_after_step(step) | pins | (sub ? CCDT_OP_STEP_SUB : 0),
			      ccd_step_clocks(c));
	}
	ccd_routine_end(c->program, routine);
}

static void ccd_no_shift_routine(struct ccd_clocking *c)
{
	u32 sub_start = CCD_SUB_AFTER_STEP * ccd_step_clocks(c);

	ccd_routine_begin(c->program, &c->no_shift);
	ccd_emit_step(c->program, ccd_after_step(0), sub_start);
	ccd_emit_step(c->program, ccd_after_step(0) | CCDT_OP_STEP_SUB,
		      c->raster->sub_end - sub_start);
	ccd_emit_step(c->program, ccd_after_step(0), c->raster->shift - c->raster->sub_end);
	ccd_routine_end(c->program, &c->no_shift);
}

static void ccd_line(struct ccd_clocking *c, const struct ccd_routine *more, u32 shifts, u32 pins)
{
	ccd_emit_call(c->program, shifts ? &c->first_shift : &c->no_shift, 1);
	if (shifts > 1)
		ccd_emit_call(c->program, more, shifts - 1);
	ccd_emit_step(c->program, ccd_after_step(0) | pins,
		      (s64)c->raster->line - max(shifts, 1U) * c->raster->shift);
}

static void ccd_line_routine(struct ccd_clocking *c, struct ccd_routine *routine,
			     const struct ccd_routine *more, u32 shifts, u32 pins)
{
	ccd_routine_begin(c->program, routine);
	ccd_line(c, more, shifts, pins);
	ccd_routine_end(c->program, routine);
}

static u32 ccd_image_pins(const struct ccd_clocking *c)
{
	return CCDT_OP_STEP_H | CCDT_OP_STEP_WINDOW | CCDT_OP_STEP_CLAMP |
	       (c->raster->geometry.pair ? CCDT_OP_STEP_PAIR : 0);
}

static void ccd_sweep(struct ccd_clocking *c, u32 shifts)
{
	u32 odd_shifts = shifts % c->raster->sweep_shifts;

	ccd_emit_call(c->program, &c->sweep_line, shifts / c->raster->sweep_shifts);
	if (odd_shifts)
		ccd_line(c, &c->fast_shift, odd_shifts, CCDT_OP_STEP_H);
	ccd_emit_call(c->program, &c->flush_line, 1);
}

void ccd_clock_routines(struct ccd_clocking *c)
{
	const struct ccd_raster *raster = c->raster;

	ccd_shift_routine(c, &c->first_shift, 0, raster->sub_steps);
	ccd_shift_routine(c, &c->shift, 0, 0);
	ccd_shift_routine(c, &c->fast_shift, CCDT_OP_STEP_H, 0);
	ccd_no_shift_routine(c);

	ccd_line_routine(c, &c->idle_line, NULL, 1, CCDT_OP_STEP_H | CCDT_OP_STEP_CLAMP);
	ccd_line_routine(c, &c->flush_line, NULL, 0, CCDT_OP_STEP_H);
	ccd_line_routine(c, &c->rest_line, NULL, 0, 0);
	ccd_line_routine(c, &c->sweep_line, &c->fast_shift, raster->sweep_shifts, CCDT_OP_STEP_H);

	ccd_routine_begin(c->program, &c->rest_block);
	ccd_emit_call(c->program, &c->rest_line, CCD_BLOCK_LINES);
	ccd_routine_end(c->program, &c->rest_block);

	ccd_routine_begin(c->program, &c->sweep_all);
	ccd_sweep(c, raster->geometry.last_packet);
	ccd_routine_end(c->program, &c->sweep_all);

	ccd_line_routine(c, &c->image_line, &c->shift, raster->geometry.shifts, ccd_image_pins(c));
}

void ccd_clock_rest(struct ccd_clocking *c, u32 lines)
{
	ccd_emit_call(c->program, &c->rest_block, lines / CCD_BLOCK_LINES);
	ccd_emit_call(c->program, &c->rest_line, lines % CCD_BLOCK_LINES);
}

void ccd_clock_pad(struct ccd_clocking *c, u64 until)
{
	ccd_emit_step(c->program, ccd_after_step(0), until - c->program->clocks);
}

/* Each word goes out during the step before it. */
void ccd_clock_afe(struct ccd_clocking *c, const struct ccd_afe_words *words)
{
	unsigned int i;

	for (i = 0; i < words->count; i++) {
		ccd_emit_step(c->program, ccd_after_step(0), CCD_AFE_WORD_CLOCKS);
		ccd_emit(c->program, CCDT_OP_AFE, words->word[i]);
	}
}

/* One shift, halted for a readout pulse. The events happen as that ends. */
void ccd_clock_pulse(struct ccd_clocking *c, const struct ccd_field *field, u32 gates,
		     u32 ends_after, u32 events)
{
	const struct ccd_raster *raster = c->raster;
	u32 halted = ccd_after_step(field->halt);
	u32 step_clocks = ccd_step_clocks(c);
	unsigned int step;

	ccd_emit_step(c->program, ccd_after_step(0),
		      (s64)ends_after - raster->pulse - raster->guard - field->halt * step_clocks);
	for (step = 1; step <= CCD_SHIFT_STEPS; step++) {
		if (step != field->halt) {
			ccd_emit_step(c->program, ccd_after_step(step), step_clocks);
			continue;
		}
		ccd_emit_step(c->program, halted, step_clocks + raster->guard);
		ccd_emit_step(c->program, halted | FIELD_PREP(CCDT_OP_STEP_GATES, gates),
			      raster->pulse);
		ccd_emit(c->program, CCDT_OP_EVENT, events);
		ccd_emit_step(c->program, halted, raster->guard);
	}
}

/* Empties the V register, in read_lines. The events happen after the last image line. */
void ccd_clock_field(struct ccd_clocking *c, unsigned int index, u32 events)
{
	const struct ccd_geometry *geometry = &c->raster->geometry;
	const struct ccd_span *span = &c->raster->span[index];
	u32 lines = geometry->lines;

	if (geometry->field[index].first_packet) {
		ccd_sweep(c, span->top_shifts);
	} else {
		/* The readout's own shift has put packet 0 into the H register. */
		ccd_line(c, &c->shift, geometry->shifts - 1, ccd_image_pins(c));
		lines--;
	}
	ccd_emit_call(c->program, &c->image_line, lines);
	ccd_emit(c->program, CCDT_OP_EVENT, CCDT_OP_EVENT_CLOSE | events);
	ccd_sweep(c, span->bottom_shifts);
}
