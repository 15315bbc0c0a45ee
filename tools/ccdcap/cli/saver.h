/* SPDX-License-Identifier: GPL-2.0 */
/* Calibrates, develops and writes snap's frames in a thread, so that the camera need not wait. */
#ifndef CCDCAP_SAVER_H
#define CCDCAP_SAVER_H

#include <pthread.h>

#include "base/error.h"
#include "calibration/calibration.h"
#include "formats/ser.h"
#include "output.h"

/* The count of a series that goes on until it is interrupted */
#define ENDLESS	INT_MAX

/**
 * struct saver - the caller sets the members up to @follows_light, and zeros the others
 * @path: as the user gave it
 * @output: how to write
 * @calibration: what to correct
 * @count: how many frames there are to be
 * @numbered: each file gets a number
 * @follows_light: the exposure changes, so each picture gets a brightness of its own
 * @thread: does the work, and owns the members from here to @saved
 * @ser: the file, if @path names a SER file
 * @serial: the number in the last name
 * @hurrying: the fast development is in use, until the backlog is gone
 * @told_hurry: the user knows of that
 * @saved: how many frames are in files
 * @lock: guards the rest
 * @changed: tells of any change in it
 * @backlog: a ring of the frames that wait
 * @capacity: how many it holds
 * @added: how many frames have gone in
 * @taken: how many have come out
 * @told_full: the user knows that frames were held up
 * @closing: no more frames will come
 * @failure: why the thread gave up, or empty
 */
struct saver {
	const char *path;
	struct output *output;
	struct calibration *calibration;
	int count;
	bool numbered;
	bool follows_light;

	pthread_t thread;
	struct ser ser;
	int serial;
	bool hurrying;
	bool told_hurry;
	int saved;

	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct frame *backlog;
	int capacity;
	int added;
	int taken;
	bool told_full;
	bool closing;
	char failure[FAILURE_SIZE];
};

/* @description is that of the frames to come. */
int saver_start(struct saver *saver, const struct frame *description);

/* Takes over the memory of @frame. It waits only if the backlog is full. */
int saver_add(struct saver *saver, struct frame *frame);

/* Fails if a frame could not be saved. */
int saver_check(struct saver *saver);

/* Saves the backlog, also after Ctrl-C. */
int saver_finish(struct saver *saver);

#endif
