/* SPDX-License-Identifier: GPL-2.0 */
/* A black point and a stretch for pictures of the night sky. */
#ifndef CCDCAP_SKY_H
#define CCDCAP_SKY_H

#include <stddef.h>

/*
 * Works in place on @count pixels of linear R, G and B, in which @white is to
 * become 1. The background ends as dark grey, and stars keep their colours.
 */
int sky_stretch(float *rgb, size_t count, double white);

#endif
