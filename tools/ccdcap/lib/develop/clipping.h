/* SPDX-License-Identifier: GPL-2.0 */
/* Where a frame's signals stop rising, and how much of it is lost there. */
#ifndef CCDCAP_CLIPPING_H
#define CCDCAP_CLIPPING_H

#include "colour/metering.h"

/**
 * struct clipping - parts of all samples, each zero unless it is worth a word
 * @saturated: the photosite or the converter was full
 * @whitened: these were recorded, but the brightness takes them beyond white
 */
struct clipping {
	double saturated;
	double whitened;
};

/* The level, above black and as a part of full scale, at which the frame is seen to saturate */
double clipping_ceiling(const struct frame *frame, const struct mosaic *mosaic);

/* @rated is a level up to which the sensor is known to be linear, or 1. */
int clipping_measure(const struct frame *frame, struct look look, double rated,
		     struct clipping *clipping);

#endif
