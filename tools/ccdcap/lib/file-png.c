// SPDX-License-Identifier: GPL-2.0
/*
 * Nearly all the time of a PNG goes into compression. libdeflate is about twice
 * as fast as the zlib behind libpng, and the few chunks around its data are simple.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#include "files.h"
#include "record.h"
#include "stretch.h"

/* Sensor noise hardly compresses, so a harder search only costs time. */
#define COMPRESSION_LEVEL	1
#define MAX_CHUNK_SIZE		(1 << 20)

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

/* Allocates the rows as the file holds them before compression. */
static uint8_t *filter_picture(const struct stretch *stretch, const struct picture *picture,
			       size_t *size)
{
	size_t row_size = PIXEL_SIZE * stretch->width;
	size_t pitch = PIXEL_SIZE + row_size + sizeof(block_t);
	uint8_t *rows = allocate(2 * pitch), *filtered;

	*size = (1 + row_size) * stretch->height;
	filtered = rows ? allocate(*size + sizeof(block_t)) : NULL;
	for (int y = 0; filtered && y < stretch->height; y++) {
		uint8_t *row = rows + y % 2 * pitch + PIXEL_SIZE;

		stretch_row(stretch, picture, y, row);
		filter_row(row, rows + !(y % 2) * pitch + PIXEL_SIZE, filtered + y * (1 + row_size),
			   row_size);
	}
	free(rows);
	return filtered;
}

/* The data takes over the picture's memory, whose pages are mapped already. */
static int compress_rows(const uint8_t *filtered, size_t *size, struct picture *picture)
{
	struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(COMPRESSION_LEVEL);
	size_t room = libdeflate_zlib_compress_bound(compressor, *size);
	void *data = compressor ? realloc(picture->pixels, room) : NULL;

	if (data) {
		picture->pixels = data;
		*size = libdeflate_zlib_compress(compressor, filtered, *size, data, room);
	}
	libdeflate_free_compressor(compressor);
	return data ? 0 : fail("out of memory");
}

static int write_bytes(FILE *file, const void *data, size_t size)
{
	if (fwrite(data, 1, size, file) != size)
		return fail("%s", strerror(errno));
	return fail_if_interrupted();
}

static int write_chunk(FILE *file, const char type[4], const void *data, size_t size)
{
	const uint32_t crc = htonl(libdeflate_crc32(libdeflate_crc32(0, type, 4), data, size));
	const uint32_t length = htonl(size);

	return write_bytes(file, &length, sizeof(length)) ?: write_bytes(file, type, 4) ?:
	       write_bytes(file, data, size) ?: write_bytes(file, &crc, sizeof(crc));
}

static int write_file(FILE *file, const struct stretch *stretch, const uint8_t *data, size_t size)
{
	const struct header header = {
		.width = htonl(stretch->width), .height = htonl(stretch->height),
		.depth = 8, .colour_type = COLOUR_TYPE_RGB,
	};
	char text[sizeof(TEXT_KEYWORD) + RECORD_TEXT_SIZE] = TEXT_KEYWORD;
	char *record = text + sizeof(TEXT_KEYWORD);
	const uint8_t intent = INTENT_PERCEPTUAL;

	record_format(stretch->frame, record);
	if (write_bytes(file, SIGNATURE, strlen(SIGNATURE)) ||
	    write_chunk(file, "IHDR", &header, sizeof(header)) ||
	    write_chunk(file, "sRGB", &intent, sizeof(intent)) ||
	    write_chunk(file, "tEXt", text, sizeof(TEXT_KEYWORD) + strlen(record)))
		return -1;
	for (size_t done = 0; done < size; done += MAX_CHUNK_SIZE)
		if (write_chunk(file, "IDAT", data + done,
				size - done < MAX_CHUNK_SIZE ? size - done : MAX_CHUNK_SIZE))
			return -1;
	return write_chunk(file, "IEND", "", 0);
}

int save_png(FILE *file, const struct frame *frame, const struct look *look)
{
	uint8_t *filtered = NULL;
	struct picture picture;
	struct stretch stretch;
	size_t size = 0;
	int error = -1;

	if (stretch_init(&stretch, frame))
		return -1;
	if (!picture_allocate(&picture, PICTURE_SRGB, frame) &&
	    !develop(frame, *look, kernels_best(), &picture))
		filtered = filter_picture(&stretch, &picture, &size);
	if (filtered)
		error = compress_rows(filtered, &size, &picture) ?:
			write_file(file, &stretch, picture.pixels, size);
	free(filtered);
	free(picture.pixels);
	stretch_free(&stretch);
	return error;
}
