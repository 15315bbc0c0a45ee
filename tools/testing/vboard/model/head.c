// SPDX-License-Identifier: GPL-2.0
#include "head.h"

#include <stdio.h>
#include <string.h>

#include "report.h"
#include "settings.h"

/* A cut pulse at a start or stop is harmless; one in every pixel or line is not. */
#define VIOLATIONS_IN_ROW	4
#define LONGEST_LINE_US		3000
/* Without a reset the output's node fills. It cannot swing further than its clock. */
#define NODE_MOST_MV		5000
/* The slow pins that a resting line may move */
#define RESTING_PINS		(PIN_XSUB | PIN_CLPOB | PIN_PBLK | PIN_STROBE | PIN_SYNC)

SETTING(h1_pulled_up, 0);

int head_init(struct head *head, unsigned int phases)
{
	const struct datasheet *sheet = datasheet_find(settings.sensor);
	uint32_t high = ~0u >> (32 - phases);

	if (!sheet) {
		fprintf(stderr, "the board has no model of %s\n", settings.sensor);
		return -1;
	}
	head->pulled_pins = PIN_XV | PIN_XSG | PIN_XSUB | PIN_CLPOB | PIN_AFE_SL;
	head->pulled_waves = (struct waves){ {
		[WAVE_H1] = h1_pulled_up ? high : 0, [WAVE_SHP] = high, [WAVE_SHD] = high,
	} };
	head->pins = head->pulled_pins;
	head->activity = activity_at(levels_in(&head->pulled_waves, 0));
	if (afe_init(&head->afe, head->pins) || ccd_init(&head->ccd, sheet))
		return -1;

	head->judge = (struct judge){ .ccd = &head->ccd, .pins = head->pins };
	head->sampling = (struct sampling){
		.sheet = sheet, .afe = head->afe.kind, .phases = phases,
	};
	sampling_init(&head->sampling, &head->pulled_waves);
	head->volts.sheet = sheet;
	volts_pins(&head->volts, head->pins, head->activity);
	return 0;
}

static void unsettle_input_clamp(struct head *head)
{
	head->afe.unclamped_ns = head->afe.kind->input_clamp_ns;
	head->activity |= UNSETTLED;
}

void head_rails(struct head *head, uint32_t rails)
{
	uint32_t changed = rails ^ head->judge.rails;

	if (changed & RAIL_LOGIC)
		afe_power(&head->afe, rails & RAIL_LOGIC);
	if (changed & (RAIL_LOGIC | RAIL_VH))
		unsettle_input_clamp(head);
	volts_rails(&head->volts, rails);
	judge_rails(&head->judge, rails);
	head->sampling.live = rails & RAIL_VH && rails & RAIL_VL && !settings.no_sensor;
	sampling_forget(&head->sampling);
	head->upsets++;
}

void head_pins(struct head *head, uint32_t pins)
{
	uint32_t changed = pins ^ head->pins;

	afe_pins(&head->afe, pins);
	head->serial_answer = head->afe.answer > 0;
	if (changed & ~(PIN_CLPOB | PIN_PBLK)) {
		/* The judge asks where the mechanical shutter is. */
		if (head->ccd.photo.shut != head->ccd.photo.will_shut)
			photo_dose(&head->ccd.photo);
		volts_pins(&head->volts, pins, head->activity);
		judge_pins(&head->judge, pins);
		if (head->sampling.live && changed & ~pins & PIN_XSG)
			volts_check_exposure(&head->volts, head->judge.last_sub_end);
		if (head->sampling.live)
			ccd_pins(&head->ccd, head->pins, pins);
		if (changed & PIN_AMP_LOW)
			unsettle_input_clamp(head);
		head->upsets += !!(changed & ~RESTING_PINS);
	}
	head->pins = pins;
}

uint64_t head_h_clocks(const struct head *head)
{
	int running = head->activity & CLOCKING << WAVE_H1;

	return head->h_clocks + (running ? board_clock - head->activity_since : 0);
}

static void follow_activity(struct head *head, uint32_t activity)
{
	uint32_t changed = activity ^ head->activity;

	head->h_clocks = head_h_clocks(head);
	head->activity_since = board_clock;
	head->activity = activity | (head->activity & UNSETTLED);
	volts_pins(&head->volts, head->pins, activity);
	if (!(activity & ANY_CLOCKING) != !head->judge.clocking)
		judge_clocking(&head->judge, !head->judge.clocking);
	if (changed & CLOCKING << WAVE_H1 && head->sampling.live)
		ccd_h_clocking(&head->ccd, activity & CLOCKING << WAVE_H1);
}

static void count_violation(struct head *head, struct plan *plan)
{
	const struct violation *violation = &plan->violation;

	if (board_clock - plan->violated_at > board_clocks_in(LONGEST_LINE_US))
		plan->violations_in_row = 0;
	plan->violated_at = board_clock;
	if (!(head->judge.rails & RAIL_VH) || ++plan->violations_in_row < VIOLATIONS_IN_ROW ||
	    violation->what == head->violated)
		return;
	head->violated = violation->what;
	report_breach("switching table: %s lasts %.1f ns, and its limit is %.3g ns",
		      violation->what, violation->ns, violation->limit_ns);
}

