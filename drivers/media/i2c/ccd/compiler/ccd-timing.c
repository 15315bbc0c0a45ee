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
 *   | read field 2 of N - 1, wait | pulse | read field 1 of N, wait | pulse |
 *   | SUB SUB SUB -- exposure 1 ------->  | SUB SUB -- exposure 2 ------->  |
 *
 * The first cycle has no field open, so its first readout only cleans the
 * register and frame 0 is as good as any. With a trigger or a mechanical
 * shutter nothing overlaps, and a cycle ends with its own last readout.
 *
 * Optical black holds dark charge, which differs from row to row and from frame
 * to frame, and a loop that chased it would band the picture. So the AFE's loop
 * learns the level of an empty H register before each frame, and then holds.
 */
#include <linux/kernel.h>
#include <linux/math64.h>

#include "ccdcap-compat.h"
#include "ccdcap-tag.h"
#include "ccd-clocking.h"
#include "ccd-timing.h"

#define CCD_ENDLESS_SUBS	FIELD_MAX(CCDT_OP_SUBS_COUNT)
/* The most lines before a frame in which a settled loop follows any drift */
#define CCD_CLAMP_LINES		8U
#define CCD_STILL_SWEEPS	2
#define CCD_GLOW_AUTO_US	USEC_PER_SEC
#define CCD_EXPOSURE_ENDS	(CCDT_OP_EVENT_MEASURE | CCDT_OP_EVENT_EXPOSED)

/**
 * struct ccd_compiler - one run of the compiler; its times are in lines
 * @clocking: the routines
 * @program: where instructions go
 * @board: the hardware
 * @raster: the times to keep
 * @geometry: the raster's
 * @settings: what the controls say
 * @levels: the AFE's words for them
 * @last_field: its index
 * @span: each field's, with the extra blanking
 * @sweeping: the shortest wait that sweeps
 * @settling: what the AFE's loop needs to settle from any level
 * @delay: from a trigger to the exposure
 * @closing: from the command until the mechanical shutter is shut
 * @pin_levels: the CCDT_OP_LEVELS_* bits in force
 * @glow_reduced: a wait has lowered the amplifier's supply
 */
struct ccd_compiler {
	struct ccd_clocking clocking;
	struct ccd_program *program;
	const struct ccd_board *board;
	const struct ccd_raster *raster;
	const struct ccd_geometry *geometry;
	const struct ccd_settings *settings;
	struct ccd_afe_words levels;
	unsigned int last_field;
	u32 span[2];
	u32 sweeping;
	u32 settling;
	u32 delay;
	u32 closing;
	u32 pin_levels;
	bool glow_reduced;
};

static u32 ccd_lines_of_at_least(const struct ccd_compiler *c, u32 us)
{
	return ccd_us_to_lines(c->board, c->raster, us) + 1;
}

/* How long SHP must run before an AFE's input has found its level */
static u32 ccd_input_clamp_us(const struct ccd_board *board)
{
	const struct ccd_edges *shp = &board->waves.pin[CCD_SHP];
	u8 width = shp->fall - shp->rise;

	return board->afe->input_clamp_us * CCD_PIXEL_UNITS / width;
}

static void ccd_idle(struct ccd_compiler *c, u32 lines)
{
	ccd_emit_call(c->program, &c->clocking.idle_line, lines);
}

/* The H register must be empty. */
static void ccd_clamp(struct ccd_compiler *c, const struct ccd_routine *line,
		      u32 lines)
{
	if (!c->board->basic_core)
		ccd_emit(c->program, CCDT_OP_CLAMP, CCDT_OP_CLAMP_SETTLE);
	ccd_emit_call(c->program, line, lines);
	if (!c->board->basic_core)
		ccd_emit(c->program, CCDT_OP_CLAMP, CCDT_OP_CLAMP_HOLD);
}

/* Both fields are clocked alike, but the loop holds from one to the other. */
static void ccd_track_black(struct ccd_compiler *c, u32 lines, bool in_frame)
{
	if (in_frame || c->clocking.black == CCD_BLACK_FOLLOW)
		ccd_emit_call(c->program, &c->clocking.flush_line, lines);
	else
		ccd_clamp(c, &c->clocking.clamp_line, lines);
}

