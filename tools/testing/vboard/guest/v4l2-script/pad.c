// SPDX-License-Identifier: GPL-2.0
/* Commands for the sensor's own node. WHICH is 0 to try, or 1 for the active state. */
#include <errno.h>
#include <fcntl.h>
#include <linux/v4l2-subdev.h>
#include <unistd.h>

#include "script.h"

int pad_fd = -1;

/* pad [PATH]: open it, or close it */
static int command_pad(const char *args)
{
	close(pad_fd);
	pad_fd = *args ? open(args, O_RDWR | O_CLOEXEC) : -1;
	return *args && pad_fd < 0 ? -errno : 0;
}

/* pad_format WHICH [CODE WIDTH HEIGHT FIELD] */
static int command_pad_format(const char *args)
{
	struct v4l2_subdev_format call = { };
	struct v4l2_mbus_framefmt *format = &call.format;
	int given = sscanf(args, "%u %u %u %u %u", &call.which, &format->code, &format->width,
			   &format->height, &format->field);
	int ret = control(pad_fd, given > 1 ? VIDIOC_SUBDEV_S_FMT : VIDIOC_SUBDEV_G_FMT, &call);

	say_number("code", format->code);
	say_number("width", format->width);
	say_number("height", format->height);
	say_number("field", format->field);
	return ret;
}

/* pad_crop WHICH LEFT TOP WIDTH HEIGHT [FLAGS], or pad_crop WHICH [TARGET] to ask */
static int command_pad_crop(const char *args)
{
	struct v4l2_subdev_selection crop = { };
	struct v4l2_rect *r = &crop.r;
	int given = sscanf(args, "%u %d %d %u %u %u", &crop.which, &r->left, &r->top, &r->width,
			   &r->height, &crop.flags);
	int ret;

	crop.target = given == 2 ? r->left : V4L2_SEL_TGT_CROP;
	ret = control(pad_fd, given > 2 ? VIDIOC_SUBDEV_S_SELECTION : VIDIOC_SUBDEV_G_SELECTION,
		      &crop);
	say("rect", "[%d, %d, %u, %u]", r->left, r->top, r->width, r->height);
	return ret;
}

const struct command pad_commands[] = {
	{ "pad", command_pad }, { "pad_format", command_pad_format },
	{ "pad_crop", command_pad_crop }, { }
};
