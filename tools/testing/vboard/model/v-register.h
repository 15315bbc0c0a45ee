/* SPDX-License-Identifier: GPL-2.0 */
/* How each kind of V register is built, and how the board wires it to the V driver */
#ifndef V_REGISTER_H
#define V_REGISTER_H

#include <stdint.h>

#include "datasheet.h"

#define MOST_PHASES	4
#define MOST_GATES	2

/* One channel of the V driver, as masks of enum pin. Some have no XSG. */
struct v_channel {
	uint32_t xv, xsg;
};

/* The way from a row of photodiodes into its stage */
struct readout_gate {
	/* The electrode that takes the charge, as an index of `electrodes` */
	int phase;
	/* It is open while all of these are low. `xsg_b` is for the rows on B electrodes. */
	uint32_t xsg, xsg_b;
};

struct v_register {
	/* What drives each pin of the sensor */
	struct v_channel channels[TERMINALS];
	/* One stage, in the order in which charge passes. The last opens into the H register. */
	int phases;
	enum terminal electrodes[MOST_PHASES];
	/* A gate for each row of a stage, the nearest to the H register first */
	int rows;
	struct readout_gate gates[MOST_GATES];
};

const struct v_register *v_register_of(const struct datasheet *sheet);
/* Bit n is set if electrode n of a stage is at M or above. */
unsigned int v_register_wells(const struct v_register *v, uint32_t pins);

#endif
