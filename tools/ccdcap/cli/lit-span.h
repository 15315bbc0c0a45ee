/* SPDX-License-Identifier: GPL-2.0 */
/* Where the light begins and ends, among the means of a frame's columns or rows. */
#ifndef CCDCAP_LIT_SPAN_H
#define CCDCAP_LIT_SPAN_H

#include "frame/frame.h"

/**
 * struct lit_span - the effective columns or rows, as far as the frame shows them
 * @origin: where the first one is; negative if the frame begins after it
 * @first: the first one in the frame
 * @end: the one after the last in the frame
 */
struct lit_span {
	int origin;
	int first;
	int end;
};

/*
 * Looks for @length lit ones among @count @levels. It is false unless both of
 * their edges are that far apart, or one edge lies outside the frame.
 */
bool lit_span_find(const float *levels, int count, float black, int length, struct lit_span *span);

/**
 * struct columns - a frame from left to right
 * @means: of each column
 * @count: those before the last few, which the front end may have blanked to zero
 * @black: the level of the darkest
 */
struct columns {
	float means[FRAME_MAX_SIDE];
	int count;
	float black;
};

/* @frame must have all the sensor's columns. */
void columns_measure(const struct frame *frame, struct columns *columns);

#endif
