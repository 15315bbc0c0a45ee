/* SPDX-License-Identifier: GPL-2.0 */
/* Frames in files. */
#ifndef CCDCAP_FILES_H
#define CCDCAP_FILES_H

#include <stdio.h>

#include "colour/metering.h"
#include "formats/hints.h"

enum file_type {
	FILE_PNG,
	FILE_DNG,
	FILE_FITS,
	FILE_TIFF,
	FILE_JPEG,
};

/* What a DNG or FITS file is to hold */
enum file_layout {
	/* The mosaic; but in DNG, CMYG as RGB, since converters know only Bayer */
	LAYOUT_USUAL,
	LAYOUT_MOSAIC,
	LAYOUT_RGB,
};

int file_type_by_name(const char *path);

/* Whether a file starts as a DNG or FITS file does, or else -1 */
int file_type_by_content(const char *path);

/* A file without a name, on the disk that @path is to be written to */
FILE *file_scratch(const char *path);

/* Finds out early whether file_write() could create the file. */
int file_check_writable(const char *path);

/* The file appears whole or not at all; a failure leaves an existing one alone. */
int file_write(const char *path, int (*write)(FILE *file, const void *context),
	       const void *context);
int file_save_as(const char *path, const struct frame *frame, struct look look,
		 enum file_layout layout);

/* Whether such a file holds linear colour for a stacker, at a brightness of 1 by default */
bool file_is_linear(enum file_type type, enum file_layout layout);

/* Reads a FITS image from any program, or a DNG file from this one. */
int file_load(const char *path, struct frame *frame);
int file_load_with(const char *path, const struct hints *hints, struct frame *frame);

/* The formats themselves. Their messages do not name the file. */
int save_png(FILE *file, const struct frame *frame, const struct look *look);
int save_jpeg(FILE *file, const struct frame *frame, const struct look *look);
int save_tiff(FILE *file, const struct frame *frame, const struct look *look);
int save_dng(FILE *file, const struct frame *frame, const struct look *look,
	     enum file_layout layout);
int save_fits(FILE *file, const struct frame *frame);
int save_fits_rgb(FILE *file, const struct frame *frame, const struct look *look);
int load_dng(const char *path, const struct hints *hints, struct frame *frame);
int load_fits(const char *path, const struct hints *hints, struct frame *frame);

#endif
