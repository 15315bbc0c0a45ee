// SPDX-License-Identifier: GPL-2.0
/* Puts the virtual board's judge on the pins of programs_bench, with all rails up. */
#include "judge.h"
#include "pins.h"
#include "report.h"
#include "settings.h"

#define V_DRIVER_PINS	(PIN_XV | PIN_XSG | PIN_XSUB)

static struct datasheet sheet;
static struct ccd ccd = { .sheet = &sheet };
static struct judge judge = { .ccd = &ccd, .rails = RAILS, .pins = V_DRIVER_PINS };

void bench_judge_start(void)
{
	/* The video sensors differ only in least widths, which are the compiler's duty. */
	sheet = *datasheet_find("icx429akl");
	sheet.readout_us = 0;
	sheet.sub_us = 0;
	/* The board's clock counts nanoseconds here. */
	settings.pixel_hz = 1e9;
}

void bench_judge_pins(long long nanoseconds, int pins)
{
	board_clock = nanoseconds;
	judge_pins(&judge, pins);
}
