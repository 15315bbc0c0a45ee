/* SPDX-License-Identifier: GPL-2.0 */
/* The H register, from the last V electrode to the output. Charge is in millivolts. */
#ifndef H_REGISTER_H
#define H_REGISTER_H

#include <stdint.h>

#include "datasheet.h"
#include "noise.h"

struct h_register {
	/* The last `columns` cells lie under the V register. */
	float *cells;
	int length, columns;
	/* Cells from next to plain_end can be shifted out with no more ado. */
	int next, plain_end;
	/* What a cell holds, and the output amplifier's gain */
	float capacity, gain;

	/* Charge on its way through the last V electrode, and the shifts since that opened */
	float *passing;
	int any_passing, passing_shifts;
	/* The clock from which it is shut, or 0 once its charge is in the cells */
	uint64_t closes_at;

	/* The present pixel's noise. It moves on only with a shift, so a rest draws none. */
	const float *noise, *noise_end;
	struct noise *stream;
};

int h_register_init(struct h_register *h, const struct datasheet *sheet, struct noise *stream);
/* The last V electrode rises. Set closes_at as it falls. */
void h_register_open(struct h_register *h);
void h_register_add_dark(struct h_register *h, float mv);
/* Returns the packet that leaves. */
float h_register_shift(struct h_register *h);

static inline int h_register_is_plain(const struct h_register *h)
{
	return h->next < h->plain_end;
}

/* The same as h_register_shift(), while h_register_is_plain() */
static inline float h_register_shift_plainly(struct h_register *h)
{
	h->noise++;
	return h->cells[h->next++] * h->gain;
}

/* Unlike fminf(), this lets a loop be vectorised. */
static inline float at_most(float value, float most)
{
	return value < most ? value : most;
}

#endif
