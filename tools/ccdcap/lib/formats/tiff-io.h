/* SPDX-License-Identifier: GPL-2.0 */
/* What TIFF and DNG files share. */
#ifndef CCDCAP_TIFF_IO_H
#define CCDCAP_TIFF_IO_H

#include <stdio.h>
#include <tiffio.h>

#include "frame/frame.h"

/* Opens @path, or else @fd. The reason for the first failure goes to @first_errno, if given. */
struct tiff *tiff_open(const char *path, int fd, const char *mode, int *first_errno);

/* Ends a file from tiff_open(), which may have failed, and says why if there was an @error. */
int tiff_finish(TIFF *tiff, int error, int first_errno);

/* The tags of an image of 16-bit @samples, the size of @frame */
void tiff_tag_layout(TIFF *tiff, const struct frame *frame, int subfile, int photometric,
		     int samples);
int tiff_write_image(TIFF *tiff, const struct frame *frame, void *rows, size_t stride);

#endif
