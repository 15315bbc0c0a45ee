/* SPDX-License-Identifier: GPL-2.0 */
/* The device tree's corrections to what the datasheets leave open. */
#ifndef CCDCAP_OVERRIDES_H
#define CCDCAP_OVERRIDES_H

#include <stdio.h>

#include "camera/camera.h"

#define OVERRIDE_CELLS		12
#define OVERRIDE_NOTE_SIZE	400

enum override_id {
	PIXEL_EDGES,
	PIPELINE_DELAY,
	FIRST_COLUMN,
	FIRST_ROW,
	FIELD_PARITY,
	TILE_PHASE,
	SPARSE_ROWS,
	OVERRIDES
};

/**
 * struct override - one property of the timing core's node
 * @cells: its value, or the driver's default
 * @nominal: that default's first cell
 * @applies: it has a meaning for this kind of sensor
 * @given: the device tree has it, or it has been found since
 * @in_doubt: the frames did not settle it
 * @note: lines of comment, each ending in a newline
 */
struct override {
	int cells[OVERRIDE_CELLS];
	int nominal;
	bool applies;
	bool given;
	bool in_doubt;
	char note[OVERRIDE_NOTE_SIZE];
};

/**
 * struct overrides - all that ccdcap tune can find
 * @name: the sensor's
 * @label: the node's, for a fragment to refer to
 * @of: by enum override_id
 */
struct overrides {
	char name[FRAME_TEXT_SIZE];
	char label[FRAME_TEXT_SIZE];
	struct override of[OVERRIDES];
};

/* The camera must be in its first mode, without binning. */
int overrides_init(struct overrides *overrides, const struct camera *camera);

/* Reads those that the driver runs with. The pixel edges have a control that knows better. */
int overrides_read(struct overrides *overrides, const struct camera *camera);

void override_set(struct override *override, int first_cell);

/* Adds to the comment. */
__attribute__((__format__(__printf__, 2, 3)))
void override_note(struct override *override, const char *format, ...);
void override_doubt(struct overrides *overrides, enum override_id id, const char *reason);
/* Doubts @first and all that follow it. */
void overrides_doubt_from(struct overrides *overrides, enum override_id first, const char *reason);

/* The properties alone, and as a fragment; the latter is for file_write(). */
void overrides_print(FILE *file, const struct overrides *overrides, const char *indent);
int overrides_write_fragment(FILE *file, const void *overrides);

void overrides_warn_of_doubts(const struct overrides *overrides);

#endif
