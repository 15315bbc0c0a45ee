// SPDX-License-Identifier: GPL-2.0
#include "report.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "pins.h"
#include "settings.h"

#define MOST_BREACHES	20
#define SLOW_PINS	19
#define H_CLOCKING	(1u << SLOW_PINS)
#define FIRST_WAVE	(SLOW_PINS + 1)

uint64_t board_clock;

SETTING(vcd_h1_edges, 0);

static FILE *breaches, *events, *vcd;

static const char * const names[FIRST_WAVE + WAVES] = {
	"XV1", "XV2", "XV3", "XV4", "XSG1A", "XSG1B", "XSG3A", "XSG3B", "XSUB",
	"CLPOB", "PBLK", "AFE_SL", "AFE_SCK", "AFE_SDATA", "AMP_LOW", "SHUTTER",
	"SUB_BIAS", "STROBE", "SYNC", "H_CLOCKING",
	"H1", "H2", "RG", "SHP", "SHD", "DATACLK",
};

double board_seconds(void)
{
	return board_clock / settings.pixel_hz;
}

uint64_t board_clocks_in(double microseconds)
{
	return microseconds / 1e6 * settings.pixel_hz + 0.5;
}

static int vcd_signals(void)
{
	return FIRST_WAVE + (settings.vcd_fast ? WAVES : 0);
}

static int open_if_named(FILE **file, const char *path)
{
	*file = *path ? fopen(path, "w") : NULL;
	if (*path && !*file)
		perror(path);
	return *path && !*file;
}

int report_open(void)
{
	if (open_if_named(&breaches, settings.breaches) ||
	    open_if_named(&events, settings.events) || open_if_named(&vcd, settings.vcd))
		return -1;

	if (vcd) {
		fputs("$timescale 1 ns $end\n$scope module sensor $end\n", vcd);
		for (int i = 0; i < vcd_signals(); i++)
			fprintf(vcd, "$var wire 1 %c %s $end\n", 'A' + i, names[i]);
		fputs("$upscope $end\n$enddefinitions $end\n", vcd);
	}
	return 0;
}

void report_close(void)
{
	fflush(NULL);
}

void report_breach(const char *rule, ...)
{
	FILE *file = breaches ? breaches : stderr;
	static int count;
	va_list args;

	if (count++ >= MOST_BREACHES)
		return;
	fprintf(file, "at %.6f s: ", board_seconds());
	va_start(args, rule);
	vfprintf(file, rule, args);
	va_end(args);
	fputc('\n', file);
	fflush(file);
}

void report_event_at(uint64_t clock, int camera, const char *name, uint64_t value)
{
	if (events)
		fprintf(events, "%" PRIu64 " %d %s %" PRIu64 "\n", clock, camera, name, value);
}

void report_event(int camera, const char *name, uint64_t value)
{
	report_event_at(board_clock, camera, name, value);
}

void report_pins(uint32_t pins, const struct waves *waves, unsigned int phases)
{
	static uint32_t last, h1_edges;
	static int started;
	uint32_t h1 = waves->of[WAVE_H1];
	int frozen = vcd_h1_edges && h1_edges >= vcd_h1_edges;
	int fast = settings.vcd_fast && !frozen;

	pins = (pins & PIN_OUTPUTS) | (h1 && h1 != ~0u >> (32 - phases) ? H_CLOCKING : 0);
	if (frozen)
		pins = (pins & PIN_OUTPUTS) | (last & ~PIN_OUTPUTS);
	for (unsigned int slot = 0; slot < (fast ? phases : 1); slot++) {
		uint32_t levels = pins;

		for (int i = 0; fast && i < WAVES; i++)
			levels |= (waves->of[i] >> slot & 1) << (FIRST_WAVE + i);
		if (started && levels == last)
			continue;
		h1_edges += (levels ^ last) >> (FIRST_WAVE + WAVE_H1) & 1;

		fprintf(vcd, "#%.0f\n",
			(board_clock + (double)slot / phases) * 1e9 / settings.pixel_hz);
		for (int i = 0; i < vcd_signals(); i++)
			if (!started || (levels ^ last) >> i & 1)
				fprintf(vcd, "%d%c\n", levels >> i & 1, 'A' + i);
		last = levels;
		started = 1;
	}
}
