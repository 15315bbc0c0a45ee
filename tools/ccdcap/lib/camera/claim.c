// SPDX-License-Identifier: GPL-2.0
#include <sys/ioctl.h>

#include "base/error.h"
#include "base/memory.h"
#include "camera/claim.h"

#define ABSENT		INT64_MIN
/* The controls before this one shape the format, so they are restored before it. */
#define FIRST_AFTER_FORMAT	4

static const uint32_t saved_controls[CLAIM_CONTROLS] = {
	V4L2_CID_CCDCAP_READOUT_MODE, V4L2_CID_CCDCAP_BINNING, V4L2_CID_CCDCAP_SHUTTER_MODE,
	V4L2_CID_CCDCAP_SLOW_SCAN, V4L2_CID_EXPOSURE, V4L2_CID_ANALOGUE_GAIN,
	V4L2_CID_CCDCAP_AFE_OFFSET, V4L2_CID_CCDCAP_INPUT_RANGE, V4L2_CID_CCDCAP_READOUT_PULSE,
	V4L2_CID_CCDCAP_TRIGGER_MODE, V4L2_CID_TEST_PATTERN, V4L2_CID_CCDCAP_GLOW_REDUCTION,
	V4L2_CID_CCDCAP_SPARSE_GATES_ONLY, V4L2_CID_CCDCAP_CLAMP_LEVEL, V4L2_CID_VBLANK,
};

int camera_claim(struct claim *claim, const char *path)
{
	struct v4l2_requestbuffers none = {
		.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP,
	};
	struct camera *camera = &claim->camera;

	claim->format = (struct v4l2_format){ .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	if (camera_open(camera, path))
		return -1;
	if (camera_call(camera, VIDIOC_REQBUFS, &none, "get buffers") ||
	    camera_get_format(camera, &claim->format.fmt.pix) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP, &claim->crop)) {
		camera_close(camera);
		return -1;
	}
	for (int i = 0; i < CLAIM_CONTROLS; i++)
		if (camera_get(camera, saved_controls[i], &claim->controls[i]))
			claim->controls[i] = ABSENT;
	return 0;
}

static void restore_controls(const struct claim *claim, int first, int end)
{
	for (int i = first; i < end; i++)
		if (claim->controls[i] != ABSENT)
			camera_set(&claim->camera, saved_controls[i], claim->controls[i]);
}

void camera_release(struct claim *claim)
{
	char message[FAILURE_SIZE];

	copy_text(message, sizeof(message), failure());
	restore_controls(claim, 0, FIRST_AFTER_FORMAT);
	camera_set_crop(&claim->camera, &claim->crop);
	ioctl(claim->camera.fd, VIDIOC_S_FMT, &claim->format);
	restore_controls(claim, FIRST_AFTER_FORMAT, CLAIM_CONTROLS);
	camera_close(&claim->camera);
	fail("%s", message);
}
