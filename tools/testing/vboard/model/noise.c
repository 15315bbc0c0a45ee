// SPDX-License-Identifier: GPL-2.0
#include "noise.h"

#include <math.h>
#include <stdlib.h>

#define STARTS	(1 << 17)
#define VALUES	(STARTS + 4 * NOISE_RUN)

static float table[VALUES];

void noise_init(unsigned int seed)
{
	unsigned short state[3] = { 0, seed, seed >> 16 };

	for (int i = 0; i < VALUES; i++)
		table[i] = sqrt(-2 * log(1 - erand48(state))) * cos(2 * M_PI * erand48(state));
}

/* The mixing function of SplitMix64 */
uint64_t noise_hash(uint64_t number)
{
	uint64_t bits = (number + 1) * 0x9e3779b97f4a7c15;

	bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
	bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
	return bits ^ bits >> 31;
}

void noise_open(struct noise *noise)
{
	static uint64_t sensors;

	noise->sensor = ++sensors;
	noise_restart(noise, 0);
}

void noise_restart(struct noise *noise, uint32_t key)
{
	noise->position = noise_hash(noise->sensor << 32 | key);
}

const float *noise_run(struct noise *noise)
{
	return &table[noise_hash(noise->position++) % STARTS];
}
