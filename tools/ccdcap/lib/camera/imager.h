/* SPDX-License-Identifier: GPL-2.0 */
/* A camera as astronomy programs see one: a region, a binning and a time give a picture. */
#ifndef CCDCAP_IMAGER_H
#define CCDCAP_IMAGER_H

#include "camera/claim.h"
#include "camera/stream.h"

/* What a client has asked for. @region counts unbinned pixels from the first effective one. */
struct shot {
	struct v4l2_rect region;
	struct binning binning;
	double seconds;
	enum ccdcap_shutter_mode shutter;
	bool video;
};

/* The gain or the offset, as a control's code. @value is what the next frame gets. */
struct level {
	uint32_t control;
	int lowest;
	int highest;
	int value;
};

/**
 * struct imager - a claimed camera, which has the imager's settings only while it runs
 * @claim: the camera, with the settings that it gets back
 * @sensor: describes the whole unbinned frame
 * @effective: where that lies among the driver's rectangles
 * @tiles: the filters of that frame in each binning, by enum ccdcap_binning
 * @longest: the longest exposure, in seconds
 * @has_shutter: there is a mechanical shutter
 * @gain: starts as the camera has it, and follows other programs' changes
 * @offset: likewise the level of black
 * @seen: the controls as the imager last left or found them
 * @shot: the last that was started, always in frame readout
 * @lost_frames: damaged ones in a row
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
	struct level gain;
	struct level offset;
	int64_t seen[CLAIM_CONTROLS];
	struct shot shot;
	int lost_frames;
	bool running;
	struct stream stream;
	struct v4l2_rect trim;
	struct frame whole;
};

/* With a NULL @path, opens the first CCD. */
int imager_open(struct imager *imager, const char *path);
/* Opens the first CCD that is not busy. */
int imager_open_free(struct imager *imager);
void imager_close(struct imager *imager);

/* Checks the region and the binning, and gives the filters of their frames. */
int imager_check(const struct imager *imager, const struct shot *shot, struct tile *tile);

/*
 * Once it runs, stream.images.fd becomes readable with each frame. Starting again
 * drops the frame under way, and the first new one has the new settings. After a
 * failure it has stopped. Stopping is immediate.
 */
int imager_start(struct imager *imager, const struct shot *shot);
void imager_stop(struct imager *imager);

/* @level is the imager's gain or offset. A video gets it within two frames. */
int imager_set_level(struct imager *imager, struct level *level, int value);

/*
 * Call it about once a second. It starts a video again that another program has
 * disturbed, and fails if a frame is overdue or camera_is_gone().
 */
int imager_watch(struct imager *imager);

/* A video's frame was damaged, and the next may be whole. */
#define IMAGER_SKIPPED	1

/* Does not wait. The samples of @frame stay the imager's, until it takes or starts again. */
int imager_take(struct imager *imager, struct frame *frame);

/* A view of @part, in samples, of a frame from the camera */
struct frame frame_part(const struct frame *frame, const struct v4l2_rect *part);

#endif
