/* SPDX-License-Identifier: GPL-2.0 */
/* The wires of the board, in the polarity of the chips that receive them */
#ifndef PINS_H
#define PINS_H

#include <stdint.h>

enum pin {
	PIN_XV1		= 1 << 0,
	PIN_XV3		= 1 << 2,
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

/* The fast pins come as one byte each: the level in each eighth of a pixel. */
enum wave { WAVE_H1, WAVE_H2, WAVE_RG, WAVE_SHP, WAVE_SHD, WAVE_DATACLK, WAVES };

/* The fast pins during one clock of the core. Bit n is the level in its part n. */
struct waves {
	uint32_t of[WAVES];
};

#define WAVE_SLOTS	8
#define WAVE(waves, n)	((unsigned int)((waves) >> (WAVE_SLOTS * (n))) & 0xff)

/* Where the board's resistors hold the pins while the FPGA lets them float */
#define PINS_PULLED	(PIN_XV | PIN_XSG | PIN_XSUB | PIN_CLPOB | PIN_AFE_SL)
#define WAVES_PULLED	0x00ffff0000ffull

enum rail {
	RAIL_LOGIC	= 1 << 0,
	RAIL_VH		= 1 << 1,
	RAIL_VL		= 1 << 2,
	RAIL_VSUB	= 1 << 3,
	RAILS		= 0xf,
};

#endif
