// SPDX-License-Identifier: GPL-2.0
/*
 * Every voltage is linear in the rails, and the rails in time. The extremes of
 * any difference therefore lie where a pin moves or a ramp starts or ends, and
 * checking those moments checks them all.
 */
#include "volts.h"

#include <math.h>
#include <string.h>

#include "pins.h"
#include "report.h"
#include "settings.h"
#include "v-register.h"

/* A lower vdd can feed no buffer, and is taken to switch this supply. */
#define BUFFER_VOLTS		5.0
#define DIODE_VOLTS		0.6
#define SUB_SETTLED_VOLTS	0.1
/* Between these, an input of the FPGA may read either way. */
#define PAD_LOW_VOLTS		0.8
#define PAD_HIGH_VOLTS		2.0
#define V_DRIVER_INPUTS		9
/* Biases that the sensor makes from VDD. Any that keep its own table would do. */
#define VOUT_PER_VDD		0.7
#define CGG_PER_VDD		0.2
#define RG_LOW_PER_VDD		0.3
#define RG_ABOVE_VDD		0.6
#define BIAS_CONTROL_LEAVES	0.7
#define ROUNDING_VOLTS		0.000001

#define V_DRIVER_PINS		(PIN_XV | PIN_XSG | PIN_XSUB)
#define DRIVE_SUB_BIAS		(1 << 9)
#define DRIVE_ACTIVITY_SHIFT	10

/* In the order of enum rail's bits */
enum { LOGIC, VH, VL, VSUB };
/* After the rows of a table, in rows_reported */
enum { INPUT_ABOVE_VH = 28, SUB_UNSETTLED, VH_WITHOUT_LOGIC, VL_WITHOUT_VH };

SETTING(rail_ramp_us, 500);
/* What the overlay allows each rail, or 0 if it does not say */
SETTING(vdd_rise_us, 0);
SETTING(vh_rise_us, 0);
SETTING(vl_rise_us, 0);
SETTING(vsub_rise_us, 0);
SETTING(rail_fall_us, 0);
SETTING(vdd_volts, BUFFER_VOLTS);
SETTING(sub_bias_volts, 9);
/* 1 Mohm and 0.1 uF. An external bias always has the clamp. */
SETTING(sub_decay_us, 100000);
SETTING(sub_clamp_on_vh, 0);
/* Not 0: the pull-ups go straight to the V driver, and sag to this without +15 V. */
SETTING(dragged_pad_volts, 0);
SETTING(h_buffers_on_vh, 0);

static const char * const names[TERMINALS] = {
	[T_GND] = "GND", [T_VDD] = "VDD", [T_VOUT] = "VOUT", [T_CGG] = "CGG", [T_CSUB] = "CSUB",
	[T_SUB] = "SUB", [T_VL] = "VL", [T_RG] = "RG", [T_H1] = "H1", [T_H2] = "H2",
	[T_V1] = "V1", [T_V1B] = "V1B", [T_V2] = "V2", [T_V2B] = "V2B", [T_V3] = "V3",
	[T_V3B] = "V3B", [T_V4] = "V4",
};

/* What a pin goes through while the drive stays as it is */
struct swing {
	double low, high;
};

static struct swing steady(double volts)
{
	return (struct swing){ volts, volts };
}

static double fraction_at(const struct ramp *ramp, uint64_t clock)
{
	if (clock >= ramp->ends)
		return ramp->to;
	return ramp->from + (ramp->to - ramp->from) * (clock - ramp->starts) /
	       (ramp->ends - ramp->starts);
}

static struct swing buffered(uint32_t drive, enum wave pin, double supply)
{
	uint32_t activity = drive >> DRIVE_ACTIVITY_SHIFT >> pin;

	return (struct swing){ !(activity & SEEN_LOW) * supply, !!(activity & SEEN_HIGH) * supply };
}

/* A capacitor passes RG's swing but not its level, and the sensor clamps one end. */
static struct swing reset_gate(const struct datasheet *sheet, struct swing input, double vdd)
{
	double swing = input.high - input.low;

	if (!sheet->rg_hangs_from_vdd)
		return (struct swing){ RG_LOW_PER_VDD * vdd, RG_LOW_PER_VDD * vdd + swing };
	return swing ? (struct swing){ vdd + RG_ABOVE_VDD - swing, vdd + RG_ABOVE_VDD } :
		       steady(vdd);
}

