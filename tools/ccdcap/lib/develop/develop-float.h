/* SPDX-License-Identifier: GPL-2.0 */
/* Development in floating point, which develop() turns to when 12 bits will not do. */
#ifndef CCDCAP_DEVELOP_FLOAT_H
#define CCDCAP_DEVELOP_FLOAT_H

#include "colour/metering.h"

/*
 * Fills @rgb with unpadded rows of linear R, G and B. @look is complete. With
 * @keep_flux the interpolation is linear, and otherwise it follows edges.
 */
int develop_float(const struct frame *frame, const struct colours *colours,
		  const struct look *look, bool keep_flux, float *rgb);

#endif
