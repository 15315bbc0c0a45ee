/* SPDX-License-Identifier: GPL-2.0 */
/* The sensor as the nodes see it: standard pad operations, and controls */
#ifndef CCDCAP_SOURCE_H
#define CCDCAP_SOURCE_H

#include <media/v4l2-ctrls.h>
#include <media/v4l2-subdev.h>

#include "ccdcap-codes.h"

/**
 * struct ccdcap_source - the bound sensor
 * @sd: its sub-device
 * @sample_bits: 12 or 16
 * @bayer: it has a Bayer filter, whatever binning makes of that
 * @clock_rate: of its timing core, in Hz
 * @cell: the size of a photosite
 * @has_offset: its front end has an offset
 * @has_thermometer: it has a temperature control
 * @tile: its V4L2_CID_CCDCAP_COLOUR_TILE
 * @field_order: its V4L2_CID_CCDCAP_FIELD_ORDER
 * @slow_scan: its V4L2_CID_CCDCAP_SLOW_SCAN
 * @clamp: its V4L2_CID_CCDCAP_CLAMP_LEVEL
 */
struct ccdcap_source {
	struct v4l2_subdev *sd;
	u32 sample_bits;
	bool bayer;
	u32 clock_rate;
	struct v4l2_area cell;
	bool has_offset;
	bool has_thermometer;
	struct v4l2_ctrl *tile;
	struct v4l2_ctrl *field_order;
	struct v4l2_ctrl *slow_scan;
	struct v4l2_ctrl *clamp;
};

/**
 * struct ccdcap_bus - what the sensor sends in one mode
 * @width: samples in a line
 * @height: lines in a frame, or in a field for V4L2_FIELD_ALTERNATE
 * @field: an enum v4l2_field
 * @mosaic: the colours
 * @crop: the photosites that the samples come from
 */
struct ccdcap_bus {
	u32 width;
	u32 height;
	u32 field;
	enum ccdcap_mosaic mosaic;
	struct v4l2_rect crop;
};

static inline u32 ccdcap_source_code(const struct ccdcap_source *source,
				     enum ccdcap_mosaic mosaic)
{
	return ccdcap_bus_code(mosaic, source->sample_bits);
}

/* All of these take the sensor's lock, and may sleep. */
int ccdcap_source_init(struct ccdcap_source *source, struct v4l2_subdev *sd);
bool ccdcap_source_lists(const struct ccdcap_source *source,
			 enum ccdcap_mosaic mosaic);
int ccdcap_source_get(const struct ccdcap_source *source,
		      struct ccdcap_bus *bus);
int ccdcap_source_try(const struct ccdcap_source *source,
		      struct ccdcap_bus *bus);
int ccdcap_source_set(const struct ccdcap_source *source,
		      struct ccdcap_bus *bus);
void ccdcap_source_grab_layout(const struct ccdcap_source *source, bool grab);

#endif
