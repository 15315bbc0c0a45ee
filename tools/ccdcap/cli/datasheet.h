/* SPDX-License-Identifier: GPL-2.0 */
/* What Sony's datasheets promise. */
#ifndef CCDCAP_DATASHEET_H
#define CCDCAP_DATASHEET_H

#include "frame/frame.h"

enum quantity {
	SENSITIVITY,
	RATIO_MG_G,
	RATIO_YE_CY,
	RATIO_R_G,
	RATIO_B_G,
	SATURATION,
	SMEAR,
	SHADING_INNER,
	SHADING_WHOLE,
	UNIFORMITY_R,
	UNIFORMITY_B,
	DARK_SIGNAL,
	DARK_SHADING,
	FLICKER_Y,
	FLICKER_R,
	FLICKER_B,
	CRAWL_W,
	CRAWL_R,
	CRAWL_G,
	CRAWL_B,
	LAG,
	QUANTITIES
};

/* Zero stands for no limit on that side. */
struct limits {
	double min;
	double max;
};

/**
 * struct datasheet - one sensor's test conditions and limits
 * @sensor: its name, or NULL in a stand-in
 * @level: the signal, in millivolts, at which most tests are made
 * @overload: saturation is measured at this many times @level
 * @period: seconds between two readouts of a photosite
 * @shutter: the exposure for sensitivity...
 * @rated_exposure: ...and the one that the result is scaled to
 * @limits: in the units of results.c
 */
struct datasheet {
	const char *sensor;
	double level;
	double overload;
	double period;
	double shutter;
	double rated_exposure;
	struct limits limits[QUANTITIES];
};

/* NULL if this program does not have it */
const struct datasheet *datasheet_find(const char *sensor);

/*
 * Conditions, and no limits, for a sensor without a datasheet. It gives frames
 * like @frame, one every @frame_seconds.
 */
struct datasheet datasheet_stand_in(const struct frame *frame, double frame_seconds);

/* Millivolts up to which the frame's samples are sure to be linear; infinite if unknown */
double datasheet_saturation(const struct frame *frame);

/* The same, or if it is unknown the least that any of the datasheets promises */
double datasheet_safe_millivolts(const struct frame *frame);

#endif
