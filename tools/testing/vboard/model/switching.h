/* SPDX-License-Identifier: GPL-2.0 */
/* Times the edges of the fast pins, and holds H and RG against the sensor's switching table. */
#ifndef SWITCHING_H
#define SWITCHING_H

#include <stdint.h>

#include "datasheet.h"
#include "pins.h"

/* An edge is remembered for this many clocks: twice the longest pair of pixels. */
#define EDGE_MEMORY_CLOCKS	64

struct edges {
	/* Parts of a clock since each pin last went low [0] and high [1] */
	uint16_t age[WAVES][2];
	/* One bit for each enum wave */
	uint32_t levels;
};

/* A time that breaks a table. There is none while `what` is NULL. */
struct violation {
	const char *what;
	float ns, limit_ns;
};

/* The moment at which some pins move. Their new edges have the age 0. */
struct instant {
	const struct edges *edges, *before;
	uint32_t rose, fell;
	double part_ns;
	struct violation *violation;
};

static inline double ns_since(const struct instant *now, enum wave pin, int level)
{
	return now->edges->age[pin][level] * now->part_ns;
}

static inline int is_high(const struct instant *now, enum wave pin)
{
	return now->edges->levels >> pin & 1;
}

void switching_require(const struct instant *now, const char *what, double ns, double least_ns);
/* If the pin leaves that level now, it must have been there for so long. */
void switching_require_width(const struct instant *now, const char *what, enum wave pin, int level,
			     double least_ns);
void switching_check(const struct instant *now, const struct datasheet *sheet);

#endif