static inline void move_levels(struct head *head, const struct plan *plan, float packet)
{
	const struct levels *weights = plan->weights, was = head->levels;
	const float *noise = head->ccd.h.noise;
	float room = NODE_MOST_MV - weights[NODE].of[NODE] * was.of[NODE];

	head->levels.of = weights[NODE].of * was.of[NODE] + weights[VIDEO].of * was.of[VIDEO] +
			  weights[REFERENCE].of * was.of[REFERENCE] +
			  weights[HELD].of * was.of[HELD] +
			  weights[PACKET].of * (packet < room ? packet : room) +
			  weights[RESET_NOISE].of * noise[0] +
			  weights[READ_NOISE].of * noise[NOISE_RUN] + weights[CONSTANT].of;
}

static inline uint16_t strobe(struct head *head, const struct strobe *edge, float held_before)
{
	float held = edge->after_sample ? head->levels.of[HELD] : held_before;
	float noise = head->ccd.h.noise[2 * NOISE_RUN];
	struct afe *afe = &head->afe;

	return afe->kind->strobe(afe, edge->rises, held + afe->offset_mv + afe->noise_mv * noise);
}

static __attribute__((noinline)) uint16_t any_clock(struct head *head, const struct waves *waves)
{
	struct plan *plan = sampling_next(&head->sampling, waves);
	struct afe *afe = &head->afe;
	float held = head->levels.of[HELD];

	if (plan->violation.what)
		count_violation(head, plan);
	if ((plan->activity ^ head->activity) & ~(UNUSUAL | UNSETTLED))
		follow_activity(head, plan->activity & ~UNUSUAL);
	if (afe->stale)
		afe_refresh(afe);
	/* The CCD's output has no level to clamp to until RG resets its node. */
	if (afe->unclamped_ns <= 0)
		head->activity &= ~UNSETTLED;
	else if (plan->activity & CLOCKING << WAVE_RG)
		afe->unclamped_ns -= plan->shp_high_ns;

	move_levels(head, plan, plan->shifts ? h_register_shift(&head->ccd.h) : 0);
	for (int i = 0; i < plan->strobes; i++)
		strobe(head, &plan->strobe[i], held);
	return afe->bus;
}

/* The short way, for a clock that is like the last one to follow the same past */
uint16_t head_pixel(struct head *head, const struct waves *waves)
{
	struct plan *plan = head->sampling.last->successor;
	float held = head->levels.of[HELD];

	if (plan->activity != head->activity || memcmp(&plan->waves, waves, sizeof(*waves)) ||
	    (plan->shifts && !h_register_is_plain(&head->ccd.h)))
		return any_clock(head, waves);

	head->sampling.last = plan;
	move_levels(head, plan, plan->shifts ? h_register_shift_plainly(&head->ccd.h) : 0);
	return plan->strobes ? strobe(head, plan->strobe, held) : head->afe.bus;
}

void head_hold(struct head *head, const struct waves *waves)
{
	unsigned int phases = head->sampling.phases;
	struct waves still;

	for (int i = 0; i < WAVES; i++)
		still.of[i] = waves->of[i] >> (phases - 1) & 1 ? ~0u >> (32 - phases) : 0;
	head_pixel(head, &still);
}

void head_settle(struct head *head)
{
	photo_dose(&head->ccd.photo);
	volts_catch_up(&head->volts);
	if (head->judge.clocking)
		judge_temperature(&head->judge);
	head->afe.stale = 1;
	head->activity |= UNSETTLED;
	sampling_forget(&head->sampling);
	head->upsets++;
}

void head_mark(struct head *head)
{
	head->mark = (struct head_mark){
		.afe = head->afe,
		.past = head->sampling.last->after,
		.levels = head->levels,
		.noise = head->ccd.h.noise,
		.noise_position = head->ccd.photo.noise.position,
		.pins = head->pins,
		.upsets = head->upsets,
		.subs = head->judge.subs_in_row,
	};
}

/* No charge has moved, and all that follows the output is as it was. */
static int has_rested(const struct head *head)
{
	const struct head_mark *mark = &head->mark;

	return head->upsets == mark->upsets && head->pins == mark->pins &&
	       head->ccd.photo.noise.position == mark->noise_position &&
	       head->ccd.h.noise == mark->noise && board_clock >= head->volts.steady_at &&
	       !memcmp(&head->levels, &mark->levels, sizeof(mark->levels)) &&
	       !memcmp(&head->sampling.last->after, &mark->past, sizeof(mark->past)) &&
	       afe_is_steady(&head->afe, &mark->afe);
}

/* Charge grows with the clock by itself, so only the SUB pulses need moving. */
int head_leap(struct head *head, uint64_t period_clocks, uint64_t periods)
{
	struct judge *judge = &head->judge;
	uint64_t subs = judge->subs_in_row - head->mark.subs, span = period_clocks * periods;

	if (!has_rested(head))
		return 0;
	if (!subs || !periods)
		return 1;

	judge->subs_in_row += subs * periods;
	judge->sub_at += span;
	judge->last_sub_end += span;
	if (head->sampling.live)
		photo_drain(&head->ccd.photo, judge->last_sub_end);
	return 1;
}
