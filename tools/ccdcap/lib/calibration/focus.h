/* SPDX-License-Identifier: GPL-2.0 */
/* How well a frame is focused. */
#ifndef CCDCAP_FOCUS_H
#define CCDCAP_FOCUS_H

#include "frame/frame.h"

/**
 * struct focus - one figure, which does not change with the exposure
 * @star: the frame has a star
 * @value: its half-flux diameter, in widths of a photosite. Without a star, the
 *	sharpness: the RMS difference over two samples, in percent of the mean signal.
 * @x: the star's centre, in samples from the frame's left edge
 * @y: likewise from the top
 * @peak: its brightest sample, from 0 for black to 1 for the ceiling. At 1 or
 *	more, every star that was tried is clipped, and @value is too large.
 */
struct focus {
	bool star;
	double value;
	double x;
	double y;
	double peak;
};

/* @frame has 16-bit samples, which count as clipped from @ceiling on. */
int focus_measure(const struct frame *frame, double ceiling, struct focus *focus);

#endif
