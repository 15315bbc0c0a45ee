// SPDX-License-Identifier: GPL-2.0
#include "judge.h"

#include <math.h>

#include "pins.h"
#include "report.h"
#include "settings.h"

#define READOUT_MOST_US		10.0
#define READOUT_MOST_DUTY	0.001
#define STILL_SUB_PULSES	20
#define STILL_BIAS_US		10000
#define STILL_SWEEP_FIELDS	2
/* The same in all five datasheets, and our guess for the test sensors */
#define LEAST_CELSIUS		(-10)
#define LEAST_STORAGE_CELSIUS	(-30)
#define MOST_STORAGE_CELSIUS	80

/* 0 stands for the typical edge of the sensor's V driver. */
SETTING(readout_edge_ns, 0);
SETTING(sub_edge_ns, 50);

static double us_since(uint64_t clock)
{
	return (board_clock - clock) * 1e6 / settings.pixel_hz;
}

static int powered(const struct judge *judge)
{
	uint32_t needed = RAIL_LOGIC | RAIL_VH | RAIL_VL | (settings.vsub_volts ? RAIL_VSUB : 0);

	return (judge->rails & needed) == needed;
}

static int pulsing(uint32_t pins)
{
	return ~pins & (PIN_XSG | PIN_XSUB);
}

static void check_volts(const char *name, double volts, const double range[2])
{
	if (volts < range[0] || volts > range[1])
		report_breach("rail range: %s is on at %g V, outside %g to %g V", name, volts,
			      range[0], range[1]);
}

static void check_clocks_have_power(const struct judge *judge)
{
	if (judge->rails & RAIL_VH && !powered(judge) &&
	    (judge->clocking || pulsing(judge->pins)))
		report_breach("rail order: clocks run while a rail is down");
}

/*
 * A gate at +15 V is more than 15 V above some other electrode. Its time adds to
 * a debt, of which the allowed duty is paid off, and which may not reach the
 * length of the longest pulse.
 */
static void time_readout(struct judge *judge)
{
	int reading = judge->rails & RAIL_VH && ~judge->pins & PIN_XSG;
	double us = us_since(judge->reading_since);

	if (reading == judge->reading)
		return;
	judge->duty_owed = fmax(0, judge->duty_owed + (judge->reading - READOUT_MOST_DUTY) * us);
	if (judge->reading && us >= READOUT_MOST_US)
		report_breach("readout pulse: %.2f us is not under %g us", us, READOUT_MOST_US);
	else if (judge->reading && judge->duty_owed >= READOUT_MOST_US)
		report_breach("readout pulse: the duty is not under 0.1%%");
	judge->reading = reading;
	judge->reading_since = board_clock;
}

void judge_rails(struct judge *judge, uint32_t rails)
{
	static const double driver_vh[] = { 14.5, 15.5 }, driver_vl[] = { 6, 9 };
	const struct datasheet *sheet = judge->ccd->sheet;
	uint32_t raised = rails & ~judge->rails;

	judge->rails = rails;
	check_clocks_have_power(judge);
	time_readout(judge);

	if (raised & RAIL_VH) {
		check_volts("+15 V", settings.vh_volts, sheet->vh_volts);
		check_volts("the V driver's VH", settings.vh_volts, driver_vh);
	}
	if (raised & RAIL_VL) {
		check_volts("VL", settings.vl_volts, sheet->vl_volts);
		check_volts("the V driver's VL", settings.vl_volts, driver_vl);
	}
	if (raised & RAIL_VSUB)
		check_volts("VSUB", settings.vsub_volts, sheet->vsub_volts);
}

static void check_levels(uint32_t before, uint32_t after, uint32_t xv, uint32_t gates)
{
	if (after & xv && ~after & gates)
		report_breach("V driver: XV is high with XSG low, so the electrode floats");
	else if ((before ^ after) & xv && (~before | ~after) & gates)
		report_breach("V driver: a gate moved between H and L, not by way of M");
}

