// SPDX-License-Identifier: GPL-2.0
#include "afe.h"

#include <math.h>

#include "pins.h"
#include "report.h"
#include "settings.h"

#define FULL_SCALE_CODES	4096
#define FULL_SCALE_MV		1995.26		/* 1 V at 6 dB */
#define READ_NOISE_MV		0.2f
#define CLAMP_LOOP_GAIN		(1.0f / 512)
#define OPERATION_CLAMP_OFF	0x008
#define START_UP_WORD		0x838
#define START_UP_SECONDS	0.001
#define SERIAL_MOST_HZ		10e6

static void set_gain(struct afe *afe, unsigned int code)
{
	afe->codes_per_mv = pow(10, (5.3 + 0.035 * code) / 20) * FULL_SCALE_CODES / FULL_SCALE_MV;
}

void afe_power(struct afe *afe, int on)
{
	*afe = (struct afe){
		.pins = afe->pins,
		.powered = on,
		.powered_at = board_seconds(),
		.clamp_level = 128,
		.delay = settings.afe_delay,
	};
	set_gain(afe, 0);
}

static void write_register(struct afe *afe, unsigned int address, unsigned int value)
{
	if (board_seconds() - afe->powered_at < START_UP_SECONDS)
		report_breach("AFE: written within 1 ms of power");

	switch (address) {
	case 0x0:
		afe->operation = value;
		break;
	case 0x1:
		afe->control = value;
		break;
	case 0x2:
		afe->clamp_level = value & 0xff;
		break;
	case 0x3:
		set_gain(afe, value & 0x3ff);
		break;
	case 0xd:
		afe->started = value == START_UP_WORD;
		break;
	default:
		report_breach("AFE: it has no register %#x", address);
	}
}

void afe_pins(struct afe *afe, uint32_t pins)
{
	uint32_t rose = pins & ~afe->pins;

	afe->pins = pins;
	if (afe->powered && rose & PIN_AFE_SCK && !(pins & PIN_AFE_SL)) {
		if (board_seconds() - afe->clocked_at < 1 / SERIAL_MOST_HZ)
			report_breach("AFE: the serial clock is above 10 MHz");
		afe->clocked_at = board_seconds();
		afe->word = afe->word >> 1 | (pins & PIN_AFE_SDATA ? 0x8000 : 0);
		afe->bits++;
	}
	if (rose & PIN_AFE_SL) {
		if (afe->bits == 16)
			write_register(afe, afe->word & 0xf, afe->word >> 4);
		afe->bits = 0;
	}
}

uint16_t afe_convert(struct afe *afe)
{
	unsigned int now = afe->clocks++;
	float signal, code;

	if (now % NOISE_RUN == 0) {
		afe->noise = noise_run();
		afe->read_noise = settings.ideal ? 0 : READ_NOISE_MV;
	}
	signal = afe->held + afe->noise[now % NOISE_RUN] * afe->read_noise - afe->black;
	if (!(afe->pins & PIN_CLPOB) && !(afe->operation & OPERATION_CLAMP_OFF))
		afe->black += signal * CLAMP_LOOP_GAIN;

	code = afe->clamp_level + signal * afe->codes_per_mv + 0.5f;
	code = code < 0 ? 0 : code > FULL_SCALE_CODES - 1 ? FULL_SCALE_CODES - 1 : code;
	/* PBLK acts a clock sooner than the samples, so it blanks the one just taken. */
	if (!(afe->pins & PIN_PBLK) || !afe->started || afe->control ||
	    afe->operation & ~OPERATION_CLAMP_OFF)
		code = 0;

	/* This edge takes in the last pixel, so one clock of the delay has passed. */
	afe->pipeline[now % AFE_PIPELINE] = (unsigned int)code << 4;
	return afe->pipeline[(now + 1 - afe->delay) % AFE_PIPELINE];
}
