/* SPDX-License-Identifier: GPL-2.0 */
/* Borrowing a camera: no other program is disturbed, and its settings come back. */
#ifndef CCDCAP_LOAN_H
#define CCDCAP_LOAN_H

#include "camera.h"

#define LOAN_CONTROLS	15

struct loan {
	struct camera camera;
	struct v4l2_format format;
	struct v4l2_rect crop;
	int64_t controls[LOAN_CONTROLS];
};

/* Fails, having changed nothing, if another program holds buffers. */
int loan_begin(struct loan *loan, const char *path);

/* Keeps the message in failure(). */
void loan_end(struct loan *loan);

#endif
