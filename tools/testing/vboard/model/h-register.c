// SPDX-License-Identifier: GPL-2.0
#include "h-register.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "report.h"
#include "settings.h"

#define NEVER_CLOSES	UINT64_MAX

/* What each cell of the H register leaves for the next packet */
SETTING(h_transfer_loss, 0.000002);

static void draw_noise(struct h_register *h)
{
	h->noise = noise_run(h->stream);
	h->noise_end = h->noise + NOISE_RUN;
}

/* Brings the cell at the output to the front, with empty ones behind the last. */
static void rewind_cells(struct h_register *h)
{
	int left = h->length - h->next;

	memmove(h->cells, h->cells + h->next, left * sizeof(float));
	memset(h->cells + left, 0, h->next * sizeof(float));
	h->next = 0;
	h->plain_end = h->closes_at ? 0 : h->length;
	draw_noise(h);
}

/* Each packet is given at once the loss of its whole way to the output. */
static void fill_standing(struct h_register *h, int first)
{
	const float *restrict passing = h->passing;
	float *restrict cells = h->cells + first;
	float loss = settings.ideal ? 0 : fmin(h_transfer_loss, 1.0 / h->length);
	float capacity = h->capacity;

	cells[0] = at_most(cells[0] + passing[0] * (1 - loss * first), capacity);
	for (int x = 1; x < h->columns; x++)
		cells[x] = at_most(cells[x] + passing[x] +
				   (passing[x - 1] - passing[x]) * loss * (first + x), capacity);
}

/* Half of the charge came down as the electrode rose, and has moved on; the rest comes now. */
static void fill_moving(struct h_register *h, int first)
{
	const float *restrict passing = h->passing;
	float *restrict cells = h->cells;
	int early = first - h->passing_shifts, columns = h->columns;
	float capacity = h->capacity;

	for (int x = early < 0 ? -early : 0; x < columns; x++)
		cells[early + x] += passing[x] / 2;
	for (int x = 0; x < columns; x++)
		cells[first + x] = at_most(cells[first + x] + passing[x] / 2, capacity);
}

static void close_last_electrode(struct h_register *h)
{
	int first = h->length - h->columns;

	h->closes_at = 0;
	if (h->any_passing) {
		rewind_cells(h);
		if (h->passing_shifts)
			fill_moving(h, first);
		else
			fill_standing(h, first);
		memset(h->passing, 0, h->columns * sizeof(float));
	}
	h->any_passing = 0;
	h->passing_shifts = 0;
	h->plain_end = h->length;
	draw_noise(h);
}

float h_register_shift(struct h_register *h)
{
	if (h_register_is_plain(h))
		return h_register_shift_plainly(h);

	if (h->closes_at && board_clock >= h->closes_at)
		close_last_electrode(h);
	else if (h->closes_at && h->passing_shifts < h->length)
		h->passing_shifts++;
	if (++h->noise >= h->noise_end)
		draw_noise(h);
	return h->next < h->length ? h->cells[h->next++] * h->gain : 0;
}

void h_register_open(struct h_register *h)
{
	if (h->closes_at)
		close_last_electrode(h);
	h->closes_at = NEVER_CLOSES;
	h->plain_end = 0;
}

void h_register_add_dark(struct h_register *h, float mv)
{
	rewind_cells(h);
	for (int x = 0; x < h->length; x++)
		h->cells[x] = at_most(h->cells[x] + mv, h->capacity);
}

int h_register_init(struct h_register *h, const struct datasheet *sheet, struct noise *stream)
{
	double length = sheet->dummy_columns + settings.extra_columns + sheet->all_columns;

	if (length > NOISE_RUN) {
		fprintf(stderr, "extra_columns is too large\n");
		return -1;
	}
	*h = (struct h_register){
		.cells = calloc(length, sizeof(float)),
		.length = length,
		.next = length,
		.columns = sheet->all_columns,
		.gain = 1,
		.passing = calloc(sheet->all_columns, sizeof(float)),
		.stream = stream,
	};
	draw_noise(h);
	return 0;
}
