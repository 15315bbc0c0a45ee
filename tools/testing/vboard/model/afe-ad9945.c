// SPDX-License-Identifier: GPL-2.0
/* An AD9945: gain, the black clamp loop and a 12-bit pipeline */
#include <math.h>

#include "afe.h"
#include "report.h"
#include "settings.h"

#define FULL_SCALE_CODES	4096
#define FULL_SCALE_MV		1995.26		/* 1 V at 6 dB */
#define NOISE_MV		0.06f
#define OPERATION_CLAMP_OFF	0x008
#define START_UP_WORD		0x838
#define START_UP_US		1000
#define PIXEL_LEAST_NS		25.0
#define SAMPLE_LEAST_NS		(PIXEL_LEAST_NS / 4)
#define DATACLK_LEAST_NS	(0.4 * PIXEL_LEAST_NS)

enum { OPERATION, CONTROL, CLAMP_LEVEL, GAIN, START_UP = 0xd };

/* The loop's time constant, in conversions with CLPOB low, and its reach */
SETTING(clamp_pixels, 512);
SETTING(clamp_range_mv, 200);
/* Whether the loop keeps its correction when it is switched off */
SETTING(clamp_off_holds, 0);

static void ad9945_refresh(struct afe *afe)
{
	const uint16_t *registers = afe->registers;
	double decibels = 5.3 + 0.035 * (registers[GAIN] & 0x3ff);

	afe->codes_per_mv = pow(10, decibels / 20) * FULL_SCALE_CODES / FULL_SCALE_MV;
	afe->zero_code = registers[CLAMP_LEVEL] & 0xff;
	afe->noise_mv = NOISE_MV;
	afe->working = registers[START_UP] == START_UP_WORD && !registers[CONTROL] &&
		       !(registers[OPERATION] & ~OPERATION_CLAMP_OFF);
	if (registers[OPERATION] & OPERATION_CLAMP_OFF && !clamp_off_holds)
		afe->black_mv = 0;
}

static void ad9945_reset(struct afe *afe)
{
	afe->registers[CLAMP_LEVEL] = 128;
}

/* Four address bits and twelve of data, the least significant first */
static void ad9945_take_word(struct afe *afe)
{
	unsigned int word = 0, address;

	for (int bit = 0; bit < AFE_WORD_BITS; bit++)
		word = word << 1 | (afe->word >> bit & 1);
	address = word & 0xf;

	if (board_clock - afe->powered_at < board_clocks_in(START_UP_US))
		report_breach("AFE: written within 1 ms of power");
	if (address > GAIN && address != START_UP)
		report_breach("AFE: it has no register %#x", address);
	afe->registers[address] = word >> 4;
}

static void follow_black(struct afe *afe, float error_mv)
{
	double mv = afe->black_mv + error_mv / (clamp_pixels > 1 ? clamp_pixels : 1);

	afe->black_mv = fabs(mv) < clamp_range_mv ? mv : copysign(clamp_range_mv, mv);
}

static uint16_t ad9945_strobe(struct afe *afe, int rises __attribute__((unused)), float mv)
{
	unsigned int now = afe->conversions++, code = 0;

	mv -= afe->black_mv;
	if (!(afe->pins & PIN_CLPOB) && !(afe->registers[OPERATION] & OPERATION_CLAMP_OFF))
		follow_black(afe, mv);
	/* PBLK acts a clock sooner than the samples, so it blanks the one just taken. */
	if (afe->pins & PIN_PBLK && afe->working)
		code = afe_quantise(afe, mv, FULL_SCALE_CODES - 1);

	/* This edge takes in the last pixel, so one clock of the delay has passed. */
	afe->pipeline[now % AFE_PIPELINE] = code << 4;
	afe->bus = afe->pipeline[(now + 1 - afe->delay) % AFE_PIPELINE];
	return afe->bus;
}

/*
 * Each sampler follows the input while its clock is low, so the two must take
 * turns. The widths are inferred from the chip's fastest pixel.
 */
static void ad9945_check_timing(const struct instant *now)
{
	const uint32_t samplers = 1 << WAVE_SHP | 1 << WAVE_SHD;

	switching_require_width(now, "AD9945: DATACLK low", WAVE_DATACLK, 0, DATACLK_LEAST_NS);
	switching_require_width(now, "AD9945: DATACLK high", WAVE_DATACLK, 1, DATACLK_LEAST_NS);
	switching_require_width(now, "AD9945: SHP low", WAVE_SHP, 0, SAMPLE_LEAST_NS);
	switching_require_width(now, "AD9945: SHD low", WAVE_SHD, 0, SAMPLE_LEAST_NS);
	if (now->rose & samplers && !(now->before->levels & samplers))
		*now->violation = (struct violation){
			"AD9945: the overlap of SHP and SHD",
			fmin(ns_since(now, WAVE_SHP, 0), ns_since(now, WAVE_SHD, 0)), 0
		};
}

const struct afe_kind ad9945 = {
	.name = "ad9945",
	.sampling_level = 1,
	.reset = ad9945_reset,
	.refresh = ad9945_refresh,
	.take_word = ad9945_take_word,
	.strobe = ad9945_strobe,
	.check_timing = ad9945_check_timing,
};
