/* SPDX-License-Identifier: GPL-2.0 */
/* What the FITS reader's and writer's files share. */
#ifndef CCDCAP_FITS_H
#define CCDCAP_FITS_H

#include <fitsio.h>

#include "formats/hints.h"

#define FITS_BLOCK	2880
/* What 1.0 stands for in a file of floats from 0 to 1 */
#define FITS_UNITY	65535.0

/**
 * struct fits_input - a file in memory, unpacked
 * @fits: at the first image
 * @memory: its bytes
 * @size: how many there are
 */
struct fits_input {
	fitsfile *fits;
	void *memory;
	size_t size;
};

int fits_input_open(struct fits_input *input, const char *path);
void fits_input_close(struct fits_input *input);

/**
 * struct fits_notes - what a header says about the samples, besides the frame's facts
 * @bottom_up: the last row is the top
 * @from_ccdcap: it has our keywords
 */
struct fits_notes {
	bool bottom_up;
	bool from_ccdcap;
};

int fits_input_describe(fitsfile *fits, const struct hints *hints, struct frame *frame,
			struct fits_notes *notes);

int fail_fits(const char *what, int status);

#endif