static bool ccd_wants_glow_reduced(const struct ccd_compiler *c)
{
	const struct ccd_settings *settings = c->settings;

	if (settings->glow == CCDCAP_GLOW_REDUCTION_AUTO)
		return settings->exposure_lines >=
		       ccd_us_to_lines(c->board, c->raster, CCD_GLOW_AUTO_US);
	return settings->glow == CCDCAP_GLOW_REDUCTION_ON;
}

static void ccd_rest(struct ccd_compiler *c, u32 lines)
{
	u32 us = max(c->board->amplifier_settle_us,
		     ccd_input_clamp_us(c->board));
	u32 dimmed = 0;

	if (ccd_wants_glow_reduced(c))
		dimmed = lines - min(lines, ccd_lines_of_at_least(c, us));
	if (dimmed)
		c->glow_reduced = true;

	ccd_emit(c->program, CCDT_OP_LEVELS,
		 c->pin_levels | CCDT_OP_LEVELS_AMP_LOW);
	ccd_clock_rest(&c->clocking, dimmed);
	ccd_emit(c->program, CCDT_OP_LEVELS, c->pin_levels);
	ccd_clock_rest(&c->clocking, lines - dimmed);
}

/* A short wait keeps the registers moving; a long one rests and then sweeps. */
static void ccd_wait(struct ccd_compiler *c, u32 lines, bool in_frame)
{
	u32 resettling = ccd_sweep_all_lines(c->raster) + c->settling;
	u32 tracking = min(lines, CCD_CLAMP_LINES);
	bool sweeps = lines >= c->sweeping;
	u32 resting = sweeps ? lines - c->sweeping : 0;

	if (c->clocking.black == CCD_BLACK_LAST_LINE && resting >= resettling) {
		ccd_rest(c, resting - resettling);
		ccd_emit_call(c->program, &c->clocking.sweep_all, 1);
		ccd_clamp(c, &c->clocking.clamp_line, c->settling);
	} else {
		ccd_rest(c, resting);
	}
	ccd_emit_call(c->program, &c->clocking.sweep_all, sweeps);
	ccd_track_black(c, tracking, in_frame);
	ccd_idle(c, sweeps ? 0 : lines - tracking);
}

/* Reads a field out, and waits until that many lines have passed in all. */
static void ccd_read(struct ccd_compiler *c, unsigned int field, u32 lines)
{
	bool last = field == c->last_field;
	u32 events = 0;

	if (last || !V4L2_FIELD_IS_SEQUENTIAL(c->geometry->frame.field))
		events |= CCDT_OP_EVENT_CLOSE;
	/* A program may trigger as soon as it has the buffer. */
	if (last && c->settings->trigger == CCDCAP_TRIGGER_SOFTWARE)
		events |= CCDT_OP_EVENT_ARM;

	ccd_clock_field(&c->clocking, field, events);
	ccd_wait(c, lines - c->raster->span[field].read_lines, !last);
}

static void ccd_pulse(struct ccd_compiler *c, unsigned int index,
		      u32 ends_after, u32 events)
{
	const struct ccd_field *field = &c->geometry->field[index];
	u32 gates = c->settings->no_pulse ? 0 : field->gates;

	if (c->settings->sparse_only)
		gates &= CCD_GATES_A;
	ccd_clock_pulse(&c->clocking, field, gates, ends_after, events);
}