static struct swing electrode(uint32_t drive, struct v_channel channel, double vh, double vl)
{
	return steady(~drive & channel.xsg ? vh : drive & channel.xv ? vl : 0);
}

static void work_out(const struct volts *volts, const double *rail, struct swing *pin)
{
	const struct datasheet *sheet = volts->sheet;
	uint32_t drive = volts->drive;
	double vh = rail[VH] * settings.vh_volts, vl = -rail[VL] * settings.vl_volts;
	double buffers = fmax(vdd_volts, BUFFER_VOLTS) * rail[h_buffers_on_vh ? VH : LOGIC];
	double bias = sheet->makes_sub_bias ? rail[VH] * sub_bias_volts : 0;

	if (settings.vsub_volts)
		bias = rail[VSUB] * settings.vsub_volts;
	if (sheet->still_camera && drive & DRIVE_SUB_BIAS)
		bias *= BIAS_CONTROL_LEAVES;

	pin[T_GND] = steady(0);
	pin[T_VDD] = steady(vh);
	pin[T_VOUT] = steady(VOUT_PER_VDD * vh);
	pin[T_CGG] = steady(CGG_PER_VDD * vh);
	pin[T_CSUB] = steady(bias);
	/* The V driver's whole swing comes through the coupling, on top of the bias. */
	pin[T_SUB] = (struct swing){ bias, drive & PIN_XSUB ? bias : bias + vh - vl };
	pin[T_VL] = steady(vl);
	pin[T_RG] = reset_gate(sheet, buffered(drive, WAVE_RG, buffers), vh);
	pin[T_H1] = buffered(drive, WAVE_H1, buffers);
	pin[T_H2] = buffered(drive, WAVE_H2, buffers);
	for (int i = T_V1; i <= T_V4; i++)
		pin[i] = electrode(drive, v_register_of(sheet)->channels[i], vh, vl);
}

static int is_news(struct volts *volts, int row)
{
	uint32_t before = volts->rows_reported;

	volts->rows_reported |= 1u << row;
	return volts->rows_reported != before;
}

static void check_row(struct volts *volts, int row, const struct swing *pin, const char *cause)
{
	const struct rating *rating = &volts->sheet->ratings[row];

	for (int a = 0; a < TERMINALS; a++)
		for (int b = 0; rating->pins >> a & 1 && b < TERMINALS; b++) {
			double least = pin[a].low - pin[b].high, most = pin[a].high - pin[b].low;
			int over = most > rating->most + ROUNDING_VOLTS;

			if (a != b && rating->against >> b & 1 &&
			    (over || least < rating->least - ROUNDING_VOLTS) && is_news(volts, row))
				report_breach("%s%s - %s is %.1f V; the absolute maximum is %g V",
					      cause, names[a], names[b], over ? most : least,
					      over ? rating->most : rating->least);
		}
}

static void check_rails(struct volts *volts, const double *rail)
{
	struct swing pin[TERMINALS];
	int all_up = 1;

	for (int i = 0; i < RAIL_COUNT; i++)
		all_up &= rail[i] == 1 || (i == VSUB && !settings.vsub_volts);
	if (dragged_pad_volts && !rail[VH] && is_news(volts, INPUT_ABOVE_VH))
		report_breach("V driver: the pull-ups hold its inputs a diode's drop above VH");
	/* The CCD's output would step through its capacitor into an unpowered AFE. */
	if (rail[VH] > rail[LOGIC] && is_news(volts, VH_WITHOUT_LOGIC))
		report_breach("rail order: +15 V is up without the logic supply");
	if (rail[VL] > rail[VH] && is_news(volts, VL_WITHOUT_VH))
		report_breach("rail order: the V driver has VL without +15 V");

	work_out(volts, rail, pin);
	for (int row = 0; !settings.no_sensor && volts->sheet->ratings[row].pins; row++)
		check_row(volts, row, pin, all_up ? "" : "rail order: ");
}

