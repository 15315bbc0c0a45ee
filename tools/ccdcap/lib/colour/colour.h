/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a sensor sees colour. A matrix takes linear sRGB to the signal behind
 * each filter, and the white balance scales each signal as the light would
 * scale it behind an ideal filter: cyan by green plus blue, and so on.
 */
#ifndef CCDCAP_COLOUR_H
#define CCDCAP_COLOUR_H

#include "frame/frame.h"
#include "frame/matrix.h"

/* Fractional bits of the fast development's mix, which bound a matrix's terms */
#define BAYER_MIX_BITS		13
#define CMYG_MIX_BITS		11

struct matrix {
	double at[3][3];
};

/* One value for each row type and channel of a struct mosaic */
struct channels {
	double at[2][2];
};

/* Where a frame's filters lie, and what they pass */
struct colours {
	struct mosaic mosaic;
	struct filter_matrix matrix;
};

/* An empty @matrix gives the default. Fails if it does not suit the tile. */
int colours_init(struct colours *colours, const struct tile *tile,
		 const struct filter_matrix *matrix);

/* The whites of the datasheets' 3200 K test light, and of D65 */
struct white colour_reference_white(const struct mosaic *mosaic);
struct white colour_daylight_white(const struct mosaic *mosaic);

/* The signal from a white subject behind one ideal filter, where green gives 1 */
double colour_ideal_signal(struct white white, enum matrix_row filter);

/* What linear red, green and blue each add to the signal behind @filters */
void colour_weights(const struct colours *colours, struct white white, uint8_t filters,
		    double weights[3]);

/* The signals from a white subject, the strongest being 1 */
struct channels colour_neutral(const struct colours *colours, struct white white);

/* What the light's red, green and blue each add to each channel's signal from white */
struct white_terms {
	double at[2][2][3];
};

struct white_terms colour_white_terms(const struct colours *colours);

/* The white under which @signals would be grey. It may be out of range, or not finite. */
struct white colour_white_of(const struct white_terms *terms, const struct channels *signals);

/*
 * Development works on luma and one chroma for each row type. Of balanced
 * signals, these are G, R - G and B - G in a Bayer mosaic; in CMYG they are the
 * mean of all four and half the difference within each row.
 */
void colour_split(const struct mosaic *mosaic, const struct channels *balanced, double planes[3]);
struct matrix colour_planes_to_rgb(const struct colours *colours, struct white white);

/* What development makes of a flat area's signals, by the results of the two calls above */
void colour_to_rgb(const struct mosaic *mosaic, const struct channels *neutral,
		   const struct matrix *planes_to_rgb, const struct channels *signals,
		   double rgb[3]);

struct matrix matrix_invert(const struct matrix *m);

extern const struct matrix colour_xyz_to_rgb;

#endif
