/* SPDX-License-Identifier: GPL-2.0 */
/* The development for video: in 12 bits, on one core, and always to sRGB. */
#ifndef CCDCAP_FAST_H
#define CCDCAP_FAST_H

#include "develop/develop.h"

int develop_fast(const struct frame *frame, const struct colours *colours, const struct look *look,
		 const struct kernels *kernels, const struct picture *picture);

#endif
