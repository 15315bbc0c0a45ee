/* SPDX-License-Identifier: GPL-2.0 */
/* The first camera's cooler: a PWM that sets a Peltier element's current, and a thermometer */
#ifndef COOLER_H
#define COOLER_H

#include <stdint.h>

#include "head.h"
#include "thermal.h"

/* From BRIDGE_BASE: 4 KiB for the PWM, and as many for the thermometer */
#define COOLER_OFFSET	0xe0000
#define COOLER_SPAN	0x2000

struct cooler {
	struct head *head;
	struct thermal thermal;
	/* The steps so far, the clock at which the next one ends, and the guest's clock */
	uint64_t steps, due, now;
	/* What head_h_clocks() gave at the last step */
	uint64_t h_clocks;
	uint32_t pwm_control, pwm_period, pwm_high;
	struct noise noise;
	int16_t reading;
};

void cooler_init(struct cooler *cooler, struct head *head);
/*
 * The cooler keeps the guest's time, not the board's, so that an access to it
 * neither wakes an idle board nor ends a leap. Call this before each one.
 */
void cooler_run_until(struct cooler *cooler, uint64_t clock);
uint32_t cooler_read(struct cooler *cooler, uint32_t offset);
void cooler_write(struct cooler *cooler, uint32_t offset, uint32_t value);

#endif
