// SPDX-License-Identifier: GPL-2.0
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "ccd-machine.h"

#define CCD_MAX_INSTRUCTIONS	100000
#define CCD_V1			BIT(0)
#define CCD_V2			BIT(1)
#define CCD_V3			BIT(2)
#define CCD_V4			BIT(3)
#define CCD_H_FLAGS		(CCDT_OP_STEP_PAIR | CCDT_OP_STEP_H | \
				 CCDT_OP_STEP_WINDOW | CCDT_OP_STEP_CLAMP)

/* The gates of a progressive readout, and the pins in the order of transfer */
static const struct ccd_wiring {
	u8 phases, gates, pins[4];
} ccd_wirings[] = {
	[CCD_INTERLACED_4_PHASE] = {
		4, 0, { CCD_V1, CCD_V2, CCD_V3, CCD_V4 } },
	[CCD_PROGRESSIVE_4_PHASE] = {
		4, 0x3, { CCD_V1, CCD_V2, CCD_V3, CCD_V4 } },
	[CCD_PROGRESSIVE_3_PHASE] = {
		3, 0xf, { CCD_V1, CCD_V4, CCD_V3 } },
};

/* What a loop adds up, so that its middle can be skipped */
enum ccd_total {
	CCD_CLOCKS,
	CCD_SHIFTS,
	CCD_SUB_SLOTS,
	CCD_IMAGE_LINES,
	CCD_WAITS,
	CCD_BLACK_LINES,
	CCD_CLAMPED_IMAGES,
	CCD_CLAMP_LINES,
	CCD_PULSES,
	CCD_TOTALS
};

struct ccd_call {
	u32 back, routine, repeats;
	u64 before[CCD_TOTALS];
};

struct ccd_machine {
	const struct ccd_machine_setup *setup;
	struct ccd_observed *seen;
	u64 total[CCD_TOTALS];
	struct ccd_call stack[CCDT_STACK_DEPTH];
	u32 depth, step, slack, subs, levels, clamp, h_left, gates;
	u64 sub_start, sub_end, rested_at, pulse_shifts, shut_at, restart_at;
	u64 moved_at, line_at, emptied_at[2], exposure, measured;
	bool unread;
};

static void ccd_require(struct ccd_machine *m, bool holds, const char *rule)
{
	if (!holds && !m->seen->breach)
		m->seen->breach = rule;
}

static u32 ccd_max_pulse(const struct ccd_machine *m)
{
	return m->setup->basic ? CCDT_MAX_PULSE : CCDT_MAX_LONG_PULSE;
}

static void ccd_end_sub(struct ccd_machine *m)
{
	u64 now = m->total[CCD_CLOCKS], width = now - m->sub_start;

	m->total[CCD_SUB_SLOTS]++;
	if (!m->subs)
		return;

	ccd_require(m, width <= ccd_max_pulse(m), "SUB too long");
	ccd_require(m, !m->sub_end || m->sub_start - m->sub_end > CCDT_SUB_REST,
		    "SUB too soon");
	m->seen->shortest_sub = min_t(u64, m->seen->shortest_sub, width);
	m->subs--;
	m->sub_end = now;
}

static void ccd_readout_pulse(struct ccd_machine *m, u32 gates, u32 clocks)
{
	u64 now = m->total[CCD_CLOCKS], end = now + clocks;
	u64 shifts = m->total[CCD_SHIFTS] - m->pulse_shifts;
	u32 all_gates = ccd_wirings[m->setup->v_kind].gates;
	struct ccd_observed *seen = m->seen;
	unsigned int side;

	ccd_require(m, !all_gates || gates == all_gates,
		    "the wrong gates for a progressive register");

	/* From core 1.1, V3 may follow V1 at the same halt. */
	if (m->setup->basic || shifts || gates & m->gates) {
		ccd_require(m, now >= m->rested_at, "readout pulse too soon");
		seen->fewest_shifts = min(seen->fewest_shifts, shifts);
		m->rested_at = now;
	}
	ccd_require(m, clocks <= ccd_max_pulse(m), "readout pulse too long");
	m->rested_at += clocks * (CCDT_PULSE_REST + 1);
	seen->shortest_pulse = min(seen->shortest_pulse, clocks);
	if (!m->total[CCD_PULSES]++)
		seen->first_clamp_lines = m->total[CCD_CLAMP_LINES];
	m->pulse_shifts = m->total[CCD_SHIFTS];
	m->gates = gates;
	m->unread = true;

	for (side = 0; side < 2; side++) {
		if (!(gates >> 2 * side & 3))
			continue;
		m->exposure = end - max(m->emptied_at[side], m->sub_end);
		m->emptied_at[side] = end;
	}
}

