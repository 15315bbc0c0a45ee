// SPDX-License-Identifier: GPL-2.0
#include "ccd.h"

#include <stdlib.h>
#include <string.h>

#include "pins.h"
#include "report.h"
#include "settings.h"

#define AMPLIFIER_SETTLING_SECONDS	0.02

/* Photodiode sites with no row, between the H register and the first row */
static int leading_sites(const struct ccd *ccd)
{
	return (ccd->sheet->first_row_on_v1 ^ !!settings.field_parity) + (int)settings.extra_rows;
}

int ccd_init(struct ccd *ccd, const struct datasheet *sheet)
{
	ccd->sheet = sheet;
	ccd->stages = (leading_sites(ccd) + sheet->all_rows + 1) / 2 + 1;
	ccd->packets = calloc(ccd->stages, sizeof(*ccd->packets));
	for (int i = 0; i < ccd->stages; i++)
		ccd->packets[i].charge = calloc(sheet->all_columns, sizeof(float));
	ccd->h_cells = sheet->dummy_columns + (int)settings.extra_columns + sheet->all_columns;
	ccd->h_register = calloc(ccd->h_cells, sizeof(float));
	ccd->output_gain = 1;
	return photo_init(&ccd->photo, sheet);
}

/* The cells of the H register that lie under the columns */
static float *h_columns(struct ccd *ccd)
{
	int left = ccd->h_cells - ccd->h_next;

	if (ccd->h_next) {
		memmove(ccd->h_register, ccd->h_register + ccd->h_next, left * sizeof(float));
		memset(ccd->h_register + left, 0, ccd->h_next * sizeof(float));
		ccd->h_next = 0;
	}
	return ccd->h_register + ccd->h_cells - ccd->sheet->all_columns;
}

static void empty(struct ccd *ccd, struct packet *packet)
{
	if (packet->used)
		memset(packet->charge, 0, ccd->sheet->all_columns * sizeof(float));
	packet->used = 0;
	packet->made = *photo_dose(&ccd->photo);
}

static void shift_out(struct ccd *ccd)
{
	struct packet *packet = &ccd->packets[ccd->nearest];
	float *cells = h_columns(ccd);

	for (int x = 0; packet->used && x < ccd->sheet->all_columns; x++)
		cells[x] += packet->charge[x];
	photo_smear(&ccd->photo, &packet->made, cells);
	empty(ccd, packet);
	ccd->nearest = (ccd->nearest + 1) % ccd->stages;
	ccd->shifts++;

	ccd->output_gain = !ccd->photo.amplifier_on ? 0 :
			   board_seconds() < ccd->amplifier_settles_at ? 0.5 : 1;
}

/* wells has bit n set where electrode V(n + 1) is at M or above. */
static void move_packets(struct ccd *ccd, unsigned int wells)
{
	unsigned int heads = wells & ~(wells >> 1 | wells << 3);
	int length = __builtin_popcount(wells);
	int head = __builtin_ctz(heads | 16) - 4;
	int step = (head - ccd->head + 5) % 4 - 1;

	if (__builtin_popcount(heads) != 1)
		length = 0;

	/* With no well that overlaps the last one, the charge spills. */
	if (!length || !ccd->length || step >= length || -step >= ccd->length) {
		for (int i = 0; i < ccd->stages; i++)
			empty(ccd, &ccd->packets[i]);
	} else if (ccd->head + step >= 0) {
		shift_out(ccd);
	} else if (ccd->head + step < -4) {
		ccd->nearest = (ccd->nearest + ccd->stages - 1) % ccd->stages;
		empty(ccd, &ccd->packets[ccd->nearest]);
	}
	ccd->head = length ? head : -1;
	ccd->length = length;
}

static uint32_t gate_of(const struct ccd *ccd, int site, int row)
{
	int place = (row - ccd->sheet->front_rows + 16) % 16;
	int on_b = ccd->sheet->still_camera &&
		   place != 0 && place != 4 && place != 9 && place != 13;

	return (site & 1 ? PIN_XSG1A : PIN_XSG3A) << on_b;
}

static void read_photodiodes(struct ccd *ccd, uint32_t gates)
{
	for (int row = 0; row < ccd->sheet->all_rows; row++) {
		int site = leading_sites(ccd) + row;
		int electrode = -2 * site - 2;
		int index = (ccd->head - electrode + 4) / 4 - 1;
		struct packet *packet = &ccd->packets[(ccd->nearest + index + ccd->stages) %
						      ccd->stages];

		if (!(gates & gate_of(ccd, site, row)))
			continue;
		/* The well before the nearest packet already opens into the H register. */
		photo_read_row(&ccd->photo, row, index < 0 ? h_columns(ccd) : packet->charge);
		packet->used = 1;
	}
}

void ccd_pins(struct ccd *ccd, uint32_t before, uint32_t after)
{
	uint32_t changed = before ^ after, rose = changed & after;

	if (rose & PIN_XSG)
		read_photodiodes(ccd, rose & PIN_XSG);
	if (changed & PIN_XV)
		move_packets(ccd, ~after & PIN_XV);
	if (rose & PIN_XSUB)
		photo_drain(&ccd->photo);
	if (changed & PIN_SHUTTER)
		photo_shutter(&ccd->photo, after & PIN_SHUTTER);
	if (changed & PIN_AMP_LOW) {
		photo_amplifier(&ccd->photo, !(after & PIN_AMP_LOW));
		ccd->amplifier_settles_at = board_seconds() + AMPLIFIER_SETTLING_SECONDS;
	}
}