/* With each rail that may step both on its ramp and at the ramp's end */
static void check_at(struct volts *volts, uint64_t clock)
{
	unsigned int unsure = 0;

	for (int i = 0; i < RAIL_COUNT; i++)
		unsure |= (volts->ramps[i].may_step && clock < volts->ramps[i].ends) << i;

	for (unsigned int stepped = 0; stepped <= unsure; stepped++) {
		double rail[RAIL_COUNT];

		if (stepped & ~unsure)
			continue;
		for (int i = 0; i < RAIL_COUNT; i++)
			rail[i] = fraction_at(&volts->ramps[i],
					      stepped >> i & 1 ? UINT64_MAX : clock);
		check_rails(volts, rail);
	}
}

void volts_catch_up(struct volts *volts)
{
	if (volts->checked >= volts->steady_at)
		return;
	for (int i = 0; i < RAIL_COUNT; i++)
		if (volts->ramps[i].ends > volts->checked && volts->ramps[i].ends < board_clock)
			check_at(volts, volts->ramps[i].ends);
	check_at(volts, board_clock);
	volts->checked = board_clock;
}

void volts_rails(struct volts *volts, uint32_t rails)
{
	const double rise_us[RAIL_COUNT] = { vdd_rise_us, vh_rise_us, vl_rise_us, vsub_rise_us };

	volts_catch_up(volts);
	for (int i = 0; i < RAIL_COUNT; i++) {
		struct ramp *ramp = &volts->ramps[i];
		double from = fraction_at(ramp, board_clock), to = rails >> i & 1;
		double allowed_us = to ? rise_us[i] : rail_fall_us;
		double us = fmax(allowed_us, rail_ramp_us) * fabs(to - from);

		if (to == ramp->to)
			continue;
		*ramp = (struct ramp){
			from, to, board_clock, board_clock + board_clocks_in(us),
			.may_step = allowed_us > rail_ramp_us,
		};
		if (ramp->ends > volts->steady_at)
			volts->steady_at = ramp->ends;
	}
	memset(volts->known, 0, sizeof(volts->known));
	volts->checked = board_clock;
	check_at(volts, board_clock);
}

void volts_pins(struct volts *volts, uint32_t pins, uint32_t activity)
{
	uint32_t drive = (pins & V_DRIVER_PINS) | (pins & PIN_SUB_BIAS ? DRIVE_SUB_BIAS : 0) |
			 (activity & SEEN_LEVELS) << DRIVE_ACTIVITY_SHIFT;

	volts_catch_up(volts);
	volts->drive = drive;
	if (volts->known[drive / 8] >> drive % 8 & 1)
		return;
	check_at(volts, board_clock);
	if (board_clock >= volts->steady_at)
		volts->known[drive / 8] |= 1 << drive % 8;
}

/*
 * The clamp diode passes the rise of +15 V through the shutter's capacitor to
 * SUB, which then sinks through its resistor until the bias catches it.
 */
void volts_check_exposure(struct volts *volts, uint64_t began)
{
	const struct ramp *vh = &volts->ramps[VH];
	double bias = settings.vsub_volts ?: sub_bias_volts, us, sub;

	/* In real time the board's clock falls behind the guest's waits. */
	if (!(settings.vsub_volts || sub_clamp_on_vh) || settings.realtime)
		return;

	if (began < vh->starts)
		began = board_clock;
	us = began > vh->ends ? (began - vh->ends) * 1e6 / settings.pixel_hz : 0;
	sub = (settings.vsub_volts + settings.vh_volts - DIODE_VOLTS) * exp(-us / sub_decay_us);
	if (sub > bias + SUB_SETTLED_VOLTS && is_news(volts, SUB_UNSETTLED))
		report_breach("substrate: an exposure began with SUB at %.1f V, not %g V", sub,
			      bias);
}

uint32_t volts_dragged_pins(const struct volts *volts)
{
	uint32_t low = 0;

	if (!dragged_pad_volts || volts->ramps[VH].to)
		return 0;

	/* The pads' thresholds are spread evenly, in no order of the pins. */
	for (int pin = 0; pin < V_DRIVER_INPUTS; pin++) {
		double place = (5 * pin + 2) % V_DRIVER_INPUTS / (V_DRIVER_INPUTS - 1.);

		if (dragged_pad_volts < PAD_LOW_VOLTS + place * (PAD_HIGH_VOLTS - PAD_LOW_VOLTS))
			low |= 1 << pin;
	}
	return low;
}