static void ccd_image_line(struct ccd_machine *m, u32 word, bool clpob)
{
	struct ccd_observed *seen = m->seen;
	u64 now = m->total[CCD_CLOCKS];

	if (m->unread) {
		seen->measured[seen->fields % 2] = m->measured;
		seen->exposure[seen->fields++ % 2] = m->exposure;
	} else if (m->total[CCD_IMAGE_LINES] > 1) {
		seen->closest_lines = min(seen->closest_lines,
					  now - m->line_at);
	}
	m->unread = false;
	m->line_at = now;
	m->total[CCD_IMAGE_LINES]++;
	m->total[CCD_BLACK_LINES] += !!(word & CCDT_OP_STEP_CLAMP);
	m->total[CCD_CLAMPED_IMAGES] += clpob;
}

static void ccd_horizontal(struct ccd_machine *m, u32 word, u32 clocks)
{
	bool clpob = word & CCDT_OP_STEP_CLAMP &&
		     !(m->clamp & CCDT_OP_CLAMP_HOLD);
	bool begins = word & ~m->step & CCDT_OP_STEP_H;
	u32 phase;

	div_u64_rem(m->total[CCD_CLOCKS], m->setup->divider, &phase);
	ccd_require(m, !phase || !((word ^ m->step) & CCD_H_FLAGS),
		    "the H clocks changed within a pixel");

	if (begins && word & CCDT_OP_STEP_WINDOW) {
		ccd_image_line(m, word, clpob);
	} else if (begins && clpob) {
		ccd_require(m, !m->h_left, "CLPOB on a line with charge");
		m->total[CCD_CLAMP_LINES]++;
	}
	if (m->step & ~word & CCDT_OP_STEP_WINDOW)
		ccd_require(m, !m->h_left, "an image line was cut short");
	if (word & CCDT_OP_STEP_H)
		m->h_left -= min(m->h_left, clocks);
}

/* A well grows at its front and shrinks at its back, and meets no other. */
static bool ccd_moves_forward(const struct ccd_machine *m, u32 before,
			      u32 after)
{
	const struct ccd_wiring *wiring = &ccd_wirings[m->setup->v_kind];
	unsigned int n = wiring->phases, i;

	for (i = 0; i < n; i++) {
		bool behind = before & wiring->pins[(i + n - 1) % n];
		bool ahead = before & wiring->pins[(i + 1) % n];

		if ((before ^ after) != wiring->pins[i])
			continue;
		if (after & wiring->pins[i])
			return behind && !ahead;
		return ahead && !behind;
	}
	return false;
}

