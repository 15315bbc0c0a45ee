/* SPDX-License-Identifier: GPL-2.0 */
/* The options that set the camera up for snap. */
#ifndef CCDCAP_SETTINGS_H
#define CCDCAP_SETTINGS_H

#include "calibration/calibration.h"
#include "camera/camera.h"
#include "command.h"

extern const struct flag settings_flags[];

/* What is not given comes from the calibration frames, or stays as the camera has it. */
struct settings {
	const struct arguments *arguments;
	int type;
	enum { EXPOSURE_AUTO, EXPOSURE_KEEP, EXPOSURE_GIVEN } exposure_source;
	double exposure;
	/* The limit of automatic exposure */
	double longest;
	int offset;
	int slow_scan;
	int binning;
	struct v4l2_rect crop;
	bool centred;
};

/* 1x2 and the like, as an enum ccdcap_binning */
int parse_binning(const char *text, int *binning);

/* @type is the enum frame_type to take. */
int settings_parse(struct settings *settings, const struct arguments *arguments, int type);

/* Whether the exposure is to suit the light, and is not given or taken from a dark frame */
bool settings_expose_automatically(const struct settings *settings,
				   const struct calibration *calibration);

/* Fails if the camera cannot be made to fit @calibration. */
int settings_apply(const struct settings *settings, const struct camera *camera,
		   const struct calibration *calibration);

/* The part of that which depends on the light, for use after a long wait */
int settings_apply_exposure(const struct settings *settings, const struct camera *camera,
			    const struct calibration *calibration);

#endif
