// SPDX-License-Identifier: GPL-2.0
/*
 * The leap knows nothing of the program. It waits until every register of the
 * timing core, but for a few counters, has come back to an earlier value, and
 * then until a second period has moved those counters exactly as the first did.
 * The core must go on like that until one of them nears an end of its range, and
 * that many periods can be added at once. The last few are ticked as usual.
 */
#include "leap.h"

#include <stdlib.h>
#include <string.h>

#include "report.h"
#include "settings.h"

/* The core's own period is eight clocks, so it may take eight lines. */
#define LONGEST_PERIOD	(1 << 19)
/* The core compares its counters with 0, 1 and all ones. */
#define COUNTER_MARGIN	2

SETTING(leaping, 1);
SETTING(leapt_clocks, 0);

static uint64_t load(const uint8_t *state, const struct fpga_counter *counter)
{
	uint64_t value = 0;

	memcpy(&value, state + counter->offset, counter->size);
	return value;
}

static int repeats_but_for_counters(struct leap *leap, const struct fpga *fpga)
{
	const struct fpga_counter *counter = fpga->counters;

	/* Nearly every tick differs here already. */
	if (memcmp(leap->before, fpga->state, counter->offset))
		return 0;

	memcpy(leap->scratch, fpga->state, fpga->state_size);
	for (; counter < fpga->counters + fpga->counter_count; counter++)
		memcpy(leap->scratch + counter->offset, leap->before + counter->offset,
		       counter->size);
	return !memcmp(leap->scratch, leap->before, fpga->state_size);
}

static uint64_t periods_in_range(uint64_t value, unsigned int bits, int64_t step)
{
	uint64_t top = (1ull << bits) - 1;
	uint64_t room = step < 0 ? value & top : top - (value & top);

	if (!step)
		return UINT64_MAX;
	return room < COUNTER_MARGIN ? 0 : (room - COUNTER_MARGIN) / llabs(step);
}

/* Notes the counters' steps. Returns how often they can repeat, if they just did. */
static uint64_t measure_steps(struct leap *leap, const struct fpga *fpga)
{
	uint64_t periods = UINT64_MAX;

	for (unsigned int i = 0; i < fpga->counter_count; i++) {
		const struct fpga_counter *counter = &fpga->counters[i];
		uint64_t value = load(fpga->state, counter);
		int64_t step = value - load(leap->before, counter);
		uint64_t most = periods_in_range(value, counter->bits, step);

		if (step != leap->steps[i])
			most = 0;
		if (most < periods)
			periods = most;
		leap->steps[i] = step;
	}
	return periods;
}

static void begin_period(struct leap *leap, const struct fpga *fpga, enum leap_stage stage)
{
	memcpy(leap->before, fpga->state, fpga->state_size);
	leap->began = board_clock;
	leap->stage = stage;
}

void leap_seek(struct leap *leap, struct camera *camera)
{
	if (leap->stage != LEAP_OFF || !leaping || !camera_rests(camera, board_clock))
		return;
	if (!leap->before) {
		leap->before = malloc(2 * camera->fpga.state_size);
		if (!leap->before)
			return;
		leap->scratch = leap->before + camera->fpga.state_size;
	}
	begin_period(leap, &camera->fpga, LEAP_SEEKING);
}

void leap_watch(struct leap *leap, struct camera *camera)
{
	uint64_t passed = board_clock - leap->began, until_chores;

	if (passed > LONGEST_PERIOD || !camera_rests(camera, leap->began)) {
		leap->stage = LEAP_OFF;
		return;
	}
	if (!repeats_but_for_counters(leap, &camera->fpga))
		return;

	leap->periods = measure_steps(leap, &camera->fpga);
	if (leap->stage == LEAP_SEEKING) {
		leap->period = passed;
		head_mark(&camera->head);
		begin_period(leap, &camera->fpga, LEAP_CONFIRMING);
		return;
	}

	until_chores = (camera->chores_due - board_clock) / passed;
	if (until_chores < leap->periods)
		leap->periods = until_chores;
	leap->stage = passed == leap->period && leap->periods ? LEAP_READY : LEAP_OFF;
}

uint64_t leap_horizon(const struct leap *leap)
{
	return board_clock + leap->periods * leap->period;
}

void leap_take(struct leap *leap, struct camera *camera, uint64_t until)
{
	struct fpga *fpga = &camera->fpga;
	uint64_t periods = until > board_clock ? (until - board_clock) / leap->period : 0;

	leap->stage = LEAP_OFF;
	if (periods > leap->periods)
		periods = leap->periods;
	if (!periods || !head_leap(&camera->head, leap->period, periods))
		return;

	for (unsigned int i = 0; i < fpga->counter_count; i++) {
		const struct fpga_counter *counter = &fpga->counters[i];
		uint64_t value = load(fpga->state, counter) + periods * leap->steps[i];

		memcpy(fpga->state + counter->offset, &value, counter->size);
	}
	board_clock += periods * leap->period;
	leapt_clocks += periods * leap->period;
}
