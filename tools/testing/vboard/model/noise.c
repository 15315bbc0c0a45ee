// SPDX-License-Identifier: GPL-2.0
#include "noise.h"

#include <math.h>
#include <stdlib.h>

#define STARTS	(1 << 17)

static float table[STARTS + NOISE_RUN];
static unsigned short state[3];

void noise_init(unsigned int seed)
{
	state[1] = seed;
	state[2] = seed >> 16;
	for (int i = 0; i < STARTS + NOISE_RUN; i++)
		table[i] = sqrt(-2 * log(1 - erand48(state))) * cos(2 * M_PI * erand48(state));
}

const float *noise_run(void)
{
	return &table[(int)(erand48(state) * STARTS)];
}
