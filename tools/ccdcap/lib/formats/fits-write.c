// SPDX-License-Identifier: GPL-2.0
/* cfitsio makes only the header: it hides why a write to disk failed, and needs a file's name. */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "develop/linear.h"
#include "formats/files.h"
#include "formats/fits-reserved.h"
#include "formats/fits.h"
#include "formats/keywords.h"

/**
 * struct image - what a file is to hold
 * @frame: its description, and its samples unless there is @rgb
 * @rgb: NULL, or three words for each pixel
 * @floats: the samples are written as floats, on the scale of the file that they came from
 * @mirrored: the frame's sky coordinates do not hold for it
 */
struct image {
	const struct frame *frame;
	const uint16_t *rgb;
	bool floats;
	bool mirrored;
};

static float file_value(const struct frame *frame, double sample)
{
	return frame_to_counts(frame, sample) /
	       (frame->stored.type == STORED_UNITY ? FITS_UNITY : 1);
}

static void add_record(fitsfile *fits, const struct image *image, int *status)
{
	struct frame frame = *image->frame;
	struct keyword_value entry;
	char card[FLEN_CARD];

	frame.black = image->rgb ? RGB_PEDESTAL : frame_to_counts(&frame, frame.black);
	frame.stored = (struct stored){ 0 };
	for (size_t i = 0; keyword_get(&frame, i, &entry); i++) {
		if (!*entry.value || (image->rgb && entry.raw_only) ||
		    cards_find(frame.cards, entry.key))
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

static void add_scale(fitsfile *fits, const struct frame *frame, int *status)
{
	double full_scale = frame->stored.type == STORED_UNITY ? 1 :
			    ldexp(FITS_UNITY, frame->stored.halvings);
	float peak = -INFINITY;

	for (int y = 0; y < frame->height; y++)
		for (int x = 0; x < frame->width; x++)
			if (frame_sample(frame, x, y) > peak)
				peak = frame_sample(frame, x, y);
	fits_write_key_dbl(fits, FITS_FULL_SCALE_KEY, full_scale, 9, "full scale of the floats",
			   status);
	fits_write_key_dbl(fits, FITS_PEAK_KEY, file_value(frame, peak), 9,
			   "their largest while " FITS_FULL_SCALE_KEY " holds", status);
}

/* The standard wants WCSAXES before the other keywords of sky coordinates. */
static void add_cards(fitsfile *fits, const struct image *image, bool first, int *status)
{
	const char *cards = image->frame->cards;
	char card[CARD_SIZE];

	while (!*status && cards_next(&cards, card)) {
		if (first != !strncmp(card, "WCSAXES", strlen("WCSAXES")) ||
		    (image->mirrored && card_maps_sky(card)))
			continue;
		/* A card that breaks the standard is not worth the picture. */
		if (fits_write_record(fits, card, status) == BAD_KEYCHAR)
			*status = 0;
	}
}

static void add_keywords(fitsfile *fits, const struct image *image, int *status)
{
	const struct frame *frame = image->frame;
	const char *order = tile_bayer_order(&frame->tile);

	add_record(fits, image, status);
	if (image->floats)
		add_scale(fits, frame, status);
	if (!cards_find(frame->cards, "ROWORDER"))
		fits_write_key_str(fits, "ROWORDER", "TOP-DOWN", "the first row is the top",
				   status);
	if (order && !image->rgb) {
		fits_write_key_str(fits, "BAYERPAT", order, "filters from the top left", status);
		fits_write_key_lng(fits, "XBAYROFF", 0, "BAYERPAT allows for the crop", status);
		fits_write_key_lng(fits, "YBAYROFF", 0, "BAYERPAT allows for the crop", status);
	}
	add_cards(fits, image, true, status);
	add_cards(fits, image, false, status);
}

static int write_bytes(FILE *file, const void *bytes, size_t size)
{
	return fwrite(bytes, 1, size, file) == size ? 0 : fail("%s", strerror(errno));
}

/* Fills the last block after @size bytes. */
static int write_padding(FILE *file, size_t size, char filler)
{
	char block[FITS_BLOCK];

	memset(block, filler, sizeof(block));
	return write_bytes(file, block, (FITS_BLOCK - size % FITS_BLOCK) % FITS_BLOCK);
}

static int write_header(FILE *file, const struct image *image)
{
	long axes[] = { image->frame->width, image->frame->height, 3 };
	size_t size = FITS_BLOCK;
	void *memory = allocate(size);
	int status = memory ? 0 : MEMORY_ALLOCATION, count, error;
	char *text = NULL, reason[FLEN_STATUS];
	fitsfile *fits;

	if (!fits_create_memfile(&fits, &memory, &size, FITS_BLOCK, realloc, &status)) {
		fits_create_img(fits, image->floats ? FLOAT_IMG : USHORT_IMG, image->rgb ? 3 : 2,
				axes, &status);
		add_keywords(fits, image, &status);
		fits_hdr2str(fits, 0, NULL, 0, &text, &count, &status);
		/* Or closing would make room for the samples. */
		fits_modify_key_lng(fits, "NAXIS1", 0, NULL, &status);
		fits_close_file(fits, &status);
	}

	if (status) {
		fits_get_errstatus(status, reason);
		error = fail("cannot make a FITS file (%s)", reason);
	} else {
		error = write_bytes(file, text, strlen(text)) ?:
			write_padding(file, strlen(text), ' ');
	}
	fits_clear_errmsg();
	free(text);
	free(memory);
	return error;
}

static void encode_row(const struct image *image, int plane, int y, void *row)
{
	const struct frame *frame = image->frame;
	const uint16_t *words = image->rgb ? image->rgb + 3 * y * frame->width + plane :
					     frame_row(frame, y);
	int step = image->rgb ? 3 : 1;

	for (int x = 0; x < frame->width && !image->floats; x++)
		((uint16_t *)row)[x] = htobe16(words[step * x] ^ 0x8000);
	for (int x = 0; x < frame->width && image->floats; x++) {
		union {
			float value;
			uint32_t bits;
		} number = { file_value(frame, frame_sample(frame, x, y)) };

		((uint32_t *)row)[x] = htobe32(number.bits);
	}
}

static int write_image(FILE *file, const struct image *image)
{
	const struct frame *frame = image->frame;
	size_t row_size = frame->width * (image->floats ? sizeof(float) : sizeof(uint16_t));
	int lines = (image->rgb ? 3 : 1) * frame->height;
	bool bottom_up = cards_find(frame->cards, "ROWORDER");
	void *row = allocate(row_size);
	int error = row ? write_header(file, image) : -1;

	for (int line = 0; line < lines && !error; line++) {
		int y = line % frame->height;

		encode_row(image, line / frame->height, bottom_up ? frame->height - 1 - y : y, row);
		error = write_bytes(file, row, row_size);
	}
	free(row);
	return error ?: write_padding(file, lines * row_size, 0);
}

int save_fits(FILE *file, const struct frame *frame)
{
	return write_image(file, &(struct image){
		.frame = frame,
		.floats = frame->precise || frame_needs_floats(frame),
	});
}

int save_fits_rgb(FILE *file, const struct frame *frame, const struct look *look)
{
	uint16_t *rgb = linear_rgb(frame, look, PICTURE_FLUX, RGB_PEDESTAL);
	const struct image image = { .frame = frame, .rgb = rgb, .mirrored = look->flip };
	int error = rgb ? write_image(file, &image) : -1;

	if (!error && image.mirrored && cards_find(frame->cards, "CRPIX1"))
		warning("The sky coordinates do not hold after a flip, and are left out.");
	free(rgb);
	return error;
}