static u32 ccd_tag(const struct ccd_compiler *c)
{
	const struct ccd_settings *settings = c->settings;
	u32 tag = FIELD_PREP(CCDT_OP_TAG_PATTERN, settings->pattern) |
		  FIELD_PREP(CCDCAP_TAG_CLAMP, settings->clamp) |
		  FIELD_PREP(CCDCAP_TAG_GLOW_REDUCED, c->glow_reduced) |
		  FIELD_PREP(CCDCAP_TAG_NO_PULSE, settings->no_pulse) |
		  FIELD_PREP(CCDCAP_TAG_RANGE, settings->range);

	if (!c->board->afe->max_offset)
		return tag | FIELD_PREP(CCDCAP_TAG_GAIN, settings->gain);

	return tag | FIELD_PREP(CCDCAP_TAG_SHORT_GAIN, settings->gain) |
	       FIELD_PREP(CCDCAP_TAG_OFFSET, settings->offset);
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

	/* Here the odd clocks of a frame lengthen no exposure. */
	if (field == c->last_field)
		end += c->settings->extra_clocks;
	ccd_clock_pad(&c->clocking, end);

	if (!field)
		ccd_emit(c->program, CCDT_OP_EVENT, CCDT_OP_EVENT_OPEN);
	else if (!V4L2_FIELD_IS_SEQUENTIAL(c->geometry->frame.field))
		ccd_emit(c->program, CCDT_OP_EVENT,
			 CCDT_OP_EVENT_OPEN | CCDT_OP_EVENT_SECOND);
}

static bool ccd_overlaps(const struct ccd_compiler *c)
{
	return c->settings->trigger == CCDCAP_TRIGGER_FREE_RUNNING &&
	       !c->geometry->still;
}

/* The first lines of a cycle, in which the frame before may still be read */
static void ccd_begin_cycle(struct ccd_compiler *c, u32 lines)
{
	if (ccd_overlaps(c))
		ccd_read(c, c->last_field, lines);
	else
		ccd_wait(c, lines, false);
}

