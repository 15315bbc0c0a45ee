/* SPDX-License-Identifier: GPL-2.0 */
/* Automatic white balance and brightness, from a sparse grid of small patches. */
#ifndef CCDCAP_SCENE_H
#define CCDCAP_SCENE_H

#include "colour.h"

#define BRIGHTNESS_MIN	0.125
#define BRIGHTNESS_MAX	256.0

/**
 * struct look - the choices that development leaves open
 * @white: the white balance
 * @brightness: at 1, the converter's full scale is white
 *
 * To scene_complete_look(), zero means automatic.
 */
struct look {
	struct white white;
	double brightness;
};

int scene_complete_look(const struct frame *frame, struct look *look);

/* The level, from 0 to 1, that only the brightest hundredth of the frame exceeds */
int scene_highlight(const struct frame *frame, double *level);

#endif