static void check_still_sequence(struct judge *judge, uint32_t pins)
{
	const struct ccd *ccd = judge->ccd;

	if (!ccd->photo.shut) {
		if (pins & PIN_SUB_BIAS)
			report_breach("shutter: bias control is on with the shutter open");
		return;
	}
	/* A second field, or a frame that saw no light, has nothing to prove. */
	if (!judge->subs_in_row || ccd->photo.shutter_moves_at < judge->last_sub_end)
		return;

	if (judge->subs_in_row < STILL_SUB_PULSES)
		report_breach("shutter: only %d SUB pulses before the exposure",
			      (int)judge->subs_in_row);
	if (!(pins & PIN_SUB_BIAS) ||
	    judge->last_sub_end < judge->bias_at + board_clocks_in(STILL_BIAS_US))
		report_breach("shutter: substrate bias control was not on 10 ms early");
	if (ccd->shifts - judge->shifts_while_open < STILL_SWEEP_FIELDS * ccd->sheet->all_rows / 2u)
		report_breach("shutter: under two fields of sweep between closing and readout");
}

static void check_width(const char *name, uint64_t began, double edge_ns, double least_us)
{
	double flat_us = us_since(began) - edge_ns / 1000;

	if (least_us && flat_us < least_us && !settings.allow_cut_pulses)
		report_breach("%s pulse: %.2f us is flat for %.2f us, under %g us", name,
			      us_since(began), flat_us, least_us);
}

/* A gate under two electrodes is open only while both are at +15 V. */
static void check_overlap(const struct judge *judge, uint32_t before, uint32_t after)
{
	const struct datasheet *sheet = judge->ccd->sheet;
	uint32_t xsg = judge->ccd->v->gates[0].xsg;
	uint64_t opened = 0;

	if (__builtin_popcount(xsg) < 2 || before & xsg || !(after & xsg))
		return;
	for (int gate = 0; gate < 4; gate++)
		if (xsg & PIN_XSG1A << gate && judge->gate_at[gate] > opened)
			opened = judge->gate_at[gate];
	check_width("joint readout", opened, readout_edge_ns ?: sheet->readout_edge_ns,
		    sheet->readout_us);
}

static void check_gates(struct judge *judge, uint32_t before, uint32_t after)
{
	const struct datasheet *sheet = judge->ccd->sheet;

	if (!(~before & PIN_XSG)) {
		if (sheet->still_camera)
			check_still_sequence(judge, after);
		judge->subs_in_row = 0;
	}
	for (int gate = 0; gate < 4; gate++) {
		if (before & ~after & PIN_XSG1A << gate)
			judge->gate_at[gate] = board_clock;
		if (~before & after & PIN_XSG1A << gate)
			check_width("readout", judge->gate_at[gate],
				    readout_edge_ns ?: sheet->readout_edge_ns, sheet->readout_us);
	}
	check_overlap(judge, before, after);
	time_readout(judge);
}

void judge_pins(struct judge *judge, uint32_t after)
{
	uint32_t before = judge->pins, changed = before ^ after;

	judge->pins = after;
	if (!(judge->rails & RAIL_VH))
		return;

	check_clocks_have_power(judge);
	check_levels(before, after, PIN_XV1, PIN_XSG1A | PIN_XSG1B);
	check_levels(before, after, PIN_XV3, PIN_XSG3A | PIN_XSG3B);

	if (!judge->ccd->photo.shut)
		judge->shifts_while_open = judge->ccd->shifts;
	if (changed & after & PIN_SUB_BIAS)
		judge->bias_at = board_clock;
	if (changed & PIN_XSG)
		check_gates(judge, before, after);

	if (changed & before & PIN_XSUB)
		judge->sub_at = board_clock;
	if (changed & after & PIN_XSUB) {
		check_width("SUB", judge->sub_at, sub_edge_ns, judge->ccd->sheet->sub_us);
		judge->last_sub_end = board_clock;
		judge->subs_in_row++;
	}
}

void judge_temperature(const struct judge *judge)
{
	double most = judge->ccd->sheet->most_celsius;

	if (settings.celsius > most)
		report_breach("the sensor is at %g C; the absolute maximum is %g C",
			      settings.celsius, most);
	if (settings.celsius < LEAST_CELSIUS)
		report_breach("the sensor is at %g C; it may operate only down to %d C",
			      settings.celsius, LEAST_CELSIUS);
}

void judge_storage(void)
{
	if (settings.celsius < LEAST_STORAGE_CELSIUS || settings.celsius > MOST_STORAGE_CELSIUS)
		report_breach("the sensor is at %g C; it may be stored only from %d to %d C",
			      settings.celsius, LEAST_STORAGE_CELSIUS, MOST_STORAGE_CELSIUS);
}

void judge_clocking(struct judge *judge, int clocking)
{
	judge->clocking = clocking;
	check_clocks_have_power(judge);
	judge_temperature(judge);
}
