// SPDX-License-Identifier: GPL-2.0
#include "judge.h"

#include "pins.h"
#include "report.h"
#include "settings.h"

#define READOUT_MOST_US		10.0
#define READOUT_MOST_DUTY	0.001
#define STILL_SUB_PULSES	20
#define STILL_BIAS_SECONDS	0.010
#define STILL_SWEEP_FIELDS	2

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
	    (judge->h_clocking || pulsing(judge->pins)))
		report_breach("rail order: clocks run while a rail is down");
}

void judge_rails(struct judge *judge, uint32_t rails)
{
	const struct datasheet *sheet = judge->ccd->sheet;
	uint32_t raised = rails & ~judge->rails;

	judge->rails = rails;
	if (rails & RAIL_VH && !(rails & RAIL_LOGIC))
		report_breach("rail order: +15 V is up without the logic supply");
	if (rails & (RAIL_VL | RAIL_VSUB) && !(rails & RAIL_VH))
		report_breach("rail order: VL or VSUB is up without +15 V");
	check_clocks_have_power(judge);

	if (raised & RAIL_VH)
		check_volts("+15 V", settings.vh_volts, sheet->vh_volts);
	if (raised & RAIL_VL)
		check_volts("VL", settings.vl_volts, sheet->vl_volts);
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
	struct ccd *ccd = judge->ccd;

	if (!ccd->photo.shut) {
		if (pins & PIN_SUB_BIAS)
			report_breach("shutter: bias control is on with the shutter open");
		return;
	}
	/* A second field, or a frame that saw no light, has nothing to prove. */
	if (!judge->subs_in_row || ccd->photo.shutter_moves_at < judge->last_sub_end)
		return;

	if (judge->subs_in_row < STILL_SUB_PULSES)
		report_breach("shutter: only %u SUB pulses before the exposure",
			      judge->subs_in_row);
	if (!(pins & PIN_SUB_BIAS) || judge->last_sub_end - judge->bias_at < STILL_BIAS_SECONDS)
		report_breach("shutter: substrate bias control was not on 10 ms early");
	if (ccd->shifts - judge->shifts_while_open < STILL_SWEEP_FIELDS * ccd->sheet->all_rows / 2u)
		report_breach("shutter: under two fields of sweep between closing and readout");
}

static void check_readout(struct judge *judge, uint32_t before, uint32_t after)
{
	const struct datasheet *sheet = judge->ccd->sheet;
	double now = board_seconds(), since = now - judge->gate_at;

	if (~after & PIN_XSG && !(~before & PIN_XSG)) {
		if (judge->gate_seconds >= READOUT_MOST_DUTY * since)
			report_breach("readout pulse: a duty of %.3f%% is not under 0.1%%",
				      100 * judge->gate_seconds / since);
		if (sheet->still_camera)
			check_still_sequence(judge, after);
		judge->gate_at = now;
		judge->subs_in_row = 0;
	} else if (~before & after & PIN_XSG) {
		if ((since * 1e6 < sheet->readout_us && !settings.allow_cut_pulses) ||
		    since * 1e6 >= READOUT_MOST_US)
			report_breach("readout pulse: %.2f us is outside %g to %g us", since * 1e6,
				      sheet->readout_us, READOUT_MOST_US);
		judge->gate_seconds = since;
	}
}

void judge_pins(struct judge *judge, uint32_t after)
{
	uint32_t before = judge->pins, changed = before ^ after;
	double now = board_seconds();

	judge->pins = after;
	if (!(judge->rails & RAIL_VH))
		return;

	check_clocks_have_power(judge);
	if (changed & PIN_XV && !powered(judge))
		report_breach("rail order: V electrodes move while a rail is down");
	check_levels(before, after, PIN_XV1, PIN_XSG1A | PIN_XSG1B);
	check_levels(before, after, PIN_XV3, PIN_XSG3A | PIN_XSG3B);

	if (judge->ccd->photo.will_shut)
		photo_dose(&judge->ccd->photo);
	if (!judge->ccd->photo.shut)
		judge->shifts_while_open = judge->ccd->shifts;
	if (changed & after & PIN_SUB_BIAS)
		judge->bias_at = now;
	if (changed & PIN_XSG)
		check_readout(judge, before, after);

	if (changed & before & PIN_XSUB)
		judge->sub_at = now;
	if (changed & after & PIN_XSUB) {
		if ((now - judge->sub_at) * 1e6 < judge->ccd->sheet->sub_us &&
		    !settings.allow_cut_pulses)
			report_breach("SUB pulse: %.2f us is under %g us",
				      (now - judge->sub_at) * 1e6, judge->ccd->sheet->sub_us);
		judge->last_sub_end = now;
		judge->subs_in_row++;
	}
}

static void check_width(const char *name, unsigned int wave, double least_ns)
{
	double ns = __builtin_popcount(wave & 0xff) * 1e9 / WAVE_SLOTS / settings.pixel_hz;

	if (ns < least_ns)
		report_breach("switching table: %s lasts %.1f ns, under %g ns", name, ns, least_ns);
}

void judge_waves(struct judge *judge, uint64_t waves)
{
	const struct datasheet *sheet = judge->ccd->sheet;
	unsigned int h1 = WAVE(waves, WAVE_H1), h2 = WAVE(waves, WAVE_H2);

	judge->h_clocking = h1 != 0xff || h2 || WAVE(waves, WAVE_RG);
	if (!(judge->rails & RAIL_VH))
		return;

	check_clocks_have_power(judge);
	if (WAVE(waves, WAVE_RG))
		check_width("RG", WAVE(waves, WAVE_RG), sheet->rg_ns);
	if (h1 != 0xff || h2) {
		check_width("H1 high", h1, sheet->h_ns);
		check_width("H1 low", ~h1, sheet->h_ns);
		check_width("H2 high", h2, sheet->h_ns);
		check_width("H2 low", ~h2, sheet->h_ns);
		check_width("H1 high with H2 low", h1 & ~h2, sheet->h_overlap_ns);
		check_width("H2 high with H1 low", h2 & ~h1, sheet->h_overlap_ns);
	}
}