static void ccd_step(struct ccd_machine *m, u32 word)
{
	u32 v = FIELD_GET(CCDT_OP_STEP_V, word);
	u32 last_v = FIELD_GET(CCDT_OP_STEP_V, m->step);
	u32 gates = FIELD_GET(CCDT_OP_STEP_GATES, word);
	u32 in_use = gates | FIELD_GET(CCDT_OP_STEP_GATES, m->step);
	u32 clocks = FIELD_GET(CCDT_OP_STEP_CLOCKS, word);
	u64 now = m->total[CCD_CLOCKS];

	ccd_require(m, clocks, "an empty step");
	ccd_require(m, v == last_v || ccd_moves_forward(m, last_v, v),
		    "a step did not move the charge forward");
	ccd_require(m, (!(in_use & 3) || v & last_v & CCD_V1) &&
		    (!(in_use & 12) || v & last_v & CCD_V3),
		    "a gate pulsed from L");

	if (word & ~m->step & CCDT_OP_STEP_SUB)
		m->sub_start = now;
	if (m->step & ~word & CCDT_OP_STEP_SUB)
		ccd_end_sub(m);
	if (gates)
		ccd_readout_pulse(m, gates, clocks);
	ccd_horizontal(m, word, clocks);

	if (v != last_v) {
		m->seen->shortest_step = min(m->seen->shortest_step,
					     now - m->moved_at);
		m->moved_at = now;
		m->h_left = m->setup->h_cells * m->setup->divider;
	}
	m->total[CCD_SHIFTS] += !!(v & ~last_v & CCD_V1);
	m->total[CCD_CLOCKS] += clocks;
	m->step = word;
	m->slack = clocks - 1;
}

/* Leaves out iterations that would be like the last, short of the last SUB. */
static void ccd_skip_repeats(struct ccd_machine *m, struct ccd_call *call)
{
	u32 slots = m->total[CCD_SUB_SLOTS] - call->before[CCD_SUB_SLOTS];
	u32 skip = call->repeats - 1;
	unsigned int i;

	if (m->total[CCD_PULSES] != call->before[CCD_PULSES])
		return;
	if (m->subs && slots)
		skip = min(skip, (m->subs - 1) / slots);
	if (m->subs)
		m->subs -= skip * slots;

	call->repeats -= skip;
	if (m->total[CCD_IMAGE_LINES] != call->before[CCD_IMAGE_LINES])
		m->line_at += skip * (m->total[CCD_CLOCKS] -
				      call->before[CCD_CLOCKS]);
	for (i = 0; i < CCD_TOTALS; i++)
		m->total[i] += skip * (m->total[i] - call->before[i]);
}

static u32 ccd_call(struct ccd_machine *m, u32 word, u32 next)
{
	struct ccd_call *call = &m->stack[m->depth % CCDT_STACK_DEPTH];

	ccd_require(m, m->depth < CCDT_STACK_DEPTH, "calls nest too deep");
	if (!FIELD_GET(CCDT_OP_CALL_COUNT, word))
		return next;

	m->depth++;
	call->back = next;
	call->routine = FIELD_GET(CCDT_OP_CALL_TARGET, word);
	call->repeats = FIELD_GET(CCDT_OP_CALL_COUNT, word);
	memcpy(call->before, m->total, sizeof(m->total));
	return call->routine;
}

static u32 ccd_return(struct ccd_machine *m)
{
	struct ccd_call *call = &m->stack[(m->depth - 1) % CCDT_STACK_DEPTH];

	ccd_require(m, m->depth, "a return without a call");
	if (!--call->repeats) {
		m->depth--;
		return call->back;
	}
	ccd_skip_repeats(m, call);
	memcpy(call->before, m->total, sizeof(m->total));
	return call->routine;
}

static void ccd_event(struct ccd_machine *m, u32 word)
{
	u64 now = m->total[CCD_CLOCKS];

	m->seen->opens += !!(word & CCDT_OP_EVENT_OPEN);
	m->seen->closes += !!(word & CCDT_OP_EVENT_CLOSE);
	if (word & CCDT_OP_EVENT_RESTART)
		m->restart_at = now;
	if (word & CCDT_OP_EVENT_MEASURE) {
		m->seen->shut_after = m->shut_at - m->sub_end;
		m->measured = now - (word & CCDT_OP_EVENT_RESTARTED ?
				     m->restart_at : m->sub_end);
	}
	ccd_require(m, !m->setup->basic || !(word & (CCDT_OP_EVENT_RESTART |
						     CCDT_OP_EVENT_RESTARTED)),
		    "an event that core 1.0 lacks");
}

