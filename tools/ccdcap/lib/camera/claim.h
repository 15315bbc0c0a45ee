/* SPDX-License-Identifier: GPL-2.0 */
/* Borrowing a camera: no other program is disturbed, and its settings come back. */
#ifndef CCDCAP_CLAIM_H
#define CCDCAP_CLAIM_H

#include "camera/camera.h"

#define CLAIM_CONTROLS	15

struct claim {
	struct camera camera;
	struct v4l2_format format;
	struct v4l2_rect crop;
	int64_t controls[CLAIM_CONTROLS];
};

/* Fails, having changed nothing, if another program holds buffers. */
int camera_claim(struct claim *claim, const char *path);

/* Keeps the message in failure(). */
void camera_release(struct claim *claim);

#endif
