// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "develop/linear.h"
#include "formats/files.h"
#include "formats/fits-cards.h"
#include "formats/fits.h"
#include "formats/keywords.h"

static void write_record(fitsfile *fits, const struct frame *frame, bool rgb, int *status)
{
	struct keyword_value entry;
	char card[FLEN_CARD];

	for (size_t i = 0; keyword_get(frame, i, &entry); i++) {
		if (!*entry.value || (rgb && entry.raw_only) || cards_find(frame->cards, entry.key))
			continue;
		if (entry.is_text) {
			fits_write_key_str(fits, entry.key, entry.value, entry.comment, status);
		} else {
			snprintf(card, sizeof(card), "%-8s= %20.20s / %s", entry.key, entry.value,
				 entry.comment);
			fits_write_record(fits, card, status);
		}
	}
}

static void write_header(fitsfile *fits, const struct frame *frame, bool rgb, int *status)
{
	const char *order = tile_bayer_order(&frame->tile), *cards = frame->cards;
	char card[CARD_SIZE];

	write_record(fits, frame, rgb, status);
	if (!cards_find(cards, "ROWORDER"))
		fits_write_key_str(fits, "ROWORDER", "TOP-DOWN", "the first row is the top",
				   status);
	if (order && !rgb) {
		fits_write_key_str(fits, "BAYERPAT", order, "filters from the top left", status);
		fits_write_key_lng(fits, "XBAYROFF", 0, "BAYERPAT allows for the crop", status);
		fits_write_key_lng(fits, "YBAYROFF", 0, "BAYERPAT allows for the crop", status);
	}

	/* A card that breaks the standard is not worth the picture. */
	while (!*status && cards_next(&cards, card))
		if (fits_write_record(fits, card, status) == BAD_KEYCHAR)
			*status = 0;
}

static void write_samples(fitsfile *fits, const struct frame *frame, const uint16_t *rgb,
			  float *row, int *status)
{
	bool bottom_up = cards_find(frame->cards, "ROWORDER");

	for (int line = 0; line < (rgb ? 3 : 1) * frame->height; line++) {
		int plane = line / frame->height, y = line % frame->height;
		void *words = row;

		if (bottom_up)
			y = frame->height - 1 - y;
		if (rgb) {
			for (int x = 0; x < frame->width; x++)
				((uint16_t *)words)[x] = rgb[3 * (y * frame->width + x) + plane];
		} else if (frame->precise) {
			frame_precise_row(frame, y, row);
			for (int x = 0; x < frame->width && frame->normalised; x++)
				row[x] /= FITS_UNITY;
		} else {
			words = frame_row(frame, y);
		}
		fits_write_img(fits, frame->precise && !rgb ? TFLOAT : TUSHORT,
			       1 + line * frame->width, frame->width, words, status);
	}
}

/* cfitsio writes to memory here, because it hides why a write to disk failed. */
static int write_file(FILE *file, const struct frame *frame, const uint16_t *rgb)
{
	long axes[] = { frame->width, frame->height, 3 };
	LONGLONG header_start, data_start, end = 0;
	size_t size = FITS_BLOCK;
	float *row = allocate(frame->width * sizeof(*row));
	void *memory = allocate(size);
	int status = row && memory ? 0 : MEMORY_ALLOCATION, error = 0;
	fitsfile *fits;

	if (!fits_create_memfile(&fits, &memory, &size, frame->stride * frame->height, realloc,
				 &status)) {
		fits_create_img(fits, frame->precise && !rgb ? FLOAT_IMG : USHORT_IMG, rgb ? 3 : 2,
				axes, &status);
		write_header(fits, frame, rgb, &status);
		write_samples(fits, frame, rgb, row, &status);
		fits_get_hduaddrll(fits, &header_start, &data_start, &end, &status);
		fits_close_file(fits, &status);
	}

	if (status)
		error = fail_fits("cannot make a FITS file", status);
	else if (fwrite(memory, end, 1, file) != 1)
		error = fail("%s", strerror(errno));
	free(memory);
	free(row);
	return error;
}

int save_fits(FILE *file, const struct frame *frame)
{
	return write_file(file, frame, NULL);
}

int save_fits_rgb(FILE *file, const struct frame *frame, const struct look *look)
{
	uint16_t *rgb = linear_rgb(frame, look, PICTURE_FLUX, RGB_PEDESTAL);
	struct frame described = *frame;
	int error;

	described.black = RGB_PEDESTAL;
	error = rgb ? write_file(file, &described, rgb) : -1;
	free(rgb);
	return error;
}