static u32 ccd_execute(struct ccd_machine *m, u32 word, u32 next)
{
	u32 code = FIELD_GET(CCDT_OP_WORD_CODE, word);

	ccd_require(m, !m->setup->basic || code <= CCDT_OP_TAG,
		    "an opcode that core 1.0 lacks");
	switch (code) {
	case CCDT_OP_STEP:
		ccd_step(m, word);
		return next;
	case CCDT_OP_CALL:
		next = ccd_call(m, word, next);
		break;
	case CCDT_OP_RETURN:
		next = ccd_return(m);
		break;
	case CCDT_OP_JUMP:
		if (!(word & (CCDT_OP_JUMP_IF_HELD | CCDT_OP_JUMP_IF_TALLY)))
			next = FIELD_GET(CCDT_OP_JUMP_TARGET, word);
		break;
	case CCDT_OP_END:
		ccd_require(m, !m->depth, "an end inside a call");
		next = CCDT_CYCLE_ENTRY;
		break;
	case CCDT_OP_SUBS:
		m->subs = FIELD_GET(CCDT_OP_SUBS_COUNT, word);
		break;
	case CCDT_OP_EVENT:
		ccd_event(m, word);
		break;
	case CCDT_OP_LEVELS:
		if (word & ~m->levels & CCDT_OP_LEVELS_SHUTTER)
			m->shut_at = m->total[CCD_CLOCKS];
		m->levels = word;
		break;
	case CCDT_OP_WAIT:
		m->total[CCD_WAITS]++;
		break;
	case CCDT_OP_CLAMP:
		m->clamp = word;
		break;
	case CCDT_OP_AFE:
	case CCDT_OP_TAG:
		break;
	default:
		ccd_require(m, false, "a bad opcode");
	}

	ccd_require(m, m->slack-- || !m->total[CCD_CLOCKS],
		    "instructions outlast a step");
	return next;
}

static void ccd_run_cycle(struct ccd_machine *m,
			  const struct ccd_program *program, u32 pc)
{
	u32 count = 0, word;

	do {
		word = pc < program->length ? program->words[pc] : 0;
		ccd_require(m, count++ < CCD_MAX_INSTRUCTIONS, "it never ends");
		pc = ccd_execute(m, word, pc + 1);
	} while (FIELD_GET(CCDT_OP_WORD_CODE, word) != CCDT_OP_END &&
		 !m->seen->breach);
}

/**
 * ccd_machine_run - run a program, and observe its second cycle
 * @program: from the compiler
 * @setup: the core. A trigger is always waiting, and is never held.
 * @seen: the result
 */
void ccd_machine_run(const struct ccd_program *program,
		     const struct ccd_machine_setup *setup,
		     struct ccd_observed *seen)
{
	struct ccd_machine m = {
		.setup = setup,
		.seen = seen,
		.step = FIELD_PREP(CCDT_OP_STEP_V, 3),
	};
	u64 *total = m.total, start[CCD_TOTALS];
	unsigned int i;

	*seen = (struct ccd_observed){
		.fewest_shifts = U64_MAX,
		.shortest_step = U64_MAX,
		.shortest_pulse = U32_MAX,
		.shortest_sub = U32_MAX,
	};
	ccd_run_cycle(&m, program, 0);

	memcpy(start, total, sizeof(start));
	seen->fields = 0;
	seen->opens = 0;
	seen->closes = 0;
	seen->closest_lines = U64_MAX;
	ccd_run_cycle(&m, program, CCDT_CYCLE_ENTRY);

	for (i = 0; i < CCD_TOTALS; i++)
		total[i] -= start[i];
	seen->clocks = total[CCD_CLOCKS];
	seen->image_lines = total[CCD_IMAGE_LINES];
	seen->waits = total[CCD_WAITS];
	seen->black_lines = total[CCD_BLACK_LINES];
	seen->clamped_images = total[CCD_CLAMPED_IMAGES];
	seen->clamp_lines = total[CCD_CLAMP_LINES];
	seen->pulses = total[CCD_PULSES];
}
