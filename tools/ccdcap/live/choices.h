/* SPDX-License-Identifier: GPL-2.0 */
/* What the user of the live view can choose, on the page or on the command line. */
#ifndef CCDCAP_CHOICES_H
#define CCDCAP_CHOICES_H

#include "camera/imager.h"

/* @sensor describes the whole unbinned frame. The exposures are in seconds. */
struct limits {
	struct frame sensor;
	double shortest;
	double longest;
};

/**
 * struct choices - the settings of the live view
 * @change: counts the requests that set them, so that a frame can say which it obeys
 * @automatic: @exposure follows the light
 * @exposure: in seconds
 * @gain: the front end's code
 * @binning: enum ccdcap_binning
 * @sky: as in struct look
 * @zoomed: only a window of the sensor is read
 * @zoom_x: its centre, in photosites from the first effective one
 * @zoom_y: likewise
 */
struct choices {
	unsigned int change;
	bool automatic;
	double exposure;
	int gain;
	int binning;
	bool sky;
	bool zoomed;
	int zoom_x;
	int zoom_y;
};

/* Sets the choice called @name. A failure may leave @choices half changed. */
int choices_set(struct choices *choices, const struct limits *limits, const char *name,
		const char *text);

struct shot choices_shot(const struct choices *choices, const struct limits *limits);

#endif
