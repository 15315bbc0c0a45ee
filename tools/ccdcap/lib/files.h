/* SPDX-License-Identifier: GPL-2.0 */
/* Frames in files. */
#ifndef CCDCAP_FILES_H
#define CCDCAP_FILES_H

#include <stdio.h>

#include "scene.h"

enum file_type {
	FILE_PNG,
	FILE_DNG,
	FILE_FITS,
};

int file_type_by_name(const char *path);

/* Whether a file starts as a DNG or FITS file does, or else -1 */
int file_type_by_content(const char *path);

/* Finds out early whether file_save() could create the file. */
int file_check_writable(const char *path);

/* The file appears whole or not at all; a failure leaves an existing one alone. */
int file_save(const char *path, const struct frame *frame, struct look look);

/* Reads a DNG or FITS file that file_save() wrote. */
int file_load(const char *path, struct frame *frame);

/* The formats themselves. Their messages do not name the file. */
int save_png(FILE *file, const struct frame *frame, const struct look *look);
int save_dng(FILE *file, const struct frame *frame, const struct look *look);
int save_fits(FILE *file, const struct frame *frame);
int load_dng(const char *path, struct frame *frame);
int load_fits(const char *path, struct frame *frame);

#endif
