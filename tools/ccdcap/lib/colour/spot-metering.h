/* SPDX-License-Identifier: GPL-2.0 */
/* A small bright subject, such as a planet, which a sparse grid of patches would miss. */
#ifndef CCDCAP_SPOT_METERING_H
#define CCDCAP_SPOT_METERING_H

#include "colour/colour.h"

/*
 * @patches cover the frame evenly. If they show an empty background and
 * something stands out from it, they are replaced by patches of that.
 */
void spot_metering(const struct frame *frame, const struct mosaic *mosaic,
		   struct channels *patches, int count);

#endif
