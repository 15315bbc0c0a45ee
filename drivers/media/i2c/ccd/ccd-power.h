/* SPDX-License-Identifier: GPL-2.0 */
/* A camera head's rails, clock and reset line */
#ifndef CCD_POWER_H
#define CCD_POWER_H

#include <linux/device.h>

#include "compiler/ccd-fitting.h"

/*
 * In the order in which they come up. +15 V may be only 10 or 12 V above the
 * substrate, and the V driver must have it no later than its negative rail.
 */
enum ccd_rail { CCD_VDD, CCD_VSUB, CCD_VH, CCD_VL, CCD_RAILS };

/**
 * struct ccd_power - what can be switched
 * @dev: for messages
 * @clk: the timing core's clock
 * @reset: its reset line, if the board has one
 * @rails: the supplies; CCD_VSUB may be NULL
 * @num_on: the rails before this one are enabled
 * @logic_up_us: from CCD_VDD until the AFE takes words
 * @fall_us: from disabling a rail until it is down
 * @substrate_settle_us: from the last rail until the sensor may be exposed
 */
struct ccd_power {
	struct device *dev;
	struct clk *clk;
	struct gpio_desc *reset;
	struct regulator *rails[CCD_RAILS];
	unsigned int num_on;
	u32 logic_up_us;
	u32 fall_us;
	u32 substrate_settle_us;
};

int ccd_power_get_clock(struct ccd_power *power, struct device *dev);
int ccd_power_get_rails(struct ccd_power *power, const struct ccd_board *board);
int ccd_power_logic_on(struct ccd_power *power);
int ccd_power_rails_on(struct ccd_power *power);
void ccd_power_off(struct ccd_power *power);

#endif
