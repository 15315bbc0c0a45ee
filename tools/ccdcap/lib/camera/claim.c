// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <glob.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include "base/error.h"
#include "base/memory.h"
#include "camera/claim.h"

/* The controls before this one shape the format, so they are restored before it. */
#define FIRST_AFTER_FORMAT	4

const uint32_t claim_controls[CLAIM_CONTROLS] = {
	V4L2_CID_CCDCAP_READOUT_MODE, V4L2_CID_CCDCAP_BINNING, V4L2_CID_CCDCAP_SHUTTER_MODE,
	V4L2_CID_CCDCAP_SLOW_SCAN, V4L2_CID_EXPOSURE, V4L2_CID_ANALOGUE_GAIN,
	V4L2_CID_CCDCAP_AFE_OFFSET, V4L2_CID_CCDCAP_INPUT_RANGE, V4L2_CID_CCDCAP_READOUT_PULSE,
	V4L2_CID_CCDCAP_TRIGGER_MODE, V4L2_CID_TEST_PATTERN, V4L2_CID_CCDCAP_GLOW_REDUCTION,
	V4L2_CID_CCDCAP_SPARSE_GATES_ONLY, V4L2_CID_CCDCAP_CLAMP_LEVEL, V4L2_CID_VBLANK,
};

void claim_read_controls(const struct claim *claim, int64_t values[CLAIM_CONTROLS])
{
	char message[FAILURE_SIZE];

	copy_text(message, sizeof(message), failure());
	for (int i = 0; i < CLAIM_CONTROLS; i++)
		if (camera_get(&claim->camera, claim_controls[i], &values[i]))
			values[i] = CONTROL_ABSENT;
	fail("%s", message);
}

int claim_borrow(struct claim *claim)
{
	struct v4l2_requestbuffers none = {
		.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP,
	};
	const struct camera *camera = &claim->camera;

	if (claim->borrowed)
		return 0;
	claim->format = (struct v4l2_format){ .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	if (camera_call(camera, VIDIOC_REQBUFS, &none, "get buffers") ||
	    camera_get_format(camera, &claim->format.fmt.pix) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP, &claim->crop))
		return -1;
	claim_read_controls(claim, claim->controls);
	claim->borrowed = true;
	return 0;
}

/* Buffers cannot show who keeps a camera, since a server holds none between its streams. */
static int lock(const struct camera *camera)
{
	if (!flock(camera->fd, LOCK_EX | LOCK_NB))
		return 0;
	if (errno == EWOULDBLOCK)
		errno = EBUSY;
	return fail_camera(camera, "claim it");
}

static int open_and_borrow(struct claim *claim, const char *path, bool lasting)
{
	claim->borrowed = false;
	if (camera_open(&claim->camera, path))
		return -1;
	if ((lasting && lock(&claim->camera)) || claim_borrow(claim)) {
		camera_close(&claim->camera);
		return -1;
	}
	return 0;
}

int camera_claim(struct claim *claim, const char *path)
{
	return open_and_borrow(claim, path, false);
}

int camera_keep(struct claim *claim, const char *path)
{
	return open_and_borrow(claim, path, true);
}

int camera_keep_free(struct claim *claim)
{
	glob_t nodes = { 0 };
	int error = -1;

	glob(CAMERA_NODES, 0, NULL, &nodes);
	for (size_t i = 0; error && i < nodes.gl_pathc; i++)
		error = camera_keep(claim, nodes.gl_pathv[i]);
	globfree(&nodes);
	/* The first CCD tells best why there is none. */
	return error ? camera_keep(claim, NULL) : 0;
}

static void restore_controls(const struct claim *claim, int first, int end)
{
	for (int i = first; i < end; i++)
		if (claim->controls[i] != CONTROL_ABSENT)
			camera_set(&claim->camera, claim_controls[i], claim->controls[i]);
}

void claim_give_back(struct claim *claim)
{
	char message[FAILURE_SIZE];

	if (!claim->borrowed)
		return;
	copy_text(message, sizeof(message), failure());
	restore_controls(claim, 0, FIRST_AFTER_FORMAT);
	camera_set_crop(&claim->camera, &claim->crop);
	ioctl(claim->camera.fd, VIDIOC_S_FMT, &claim->format);
	restore_controls(claim, FIRST_AFTER_FORMAT, CLAIM_CONTROLS);
	claim->borrowed = false;
	fail("%s", message);
}

void camera_release(struct claim *claim)
{
	claim_give_back(claim);
	camera_close(&claim->camera);
}
