/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the camera's thread and the clients' threads share. A client copies what
 * it needs and sends that without the lock, so it can hold up no one.
 */
#ifndef CCDCAP_VIEW_H
#define CCDCAP_VIEW_H

#include <pthread.h>
#include <stdio.h>

#include "base/error.h"
#include "still.h"

/**
 * struct view - the state of the live view
 * @lock: guards all below @chosen
 * @news: signals that @serial has risen
 * @chosen: an eventfd that becomes readable when a client changes @choices
 * @serial: counts whatever the page should hear of at once
 * @closing: the program is ending
 * @limits: the camera's
 * @choices: the newest
 * @problem: why no frames come, or empty
 * @temperature: the sensor's in degrees Celsius, or NAN
 * @exposure: that of the frame under way, in seconds, or zero if there is none
 * @elapsed: how much of it has passed
 * @stills: how many there have been
 * @still: the last of them. Only the camera's thread changes it.
 */
struct view {
	pthread_mutex_t lock;
	pthread_cond_t news;
	int chosen;
	unsigned int serial;
	bool closing;
	struct limits limits;
	struct choices choices;
	char problem[FAILURE_SIZE];
	double temperature;
	double exposure;
	double elapsed;
	unsigned int stills;
	struct still still;
};

int view_open(struct view *view);
void view_close(struct view *view);

void view_lock(struct view *view);
void view_unlock(struct view *view);

/* These need the lock. A wait ends when @counter differs from @seen, or after a second. */
void view_announce(struct view *view);
void view_wait(struct view *view, const unsigned int *counter, unsigned int seen);
void view_write_status(const struct view *view, FILE *file);

#endif
