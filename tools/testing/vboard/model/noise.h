/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded Gaussian noise, cheap enough for every pixel */
#ifndef NOISE_H
#define NOISE_H

#define NOISE_RUN	4096

void noise_init(unsigned int seed);
/* NOISE_RUN values of unit variance */
const float *noise_run(void);

#endif
