/* SPDX-License-Identifier: GPL-2.0 */
/* The analogue front end from its samplers on: serial port, gain and converter */
#ifndef AFE_H
#define AFE_H

#include <stdint.h>

#include "switching.h"

#define AFE_PIPELINE	32
#define AFE_WORD_BITS	16

struct afe;

struct afe_kind {
	const char *name;
	/* SHP and SHD sample as they go to this level. */
	int sampling_level;
	/* Whether DATACLK's fall counts too, and how long after an edge the bus moves */
	int uses_both_edges;
	double output_delay_ns;
	/* How long SHP must have been high, in all, since the CCD's output last moved far */
	double input_clamp_ns;

	/* Sets the registers that are not 0 at power-up. */
	void (*reset)(struct afe *afe);
	/* Follows the registers. */
	void (*refresh)(struct afe *afe);
	void (*take_word)(struct afe *afe);
	/* An edge of DATACLK, with that much held. Moves the bus, and returns it. */
	uint16_t (*strobe)(struct afe *afe, int rises, float mv);
	/* Optional: the level to drive on SDATA as SCK falls, or -1 */
	int (*answer)(const struct afe *afe);
	/* Optional */
	void (*check_timing)(const struct instant *now);
};

extern const struct afe_kind ad9945, ad9826;

struct afe {
	const struct afe_kind *kind;
	uint32_t pins;
	int powered;
	uint64_t powered_at, clocked_at;
	/* The serial port: the latest bit is the lowest. */
	unsigned int word, bits;
	int answer;
	uint16_t registers[16];

	/* Whether it converts, and whether a setting has changed since afe_refresh() */
	int working, stale;
	double codes_per_mv, zero_code;
	/* Of its own, as at its input; and the clamp loop's correction */
	float offset_mv, noise_mv, black_mv;
	float unclamped_ns;
	unsigned int delay, conversions;
	/* Left-aligned */
	uint16_t pipeline[AFE_PIPELINE], bus;
};

int afe_init(struct afe *afe, uint32_t pins);
void afe_power(struct afe *afe, int on);
void afe_refresh(struct afe *afe);
void afe_pins(struct afe *afe, uint32_t pins);
/* Whether it would go on as it is, given what it had since it was `earlier` */
int afe_is_steady(const struct afe *afe, const struct afe *earlier);

static inline unsigned int afe_quantise(const struct afe *afe, float mv, unsigned int most)
{
	double code = afe->zero_code + mv * afe->codes_per_mv + 0.5;

	return code < 0 ? 0 : code > most ? most : code;
}

#endif
