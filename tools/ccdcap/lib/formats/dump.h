/* SPDX-License-Identifier: GPL-2.0 */
/* Bare frames, as "v4l2-ctl --stream-to" writes them. */
#ifndef CCDCAP_DUMP_H
#define CCDCAP_DUMP_H

#include "frame/frame.h"

enum dump_fact {
	DUMP_SENSOR,
	DUMP_MODE,
	DUMP_SIZE,
	DUMP_PIXEL_FORMAT,
	DUMP_FIELD,
	DUMP_STRIDE,
	DUMP_PIXEL_ASPECT,
	DUMP_TILE,
	DUMP_BLACK,
	DUMP_CLAMP_LEVEL,
	DUMP_SAMPLE_BITS,
	DUMP_LISTED_ASPECT,
	DUMP_CELL_SIZE,
	DUMP_CROP,
	DUMP_EFFECTIVE_AREA,
	DUMP_FACTS
};

/* Each fact as its option would give it; empty if it was not given */
struct dump_format {
	char facts[DUMP_FACTS][TILE_TEXT_SIZE];
};

/* Takes the facts from a saved "v4l2-ctl --all; v4l2-ctl --get-ctrl=colour_tile". */
int dump_format_read(const char *path, struct dump_format *format);

/* With DUMP_WHOLE_FILE, reads the first frame and insists on whole frames. */
#define DUMP_WHOLE_FILE	(-1)
int dump_load(const char *path, const struct dump_format *format, int index, struct frame *frame);

#endif
