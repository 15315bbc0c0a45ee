/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of ccdcap tune. */
#ifndef CCDCAP_TUNE_H
#define CCDCAP_TUNE_H

#include "calibration/statistics.h"
#include "overrides.h"

enum pin { H1, H2, RG, SHP, SHD, DATACLK, PINS };

/* The value of V4L2_CID_CCDCAP_PIXEL_EDGES */
struct edges {
	uint8_t of[PINS][2];
};

/* With VIDIOC_G_EXT_CTRLS or VIDIOC_S_EXT_CTRLS. It fails with errno and no message. */
int transfer_edges(const struct camera *camera, unsigned long request, struct edges *edges);

/* Crops to a few rows in the middle, with all their black columns. */
int crop_to_strip(const struct camera *camera);

/* Changes @edges, and the camera's, to the best. The note of @override gets what they give. */
int tune_phases(const struct camera *camera, struct edges *edges, struct override *override);

/* Finds all the other overrides. Those that the scene hides are put in doubt. */
int tune_layout(const struct camera *camera, struct overrides *overrides);

/* From the first effective pixel on, @assumed has the driver's filters and @white the signals. */
void tune_tile(const struct tile *assumed, const struct site_levels *white,
	       struct overrides *overrides);

#endif
