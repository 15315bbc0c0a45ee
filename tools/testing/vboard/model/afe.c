// SPDX-License-Identifier: GPL-2.0
#include "afe.h"

#include <stdio.h>
#include <string.h>

#include "pins.h"
#include "report.h"
#include "settings.h"

#define SERIAL_MOST_HZ	10e6

SETTING(afe_offset_mv, 5);
/* The chip is missing, or has no supply. */
SETTING(no_afe, 0);

int afe_init(struct afe *afe, uint32_t pins)
{
	static const struct afe_kind * const kinds[] = { &ad9945, &ad9826 };

	for (size_t i = 0; i < sizeof(kinds) / sizeof(*kinds); i++)
		if (!strcmp(kinds[i]->name, settings.afe))
			afe->kind = kinds[i];
	if (!afe->kind) {
		fprintf(stderr, "the board has no model of %s\n", settings.afe);
		return -1;
	}
	afe->pins = pins;
	afe_power(afe, 0);
	return 0;
}

void afe_refresh(struct afe *afe)
{
	afe->kind->refresh(afe);
	afe->stale = 0;
	afe->working &= afe->powered;
	afe->offset_mv = settings.ideal ? 0 : afe_offset_mv;
	if (settings.ideal)
		afe->noise_mv = 0;
}

void afe_power(struct afe *afe, int on)
{
	*afe = (struct afe){
		.kind = afe->kind,
		.pins = afe->pins,
		.powered = on && !no_afe,
		.powered_at = board_clock,
		.answer = -1,
		.delay = settings.afe_delay,
	};
	afe->kind->reset(afe);
	afe_refresh(afe);
}

static void take_bit(struct afe *afe)
{
	if ((board_clock - afe->clocked_at) * SERIAL_MOST_HZ < settings.pixel_hz)
		report_breach("AFE: the serial clock is above 10 MHz");
	afe->clocked_at = board_clock;
	afe->word = (uint16_t)(afe->word << 1 | !!(afe->pins & PIN_AFE_SDATA));
	afe->bits++;
}

void afe_pins(struct afe *afe, uint32_t pins)
{
	uint32_t rose = pins & ~afe->pins, fell = ~pins & afe->pins;

	afe->pins = pins;
	if (!afe->powered)
		return;
	if (rose & PIN_AFE_SCK && !(pins & PIN_AFE_SL)) {
		take_bit(afe);
		if (afe->answer >= 0 && !(pins & PIN_AFE_LISTENS))
			report_breach("AFE: it and the FPGA both drive SDATA");
	}
	if (fell & PIN_AFE_SCK && afe->kind->answer)
		afe->answer = afe->kind->answer(afe);
	if (rose & PIN_AFE_SL) {
		if (afe->bits == AFE_WORD_BITS) {
			afe->kind->take_word(afe);
			afe_refresh(afe);
		}
		afe->bits = 0;
		afe->answer = -1;
	}
}

int afe_is_steady(const struct afe *afe, const struct afe *earlier)
{
	for (int i = 0; i < AFE_PIPELINE; i++)
		if (afe->pipeline[i] != afe->pipeline[0])
			return 0;
	return afe->pipeline[0] == earlier->pipeline[0] && afe->bus == earlier->bus &&
	       afe->clocked_at == earlier->clocked_at && afe->black_mv == earlier->black_mv &&
	       afe->unclamped_ns == earlier->unclamped_ns;
}
