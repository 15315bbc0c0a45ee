/* SPDX-License-Identifier: GPL-2.0 */
/* A camera as astronomy programs see one: a region, a binning and a time give a picture. */
#ifndef CCDCAP_IMAGER_H
#define CCDCAP_IMAGER_H

#include "camera/claim.h"
#include "camera/stream.h"
#include "colour/metering.h"

/* What a client has asked for. @region counts unbinned pixels from the first effective one. */
struct shot {
	struct v4l2_rect region;
	struct binning binning;
	double seconds;
	enum ccdcap_shutter_mode shutter;
	bool video;
};

/**
 * struct imager - an open camera, which keeps to frame readout
 * @claim: the camera, with the settings that it gets back
 * @sensor: describes the whole unbinned frame
 * @effective: where that lies among the driver's rectangles
 * @tiles: the filters of that frame in each binning, by enum ccdcap_binning
 * @longest: the longest exposure, in seconds
 * @has_shutter: there is a mechanical shutter
 * @offset_control: the control that sets the level of black
 * @running: @stream is started
 * @stream: the capture
 * @trim: the part of each frame that was asked for, in samples
 * @whole: the last frame, untrimmed
 */
struct imager {
	struct claim claim;
	struct frame sensor;
	struct v4l2_rect effective;
	struct tile tiles[CAMERA_BINNINGS];
	double longest;
	bool has_shutter;
	uint32_t offset_control;
	bool running;
	struct stream stream;
	struct v4l2_rect trim;
	struct frame whole;
};

/* With a NULL @path, opens the first CCD. */
int imager_open(struct imager *imager, const char *path);
void imager_close(struct imager *imager);

/* Checks the region and the binning, and gives the filters of their frames. */
int imager_check(const struct imager *imager, const struct shot *shot, struct tile *tile);

/* Once it runs, stream.images.fd becomes readable with each frame. Stopping is immediate. */
int imager_start(struct imager *imager, const struct shot *shot);
void imager_stop(struct imager *imager);

/* Does not wait. The samples of @frame stay the imager's, until the next call. */
int imager_take(struct imager *imager, struct frame *frame);

/* These fill @out, which has no padding. Black is at RGB_PEDESTAL in the planes. */
void imager_copy_samples(const struct frame *frame, uint16_t *out);
int imager_develop_planes(const struct frame *frame, struct look look, uint16_t *out);
int imager_develop_preview(const struct frame *frame, struct look *look, uint8_t *out);

#endif
