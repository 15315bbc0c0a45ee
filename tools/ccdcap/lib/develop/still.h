/* SPDX-License-Identifier: GPL-2.0 */
/* The development for stills: at the frame's full precision, and on all cores. */
#ifndef CCDCAP_STILL_H
#define CCDCAP_STILL_H

#include "develop/develop.h"

int develop_still(const struct frame *frame, const struct colours *colours, const struct look *look,
		  const struct kernels *kernels, const struct picture *picture);

#endif
