/* SPDX-License-Identifier: GPL-2.0 */
/* The options that say how snap and develop render a picture. */
#ifndef CCDCAP_LOOK_H
#define CCDCAP_LOOK_H

#include "command.h"

extern const struct flag look_flags[];

enum white_source {
	WHITE_AS_STORED, WHITE_AUTO, WHITE_DATASHEET, WHITE_DAYLIGHT, WHITE_GIVEN, WHITE_REGION,
};

/**
 * struct look_request - what the options ask for
 * @white_source: where the white balance comes from
 * @white_region: for WHITE_REGION, in the pixels of a PNG: square, and flipped
 * @from_camera: a frame cannot be had again, so a bad region must not cost it
 * @matrix_given: @look has the matrix; otherwise the frame's own applies
 * @flip_given: likewise the flip
 * @look: the rest
 */
struct look_request {
	enum white_source white_source;
	struct v4l2_rect white_region;
	bool from_camera;
	bool matrix_given;
	bool flip_given;
	struct look look;
};

/* Returns the index of a flag's value in @names, or 0 if the flag is not given. */
int flag_choice(const struct arguments *arguments, const char *name, const char *const *names,
		size_t count);

int look_request_parse(const struct arguments *arguments, struct look_request *request);
int look_request_apply(const struct look_request *request, const struct frame *frame,
		       struct look *look);

/* A sensor may saturate below the converter's full scale, which is 1. */
double rated_saturation(const struct frame *frame);

/* Tells the user what is amiss with the picture that was saved as @name. */
void look_report(const char *name, const struct frame *frame, const struct look *look);

#endif
