/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What one clock of the fast pins does to the CCD's output and the AFE's two
 * samplers. All of that is linear, so it is worked out once for each waveform
 * and past, as a plan, and a clock then costs one small matrix product.
 */
#ifndef SAMPLING_H
#define SAMPLING_H

#include "afe.h"
#include "switching.h"

/* Millivolts, positive for light, indexed by enum term */
struct levels {
	float of __attribute__((vector_size(16)));
};

enum term {
	/* The output's floating node, the AFE's input, and what SHP and SHD took */
	NODE, VIDEO, REFERENCE, HELD, LEVELS,
	/* What a clock adds: a packet, two noises of unit variance, and a constant */
	PACKET = LEVELS, RESET_NOISE, READ_NOISE, CONSTANT, TERMS
};

/* Enough for the longest delays at the fastest clock */
#define PAST_CLOCKS	6
#define PLAN_BUCKETS	1024

/* All that a plan depends on, apart from its own waveforms and the settings */
struct past {
	struct waves waves[PAST_CLOCKS];
	struct edges edges;
	/* The pins as they act after their delays, and whether H1 holds a packet */
	uint8_t late_levels, loaded;
	uint8_t clocks_since_reference, clocks_since_signal;
};

/* An edge of DATACLK on which the AFE acts, before or after SHD's sample in that clock */
struct strobe {
	uint8_t rises, after_sample;
};

struct plan {
	struct waves waves;
	/* The plan that came next last time, or the start, which is UNUSUAL */
	struct plan *successor;
	/* How much of each term goes into each of the levels */
	struct levels weights[TERMS];
	/* A mask of enum activity */
	uint32_t activity;
	uint8_t shifts, strobes;
	struct strobe strobe[2];
	float shp_high_ns;

	struct violation violation;
	unsigned int violations_in_row;
	uint64_t violated_at;

	struct past before, after;
	struct plan *next_in_bucket;
};

struct sampling {
	struct plan *last;
	const struct datasheet *sheet;
	const struct afe_kind *afe;
	unsigned int phases, plans;
	/* Whether a powered sensor drives the video line */
	int live;
	/* Holds the past while there is no plan. */
	struct plan start;
	struct plan *buckets[PLAN_BUCKETS];
};

/* The pins have rested for long as these waves have them. */
void sampling_init(struct sampling *sampling, const struct waves *resting);
/* Call when a setting or `live` changes. */
void sampling_forget(struct sampling *sampling);
/* Moves on by a clock. A caller that finds last->successor to fit may move on itself. */
struct plan *sampling_next(struct sampling *sampling, const struct waves *waves);

#endif
