/* SPDX-License-Identifier: GPL-2.0 */
/* Pictures of 16 bits in linear light, for programs that go on working on them. */
#ifndef CCDCAP_LINEAR_H
#define CCDCAP_LINEAR_H

#include "develop/develop.h"

/* Black in a colour file, so that the noise below it survives for the stack */
#define RGB_PEDESTAL	2048

/*
 * Allocates unpadded rows of R, G and B, with black at @black and white at
 * 65535. @format is one of those of words.
 */
uint16_t *linear_rgb(const struct frame *frame, const struct look *look, enum picture_format format,
		     int black);

#endif
