/* SPDX-License-Identifier: GPL-2.0 */
/* The facts that development needs, where a file's header does not give them. */
#ifndef CCDCAP_HINTS_H
#define CCDCAP_HINTS_H

#include "frame/frame.h"

enum row_order {
	ROWS_AS_STATED,
	ROWS_TOP_DOWN,
	ROWS_BOTTOM_UP,
};

/**
 * struct hints - what the user says about a file
 * @sensor: like the next four, an option's text, which overrides the header, or NULL
 * @mode: the readout mode
 * @tile: the filters
 * @aspect: a pixel's height over its width
 * @black: the black level
 * @row_order: the order in which a FITS file holds its rows
 * @full_scale: the value that stands for 65535 in a FITS file, or zero
 * @shared_full_scale: the same, but only for a file that shows no scale of its own
 * @like: a frame that was taken in the same way, or NULL
 * @partial: leave a missing fact in frame->unknown; a dark frame needs none
 * @black_follows: a dark or bias frame will tell the black level, so a guess does no harm
 * @header_only: the frame gets no samples, and no fact that its header lacks
 */
struct hints {
	const char *sensor;
	const char *mode;
	const char *tile;
	const char *aspect;
	const char *black;
	enum row_order row_order;
	double full_scale;
	double shared_full_scale;
	const struct frame *like;
	bool partial;
	bool black_follows;
	bool header_only;
};

/* Puts the options' facts in place of the header's. */
int hints_override(struct frame *frame, const struct hints *hints);

/* Takes what is still unknown from @hints->like or the sensor's name, or says what is missing. */
int hints_complete(struct frame *frame, const struct hints *hints);

#endif
