/* SPDX-License-Identifier: GPL-2.0 */
/* SER, version 3: a series of frames in one file, with a time stamp for each. */
#ifndef CCDCAP_SER_H
#define CCDCAP_SER_H

#include <limits.h>

#include "colour/metering.h"

/**
 * struct ser - a file that is being written; it starts out as zeros, but for @path
 * @path: its name, which must not be taken
 * @fd: open from the first frame on, when @frame_size is set
 * @frame_size: bytes in each frame
 * @count: frames so far
 * @stamps: their times
 * @synced: the time of the last frame that is known to be on the disk
 */
struct ser {
	char path[PATH_MAX];
	int fd;
	size_t frame_size;
	int32_t count;
	int64_t *stamps;
	int64_t synced;
};

bool ser_is_named(const char *path);

/* Whether SER has a name for the filters. Other mosaics are stored as if they were mono. */
bool ser_names_tile(const struct tile *tile);

/* Adds the raw samples, or with a @look linear colour. The file is valid after every frame. */
int ser_add(struct ser *ser, const struct frame *frame, const struct look *look);
/* Adds the picture of @frame, as unpadded bytes of R, G and B. */
int ser_add_srgb(struct ser *ser, const struct frame *frame, const uint8_t *pixels);

/* Call it after a failure too. A file without frames is removed. */
int ser_close(struct ser *ser);

#endif
