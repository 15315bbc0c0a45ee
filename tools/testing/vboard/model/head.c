// SPDX-License-Identifier: GPL-2.0
#include "head.h"

#include <stdio.h>
#include <string.h>

#include "settings.h"

enum action { DONE, SHIFT, RESET, TAKE_REFERENCE, TAKE_SIGNAL, CONVERT };

#define ACTION_BITS	4
#define MOST_ACTIONS	(64 / ACTION_BITS)

int head_init(struct head *head, unsigned int phases)
{
	const struct datasheet *sheet = datasheet_find(settings.sensor);

	if (!sheet) {
		fprintf(stderr, "the board has no model of %s\n", settings.sensor);
		return -1;
	}
	head->judge.ccd = &head->ccd;
	head->pins = PINS_PULLED;
	head->judge.pins = PINS_PULLED;
	head->waves = WAVES_PULLED;
	head->phases = phases;
	head->pulled_pins = PINS_PULLED;
	for (int i = 0; i < WAVES; i++)
		head->pulled_waves.of[i] = WAVE(WAVES_PULLED, i) ? ~0u >> (32 - phases) : 0;
	return ccd_init(&head->ccd, sheet);
}

void head_rails(struct head *head, uint32_t rails)
{
	if ((rails ^ head->judge.rails) & RAIL_LOGIC)
		afe_power(&head->afe, rails & RAIL_LOGIC);
	judge_rails(&head->judge, rails);
	head->live = rails & RAIL_VH && rails & RAIL_VL && !settings.no_sensor;
}

void head_pins(struct head *head, uint32_t pins)
{
	afe_pins(&head->afe, pins);
	judge_pins(&head->judge, pins);
	if (head->live)
		ccd_pins(&head->ccd, head->pins, pins);
	head->pins = pins;
}

static unsigned int rising(uint64_t before, uint64_t waves, enum wave pin)
{
	return WAVE(waves, pin) & ~(WAVE(waves, pin) << 1 | WAVE(before, pin) >> 7);
}

static uint64_t list_actions(uint64_t before, uint64_t waves)
{
	/* A packet reaches the output as H1 falls, provided that H2 runs too. */
	const unsigned int slots[] = {
		[SHIFT] = WAVE(waves, WAVE_H2) ? rising(~before, ~waves, WAVE_H1) : 0,
		[RESET] = WAVE(waves, WAVE_RG),
		[TAKE_REFERENCE] = rising(before, waves, WAVE_SHP),
		[TAKE_SIGNAL] = rising(before, waves, WAVE_SHD),
		[CONVERT] = rising(before, waves, WAVE_DATACLK),
	};
	uint64_t actions = 0, last = DONE;
	int count = 0;

	for (int slot = 0; slot < WAVE_SLOTS; slot++)
		for (uint64_t action = CONVERT; action != DONE; action--) {
			if (!(slots[action] >> slot & 1) || count == MOST_ACTIONS ||
			    (action == RESET && last == RESET))
				continue;
			actions |= action << ACTION_BITS * count++;
			last = action;
		}
	return actions;
}

static uint64_t in_eighths(struct head *head, const struct waves *fine)
{
	if (!memcmp(fine, &head->fine_waves, sizeof(*fine)))
		return head->coarse_waves;

	head->fine_waves = *fine;
	head->coarse_waves = 0;
	for (int bit = 0; bit < WAVES * WAVE_SLOTS; bit++) {
		int part = bit % WAVE_SLOTS * head->phases / WAVE_SLOTS;

		head->coarse_waves |= (uint64_t)(fine->of[bit / WAVE_SLOTS] >> part & 1) << bit;
	}
	return head->coarse_waves;
}

void head_hold(struct head *head, const struct waves *waves __attribute__((unused)))
{
	head->judge.h_clocking = 0;
}

void head_settle(struct head *head)
{
	photo_dose(&head->ccd.photo);
}

uint16_t head_pixel(struct head *head, const struct waves *fine)
{
	uint64_t waves = in_eighths(head, fine), actions = head->steady_actions;

	if (waves != head->waves) {
		judge_waves(&head->judge, waves);
		actions = list_actions(head->waves, waves);
		head->steady_actions = list_actions(waves, waves);
		head->waves = waves;
	}

	for (; actions; actions >>= ACTION_BITS)
		switch (actions & ((1 << ACTION_BITS) - 1)) {
		case SHIFT:
			ccd_h_shift(&head->ccd);
			break;
		case RESET:
			head->ccd.output = 0;
			break;
		case TAKE_REFERENCE:
			head->afe.reference = head->ccd.output;
			break;
		case TAKE_SIGNAL:
			head->afe.held = head->ccd.output - head->afe.reference;
			break;
		case CONVERT:
			head->data = afe_convert(&head->afe);
			break;
		}
	return head->data;
}
