// SPDX-License-Identifier: GPL-2.0
/*
 * Compression is slow, so ISA-L does it in place of zlib, on all cores. Bands of
 * rows become deflate blocks that refer to no other band and end on a byte, and
 * together they are one zlib stream.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "develop/square-pixels.h"
#include "formats/files.h"
#include "formats/keywords.h"

/* A band of rows is filtered and compressed while it is in the cache. */
#define BAND_SIZE		(256 << 10)
/* So many are held in memory before they are written. */
#define BANDS_AT_ONCE		8
#define PACKING_SLACK		1024

#define SIGNATURE		"\x89PNG\r\n\x1a\n"
/* Deflate with a window of 32 KiB */
#define ZLIB_HEADER		"\x78\x01"
#define TEXT_KEYWORD		"ccdcap"
#define COLOUR_TYPE_RGB		2
#define INTENT_PERCEPTUAL	0
#define FILTER_AVERAGE		3
#define PIXEL_SIZE		3

typedef uint8_t block_t __attribute__((__vector_size__(16)));

struct header {
	uint32_t width, height;
	uint8_t depth, colour_type, compression, filter, interlace;
} __attribute__((__packed__));

struct band {
	struct isal_zstream stream;
	uint8_t work[ISAL_DEF_LVL1_DEFAULT];
	uint32_t adler;
	/* Two rows of the picture, the filtered rows, and those compressed */
	uint8_t *buffers;
	uint8_t *packed;
};

struct writer {
	const struct square_pixels *square;
	size_t row_size;
	int band_rows;
	/* Of the first band */
	int top;
	struct band bands[BANDS_AT_ONCE];
};

static block_t load_block(const uint8_t *from)
{
	block_t block;

	memcpy(&block, from, sizeof(block));
	return block;
}

/* Takes from each byte the mean of those to its left and above. Works in whole blocks. */
static void filter_row(const uint8_t *row, const uint8_t *above, uint8_t *out, size_t size)
{
	*out++ = FILTER_AVERAGE;
	for (size_t i = 0; i < size; i += sizeof(block_t)) {
		block_t left = load_block(row + i - PIXEL_SIZE), up = load_block(above + i);
		block_t rest = load_block(row + i) - ((left & up) + ((left ^ up) >> 1));

		memcpy(out + i, &rest, sizeof(rest));
	}
}

static int write_bytes(FILE *file, const void *data, size_t size)
{
	if (fwrite(data, 1, size, file) != size)
		return fail("%s", strerror(errno));
	return fail_if_interrupted();
}

static int write_chunk(FILE *file, const char type[4], const void *data, size_t size)
{
	const uint32_t type_crc = crc32_gzip_refl(0, (const uint8_t *)type, 4);
	const uint32_t crc = htonl(crc32_gzip_refl(type_crc, data, size));
	const uint32_t length = htonl(size);

	return write_bytes(file, &length, sizeof(length)) ?: write_bytes(file, type, 4) ?:
	       write_bytes(file, data, size) ?: write_bytes(file, &crc, sizeof(crc));
}

static int write_header(FILE *file, const struct square_pixels *square)
{
	const struct header header = {
		.width = htonl(square->width), .height = htonl(square->height),
		.depth = 8, .colour_type = COLOUR_TYPE_RGB,
	};
	char text[sizeof(TEXT_KEYWORD) + KEYWORDS_TEXT_SIZE] = TEXT_KEYWORD;
	char *record = text + sizeof(TEXT_KEYWORD);
	const uint8_t intent = INTENT_PERCEPTUAL;

	keywords_format(square->frame, record);
	return write_bytes(file, SIGNATURE, strlen(SIGNATURE)) ?:
	       write_chunk(file, "IHDR", &header, sizeof(header)) ?:
	       write_chunk(file, "sRGB", &intent, sizeof(intent)) ?:
	       write_chunk(file, "tEXt", text, sizeof(TEXT_KEYWORD) + strlen(record));
}

static int compress_band(void *context, int index)
{
	struct writer *writer = context;
	struct band *band = &writer->bands[index];
	struct isal_zstream *stream = &band->stream;
	int top = writer->top + index * writer->band_rows;
	int end = clamp_int(top + writer->band_rows, 0, writer->square->height);
	size_t pitch = PIXEL_SIZE + writer->row_size + sizeof(block_t);
	/* Noise is stored as it is, with a few bytes more. */
	size_t room = (writer->band_rows + 1) * pitch + PACKING_SLACK;
	uint8_t *rows[2], *filtered, *next;

	if (!band->buffers)
		band->buffers = allocate(2 * pitch + 2 * room);
	if (!band->buffers)
		return -1;
	rows[0] = band->buffers + PIXEL_SIZE;
	rows[1] = rows[0] + pitch;
	filtered = band->buffers + 2 * pitch;
	band->packed = filtered + room;

	if (top)
		square_pixels_row(writer->square, top - 1, rows[!(top % 2)]);
	next = filtered;
	for (int y = top; y < end; y++, next += 1 + writer->row_size) {
		square_pixels_row(writer->square, y, rows[y % 2]);
		filter_row(rows[y % 2], rows[!(y % 2)], next, writer->row_size);
	}
	band->adler = isal_adler32(1, filtered, next - filtered);

	isal_deflate_stateless_init(stream);
	stream->level = 1;
	stream->level_buf = band->work;
	stream->level_buf_size = sizeof(band->work);
	stream->next_in = filtered;
	stream->avail_in = next - filtered;
	stream->next_out = band->packed;
	stream->avail_out = room;
	stream->end_of_stream = end == writer->square->height;
	stream->flush = FULL_FLUSH;
	return isal_deflate_stateless(stream) == COMP_OK ? 0 : fail("the compressor failed");
}

static int write_bands(FILE *file, struct writer *writer)
{
	int height = writer->square->height;
	uint32_t adler = 1;

	if (write_chunk(file, "IDAT", ZLIB_HEADER, strlen(ZLIB_HEADER)))
		return -1;
	for (; writer->top < height; writer->top += BANDS_AT_ONCE * writer->band_rows) {
		int left = (height - writer->top + writer->band_rows - 1) / writer->band_rows;
		int count = clamp_int(left, 1, BANDS_AT_ONCE);

		if (parallel_for(count, compress_band, writer))
			return -1;
		for (int i = 0; i < count; i++) {
			const struct band *band = &writer->bands[i];

			adler = adler32_combine(adler, band->adler, band->stream.total_in);
			if (write_chunk(file, "IDAT", band->packed, band->stream.total_out))
				return -1;
		}
	}
	adler = htonl(adler);
	return write_chunk(file, "IDAT", &adler, sizeof(adler));
}

static int write_rows(FILE *file, const struct square_pixels *square)
{
	struct writer *writer = allocate(sizeof(*writer));
	int error;

	if (!writer)
		return -1;
	writer->square = square;
	writer->row_size = PIXEL_SIZE * square->width;
	writer->band_rows = BAND_SIZE / writer->row_size + 1;
	error = write_bands(file, writer);
	for (int i = 0; i < BANDS_AT_ONCE; i++)
		free(writer->bands[i].buffers);
	free(writer);
	return error;
}

int save_png(FILE *file, const struct frame *frame, const struct look *look)
{
	struct square_pixels square;
	int error = square_pixels_develop(&square, frame, look) ?: write_header(file, &square) ?:
		    write_rows(file, &square) ?: write_chunk(file, "IEND", "", 0);

	square_pixels_free(&square);
	return error;
}
