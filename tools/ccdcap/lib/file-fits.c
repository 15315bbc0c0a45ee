// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fitsio.h>
#include <stdlib.h>
#include <string.h>

#include "files.h"
#include "record.h"

#define FITS_BLOCK	2880

static int fail_fits(const char *what, int status)
{
	char reason[FLEN_STATUS];

	fits_get_errstatus(status, reason);
	fits_clear_errmsg();
	return fail("%s (%s)", what, reason);
}

static void write_header(fitsfile *fits, const struct frame *frame, int *status)
{
	const char *order = tile_bayer_order(&frame->tile);
	struct record_entry entry;
	char card[FLEN_CARD];

	for (size_t i = 0; record_get(frame, i, &entry); i++) {
		if (!*entry.value)
			continue;
		if (entry.is_text) {
			fits_write_key_str(fits, entry.key, entry.value, entry.comment, status);
		} else {
			snprintf(card, sizeof(card), "%-8s= %20.20s / %s", entry.key, entry.value,
				 entry.comment);
			fits_write_record(fits, card, status);
		}
	}

	/* What astronomy programs look for */
	fits_write_key_str(fits, "ROWORDER", "TOP-DOWN", "the first row is the top", status);
	if (order)
		fits_write_key_str(fits, "BAYERPAT", order, "filters from the first row", status);
	if (frame->flags & CCDCAP_META_DARK)
		fits_write_key_str(fits, "IMAGETYP", "Dark Frame", "the shutter was shut", status);
}

/* cfitsio writes to memory here, because it hides why a write to disk failed. */
int save_fits(FILE *file, const struct frame *frame)
{
	long axes[] = { frame->width, frame->height };
	LONGLONG header_start, data_start, end = 0;
	size_t size = FITS_BLOCK;
	void *memory = allocate(size);
	int status = 0, error = 0;
	fitsfile *fits;

	if (!memory)
		return -1;
	if (!fits_create_memfile(&fits, &memory, &size, frame->stride * frame->height, realloc,
				 &status)) {
		fits_create_img(fits, USHORT_IMG, 2, axes, &status);
		write_header(fits, frame, &status);
		for (int y = 0; y < frame->height; y++)
			fits_write_img(fits, TUSHORT, 1 + y * frame->width, frame->width,
				       frame_row(frame, y), &status);
		fits_get_hduaddrll(fits, &header_start, &data_start, &end, &status);
		fits_close_file(fits, &status);
	}

	if (status)
		error = fail_fits("cannot make a FITS file", status);
	else if (fwrite(memory, end, 1, file) != 1)
		error = fail("%s", strerror(errno));
	free(memory);
	return error;
}

static int read_header(fitsfile *fits, struct frame *frame)
{
	struct record_entry entry;
	char value[FLEN_VALUE];

	for (size_t i = 0; record_get(frame, i, &entry); i++) {
		int status = 0;

		if (!fits_read_key_str(fits, entry.key, value, NULL, &status)) {
			if (record_set(frame, entry.key, value))
				return -1;
		} else if (status != KEY_NO_EXIST) {
			return fail_fits("the FITS header is damaged", status);
		} else if (!strcmp(entry.key, RECORD_VERSION_KEY)) {
			return fail("this FITS file is not from ccdcap");
		}
	}
	return 0;
}

static int read_image(fitsfile *fits, struct frame *frame)
{
	int status = 0, dimensions = 0;
	LONGLONG axes[2] = { 0 };

	if (fits_get_img_paramll(fits, 2, NULL, &dimensions, axes, &status) || dimensions != 2)
		return fail("it does not hold one raw image");
	if (axes[0] > FRAME_MAX_SIDE || axes[1] > FRAME_MAX_SIDE)
		return fail("%lldx%lld is not a possible frame size", axes[0], axes[1]);

	frame->width = axes[0];
	frame->height = axes[1];
	if (frame_allocate(frame))
		return -1;
	if (fits_read_img(fits, TUSHORT, 1, axes[0] * axes[1], NULL, frame->samples, NULL, &status))
		return fail_fits("the FITS file is truncated or damaged", status);
	return 0;
}

int load_fits(const char *path, struct frame *frame)
{
	int status = 0, error;
	fitsfile *fits;

	if (fits_open_diskfile(&fits, path, READONLY, &status))
		return fail_fits("the FITS file is truncated or damaged", status);
	error = read_header(fits, frame) ?: read_image(fits, frame);
	fits_close_file(fits, &status);
	return error;
}
