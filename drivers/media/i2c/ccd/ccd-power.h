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
 * @stuck: the last of those has failed to switch off
 * @clock_on: @clk is enabled
 * @pins_driven: the core may be driving its pins, so no rail may go down
 * @unswitched: a bit for each rail that was seen to be on without the driver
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
	bool stuck;
	bool clock_on;
	bool pins_driven;
	unsigned long unswitched;
	u32 logic_up_us;
	u32 fall_us;
	u32 substrate_settle_us;
};

int ccd_power_get_clock(struct ccd_power *power, struct device *dev);
int ccd_power_get_rails(struct ccd_power *power, const struct ccd_board *board);
int ccd_power_raise(struct ccd_power *power, unsigned int num_rails);
int ccd_power_lower(struct ccd_power *power, unsigned int num_rails);
int ccd_power_start_core(struct ccd_power *power);
void ccd_power_stop_core(struct ccd_power *power);

#endif
