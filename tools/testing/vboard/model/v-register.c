// SPDX-License-Identifier: GPL-2.0
/*
 * The progressive registers follow open designs, since we have no datasheet of
 * such a part. Each is wired so that the timing core parks it in its idle state.
 * That the last electrode to fall in a shift is the one beside the H register,
 * as on the interlaced sensors, is a guess.
 */
#include "v-register.h"

#include "pins.h"

static const struct v_register registers[] = {
	[INTERLACED_4_PHASE] = {
		.channels = {
			[T_V1] = { PIN_XV1, PIN_XSG1A }, [T_V1B] = { PIN_XV1, PIN_XSG1B },
			[T_V2] = { PIN_XV2, 0 },
			[T_V3] = { PIN_XV3, PIN_XSG3A }, [T_V3B] = { PIN_XV3, PIN_XSG3B },
			[T_V4] = { PIN_XV4, 0 },
		},
		.phases = 4, .electrodes = { T_V1, T_V2, T_V3, T_V4 },
		.rows = 2, .gates = { { 2, PIN_XSG3A, PIN_XSG3B }, { 0, PIN_XSG1A, PIN_XSG1B } },
	},
	/* V4 has no gate. A real board ties its XSG off; this one shows a pulse there. */
	[PROGRESSIVE_4_PHASE] = {
		.channels = {
			[T_V2] = { PIN_XV1, PIN_XSG1A }, [T_V2B] = { PIN_XV1, PIN_XSG1B },
			[T_V3] = { PIN_XV2, 0 },
			[T_V4] = { PIN_XV3, PIN_XSG3A },
			[T_V1] = { PIN_XV4, 0 },
		},
		.phases = 4, .electrodes = { T_V2, T_V3, T_V4, T_V1 },
		.rows = 1, .gates = { { 0, PIN_XSG1A, PIN_XSG1B } },
	},
	/* The gate lies under both V2 and the V3 behind it. */
	[PROGRESSIVE_3_PHASE] = {
		.channels = {
			[T_V2] = { PIN_XV1, PIN_XSG1A },
			[T_V3] = { PIN_XV3, PIN_XSG3A },
			[T_V1] = { PIN_XV4, 0 },
		},
		.phases = 3, .electrodes = { T_V2, T_V1, T_V3 },
		.rows = 1, .gates = { { 0, PIN_XSG1A | PIN_XSG3A, 0 } },
	},
};

const struct v_register *v_register_of(const struct datasheet *sheet)
{
	return &registers[sheet->v_kind];
}

unsigned int v_register_wells(const struct v_register *v, uint32_t pins)
{
	unsigned int wells = 0;

	for (int phase = 0; phase < v->phases; phase++)
		wells |= !(pins & v->channels[v->electrodes[phase]].xv) << phase;
	return wells;
}
