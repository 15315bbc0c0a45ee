/* SPDX-License-Identifier: GPL-2.0 */
/* Frames from a camera, each described by its own metadata. */
#ifndef CCDCAP_STREAM_H
#define CCDCAP_STREAM_H

#include "camera/camera.h"

#define STREAM_BUFFERS	3
/* More than there are images, so that no image goes without */
#define RECORD_BUFFERS	8

struct queue {
	int fd;
	enum v4l2_buf_type type;
	int count;
	void *memory[RECORD_BUFFERS];
	size_t length[RECORD_BUFFERS];
};

/**
 * struct stream - a running capture
 * @camera: its source
 * @images: the video node's buffers
 * @records: the metadata node's buffers
 * @description: what all its frames have in common
 * @exposure: the requested exposure, in seconds
 * @exposures: 2 where each field needs an exposure of its own, otherwise 1
 * @frame_seconds: the time from one frame to the next
 * @triggered: a frame may take any time to come
 * @on_demand: a frame is exposed only when stream_next() asks for it
 * @has_cooler: frames record its set point
 * @waiting: if set, called now and then with the seconds spent waiting for a frame.
 *	If it fails, so does the wait.
 * @waiting_since: when it started or last began to wait for a frame, on the monotonic clock
 * @metadata: the last frame's record
 */
struct stream {
	const struct camera *camera;
	struct queue images;
	struct queue records;
	struct frame description;
	double exposure;
	int exposures;
	double frame_seconds;
	bool triggered;
	bool on_demand;
	bool has_cooler;
	int (*waiting)(const struct stream *stream, double seconds);
	double waiting_since;
	struct ccdcap_metadata metadata;
};

/* @frames is how many the caller expects to take; it only saves buffers. */
int stream_start(struct stream *stream, const struct camera *camera, int frames);
/* For a camera that runs free, as it does again after stream_stop() */
int stream_start_on_demand(struct stream *stream, const struct camera *camera);
void stream_stop(struct stream *stream);

/*
 * Copies the next undamaged frame into @frame, which starts out with no samples
 * and keeps its memory from call to call. The caller frees it.
 */
int stream_next(struct stream *stream, struct frame *frame);

/* For a program that polls images.fd by itself: the seconds spent on the next frame */
double stream_waited(const struct stream *stream);
/* Fails if that has been too long. */
int stream_check_overdue(const struct stream *stream);

/* The metadata alone, for a program that gets its images another way */
int records_start(struct queue *records, const struct camera *camera);
void records_stop(struct queue *records);
/* False at once if no record is waiting */
bool records_next(struct queue *records, struct ccdcap_metadata *metadata);

/* Takes the black level, and the exposure on which that depends. */
void frame_black_from_record(struct frame *frame, const struct ccdcap_metadata *metadata);

#endif