/* Each field has an exposure of its own, which SUB starts. */
static void ccd_expose_in_turn(struct ccd_compiler *c)
{
	u32 exposure = c->settings->exposure_lines;
	u32 lines = ccd_overlaps(c) ? max(c->span[c->last_field], exposure) :
				      c->delay + exposure;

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
	return c->geometry->split && c->settings->exposure_lines >=
	       ccd_stagger_lines(c) + ccd_restart_lines(c) +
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
	u32 restarts = 0, ends = CCDT_OP_EVENT_EXPOSED;
	u64 end;

	/* A wait for the receiver can make the two exposures differ. */
	if (!c->board->basic_core) {
		restarts = CCDT_OP_EVENT_RESTART;
		ends |= CCDT_OP_EVENT_MEASURE | CCDT_OP_EVENT_RESTARTED;
	}

	ccd_emit_subs(c->program, CCDT_OP_SUBS_SYNC, c->delay + 1);
	ccd_begin_cycle(c, c->delay + stagger);

	end = c->program->clocks + restart * raster->line;
	ccd_pulse(c, 1, raster->transfer + raster->sub_end, restarts);
	ccd_clock_pad(&c->clocking, end);

	ccd_wait(c, c->settings->exposure_lines - stagger - restart, false);
	ccd_transfer(c, 0, CCDT_OP_EVENT_MEASURE);
	ccd_read(c, 0, stagger);
	ccd_transfer(c, 1, ends);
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

/* SUB starts the exposure and the mechanical shutter ends it, for all rows. */
static void ccd_expose_still(struct ccd_compiler *c)
{
	u32 exposure = c->settings->exposure_lines;

	/* The command to shut may have to come before the exposure starts. */
	if (c->settings->trigger == CCDCAP_TRIGGER_PULSE_WIDTH) {
		ccd_emit_subs(c->program, CCDT_OP_SUBS_SYNC,
			      c->delay + c->closing + 1);
		ccd_idle_while(c, CCDT_OP_JUMP_IF_HELD);
		ccd_idle(c, c->delay);
	} else {
		u32 lines = c->delay + max(exposure, c->closing);

		ccd_emit_subs(c->program, CCDT_OP_SUBS_SYNC,
			      lines - exposure + 1);
		ccd_wait(c, lines - c->closing, false);
	}

	c->pin_levels |= CCDT_OP_LEVELS_SHUTTER;
	ccd_emit(c->program, CCDT_OP_LEVELS, c->pin_levels);
	ccd_idle(c, c->closing);
	ccd_emit(c->program, CCDT_OP_EVENT, CCD_EXPOSURE_ENDS);
	ccd_idle(c, 1);
	ccd_emit_call(c->program, &c->clocking.sweep_all, CCD_STILL_SWEEPS);
	ccd_track_black(c, CCD_CLAMP_LINES, false);

	ccd_transfer(c, 0, 0);
	if (c->last_field) {
		ccd_read(c, 0, c->span[0]);
		ccd_transfer(c, 1, 0);
	}
}

/* Idles until the shutter stands as the cycle expects, then takes a trigger. */
static void ccd_make_ready(struct ccd_compiler *c, u32 lines)
{
	const struct ccd_profile *profile = c->board->profile;
	u32 us = max_t(u32, c->board->shutter_open_us, profile->still_bias_us);

	if (c->geometry->still)
		lines = max3(lines, (u32)profile->still_subs,
			     ccd_lines_of_at_least(c, us));
	ccd_emit(c->program, CCDT_OP_LEVELS, c->pin_levels);
	ccd_idle(c, lines);
	if (c->settings->trigger >= CCDCAP_TRIGGER_EDGE)
		ccd_emit(c->program, CCDT_OP_EVENT, CCDT_OP_EVENT_ARM);
}

/* From power-up, and with short lines, since a slow link makes long ones */
static void ccd_settle_afe(struct ccd_compiler *c)
{
	const struct ccd_routine *line = &c->clocking.short_clamp_line;
	u32 clocks = ccd_ns_to_clocks(c->board, NSEC_PER_USEC *
				      (u64)ccd_input_clamp_us(c->board));

	ccd_clamp(c, line, max(c->settling,
			       DIV_ROUND_UP(clocks, (u32)line->clocks)));
}

static void ccd_prologue(struct ccd_compiler *c)
{
	u32 shutter_us = c->settings->dark ? c->board->shutter_close_us :
					     c->board->shutter_open_us;
	struct ccd_afe_words start;
	u32 lines = 0;

	if (c->settings->trigger == CCDCAP_TRIGGER_SOFTWARE)
		ccd_emit(c->program, CCDT_OP_EVENT, CCDT_OP_EVENT_ARM);
	c->board->afe->start(&start);
	ccd_clock_afe(&c->clocking, &start);
	ccd_clock_afe(&c->clocking, &c->levels);
	ccd_clock_pad(&c->clocking,
		      roundup((u32)c->program->clocks + CCD_LOOKAHEAD_CLOCKS,
			      c->geometry->divider));
	ccd_emit_subs(c->program, 0, CCD_ENDLESS_SUBS);
	ccd_emit_call(c->program, &c->clocking.sweep_all, 1);
	ccd_settle_afe(c);

	/* The stream before this one may have ended just after a pulse. */
	if (!ccd_overlaps(c))
		lines = c->raster->rest_lines;
	/* It may also have left the shutter the other way. */
	if (c->board->has_shutter)
		lines = max(lines, ccd_lines_of_at_least(c, shutter_us));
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

/*
 * Core 1.0 cannot measure black without moving the loop. An exposure that has
 * time to settle it again gives up all but one line of the measurement; a
 * shorter one gathers too little dark charge to be worth that.
 */
static enum ccd_black ccd_choose_black(const struct ccd_compiler *c)
{
	u32 busy = ccd_stagger_lines(c) + ccd_restart_lines(c) + c->closing;

	if (!c->board->basic_core)
		return CCD_BLACK_MEASURE;
	if (c->settings->trigger == CCDCAP_TRIGGER_PULSE_WIDTH ||
	    c->settings->exposure_lines < busy + 2 * c->sweeping + c->settling)
		return CCD_BLACK_FOLLOW;
	return CCD_BLACK_LAST_LINE;
}

static bool ccd_pulses_are_safe(const struct ccd_board *board,
				const struct ccd_raster *raster)
{
	const struct ccd_profile *profile = board->profile;
	u32 sub_ns = profile->sub.min_ns + profile->sub.edge_ns;

	/* Core 1.0 may cut a readout pulse's edge short; probe says so. */
	return raster->pulse >=
	       ccd_ns_to_clocks(board, profile->readout.min_ns) &&
	       raster->sub_end - raster->sub_start >=
	       ccd_ns_to_clocks(board, sub_ns);
}

static bool ccd_settings_are_valid(const struct ccd_board *board,
				   const struct ccd_raster *raster,
				   const struct ccd_settings *settings)
{
	const struct ccd_afe *afe = board->afe;

	return settings->exposure_lines >= 1 &&
	       settings->exposure_lines <=
	       ccd_us_to_lines(board, raster, CCD_MAX_EXPOSURE_US) &&
	       settings->extra_lines <= CCD_MAX_EXTRA_LINES &&
	       settings->extra_clocks < raster->line &&
	       !(settings->extra_clocks % raster->geometry.divider) &&
	       settings->gain <= afe->max_gain &&
	       settings->clamp <= afe->max_clamp &&
	       abs((s64)settings->offset) <= afe->max_offset &&
	       settings->range < afe->num_ranges &&
	       settings->pattern < CCD_TEST_PATTERNS &&
	       settings->trigger <= CCDCAP_TRIGGER_PULSE_WIDTH &&
	       settings->trigger_delay_us <= CCD_MAX_TRIGGER_DELAY_US;
}

static void ccd_prepare(struct ccd_compiler *c)
{
	const struct ccd_settings *settings = c->settings;
	const struct ccd_raster *raster = c->raster;
	const struct ccd_board *board = c->board;
	const struct ccd_afe_levels levels = {
		.gain = settings->gain,
		.clamp = settings->clamp,
		.offset = settings->offset,
		.range = settings->range,
	};
	u32 fields = c->geometry->frame.num_fields, i;

	c->last_field = fields - 1;
	for (i = 0; i < fields; i++)
		c->span[i] = raster->span[i].lines +
			     (settings->extra_lines + i) / fields;
	c->sweeping = ccd_sweep_all_lines(raster) + CCD_CLAMP_LINES;
	c->settling = DIV_ROUND_UP(board->afe->clamp_pixels,
				   raster->settle_columns);
	c->closing = ccd_us_to_lines(board, raster, board->shutter_close_us);
	if (settings->trigger != CCDCAP_TRIGGER_FREE_RUNNING)
		c->delay = ccd_us_to_lines(board, raster,
					   settings->trigger_delay_us);

	if (settings->dark)
		c->pin_levels |= CCDT_OP_LEVELS_SHUTTER;
	if (c->geometry->still && board->profile->still_bias_us)
		c->pin_levels |= CCDT_OP_LEVELS_SUB_BIAS;
	board->afe->levels(&c->levels, &levels);
	c->clocking.black = ccd_choose_black(c);
}

/**
 * ccd_timing_compile - build the program for a raster and its settings
 * @board: the hardware
 * @raster: from ccd_raster_plan()
 * @settings: what the controls say
 * @timing: the result, which an error leaves in any state
 *
 * Return: 0, -ERANGE if a setting or a pulse is outside its limits, or -E2BIG.
 */
int ccd_timing_compile(const struct ccd_board *board,
		       const struct ccd_raster *raster,
		       const struct ccd_settings *settings,
		       struct ccd_timing *timing)
{
	struct ccd_program *program = &timing->program;
	struct ccd_compiler c = {
		.clocking = {
			.program = program,
			.board = board,
			.raster = raster,
		},
		.program = program,
		.board = board,
		.raster = raster,
		.geometry = &raster->geometry,
		.settings = settings,
	};

	if (!ccd_pulses_are_safe(board, raster) ||
	    !ccd_settings_are_valid(board, raster, settings))
		return -ERANGE;

	ccd_prepare(&c);
	program->length = 0;
	program->error = 0;
	ccd_emit_jump(program, 0, 0);
	ccd_emit_jump(program, 0, 0);
	ccd_clock_routines(&c.clocking);

	ccd_jump_lands_here(program, 0);
	program->clocks = 0;
	ccd_prologue(&c);
	timing->start_clocks = program->clocks;

	ccd_jump_lands_here(program, CCDT_CYCLE_ENTRY);
	program->clocks = 0;
	ccd_cycle(&c);
	timing->frame_clocks = program->clocks;
	timing->reduces_glow = c.glow_reduced;

	return program->error;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_timing_compile);
