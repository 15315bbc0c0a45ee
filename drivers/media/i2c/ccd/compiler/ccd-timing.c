// SPDX-License-Identifier: GPL-2.0
/*
 * A program is a prologue and a cycle. One cycle holds all that belongs to the
 * settings of one frame, from its first SUB pulse to its gain, so that changing
 * banks between two cycles changes them all for the same frame.
 *
 * Running free, an exposure overlaps the readout before it. The cycle is
 * therefore cut just after a frame's last readout pulse, and the next one reads
 * what that left in the V register:
 *
 *	| read field 2 of N - 1, wait | pulse | read field 1 of N, wait | pulse |
 *	| SUB SUB SUB -- exposure 1 ------->  | SUB SUB -- exposure 2 ------->  |
 *
 * The first cycle has no field open, so its first readout only cleans the
 * register and frame 0 is as good as any. With a trigger or a mechanical
 * shutter nothing overlaps, and a cycle ends with its own last readout.
 */
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "ccdcap-compat.h"
#include "ccd-clocking.h"
#include "ccd-timing.h"

#define CCD_ENDLESS_SUBS	FIELD_MAX(CCDT_OP_SUBS_COUNT)
/* Idle lines in which the AFE's clamp loop finds black again after a sweep */
#define CCD_CLAMP_LINES		8
#define CCD_STILL_SWEEPS	2
#define CCD_GLOW_AUTO_US	USEC_PER_SEC
#define CCD_EXPOSURE_ENDS	(CCDT_OP_EVENT_MEASURE | CCDT_OP_EVENT_EXPOSED)

struct ccd_compiler {
	struct ccd_clocking clocking;
	struct ccd_program *program;
	const struct ccd_board *board;
	const struct ccd_raster *raster;
	const struct ccd_geometry *geometry;
	const struct ccd_settings *settings;
	struct ccd_afe_words levels;
	unsigned int last_field;
	/* Lines: each field's span, the shortest wait that sweeps, and delays */
	u32 span[2];
	u32 sweeping;
	u32 delay;
	u32 closing;
	u32 pin_levels;
	bool glow_reduced;
};

static u32 ccd_lines_of_at_least(const struct ccd_compiler *c, u32 us)
{
	return ccd_us_to_lines(c->board, c->raster, us) + 1;
}

static void ccd_idle(struct ccd_compiler *c, u32 lines)
{
	ccd_emit_call(c->program, &c->clocking.idle_line, lines);
}

static bool ccd_wants_glow_reduced(const struct ccd_compiler *c)
{
	const struct ccd_settings *settings = c->settings;

	if (settings->glow == CCDCAP_GLOW_REDUCTION_AUTO)
		return settings->exposure_lines >= ccd_us_to_lines(c->board, c->raster,
								   CCD_GLOW_AUTO_US);
	return settings->glow == CCDCAP_GLOW_REDUCTION_ON;
}

/* A short wait keeps the registers moving; a long one rests them and then sweeps. */
static void ccd_wait(struct ccd_compiler *c, u32 lines)
{
	u32 settling = ccd_lines_of_at_least(c, c->board->amplifier_settle_us);
	bool sweeps = lines >= c->sweeping;
	u32 resting = sweeps ? lines - c->sweeping : 0;
	u32 dimmed = ccd_wants_glow_reduced(c) && resting > settling ? resting - settling : 0;

	ccd_emit(c->program, CCDT_OP_LEVELS, c->pin_levels | CCDT_OP_LEVELS_AMP_LOW);
	ccd_clock_rest(&c->clocking, dimmed);
	ccd_emit(c->program, CCDT_OP_LEVELS, c->pin_levels);
	ccd_clock_rest(&c->clocking, resting - dimmed);
	ccd_emit_call(c->program, &c->clocking.sweep_all, sweeps);
	ccd_idle(c, sweeps ? CCD_CLAMP_LINES : lines);

	if (dimmed)
		c->glow_reduced = true;
}

/* Reads a field out, and waits until that many lines have passed in all. */
static void ccd_read(struct ccd_compiler *c, unsigned int field, u32 lines)
{
	/* A program may trigger as soon as it has the buffer, so be ready first. */
	bool arm = field == c->last_field && c->settings->trigger == CCDCAP_TRIGGER_SOFTWARE;

	ccd_clock_field(&c->clocking, field, arm ? CCDT_OP_EVENT_ARM : 0);
	ccd_wait(c, lines - c->raster->span[field].read_lines);
}

static void ccd_pulse(struct ccd_compiler *c, unsigned int index, u32 ends_after, u32 events)
{
	const struct ccd_field *field = &c->geometry->field[index];

	ccd_clock_pulse(&c->clocking, field, c->settings->no_pulse ? 0 : field->gates,
			ends_after, events);
}

