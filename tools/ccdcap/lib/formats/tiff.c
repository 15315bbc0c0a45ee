// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "develop/linear.h"
#include "formats/files.h"
#include "formats/keywords.h"
#include "formats/tiff-io.h"

/* The resolution tags only tell the shape of a pixel. */
#define NOMINAL_DPI	300.0
#define WRITE_BUFFER	(256 << 10)

/* libtiff's own messages name its internals; keep the system's reason instead. */
static int on_message(TIFF *tiff, void *first_errno, const char *module, const char *format,
		      va_list arguments)
{
	if (first_errno && !*(int *)first_errno)
		*(int *)first_errno = errno;
	return 1;
}

TIFF *tiff_open(const char *path, int fd, const char *mode, int *first_errno)
{
	TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
	TIFF *tiff;

	if (!options)
		return NULL;
	TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, first_errno);
	TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
	TIFFOpenOptionsSetMaxSingleMemAlloc(options, FRAME_MAX_PIXELS * sizeof(uint16_t));
	tiff = path ? TIFFOpenExt(path, mode, options) : TIFFFdOpenExt(fd, "", mode, options);
	TIFFOpenOptionsFree(options);
	return tiff;
}

void tiff_tag_layout(TIFF *tiff, const struct frame *frame, int subfile, int photometric,
		     int samples)
{
	TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, subfile);
	TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, frame->width);
	TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, frame->height);
	TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 16);
	TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, samples);
	TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, photometric);
	TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
	TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
	TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, frame->height);
}

int tiff_write_image(TIFF *tiff, const struct frame *frame, void *rows, size_t stride)
{
	/* By itself libtiff would make room for the whole strip, which is the whole image. */
	if (!TIFFWriteBufferSetup(tiff, NULL, WRITE_BUFFER))
		return -1;
	for (int y = 0; y < frame->height; y++)
		if (TIFFWriteScanline(tiff, (char *)rows + y * stride, y, 0) < 0)
			return -1;
	return TIFFWriteDirectory(tiff) ? 0 : -1;
}

int tiff_finish(TIFF *tiff, int error, int first_errno)
{
	/* Unlike TIFFClose(), this leaves the descriptor open. */
	if (tiff)
		TIFFCleanup(tiff);
	return error ? fail("%s", first_errno ? strerror(first_errno) : "libtiff cannot write it") :
		       0;
}

static int write_picture(TIFF *tiff, const struct frame *frame, uint16_t *rgb)
{
	char record[KEYWORDS_TEXT_SIZE];

	keywords_format(frame, record);
	tiff_tag_layout(tiff, frame, 0, PHOTOMETRIC_RGB, 3);
	TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, record);
	TIFFSetField(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
	TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
	TIFFSetField(tiff, TIFFTAG_XRESOLUTION, NOMINAL_DPI);
	TIFFSetField(tiff, TIFFTAG_YRESOLUTION, NOMINAL_DPI * frame->aspect_x / frame->aspect_y);
	return tiff_write_image(tiff, frame, rgb, 3 * sizeof(*rgb) * frame->width);
}

int save_tiff(FILE *file, const struct frame *frame, const struct look *look)
{
	uint16_t *rgb = linear_rgb(frame, look, PICTURE_FLUX, 0);
	int first_errno = 0, error;
	TIFF *tiff;

	if (!rgb)
		return -1;
	errno = 0;
	tiff = tiff_open(NULL, fileno(file), "w", &first_errno);
	error = tiff ? write_picture(tiff, frame, rgb) : -1;
	free(rgb);
	return tiff_finish(tiff, error, first_errno);
}
