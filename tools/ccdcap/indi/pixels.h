/* SPDX-License-Identifier: GPL-2.0 */
/* A frame's pixels in the layouts that INDI takes, none of which has padding. */
#ifndef CCDCAP_PIXELS_H
#define CCDCAP_PIXELS_H

#include "colour/metering.h"

void pixels_copy_samples(const struct frame *frame, uint16_t *out);
/* Three planes of linear colour, with black at RGB_PEDESTAL */
int pixels_develop_planes(const struct frame *frame, struct look look, uint16_t *out);
/* Three bytes of sRGB for each pixel */
int pixels_develop_preview(const struct frame *frame, struct look *look, uint8_t *out);

#endif
