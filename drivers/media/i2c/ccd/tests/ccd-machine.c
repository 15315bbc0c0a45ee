// SPDX-License-Identifier: GPL-2.0
#include <linux/kernel.h>

#include "ccd-machine.h"

#define CCD_CYCLES		2
#define CCD_MAX_INSTRUCTIONS	100000
#define CCD_V1			BIT(0)
#define CCD_V3			BIT(2)

/* What a loop adds up, so that its middle can be skipped */
struct ccd_totals {
	u64 clocks;
	u64 shifts;
	u32 sub_slots;
	u32 image_lines;
	u32 pulses;
};

struct ccd_call {
	u32 back, routine, repeats;
	struct ccd_totals before;
};

struct ccd_machine {
	struct ccd_observed *seen;
	struct ccd_totals total;
	struct ccd_call stack[CCDT_STACK_DEPTH];
	u32 depth, step, slack, subs, levels;
	u64 sub_start, sub_end, rested_at, pulse_shifts, shut_at;
	u64 emptied_at[2], exposure;
};

static void ccd_require(struct ccd_machine *m, bool holds, const char *rule)
{
	if (!holds && !m->seen->breach)
		m->seen->breach = rule;
}

static void ccd_end_sub(struct ccd_machine *m)
{
	u64 width = m->total.clocks - m->sub_start;

	m->total.sub_slots++;
	if (!m->subs)
		return;

	ccd_require(m, width <= CCDT_MAX_PULSE, "SUB too long");
	ccd_require(m, !m->sub_end || m->sub_start - m->sub_end > CCDT_SUB_REST, "SUB too soon");
	m->seen->shortest_sub = min_t(u64, m->seen->shortest_sub, width);
	m->subs--;
	m->sub_end = m->total.clocks;
}

static void ccd_readout_pulse(struct ccd_machine *m, u32 gates, u32 clocks)
{
	u64 end = m->total.clocks + clocks;
	unsigned int side;

	ccd_require(m, clocks <= CCDT_MAX_PULSE, "readout pulse too long");
	ccd_require(m, m->total.clocks >= m->rested_at, "readout pulse too soon");
	m->rested_at = end + clocks * CCDT_PULSE_REST;
	m->seen->shortest_pulse = min(m->seen->shortest_pulse, clocks);
	m->seen->fewest_shifts = min(m->seen->fewest_shifts, m->total.shifts - m->pulse_shifts);
	m->pulse_shifts = m->total.shifts;
	m->total.pulses++;

	for (side = 0; side < 2; side++) {
		if (!(gates >> 2 * side & 3))
			continue;
		m->exposure = end - max(m->emptied_at[side], m->sub_end);
		m->emptied_at[side] = end;
	}
}

static void ccd_step(struct ccd_machine *m, u32 word)
{
	u32 v = FIELD_GET(CCDT_OP_STEP_V, word), last_v = FIELD_GET(CCDT_OP_STEP_V, m->step);
	u32 gates = FIELD_GET(CCDT_OP_STEP_GATES, word);
	u32 in_use = gates | FIELD_GET(CCDT_OP_STEP_GATES, m->step);
	u32 clocks = FIELD_GET(CCDT_OP_STEP_CLOCKS, word);

	ccd_require(m, clocks, "an empty step");
	ccd_require(m, hweight32(v ^ last_v) <= 1, "two electrodes moved at once");
	ccd_require(m, (!(in_use & 3) || v & last_v & CCD_V1) &&
		    (!(in_use & 12) || v & last_v & CCD_V3), "a gate pulsed from L");

	if (word & ~m->step & CCDT_OP_STEP_SUB)
		m->sub_start = m->total.clocks;
	if (m->step & ~word & CCDT_OP_STEP_SUB)
		ccd_end_sub(m);
	if (gates)
		ccd_readout_pulse(m, gates, clocks);

	m->total.shifts += !!(v & ~last_v & CCD_V1);
	m->total.image_lines += !!(word & CCDT_OP_STEP_WINDOW);
	m->total.clocks += clocks;
	m->step = word;
	m->slack = clocks - 1;
}

/* Leaves out iterations that would all be like the last, stopping short of the last SUB. */
static void ccd_skip_repeats(struct ccd_machine *m, struct ccd_call *call)
{
	struct ccd_totals *total = &m->total, *before = &call->before;
	u32 slots = total->sub_slots - before->sub_slots;
	u32 skip = call->repeats - 1;

	if (total->pulses != before->pulses)
		return;
	if (m->subs && slots)
		skip = min(skip, (m->subs - 1) / slots);
	if (m->subs)
		m->subs -= skip * slots;

	call->repeats -= skip;
	total->clocks += skip * (total->clocks - before->clocks);
	total->shifts += skip * (total->shifts - before->shifts);
	total->image_lines += skip * (total->image_lines - before->image_lines);
	total->sub_slots += skip * slots;
}

static u32 ccd_call(struct ccd_machine *m, u32 word, u32 next)
{
	if (!FIELD_GET(CCDT_OP_CALL_COUNT, word))
		return next;

	ccd_require(m, m->depth < CCDT_STACK_DEPTH, "calls nest too deep");
	m->stack[m->depth++ % CCDT_STACK_DEPTH] = (struct ccd_call){
		.back = next,
		.routine = FIELD_GET(CCDT_OP_CALL_TARGET, word),
		.repeats = FIELD_GET(CCDT_OP_CALL_COUNT, word),
		.before = m->total,
	};
	return FIELD_GET(CCDT_OP_CALL_TARGET, word);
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
	call->before = m->total;
	return call->routine;
}

static u32 ccd_execute(struct ccd_machine *m, u32 word, u32 next)
{
	switch (FIELD_GET(CCDT_OP_WORD_CODE, word)) {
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
		if (word & CCDT_OP_EVENT_OPEN)
			m->seen->exposure[m->seen->fields++ % 2] = m->exposure;
		if (word & CCDT_OP_EVENT_MEASURE)
			m->seen->shut_after = m->shut_at - m->sub_end;
		break;
	case CCDT_OP_LEVELS:
		if (word & ~m->levels & CCDT_OP_LEVELS_SHUTTER)
			m->shut_at = m->total.clocks;
		m->levels = word;
		break;
	case CCDT_OP_AFE:
	case CCDT_OP_TAG:
		break;
	default:
		ccd_require(m, false, "a bad opcode");
	}

	ccd_require(m, m->slack-- || !m->total.clocks, "instructions outlast a step");
	return next;
}

void ccd_machine_run(const struct ccd_program *program, struct ccd_observed *seen)
{
	struct ccd_machine m = { .seen = seen, .step = FIELD_PREP(CCDT_OP_STEP_V, 3) };
	struct ccd_totals start = { };
	u32 pc = 0, cycles = 0, count = 0;

	*seen = (struct ccd_observed){
		.fewest_shifts = U64_MAX,
		.shortest_pulse = U32_MAX,
		.shortest_sub = U32_MAX,
	};

	while (cycles < CCD_CYCLES && !seen->breach) {
		u32 word = pc < program->length ? program->words[pc] : 0;

		ccd_require(&m, count++ < CCD_MAX_INSTRUCTIONS, "it never ends");
		pc = ccd_execute(&m, word, pc + 1);
		if (FIELD_GET(CCDT_OP_WORD_CODE, word) == CCDT_OP_END && ++cycles < CCD_CYCLES) {
			start = m.total;
			seen->fields = 0;
		}
	}
	seen->clocks = m.total.clocks - start.clocks;
	seen->image_lines = m.total.image_lines - start.image_lines;
}
