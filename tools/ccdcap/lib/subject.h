/* SPDX-License-Identifier: GPL-2.0 */
/* A small bright subject, such as a planet, which a sparse grid of patches would miss. */
#ifndef CCDCAP_SUBJECT_H
#define CCDCAP_SUBJECT_H

#include "colour.h"

/*
 * @patches cover the frame evenly. If they show an empty background and
 * something stands out from it, they are replaced by patches of that.
 */
void subject_find(const struct frame *frame, const struct mosaic *mosaic,
		  struct channels *patches, int count);

#endif
