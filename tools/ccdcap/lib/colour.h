/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a sensor sees colour. Linear sRGB goes through a matrix to the sensor's
 * three primaries, the light scales each primary, and a filter adds up those
 * that it passes.
 */
#ifndef CCDCAP_COLOUR_H
#define CCDCAP_COLOUR_H

#include "frame.h"

struct matrix {
	double at[3][3];
};

/* One value for each row type and channel of a struct mosaic */
struct channels {
	double at[2][2];
};

/* The white of the datasheets' 3200 K test light */
struct white colour_reference_white(const struct mosaic *mosaic);

/* What linear red, green and blue each add to the signal behind @filters */
void colour_response(const struct mosaic *mosaic, struct white white, uint8_t filters,
		     double response[3]);

/* The signals from a white subject, the strongest being 1 */
struct channels colour_neutral(const struct mosaic *mosaic, struct white white);

/* The white under which @signals would be grey. False if there is none. */
bool colour_white_of(const struct mosaic *mosaic, const struct channels *signals,
		     struct white *white);

/*
 * Development works on luma and one chroma for each row type. Of balanced
 * signals, these are G, R - G and B - G in a Bayer mosaic; in CMYG they are the
 * mean of all four and half the difference within each row.
 */
void colour_split(const struct mosaic *mosaic, const struct channels *balanced, double planes[3]);
struct matrix colour_planes_to_rgb(const struct mosaic *mosaic, struct white white);

extern const struct matrix colour_xyz_to_rgb;

#endif
