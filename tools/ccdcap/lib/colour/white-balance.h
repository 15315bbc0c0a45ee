/* SPDX-License-Identifier: GPL-2.0 */
/* Which whites lamps and skies can give, and which of them lit a scene. */
#ifndef CCDCAP_WHITE_BALANCE_H
#define CCDCAP_WHITE_BALANCE_H

#include "colour/colour.h"

/**
 * struct cast - a white, in logarithms relative to the datasheets' test light
 * @cool: along the colours of hot bodies: -0.7 for a candle, 0.5 for daylight
 * @tint: across them: -0.4 for a green discharge lamp, 0.5 with infrared
 */
struct cast {
	double cool;
	double tint;
};

/* It is not finite for a white that would need a negative signal. */
struct cast white_cast(const struct mosaic *mosaic, struct white white);

/* Whether it is more magenta than any lamp or sky behind an infrared-cut filter */
bool white_shows_infrared(const struct mosaic *mosaic, struct white white);

/* The nearest white that development can balance */
struct white white_limited(const struct mosaic *mosaic, struct white white);

/* From METERING_PATCHES patches, leaving out those that reach @clipped */
struct white white_of_scene(const struct colours *colours, const struct channels *patches,
			    double clipped);

#endif
