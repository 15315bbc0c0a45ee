// SPDX-License-Identifier: GPL-2.0
/*
 * While RG is high the node is empty, and the clock feeds through to the output.
 * As RG falls the node keeps a random charge, its kTC noise. A packet drops onto
 * it as H1 falls. The video line follows all this through one pole, and the AFE
 * takes it as it is at the instant of each sampling edge.
 */
#include "sampling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "settings.h"

#define MOST_PLANS		4096
#define MOST_DELAY_NS		100
#define SETTLING_PER_PIXEL	20
/* A sampler that is not refreshed leaks, and the output's DC level shows. */
#define PEDESTAL_MV		10000
/* Smaller weights count as 0, which keeps slow denormal numbers away. */
#define LEAST_WEIGHT		(1 / 1e9)

SETTING(h_delay_ns, 0);
SETTING(rg_delay_ns, 0);
SETTING(video_delay_ns, 0);
SETTING(sample_delay_ns, 0);
/* 0 stands for a twentieth of the sensor's nominal pixel. */
SETTING(settling_ns, 0);
SETTING(feedthrough_mv, 300);
SETTING(reset_noise_mv, 0.6);
SETTING(read_noise_mv, 0.19);

/* A clock in the making: each level as a sum of terms */
struct draft {
	const struct sampling *sampling;
	struct plan *plan;
	double sums[LEVELS][TERMS];
	double ns, part_ns, pixel_ns;
	int sampled;
};

/* An edge as it acts. Those of one instant come in reverse order of enum wave. */
struct event {
	double ns;
	enum wave pin;
	int level;
};

static double delay_ns(const struct sampling *sampling, enum wave pin)
{
	double video = fmin(video_delay_ns, MOST_DELAY_NS);

	switch (pin) {
	case WAVE_H1:
	case WAVE_H2:
		return fmin(h_delay_ns, MOST_DELAY_NS) + video;
	case WAVE_RG:
		return fmin(rg_delay_ns, MOST_DELAY_NS) + video;
	case WAVE_DATACLK:
		return sampling->afe->output_delay_ns;
	default:
		return fmin(sample_delay_ns, MOST_DELAY_NS);
	}
}

/* Ages the edges by a clock and checks each new one, as the pins have them. */
static void time_edges(struct draft *draft)
{
	const struct sampling *sampling = draft->sampling;
	struct plan *plan = draft->plan;
	struct edges *edges = &plan->after.edges;
	unsigned int forgotten = EDGE_MEMORY_CLOCKS * sampling->phases;

	for (unsigned int part = 0; part < sampling->phases; part++) {
		uint32_t levels = levels_in(&plan->waves, part), moved = levels ^ edges->levels;
		struct edges before = *edges;
		struct instant now = {
			.edges = edges, .before = &before,
			.rose = moved & levels, .fell = moved & ~levels,
			.part_ns = draft->part_ns, .violation = &plan->violation,
		};

		edges->levels = levels;
		for (int pin = 0; pin < WAVES; pin++)
			if (moved >> pin & 1)
				edges->age[pin][levels >> pin & 1] = 0;
		switching_check(&now, sampling->sheet);
		if (sampling->afe->check_timing)
			sampling->afe->check_timing(&now);
		for (int pin = 0; pin < WAVES; pin++)
			for (int level = 0; level < 2; level++)
				edges->age[pin][level] += edges->age[pin][level] < forgotten;
		plan->activity |= activity_at(levels);
		plan->shp_high_ns += (levels >> WAVE_SHP & 1) * draft->part_ns;
	}

	for (int pin = WAVE_H1; pin <= WAVE_RG; pin++)
		if (edges->age[pin][0] < forgotten && edges->age[pin][1] < forgotten)
			plan->activity |= (SEEN_LOW | SEEN_HIGH | CLOCKING) << pin;
}

static int compare_events(const void *first, const void *second)
{
	const struct event *a = first, *b = second;

	return a->ns != b->ns ? (a->ns > b->ns) - (a->ns < b->ns) : (int)b->pin - (int)a->pin;
}

