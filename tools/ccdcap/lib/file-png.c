// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "files.h"
#include "record.h"
#include "stretch.h"

/* Sensor noise hardly compresses, so a harder search only costs time. */
#define COMPRESSION_LEVEL	1

static void on_error(png_structp png, const char *message)
{
	fail("%s", message);
	png_longjmp(png, 1);
}

static void on_write(png_structp png, png_bytep data, size_t size)
{
	if (fwrite(data, 1, size, png_get_io_ptr(png)) != size || caught_signal())
		png_error(png, strerror(errno));
}

static int write_rows(png_structp png, png_infop info, const struct stretch *stretch,
		      const struct picture *picture, uint8_t *row)
{
	char record[RECORD_TEXT_SIZE];
	png_text text = {
		.compression = PNG_TEXT_COMPRESSION_NONE, .key = "ccdcap", .text = record,
	};

	if (setjmp(png_jmpbuf(png)))
		return -1;

	record_format(stretch->frame, record);
	png_set_IHDR(png, info, stretch->width, stretch->height, 8, PNG_COLOR_TYPE_RGB,
		     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
	png_set_text(png, info, &text, 1);
	png_set_compression_level(png, COMPRESSION_LEVEL);
	png_set_filter(png, PNG_FILTER_TYPE_DEFAULT, PNG_FILTER_AVG);
	png_write_info(png, info);
	for (int y = 0; y < stretch->height; y++) {
		stretch_row(stretch, picture, y, row);
		png_write_row(png, row);
	}
	png_write_end(png, NULL);
	return 0;
}

static int write_picture(FILE *file, const struct stretch *stretch, const struct picture *picture)
{
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, NULL);
	png_infop info = png_create_info_struct(png);
	uint8_t *row = malloc(3 * stretch->width);
	int error;

	if (info && row) {
		png_set_write_fn(png, file, on_write, NULL);
		error = write_rows(png, info, stretch, picture, row);
	} else {
		error = fail("out of memory");
	}
	free(row);
	png_destroy_write_struct(&png, &info);
	return error;
}

int save_png(FILE *file, const struct frame *frame, const struct look *look)
{
	struct picture picture;
	struct stretch stretch;
	int error;

	if (stretch_init(&stretch, frame))
		return -1;
	error = picture_allocate(&picture, PICTURE_SRGB, frame) ?:
		develop(frame, *look, kernels_best(), &picture) ?:
		write_picture(file, &stretch, &picture);
	free(picture.pixels);
	stretch_free(&stretch);
	return error;
}
