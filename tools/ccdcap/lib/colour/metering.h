/* SPDX-License-Identifier: GPL-2.0 */
/* Automatic white balance and brightness, from a sparse grid of small patches. */
#ifndef CCDCAP_METERING_H
#define CCDCAP_METERING_H

#include "colour/colour.h"

#define BRIGHTNESS_MIN	0.125
#define BRIGHTNESS_MAX	256.0
/* A sensor's shallowest photosites hold this part of what its deepest do. */
#define WELL_SPREAD	0.85

/* Usually a picture to look at gets the best, and one to measure keeps its stars' flux. */
enum quality {
	QUALITY_USUAL,
	QUALITY_BEST,
	QUALITY_FAST,
};

enum flip {
	FLIP_HORIZONTAL = 1,
	FLIP_VERTICAL = 2,
	FLIP_BOTH = FLIP_HORIZONTAL | FLIP_VERTICAL,
};

/**
 * struct look - the choices that development leaves open
 * @white: the white balance
 * @brightness: at 1, the converter's full scale is white
 * @sky: take the background for the night sky: make it dark grey, and lift what is faint
 * @quality: which development to use
 * @flip: enum flip bits; horizontal exchanges left and right
 * @matrix: what the filters pass; empty for the default
 *
 * To meter_look(), a zero in @white or @brightness means automatic.
 */
struct look {
	struct white white;
	double brightness;
	bool sky;
	enum quality quality;
	unsigned int flip;
	struct filter_matrix matrix;
};

/* Fails if the frame cannot be developed with this look. */
int meter_look(const struct frame *frame, struct look *look);

/*
 * Sets @look->white so that @area, which lies within the frame, becomes grey.
 * Fails if it is dark or saturated; the sensor is known to be so from @rated, of 1.
 */
int meter_white_area(const struct frame *frame, struct v4l2_rect area, double rated,
		     struct look *look);

/* What linear red, green and blue each add to the signal behind @filters, under a complete look */
void look_response(const struct look *look, const struct frame *frame, uint8_t filters,
		   double response[3]);

/*
 * The level, from 0 to 1, that only the brightest hundredth exceeds: of the
 * frame, or of a small subject if the rest of the frame is empty.
 */
int meter_highlight(const struct frame *frame, double *level);

#endif