/* The edges that act in this clock, some of which left the FPGA in an earlier one */
static int list_events(const struct draft *draft, struct event *events)
{
	const struct plan *plan = draft->plan;
	int phases = draft->sampling->phases, count = 0;

	for (int pin = 0; pin < WAVES; pin++) {
		double delay = delay_ns(draft->sampling, pin) / draft->part_ns;
		int level = plan->before.late_levels >> pin & 1;

		for (int part = 0; part < phases; part++) {
			int sent = part - (int)delay, clocks_ago = (phases - 1 - sent) / phases;
			uint32_t wave = !clocks_ago ? plan->waves.of[pin] :
				plan->before.waves[(clocks_ago - 1) % PAST_CLOCKS].of[pin];

			if ((int)(wave >> (sent + clocks_ago * phases) & 1) == level)
				continue;
			level = !level;
			events[count++] = (struct event){
				(part + fmod(delay, 1)) * draft->part_ns, pin, level
			};
		}
	}
	qsort(events, count, sizeof(*events), compare_events);
	return count;
}

static int is_real(const struct draft *draft)
{
	return draft->sampling->live && !settings.ideal;
}

static void settle_until(struct draft *draft, double ns)
{
	double tau = settling_ns ?: 1e9 / draft->sampling->sheet->pixel_hz / SETTLING_PER_PIXEL;
	int resetting = draft->plan->after.late_levels >> WAVE_RG & 1 && draft->sampling->live;
	double left = settings.ideal ? 0 : exp((draft->ns - ns) / tau);

	for (int term = 0; ns > draft->ns && term < TERMS; term++) {
		double goal = draft->sums[NODE][term] -
			      (term == CONSTANT && resetting) * feedthrough_mv;

		draft->sums[VIDEO][term] = goal + (draft->sums[VIDEO][term] - goal) * left;
	}
	draft->ns = ns;
}

static void move_packet(struct draft *draft)
{
	struct past *state = &draft->plan->after;
	int h1 = state->late_levels >> WAVE_H1 & 1, h2 = state->late_levels >> WAVE_H2 & 1;

	if (h1 == h2)
		return;
	if (h2 && state->loaded) {
		draft->plan->shifts = 1;
		draft->sums[NODE][PACKET] = !(state->late_levels >> WAVE_RG & 1);
	}
	state->loaded = h1;
}

/* The video's filter is taken to follow the scan, so its noise falls with the pixel rate. */
static void take_signal(struct draft *draft)
{
	double bandwidth = 1e9 / draft->sampling->sheet->pixel_hz / draft->pixel_ns;

	for (int term = 0; term < TERMS; term++)
		draft->sums[HELD][term] = draft->sums[VIDEO][term] - draft->sums[REFERENCE][term];
	if (is_real(draft))
		draft->sums[HELD][READ_NOISE] = read_noise_mv * sqrt(bandwidth);
	if (draft->plan->after.clocks_since_reference == EDGE_MEMORY_CLOCKS)
		draft->sums[HELD][CONSTANT] = PEDESTAL_MV;
	draft->sampled = 1;
}

static void act(struct draft *draft, const struct event *event)
{
	const struct afe_kind *afe = draft->sampling->afe;
	struct plan *plan = draft->plan;

	settle_until(draft, event->ns);
	plan->after.late_levels ^= 1 << event->pin;
	switch (event->pin) {
	case WAVE_RG:
		memset(draft->sums[NODE], 0, sizeof(draft->sums[NODE]));
		if (!event->level && is_real(draft))
			draft->sums[NODE][RESET_NOISE] = reset_noise_mv;
		break;
	case WAVE_SHP:
		if (event->level != afe->sampling_level)
			break;
		memcpy(draft->sums[REFERENCE], draft->sums[VIDEO], sizeof(draft->sums[VIDEO]));
		plan->after.clocks_since_reference = 0;
		break;
	case WAVE_SHD:
		if (event->level == afe->sampling_level)
			take_signal(draft);
		break;
	case WAVE_DATACLK:
		if (plan->strobes == 2 || (!event->level && !afe->uses_both_edges))
			break;
		plan->strobe[plan->strobes].rises = event->level;
		plan->strobe[plan->strobes++].after_sample = draft->sampled;
		break;
	default:
		move_packet(draft);
	}
}

/* Only as much of the past as the delays reach, so that plans repeat soon */
static void remember_waves(const struct draft *draft)
{
	struct plan *plan = draft->plan;
	double longest = 0;

	for (int pin = 0; pin < WAVES; pin++)
		longest = fmax(longest, delay_ns(draft->sampling, pin));
	memset(plan->after.waves, 0, sizeof(plan->after.waves));
	for (int i = 0; i < PAST_CLOCKS && i * draft->part_ns * draft->sampling->phases < longest;
	     i++)
		plan->after.waves[i] = i ? plan->before.waves[i - 1] : plan->waves;
}

