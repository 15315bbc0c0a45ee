/* SPDX-License-Identifier: GPL-2.0 */
/* One master frame from a series of darks, biases or flats. */
#ifndef CCDCAP_MASTER_H
#define CCDCAP_MASTER_H

#include <stdio.h>

#include "frame/frame.h"

/**
 * struct series - frames that are loaded one at a time
 * @count: how many there are
 * @names: one for each, for messages
 * @load: gives a frame, which the caller frees, or fails with a message that names it
 * @context: for @load
 * @scratch: an empty file, which grows by four bytes for each of their pixels
 */
struct series {
	int count;
	char *const *names;
	int (*load)(const struct series *series, int index, struct frame *frame);
	void *context;
	FILE *scratch;
};

/*
 * The mean of each pixel, without its outliers, under the first frame's
 * description. Flats are first brought to one level. Only one frame of the
 * series is in memory at a time.
 */
int master_combine(const struct series *series, struct frame *master);

#endif
