// SPDX-License-Identifier: GPL-2.0
/* Nearly all the time of a PNG goes into compression, so ISA-L does that in place of zlib. */
#include <arpa/inet.h>
#include <errno.h>
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "develop/square-pixels.h"
#include "formats/files.h"
#include "formats/keywords.h"

/* A band of rows is filtered and compressed while it is in the cache. */
#define BAND_SIZE		(128 << 10)

#define SIGNATURE		"\x89PNG\r\n\x1a\n"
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

struct compressor {
	struct isal_zstream stream;
	uint8_t work[ISAL_DEF_LVL1_DEFAULT];
	uint8_t chunk[BAND_SIZE];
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

static struct compressor *compressor_create(void)
{
	struct compressor *compressor = allocate(sizeof(*compressor));

	if (!compressor)
		return NULL;
	isal_deflate_init(&compressor->stream);
	compressor->stream.gzip_flag = IGZIP_ZLIB;
	compressor->stream.level = 1;
	compressor->stream.level_buf = compressor->work;
	compressor->stream.level_buf_size = sizeof(compressor->work);
	return compressor;
}

/* The chunks together hold one zlib stream. */
static int write_band(FILE *file, struct compressor *compressor, uint8_t *band, size_t size,
		      bool last)
{
	struct isal_zstream *stream = &compressor->stream;

	stream->next_in = band;
	stream->avail_in = size;
	stream->end_of_stream = last;
	do {
		stream->next_out = compressor->chunk;
		stream->avail_out = BAND_SIZE;
		if (isal_deflate(stream) != COMP_OK)
			return fail("the compressor failed");
		if (write_chunk(file, "IDAT", compressor->chunk, BAND_SIZE - stream->avail_out))
			return -1;
	} while (last ? stream->internal_state.state != ZSTATE_END : stream->avail_in);
	return 0;
}

static int write_rows(FILE *file, const struct square_pixels *square)
{
	size_t row_size = PIXEL_SIZE * square->width, filled = 0;
	size_t pitch = PIXEL_SIZE + row_size + sizeof(block_t);
	uint8_t *rows = allocate(2 * pitch), *band = allocate(BAND_SIZE + pitch);
	struct compressor *compressor = compressor_create();
	int error = rows && band && compressor ? 0 : -1;

	for (int y = 0; y < square->height && !error; y++) {
		uint8_t *row = rows + y % 2 * pitch + PIXEL_SIZE;
		bool last = y == square->height - 1;

		square_pixels_row(square, y, row);
		filter_row(row, rows + !(y % 2) * pitch + PIXEL_SIZE, band + filled, row_size);
		filled += 1 + row_size;
		if (filled < BAND_SIZE && !last)
			continue;
		error = write_band(file, compressor, band, filled, last);
		filled = 0;
	}
	free(rows);
	free(band);
	free(compressor);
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
