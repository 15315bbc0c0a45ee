/* SPDX-License-Identifier: GPL-2.0 */
/* A black point and a stretch for pictures of the night sky. */
#ifndef CCDCAP_SKY_H
#define CCDCAP_SKY_H

#include <stddef.h>

/* So many pixels tell the sky's level and noise well enough. */
#define SKY_SAMPLES	20000

/* A channel becomes (value - @black) / @range, and then follows a curve of this @stretch. */
struct sky_curve {
	float black[3];
	float range;
	float stretch;
};

/*
 * From @count pixels of linear R, G and B that are spread over the picture, in
 * which @white is to become 1.
 */
int sky_measure(const float *rgb, size_t count, double white, struct sky_curve *curve);

/* Works in place. The background ends as dark grey, and stars keep their colours. */
void sky_stretch(const struct sky_curve *curve, float *rgb, size_t count);

#endif
