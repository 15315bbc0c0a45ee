/* SPDX-License-Identifier: GPL-2.0 */
/* The mean signals in a small area of a frame. */
#ifndef CCDCAP_PATCH_H
#define CCDCAP_PATCH_H

#include "colour/colour.h"

/* Metering looks at so many patches of a frame. */
#define METERING_PATCHES	1200
#define HIGHLIGHT_PATCHES	(METERING_PATCHES / 100)

/*
 * Black gives 0 and full scale 1. The area starts at an even column and is an
 * even number wide; its top and height are multiples of CCDCAP_TILE_ROWS. A
 * frame of one column, or of too few rows, repeats itself.
 */
struct channels patch_read(const struct frame *frame, const struct mosaic *mosaic,
			   struct v4l2_rect area);

/* The largest single signal in an area that lies within the frame */
double patch_peak(const struct frame *frame, struct v4l2_rect area);

/* Scattered patches come from memory much sooner if many are asked for at once. */
static inline void patch_prefetch(const struct frame *frame, struct v4l2_rect area)
{
	int offset = area.left * (frame->byte_samples ? 1 : 2);

	for (int y = area.top; y < area.top + (int)area.height && y < frame->height; y++)
		__builtin_prefetch((char *)frame_row(frame, y) + offset);
}

static inline void patch_add(struct channels *sum, const struct channels *patch)
{
	for (int type = 0; type < 2; type++) {
		sum->at[type][0] += patch->at[type][0];
		sum->at[type][1] += patch->at[type][1];
	}
}

static inline double larger_of(double a, double b)
{
	return a > b ? a : b;
}

static inline double patch_strongest(const struct channels *c)
{
	return larger_of(larger_of(c->at[0][0], c->at[0][1]), larger_of(c->at[1][0], c->at[1][1]));
}

static inline double patch_weakest(const struct channels *c)
{
	return -larger_of(larger_of(-c->at[0][0], -c->at[0][1]),
			  larger_of(-c->at[1][0], -c->at[1][1]));
}

/* The levels of the brightest hundredth of the patches, in falling order */
struct highlights {
	double levels[HIGHLIGHT_PATCHES];
};

static inline double highlights_level(const struct highlights *highlights)
{
	return highlights->levels[HIGHLIGHT_PATCHES - 1];
}

static inline void highlights_add(struct highlights *highlights, double level)
{
	int i = HIGHLIGHT_PATCHES - 1;

	if (level <= highlights->levels[i])
		return;
	for (; i > 0 && level > highlights->levels[i - 1]; i--)
		highlights->levels[i] = highlights->levels[i - 1];
	highlights->levels[i] = level;
}

#endif
