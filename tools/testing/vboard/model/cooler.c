// SPDX-License-Identifier: GPL-2.0
#include "cooler.h"

#include <math.h>

#include "report.h"
#include "settings.h"

/* The first channel of a BCM2835's PWM */
enum { PWM_CONTROL = 0x00, PWM_PERIOD = 0x10, PWM_HIGH = 0x14 };
enum { PWM_ENABLE = 0x01, PWM_POLARITY = 0x10, PWM_CHANNEL = 0xff };
/* See faults/vboard-thermometer.c. */
enum { THERMOMETER_MS = 0x1000, THERMOMETER_READING = 0x1004 };

#define READING_FAILED		0x80000000
#define READINGS_PER_KELVIN	128
#define STEPS_PER_SECOND	((uint64_t)(1 / THERMAL_STEP_SECONDS + 0.5))

SETTING(cooler_seconds, 60);
SIGNED_SETTING(room_celsius, 25);
/* The part of the supply's current that cools: 0 is a dead element, -1 one wired backwards. */
SIGNED_SETTING(peltier, 1);
SETTING(sink_k_per_w, 0.6);
/* The sensor's own heat: from its amplifier, and more while the H register is clocked */
SETTING(sensor_watts, 0.1);
SETTING(readout_watts, 0.2);
SETTING(pwm_inverted, 0);

SETTING(thermometer_seconds, 2);
SETTING(thermometer_ms, 16);
SETTING(thermometer_noise, 0.01);
SETTING(thermometer_step, 0);
SIGNED_SETTING(thermometer_offset, 0);
SETTING(thermometer_stuck, 0);
SETTING(thermometer_failures, 0);

SETTING(millicelsius, 0);
SETTING(duty_ppm, 0);

static uint64_t end_of_step(uint64_t step)
{
	return board_clocks_in(step * THERMAL_STEP_SECONDS * 1e6);
}

static int16_t to_reading(double celsius)
{
	return fmax(INT16_MIN, fmin(round(celsius * READINGS_PER_KELVIN), INT16_MAX));
}

void cooler_init(struct cooler *cooler, struct head *head)
{
	*cooler = (struct cooler){
		.head = head,
		.thermal = { room_celsius, room_celsius, room_celsius },
		.due = end_of_step(1),
		.reading = to_reading(room_celsius),
	};
	settings.celsius = room_celsius;
	millicelsius = round(room_celsius * 1000);
}

/* The supply smooths the pulses. A resistor keeps it off until the PWM is first set up. */
static double duty(const struct cooler *cooler)
{
	double active = 0;

	if (!(cooler->pwm_control & PWM_CHANNEL))
		return 0;
	if (cooler->pwm_control & PWM_ENABLE && cooler->pwm_period)
		active = fmin(1, (double)cooler->pwm_high / cooler->pwm_period);
	return !(cooler->pwm_control & PWM_POLARITY) == !pwm_inverted ? active : 1 - active;
}

static void report_duty(const struct cooler *cooler)
{
	double ppm = round(duty(cooler) * 1e6);

	if (ppm != duty_ppm)
		report_event_at(cooler->now, 0, "duty_ppm", ppm);
	duty_ppm = ppm;
}

/* The mean over the clocks since the last step */
static double own_watts(struct cooler *cooler, uint64_t clocks)
{
	const struct head *head = cooler->head;
	uint64_t before = cooler->h_clocks;

	cooler->h_clocks = head_h_clocks(head);
	return sensor_watts * (head->sampling.live && head->ccd.photo.amplifier_on) +
	       readout_watts * (cooler->h_clocks - before) / clocks;
}

static void take_step(struct cooler *cooler, const struct thermal_conditions *conditions)
{
	/* A user may have set it. */
	cooler->thermal.sensor = settings.celsius;
	thermal_step(&cooler->thermal, conditions, THERMAL_STEP_SECONDS);
	settings.celsius = cooler->thermal.sensor;
	cooler->due = end_of_step(++cooler->steps + 1);
	if (cooler->steps % STEPS_PER_SECOND)
		return;
	report_event(0, "millikelvin", round((settings.celsius + ZERO_CELSIUS) * 1000));
	judge_storage();
	if (cooler->head->judge.clocking)
		judge_temperature(&cooler->head->judge);
}

static void take_steps(struct cooler *cooler)
{
	uint64_t present = board_clock, step = end_of_step(1);
	const struct thermal_conditions conditions = {
		.room_celsius = room_celsius,
		.current = duty(cooler) * fmax(-1, fmin(peltier, 1)),
		.sensor_watts = own_watts(cooler, ((cooler->now - cooler->due) / step + 1) * step),
		.cold_seconds = cooler_seconds,
		.thermometer_seconds = thermometer_seconds,
		.sink_kelvin_per_watt = sink_k_per_w,
	};

	/* Reports carry the step's own time. A board in real time never catches up with it. */
	while (cooler->due <= cooler->now) {
		board_clock = cooler->due;
		photo_gather_dark(&cooler->head->ccd.photo,
				  settings.realtime ? present : cooler->due);
		take_step(cooler, &conditions);
	}
	board_clock = present;
}

void cooler_run_until(struct cooler *cooler, uint64_t clock)
{
	cooler->now = clock;
	if (clock >= cooler->due)
		take_steps(cooler);
	millicelsius = round(settings.celsius * 1000);
}

static uint32_t convert(struct cooler *cooler)
{
	double celsius = cooler->thermal.thermometer + thermometer_offset +
			 thermometer_noise * *noise_run(&cooler->noise);

	if (thermometer_failures >= 1) {
		thermometer_failures--;
		return READING_FAILED;
	}
	if (thermometer_step)
		celsius -= remainder(celsius, thermometer_step);
	if (!thermometer_stuck)
		cooler->reading = to_reading(celsius);
	return (uint16_t)cooler->reading;
}

uint32_t cooler_read(struct cooler *cooler, uint32_t offset)
{
	switch (offset) {
	case PWM_CONTROL:
		return cooler->pwm_control;
	case THERMOMETER_MS:
		return fmin(thermometer_ms, UINT16_MAX);
	case THERMOMETER_READING:
		return convert(cooler);
	default:
		return 0;
	}
}

void cooler_write(struct cooler *cooler, uint32_t offset, uint32_t value)
{
	if (offset == PWM_CONTROL)
		cooler->pwm_control = value;
	else if (offset == PWM_PERIOD)
		cooler->pwm_period = value;
	else if (offset == PWM_HIGH)
		cooler->pwm_high = value;
	report_duty(cooler);
}
