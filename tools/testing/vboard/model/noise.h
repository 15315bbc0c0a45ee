/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded Gaussian noise, cheap enough for every pixel */
#ifndef NOISE_H
#define NOISE_H

#include <stdint.h>

/* More than the longest line */
#define NOISE_RUN	4096

/* One sensor's stream */
struct noise {
	uint64_t sensor, position;
};

void noise_init(unsigned int seed);
/* Bits that look random, whatever the seed */
uint64_t noise_hash(uint64_t number);
void noise_open(struct noise *noise);
/* Goes to a place in the stream that depends only on the key. */
void noise_restart(struct noise *noise, uint32_t key);
/* 4 x NOISE_RUN values of unit variance */
const float *noise_run(struct noise *noise);

#endif