static u32 ccd_tag(const struct ccd_compiler *c)
{
	const struct ccd_settings *settings = c->settings;

	return FIELD_PREP(CCDT_OP_TAG_PATTERN, settings->pattern) |
	       FIELD_PREP(CCDCAP_TAG_GAIN, settings->gain) |
	       FIELD_PREP(CCDCAP_TAG_CLAMP, settings->clamp) |
	       FIELD_PREP(CCDCAP_TAG_DARK, settings->dark) |
	       FIELD_PREP(CCDCAP_TAG_GLOW_REDUCED, c->glow_reduced) |
	       FIELD_PREP(CCDCAP_TAG_NO_PULSE, settings->no_pulse);
}

/* Moves a field into the V register, and opens it on the pixel bus. */
static void ccd_transfer(struct ccd_compiler *c, unsigned int field, u32 events)
{
	u64 end = c->program->clocks + c->raster->transfer;

	ccd_pulse(c, field, c->raster->pulse_end, events);
	if (!field) {
		ccd_clock_afe(&c->clocking, &c->levels);
		ccd_emit(c->program, CCDT_OP_TAG, ccd_tag(c));
	}
	ccd_clock_pad(&c->clocking, end);
	ccd_emit(c->program, CCDT_OP_EVENT,
		 CCDT_OP_EVENT_OPEN | (field ? CCDT_OP_EVENT_SECOND : 0));
}

static bool ccd_overlaps(const struct ccd_compiler *c)
{
	return c->settings->trigger == CCDCAP_TRIGGER_FREE_RUNNING && !c->geometry->still;
}

/* The first lines of a cycle, in which the frame before may still be read out */
static void ccd_begin_cycle(struct ccd_compiler *c, u32 lines)
{
	if (ccd_overlaps(c))
		ccd_read(c, c->last_field, lines);
	else
		ccd_wait(c, lines);
}

/* Each field has an exposure of its own, which SUB starts. */
static void ccd_expose_in_turn(struct ccd_compiler *c)
{
	u32 exposure = c->settings->exposure_lines;
	u32 lines = ccd_overlaps(c) ? max(c->span[c->last_field], exposure) : c->delay + exposure;

	ccd_emit_subs(c->program, CCDT_OP_SUBS_SYNC, lines - exposure + 1);
	ccd_begin_cycle(c, lines);
	ccd_transfer(c, 0, CCD_EXPOSURE_ENDS);
	if (!c->last_field)
		return;

	lines = max(c->span[0], exposure);
	ccd_emit_subs(c->program, 0, lines - exposure + 1);
	ccd_read(c, 0, lines);
	ccd_transfer(c, 1, CCD_EXPOSURE_ENDS);
}

static u32 ccd_stagger_lines(const struct ccd_compiler *c)
{
	return max(c->span[0], c->span[1]);
}

/* The slot of the pulse that starts the second field's exposure */
static u32 ccd_restart_lines(const struct ccd_compiler *c)
{
	return DIV_ROUND_UP(2 * c->raster->transfer, c->raster->line);
}

static bool ccd_can_stagger(const struct ccd_compiler *c)
{
	return c->geometry->split &&
	       c->settings->exposure_lines >= ccd_stagger_lines(c) + ccd_restart_lines(c) +
					      max(c->sweeping, c->raster->rest_lines);
}

/*
 * Split fields share a long exposure. The second is read one span after the
 * first, so it must also start one span later. SUB would empty both; instead a
 * readout pulse empties its rows into the V register, which is then swept.
 */
static void ccd_expose_staggered(struct ccd_compiler *c)
{
	const struct ccd_raster *raster = c->raster;
	u32 stagger = ccd_stagger_lines(c), restart = ccd_restart_lines(c);
	u64 end;

	ccd_emit_subs(c->program, CCDT_OP_SUBS_SYNC, c->delay + 1);
	ccd_begin_cycle(c, c->delay + stagger);

	end = c->program->clocks + restart * raster->line;
	ccd_pulse(c, 1, raster->transfer + raster->sub_end, 0);
	ccd_clock_pad(&c->clocking, end);

	ccd_wait(c, c->settings->exposure_lines - stagger - restart);
	ccd_transfer(c, 0, CCDT_OP_EVENT_MEASURE);
	ccd_read(c, 0, stagger);
	ccd_transfer(c, 1, CCDT_OP_EVENT_EXPOSED);
}

