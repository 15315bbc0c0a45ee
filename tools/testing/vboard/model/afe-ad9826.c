// SPDX-License-Identifier: GPL-2.0
/* An AD9826 in its one-channel mode with double sampling: 16 bits on a bus of 8 */
#include <math.h>

#include "afe.h"
#include "settings.h"

#define FULL_SCALE_CODES	65536
#define PIPELINE_PIXELS		3
#define OFFSET_STEP_MV		1.2
#define OFFSET_NEGATIVE		0x100
/* 3 codes at the least gain and 9 at the most, in the 4 V range */
#define NOISE_AFTER_GAIN_MV	0.1608
#define NOISE_BEFORE_GAIN_MV	0.0875
/* 5 kohm into 0.1 uF takes the CCD's 10 V of DC to within 1 V. */
#define INPUT_CLAMP_NS		1.15e6

#define CONFIGURATION_4_V	0x080
#define CONFIGURATION_MODE	0x075
/* The internal reference, one channel, double sampling, power on, two bytes */
#define CONFIGURATION_WORKING	0x050
#define MULTIPLEXER_CHANNELS	0x070
#define MULTIPLEXER_RED		0x040

#define WORD_READ		0x8000
#define WORD_DATA		0x01ff
/* The read flag, the address, and three idle bits */
#define ADDRESS_BITS		4
#define HEADER_BITS		7

#define CDSCLK1			WAVE_SHP
#define CDSCLK2			WAVE_SHD
#define ADCCLK			WAVE_DATACLK

enum { CONFIGURATION, MULTIPLEXER, RED_GAIN, RED_OFFSET = 5, ADDRESSES = 8 };

/* The input that the CCD is wired to: 0 red, 1 green, 2 blue */
SETTING(afe_channel, 0);

static void ad9826_refresh(struct afe *afe)
{
	const uint16_t *registers = afe->registers;
	unsigned int channel = (unsigned int)afe_channel % 3;
	int selected = registers[MULTIPLEXER] & MULTIPLEXER_CHANNELS;
	unsigned int offset = registers[RED_OFFSET + channel];
	double gain = 6 / (1 + 5 * (63 - (registers[RED_GAIN + channel] & 63)) / 63.);
	double range_mv = registers[CONFIGURATION] & CONFIGURATION_4_V ? 4000 : 2000;

	afe->codes_per_mv = gain * FULL_SCALE_CODES / range_mv;
	afe->zero_code = (offset & OFFSET_NEGATIVE ? -1 : 1) * OFFSET_STEP_MV * (offset & 0xff) *
			 afe->codes_per_mv;
	afe->noise_mv = hypot(NOISE_BEFORE_GAIN_MV, NOISE_AFTER_GAIN_MV / gain);
	afe->working = (registers[CONFIGURATION] & CONFIGURATION_MODE) == CONFIGURATION_WORKING &&
		       selected == MULTIPLEXER_RED >> channel;
}

static void ad9826_reset(struct afe *afe)
{
	afe->registers[CONFIGURATION] = 0x0f8;
	afe->registers[MULTIPLEXER] = 0x0c0;
}

static void ad9826_take_word(struct afe *afe)
{
	if (!(afe->word & WORD_READ))
		afe->registers[(afe->word >> (AFE_WORD_BITS - ADDRESS_BITS)) % ADDRESSES] =
			afe->word & WORD_DATA;
}

static int ad9826_answer(const struct afe *afe)
{
	unsigned int header;

	if (afe->bits < HEADER_BITS || afe->bits >= AFE_WORD_BITS)
		return -1;
	header = afe->word >> (afe->bits - ADDRESS_BITS);
	if (!(header & ADDRESSES))
		return -1;
	return afe->registers[header % ADDRESSES] >> (AFE_WORD_BITS - 1 - afe->bits) & 1;
}

/* A fall converts the pixel in which it comes. Both edges bring a byte of an earlier one. */
static uint16_t ad9826_strobe(struct afe *afe, int rises, float mv)
{
	uint16_t code = afe->pipeline[(afe->conversions - PIPELINE_PIXELS) % AFE_PIPELINE];

	afe->bus = rises ? code & 0xff00 : code << 8;
	if (!rises)
		afe->pipeline[afe->conversions++ % AFE_PIPELINE] =
			afe->working && afe->unclamped_ns <= 0 ?
			afe_quantise(afe, mv, FULL_SCALE_CODES - 1) : 0;
	return afe->bus;
}

/* How long a pin has been at a level, or 0 if it is at the other */
static double held_ns(const struct instant *now, enum wave pin, int level)
{
	return is_high(now, pin) == level ? ns_since(now, pin, level) : 0;
}

static void ad9826_check_timing(const struct instant *now)
{
	double adcclk_ns = held_ns(now, ADCCLK, is_high(now, ADCCLK));

	if ((now->rose | now->fell) & (1 << CDSCLK1 | 1 << CDSCLK2) && adcclk_ns)
		switching_require(now, "AD9826: ADCCLK's edge to a CDSCLK's", adcclk_ns, 10);
	if (now->rose & 1 << CDSCLK1)
		switching_require(now, "AD9826: CDSCLK2's fall to CDSCLK1's rise",
				  held_ns(now, CDSCLK2, 0), 5);
	switching_require_width(now, "AD9826: CDSCLK1 high", CDSCLK1, 1, 8);
	if (now->fell & 1 << CDSCLK1)
		switching_require(now, "AD9826: ADCCLK low before CDSCLK1 falls",
				  held_ns(now, ADCCLK, 0), 10);
	switching_require_width(now, "AD9826: CDSCLK2 high", CDSCLK2, 1, 8);
	if (now->rose & 1 << CDSCLK2 && is_high(now, ADCCLK))
		switching_require(now, "AD9826: CDSCLK2's rise to ADCCLK's", -adcclk_ns, 5);
	if (now->rose & 1 << ADCCLK) {
		switching_require(now, "AD9826: a pixel",
				  now->before->age[ADCCLK][1] * now->part_ns, 80);
		switching_require(now, "AD9826: CDSCLK2's rise to ADCCLK's",
				  ns_since(now, CDSCLK2, 1), 5);
	}
	switching_require_width(now, "AD9826: ADCCLK low", ADCCLK, 0, 30);
	if (now->fell & 1 << ADCCLK)
		switching_require(now, "AD9826: CDSCLK2's fall to ADCCLK's",
				  held_ns(now, CDSCLK2, 0), 30);
	switching_require_width(now, "AD9826: ADCCLK high", ADCCLK, 1, 30);
}

const struct afe_kind ad9826 = {
	.name = "ad9826",
	.uses_both_edges = 1,
	.output_delay_ns = 6,
	.input_clamp_ns = INPUT_CLAMP_NS,
	.reset = ad9826_reset,
	.refresh = ad9826_refresh,
	.take_word = ad9826_take_word,
	.answer = ad9826_answer,
	.strobe = ad9826_strobe,
	.check_timing = ad9826_check_timing,
};
