/* SPDX-License-Identifier: GPL-2.0 */
/* Finding pixels that cannot be trusted, and filling them from their own colour. */
#ifndef CCDCAP_DEFECTS_H
#define CCDCAP_DEFECTS_H

#include "frame/frame.h"

/* A map of defects has one of these, as a byte, for each sample. */
enum defect {
	DEFECT_NONE,
	/* A dark frame corrects it, unless its dark signal made it clip. */
	DEFECT_WARM,
	DEFECT_BAD,
};

/* Marks the warm, hot and clipped pixels of a dark frame. */
void defects_find_in_dark(const struct frame *dark, uint8_t *map);

/* Marks bright pixels that are too sharp to be stars: hot pixels and cosmic rays. */
void defects_find_in_light(const struct frame *frame, uint8_t *map);

/* Each bad pixel gets the median of the nearest good ones behind the same filters. */
void defects_fill(struct frame *frame, const uint8_t *map);

#endif