static void work_out(const struct sampling *sampling, struct plan *plan)
{
	double clock_ns = 1e9 / settings.pixel_hz;
	struct draft draft = {
		.sampling = sampling,
		.plan = plan,
		.part_ns = clock_ns / sampling->phases,
		.pixel_ns = clock_ns * (1 + plan->before.clocks_since_signal),
	};
	struct event events[WAVES * 32];
	int count = list_events(&draft, events);

	plan->after = plan->before;
	plan->after.clocks_since_reference += plan->before.clocks_since_reference <
					      EDGE_MEMORY_CLOCKS;
	time_edges(&draft);
	remember_waves(&draft);

	for (int level = 0; level < LEVELS; level++)
		draft.sums[level][level] = 1;
	for (int i = 0; i < count; i++)
		act(&draft, &events[i]);
	settle_until(&draft, clock_ns);
	if (plan->violation.what || plan->strobes > 1)
		plan->activity |= UNUSUAL;
	plan->after.clocks_since_signal = draft.sampled ? 0 :
		fmin(plan->before.clocks_since_signal + 1, EDGE_MEMORY_CLOCKS);

	for (int term = 0; term < TERMS; term++)
		for (int level = 0; level < LEVELS; level++)
			if (fabs(draft.sums[level][term]) > LEAST_WEIGHT)
				plan->weights[term].of[level] = draft.sums[level][term];
}

static unsigned int bucket_of(const struct past *past, const struct waves *waves)
{
	uint32_t hash = past->clocks_since_signal;

	for (int pin = 0; pin < WAVES; pin++)
		hash = (hash + waves->of[pin] + past->edges.age[pin][0]) * 0x9e3779b1u;
	return (hash >> 16) % PLAN_BUCKETS;
}

static struct plan *find_plan(struct sampling *sampling, const struct waves *waves)
{
	struct plan **bucket, *plan;
	const struct past *past;

	if (sampling->plans == MOST_PLANS)
		sampling_forget(sampling);
	past = &sampling->last->after;
	bucket = &sampling->buckets[bucket_of(past, waves)];
	for (plan = *bucket; plan; plan = plan->next_in_bucket)
		if (!memcmp(&plan->waves, waves, sizeof(*waves)) &&
		    !memcmp(&plan->before, past, sizeof(*past)))
			break;

	if (!plan) {
		plan = malloc(sizeof(*plan));
		*plan = (struct plan){ .waves = *waves, .before = *past };
		plan->successor = &sampling->start;
		work_out(sampling, plan);
		plan->next_in_bucket = *bucket;
		*bucket = plan;
		sampling->plans++;
	}
	return plan;
}

struct plan *sampling_next(struct sampling *sampling, const struct waves *waves)
{
	struct plan *plan = sampling->last->successor;

	if (plan == &sampling->start || memcmp(&plan->waves, waves, sizeof(*waves)))
		plan = find_plan(sampling, waves);
	sampling->last->successor = plan;
	sampling->last = plan;
	return plan;
}

void sampling_forget(struct sampling *sampling)
{
	sampling->start.after = sampling->last->after;
	sampling->start.successor = &sampling->start;
	sampling->last = &sampling->start;
	sampling->plans = 0;
	for (int i = 0; i < PLAN_BUCKETS; i++)
		while (sampling->buckets[i]) {
			struct plan *plan = sampling->buckets[i];

			sampling->buckets[i] = plan->next_in_bucket;
			free(plan);
		}
}

void sampling_init(struct sampling *sampling, const struct waves *resting)
{
	struct past *past = &sampling->start.after;

	sampling->last = &sampling->start;
	sampling->start.successor = &sampling->start;
	sampling->start.activity = UNUSUAL;
	past->edges.levels = levels_in(resting, 0);
	past->late_levels = past->edges.levels;
	for (int i = 0; i < PAST_CLOCKS; i++)
		past->waves[i] = *resting;
	for (int pin = 0; pin < WAVES; pin++)
		for (int level = 0; level < 2; level++)
			past->edges.age[pin][level] = EDGE_MEMORY_CLOCKS * sampling->phases;
}