/* One line, and another for as long as the condition holds */
static void ccd_idle_while(struct ccd_compiler *c, u32 condition)
{
	unsigned int loop = c->program->length;

	ccd_idle(c, 1);
	ccd_emit_jump(c->program, condition, loop);
}

/* The core tallies the trigger's width, and replays it for a second field. */
static void ccd_expose_while_held(struct ccd_compiler *c)
{
	ccd_emit_subs(c->program, CCDT_OP_SUBS_SYNC, c->delay + 1);
	ccd_idle_while(c, CCDT_OP_JUMP_IF_HELD);
	ccd_idle(c, c->delay);
	ccd_transfer(c, 0, CCD_EXPOSURE_ENDS);
	if (!c->last_field)
		return;

	ccd_emit_subs(c->program, 0, c->span[0] + 1);
	ccd_read(c, 0, c->span[0]);
	ccd_idle_while(c, CCDT_OP_JUMP_IF_TALLY);
	ccd_transfer(c, 1, CCD_EXPOSURE_ENDS);
}

/* SUB starts the exposure and the mechanical shutter ends it, for all rows at once. */
static void ccd_expose_still(struct ccd_compiler *c)
{
	u32 exposure = c->settings->exposure_lines;

	/* The command to shut may have to come before the exposure starts. */
	if (c->settings->trigger == CCDCAP_TRIGGER_PULSE_WIDTH) {
		ccd_emit_subs(c->program, CCDT_OP_SUBS_SYNC, c->delay + c->closing + 1);
		ccd_idle_while(c, CCDT_OP_JUMP_IF_HELD);
		ccd_idle(c, c->delay);
	} else {
		u32 lines = c->delay + max(exposure, c->closing);

		ccd_emit_subs(c->program, CCDT_OP_SUBS_SYNC, lines - exposure + 1);
		ccd_wait(c, lines - c->closing);
	}

	c->pin_levels |= CCDT_OP_LEVELS_SHUTTER;
	ccd_emit(c->program, CCDT_OP_LEVELS, c->pin_levels);
	ccd_idle(c, c->closing);
	ccd_emit(c->program, CCDT_OP_EVENT, CCD_EXPOSURE_ENDS);
	ccd_idle(c, 1);
	ccd_emit_call(c->program, &c->clocking.sweep_all, CCD_STILL_SWEEPS);
	ccd_idle(c, CCD_CLAMP_LINES);

	ccd_transfer(c, 0, 0);
	if (c->last_field) {
		ccd_read(c, 0, c->span[0]);
		ccd_transfer(c, 1, 0);
	}
}

/* Idles until the shutter stands as the cycle expects, and then takes a trigger. */
static void ccd_make_ready(struct ccd_compiler *c, u32 lines)
{
	const struct ccd_profile *profile = c->board->profile;

	if (c->geometry->still)
		lines = max3(lines, (u32)profile->still_subs,
			     ccd_lines_of_at_least(c, max_t(u32, c->board->shutter_open_us,
							    profile->still_bias_us)));
	ccd_emit(c->program, CCDT_OP_LEVELS, c->pin_levels);
	ccd_idle(c, lines);
	if (c->settings->trigger >= CCDCAP_TRIGGER_EDGE)
		ccd_emit(c->program, CCDT_OP_EVENT, CCDT_OP_EVENT_ARM);
}

static void ccd_prologue(struct ccd_compiler *c)
{
	struct ccd_afe_words start;
	u32 lines = 0;

	if (c->settings->trigger == CCDCAP_TRIGGER_SOFTWARE)
		ccd_emit(c->program, CCDT_OP_EVENT, CCDT_OP_EVENT_ARM);
	c->board->afe->start(&start);
	ccd_clock_afe(&c->clocking, &start);
	ccd_clock_afe(&c->clocking, &c->levels);
	ccd_emit_subs(c->program, 0, CCD_ENDLESS_SUBS);
	ccd_emit_call(c->program, &c->clocking.sweep_all, 1);

	/* The stream before this one may have ended just after a readout pulse. */
	if (!ccd_overlaps(c))
		lines = c->raster->rest_lines;
	if (c->settings->dark)
		lines = max(lines, ccd_lines_of_at_least(c, c->board->shutter_close_us));
	ccd_make_ready(c, lines);
}

/* Without a trigger a cycle is one idle line, so new settings still get in. */
static void ccd_await_trigger(struct ccd_compiler *c)
{
	unsigned int jump;

	ccd_emit_subs(c->program, 0, CCD_ENDLESS_SUBS);
	ccd_idle(c, 1);
	jump = c->program->length;
	ccd_emit_jump(c->program, CCDT_OP_JUMP_IF_TRIGGERED, 0);
	ccd_emit(c->program, CCDT_OP_END, 0);
	ccd_jump_lands_here(c->program, jump);
}

