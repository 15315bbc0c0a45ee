/* SPDX-License-Identifier: GPL-2.0 */
/* Borrowing a camera: no other program is disturbed, and its settings come back. */
#ifndef CCDCAP_CLAIM_H
#define CCDCAP_CLAIM_H

#include "camera/camera.h"

#define CLAIM_CONTROLS	15
#define CONTROL_ABSENT	INT64_MIN

/* The controls that come back */
extern const uint32_t claim_controls[CLAIM_CONTROLS];

/* While @borrowed, the rest is what the camera gets back. */
struct claim {
	struct camera camera;
	bool borrowed;
	struct v4l2_format format;
	struct v4l2_rect crop;
	int64_t controls[CLAIM_CONTROLS];
};

/*
 * Opens and borrows. Fails, having changed nothing, if another program holds
 * buffers. With a NULL @path, it is the first CCD.
 */
int camera_claim(struct claim *claim, const char *path);
/* Likewise for a server, which shuts out other servers even while it rests */
int camera_keep(struct claim *claim, const char *path);
/* Keeps the first CCD that is not busy. */
int camera_keep_free(struct claim *claim);

/* Gives back and closes. Keeps the message in failure(). */
void camera_release(struct claim *claim);

/*
 * A program that is killed gives nothing back, so one that rests should not
 * keep what it has borrowed. The claim lasts. Either call may be repeated.
 */
void claim_give_back(struct claim *claim);
int claim_borrow(struct claim *claim);

/* In the order of claim_controls[]. Keeps the message in failure(). */
void claim_read_controls(const struct claim *claim, int64_t values[CLAIM_CONTROLS]);

#endif
