/* SPDX-License-Identifier: GPL-2.0 */
/* An AD9945: double sampling, gain, the black clamp loop and a 12-bit pipeline */
#ifndef AFE_H
#define AFE_H

#include <stdint.h>

#include "noise.h"

#define AFE_PIPELINE	32

struct afe {
	uint32_t pins;
	int powered, started;
	double powered_at, clocked_at;
	unsigned int word, bits, operation, control;

	float codes_per_mv, clamp_level, read_noise;
	float reference, held, black;
	const float *noise;
	unsigned int delay, clocks;
	uint16_t pipeline[AFE_PIPELINE];
};

void afe_power(struct afe *afe, int on);
void afe_pins(struct afe *afe, uint32_t pins);
/* A rising edge of DATACLK. Returns the output, left-aligned. */
uint16_t afe_convert(struct afe *afe);

#endif