static void ccd_cycle(struct ccd_compiler *c)
{
	u32 ready_levels = c->pin_levels;

	if (c->settings->trigger != CCDCAP_TRIGGER_FREE_RUNNING)
		ccd_await_trigger(c);

	if (c->geometry->still)
		ccd_expose_still(c);
	else if (c->settings->trigger == CCDCAP_TRIGGER_PULSE_WIDTH)
		ccd_expose_while_held(c);
	else if (ccd_can_stagger(c))
		ccd_expose_staggered(c);
	else
		ccd_expose_in_turn(c);

	if (!ccd_overlaps(c)) {
		ccd_emit_subs(c->program, 0, CCD_ENDLESS_SUBS);
		ccd_read(c, c->last_field, c->span[c->last_field]);
		c->pin_levels = ready_levels;
		ccd_make_ready(c, 0);
	}
	ccd_emit(c->program, CCDT_OP_END, 0);
}

static bool ccd_pulse_is_safe(const struct ccd_board *board, u32 clocks,
			      const struct ccd_pulse *limit)
{
	return clocks >= ccd_ns_to_clocks(board, limit->min_ns) && clocks <= CCDT_MAX_PULSE;
}

static bool ccd_is_feasible(const struct ccd_board *board, const struct ccd_raster *raster,
			    const struct ccd_settings *settings)
{
	const struct ccd_profile *profile = board->profile;

	return ccd_pulse_is_safe(board, raster->pulse, &profile->readout) &&
	       ccd_pulse_is_safe(board, raster->sub_steps * profile->step_clocks, &profile->sub) &&
	       settings->exposure_lines >= 1 &&
	       settings->exposure_lines <= ccd_us_to_lines(board, raster, CCD_MAX_EXPOSURE_US) &&
	       settings->extra_lines <= CCD_MAX_EXTRA_LINES &&
	       settings->gain <= board->afe->max_gain &&
	       settings->clamp <= board->afe->max_clamp &&
	       settings->pattern < CCD_TEST_PATTERNS &&
	       settings->trigger <= CCDCAP_TRIGGER_PULSE_WIDTH &&
	       settings->trigger_delay_us <= CCD_MAX_TRIGGER_DELAY_US;
}

/**
 * ccd_timing_compile - build the program for a raster and its settings
 * @board: the sensor, as fitted
 * @raster: from ccd_raster_plan()
 * @settings: what the controls say
 * @timing: the result
 *
 * Return: 0, -ERANGE if a setting or a pulse is outside its limits, or -E2BIG.
 */
int ccd_timing_compile(const struct ccd_board *board, const struct ccd_raster *raster,
		       const struct ccd_settings *settings, struct ccd_timing *timing)
{
	struct ccd_program *program = &timing->program;
	u32 fields = raster->geometry.frame.num_fields;
	struct ccd_compiler c = {
		.clocking = { .program = program, .raster = raster },
		.program = program,
		.board = board,
		.raster = raster,
		.geometry = &raster->geometry,
		.settings = settings,
		.last_field = fields - 1,
		.closing = ccd_us_to_lines(board, raster, board->shutter_close_us),
	};
	unsigned int i;

	if (!ccd_is_feasible(board, raster, settings))
		return -ERANGE;

	for (i = 0; i < fields; i++)
		c.span[i] = raster->span[i].lines + (settings->extra_lines + i) / fields;
	if (settings->trigger != CCDCAP_TRIGGER_FREE_RUNNING)
		c.delay = ccd_us_to_lines(board, raster, settings->trigger_delay_us);
	if (settings->dark)
		c.pin_levels |= CCDT_OP_LEVELS_SHUTTER;
	if (raster->geometry.still && board->profile->still_bias_us)
		c.pin_levels |= CCDT_OP_LEVELS_SUB_BIAS;
	board->afe->levels(&c.levels, settings->gain, settings->clamp);

	program->length = 0;
	program->error = 0;
	ccd_emit_jump(program, 0, 0);
	ccd_emit_jump(program, 0, 0);
	ccd_clock_routines(&c.clocking);
	c.sweeping = div_u64(c.clocking.sweep_all.clocks, raster->line) + CCD_CLAMP_LINES;

	ccd_jump_lands_here(program, 0);
	program->clocks = 0;
	ccd_prologue(&c);
	timing->start_clocks = program->clocks;

	ccd_jump_lands_here(program, CCDT_CYCLE_ENTRY);
	program->clocks = 0;
	ccd_cycle(&c);
	timing->frame_clocks = program->clocks;

	return program->error;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_timing_compile);
