/* SPDX-License-Identifier: GPL-2.0 */
/* The wires of the board, in the polarity of the chips that receive them */
#ifndef PINS_H
#define PINS_H

#include <stdint.h>

enum pin {
	PIN_XV1		= 1 << 0,
	PIN_XV2		= 1 << 1,
	PIN_XV3		= 1 << 2,
	PIN_XV4		= 1 << 3,
	PIN_XV		= 0xf << 0,
	PIN_XSG1A	= 1 << 4,
	PIN_XSG1B	= 1 << 5,
	PIN_XSG3A	= 1 << 6,
	PIN_XSG3B	= 1 << 7,
	PIN_XSG		= 0xf << 4,
	PIN_XSUB	= 1 << 8,
	PIN_CLPOB	= 1 << 9,
	PIN_PBLK	= 1 << 10,
	PIN_AFE_SL	= 1 << 11,
	PIN_AFE_SCK	= 1 << 12,
	PIN_AFE_SDATA	= 1 << 13,
	PIN_AMP_LOW	= 1 << 14,
	PIN_SHUTTER	= 1 << 15,
	PIN_SUB_BIAS	= 1 << 16,
	PIN_STROBE	= 1 << 17,
	PIN_SYNC	= 1 << 18,
	PIN_OUTPUTS	= (1 << 19) - 1,

	/* Inside the FPGA: all the pins above are driven. */
	PIN_DRIVE	= 1 << 19,
	/* The FPGA has let go of SDATA, for the AFE to answer on it. */
	PIN_AFE_LISTENS	= 1 << 20,
};

/* The fast pins, which move within a clock */
enum wave { WAVE_H1, WAVE_H2, WAVE_RG, WAVE_SHP, WAVE_SHD, WAVE_DATACLK, WAVES };

/* The fast pins during one clock of the core. Bit n is the level in its part n. */
struct waves {
	uint32_t of[WAVES];
};

/* What H1, H2 and RG have lately done. Each bit is H1's: shift it by enum wave. */
enum activity {
	SEEN_LOW	= 1 << 0,
	SEEN_HIGH	= 1 << 3,
	SEEN_LEVELS	= (1 << 6) - 1,
	CLOCKING	= 1 << 6,
	ANY_CLOCKING	= 7 << 6,
	/* Not for one pin, but to bar the short way through a clock: in a plan; in the head */
	UNUSUAL		= 1 << 9,
	UNSETTLED	= 1 << 10,
};

static inline uint32_t activity_at(uint32_t levels)
{
	return (~levels & 7) * SEEN_LOW | (levels & 7) * SEEN_HIGH;
}

/* One bit for each enum wave */
static inline uint32_t levels_in(const struct waves *waves, unsigned int part)
{
	uint32_t levels = 0;

	for (int pin = 0; pin < WAVES; pin++)
		levels |= (waves->of[pin] >> part & 1) << pin;
	return levels;
}

enum rail {
	RAIL_LOGIC	= 1 << 0,
	RAIL_VH		= 1 << 1,
	RAIL_VL		= 1 << 2,
	RAIL_VSUB	= 1 << 3,
	RAILS		= 0xf,
};

#endif
