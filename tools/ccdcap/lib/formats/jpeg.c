// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
/* It needs stdio.h before it. */
#include <jpeglib.h>

#include "base/error.h"
#include "base/memory.h"
#include "develop/square-pixels.h"
#include "formats/files.h"
#include "formats/keywords.h"

#define QUALITY		92

struct writer {
	struct jpeg_compress_struct jpeg;
	struct jpeg_error_mgr errors;
	jmp_buf escape;
};

static void on_error(j_common_ptr jpeg)
{
	struct writer *writer = jpeg->client_data;
	char message[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, message);
	fail("%s", errno ? strerror(errno) : message);
	longjmp(writer->escape, 1);
}

static int write_rows(struct writer *writer, FILE *file, const struct square_pixels *square,
		      uint8_t *row)
{
	struct jpeg_compress_struct *jpeg = &writer->jpeg;
	char record[KEYWORDS_TEXT_SIZE];

	if (setjmp(writer->escape))
		return -1;

	keywords_format(square->frame, record);
	errno = 0;
	jpeg_create_compress(jpeg);
	jpeg_stdio_dest(jpeg, file);
	jpeg->image_width = square->width;
	jpeg->image_height = square->height;
	jpeg->input_components = 3;
	jpeg->in_color_space = JCS_RGB;
	jpeg_set_defaults(jpeg);
	jpeg_set_quality(jpeg, QUALITY, TRUE);
	/* Chroma at full resolution, or small stars would lose their colours */
	jpeg->comp_info[0].h_samp_factor = 1;
	jpeg->comp_info[0].v_samp_factor = 1;

	jpeg_start_compress(jpeg, TRUE);
	jpeg_write_marker(jpeg, JPEG_COM, (const JOCTET *)record, strlen(record));
	for (int y = 0; y < square->height; y++) {
		square_pixels_row(square, y, row);
		jpeg_write_scanlines(jpeg, &row, 1);
	}
	jpeg_finish_compress(jpeg);
	return 0;
}

static int write_picture(FILE *file, const struct square_pixels *square)
{
	struct writer writer = { .jpeg.client_data = &writer };
	uint8_t *row = allocate(3 * square->width);
	int error;

	if (!row)
		return -1;
	writer.jpeg.err = jpeg_std_error(&writer.errors);
	writer.errors.error_exit = on_error;
	error = write_rows(&writer, file, square, row);
	jpeg_destroy_compress(&writer.jpeg);
	free(row);
	return error;
}

int save_jpeg(FILE *file, const struct frame *frame, const struct look *look)
{
	struct square_pixels square;
	int error = square_pixels_develop(&square, frame, look) ?: write_picture(file, &square);

	square_pixels_free(&square);
	return error;
}
