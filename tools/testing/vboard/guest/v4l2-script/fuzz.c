// SPDX-License-Identifier: GPL-2.0
/* Seeded random ioctls on the camera's own nodes, most of them nearly sensible */
#include <errno.h>
#include <fcntl.h>
#include <linux/v4l2-subdev.h>
#include <stdlib.h>
#include <unistd.h>

#include "script.h"

#define FILES		4
#define ONE_OF(...)	({ const uint32_t all[] = { __VA_ARGS__ };		\
			   all[random() % (sizeof(all) / sizeof(*all))]; })

static uint32_t number(void)
{
	return ONE_OF(0, 1, 2, random() % 4, random() % 64, random() % 1024, random() % 4096,
		      random(), INT32_MAX, INT32_MIN, UINT32_MAX);
}

static int set_control(int fd)
{
	struct v4l2_control value = {
		.id = ONE_OF(V4L2_CID_USER_CCDCAP_BASE + random() % 12,
			     V4L2_CID_USER_CCDCAP_BASE + random() % 12, V4L2_CID_EXPOSURE,
			     V4L2_CID_EXPOSURE_ABSOLUTE, V4L2_CID_ANALOGUE_GAIN, V4L2_CID_VBLANK,
			     V4L2_CID_TEST_PATTERN),
		.value = number(),
	};

	return control(fd, VIDIOC_S_CTRL, &value);
}

static int set_layout(int fd, uint32_t type)
{
	struct v4l2_rect r = { number(), number(), number(), number() };
	struct v4l2_fract time = { number(), number() };
	struct v4l2_format format = { .type = type, .fmt.pix = {
		.width = r.width, .height = r.height, .field = random() % 11,
		.bytesperline = number(),
		.pixelformat = ONE_OF(V4L2_PIX_FMT_Y16, V4L2_PIX_FMT_GREY, V4L2_PIX_FMT_SRGGB8,
				      V4L2_PIX_FMT_CCDCAP_CMYG, number()),
	} };

	switch (random() % 5) {
	case 0:
		return control(fd, VIDIOC_S_FMT, &format);
	case 1:
		return control(fd, VIDIOC_S_SELECTION,
			       &(struct v4l2_selection){ .type = type, .r = r });
	case 2:
		return control(fd, VIDIOC_S_PARM, &(struct v4l2_streamparm){
			       .type = type, .parm.capture.timeperframe = time });
	case 3:
		return control(fd, VIDIOC_SUBDEV_S_SELECTION,
			       &(struct v4l2_subdev_selection){ .which = random() % 2, .r = r });
	default:
		return control(fd, VIDIOC_SUBDEV_S_FMT, &(struct v4l2_subdev_format){
			       .which = random() % 2,
			       .format = { .width = r.width, .height = r.height } });
	}
}

static int stream(int fd, uint32_t type)
{
	struct v4l2_buffer buffer = {
		.type = type, .memory = V4L2_MEMORY_MMAP, .index = random() % 3,
	};
	struct v4l2_requestbuffers request = {
		.type = type, .memory = V4L2_MEMORY_MMAP, .count = random() % 4,
	};
	struct v4l2_create_buffers create = {
		.count = 1, .memory = V4L2_MEMORY_MMAP,
		.format = { .type = type, .fmt.pix.sizeimage = number() % (1 << 21) },
	};

	switch (random() % 10) {
	case 0:
	case 1:
		return control(fd, VIDIOC_REQBUFS, &request);
	case 2:
		return control(fd, VIDIOC_CREATE_BUFS, &create);
	case 3:
	case 4:
		return control(fd, VIDIOC_STREAMON, &type);
	case 5:
		return control(fd, VIDIOC_STREAMOFF, &type);
	case 6:
		usleep(random() % 10000);
		return control(fd, VIDIOC_DQBUF, &buffer);
	default:
		return control(fd, VIDIOC_QBUF, &buffer);
	}
}

static int subscribe(int fd)
{
	struct v4l2_event_subscription sync = { .type = V4L2_EVENT_FRAME_SYNC };
	struct v4l2_event_subscription exposure = {
		.type = V4L2_EVENT_CTRL, .id = V4L2_CID_EXPOSURE,
	};

	return control(fd, random() % 2 ? VIDIOC_SUBSCRIBE_EVENT : VIDIOC_UNSUBSCRIBE_EVENT,
		       random() % 2 ? &sync : &exposure);
}

/* fuzz SEED COUNT */
int command_fuzz(const char *args)
{
	static const char * const paths[FILES] = {
		"/dev/video0", "/dev/video0", "/dev/video1", "/dev/v4l-subdev0",
	};
	int files[FILES] = { -1, -1, -1, -1 }, accepted = 0;
	char *count;

	srandom(strtoul(args, &count, 0));
	for (long left = strtol(count, NULL, 0); left > 0; left--) {
		int which = ONE_OF(0, 0, 0, 1, 2, 3), kind = random() % 32;
		uint32_t type = which == 2 ? meta.type : image.type;
		int *fd = &files[which];

		if (*fd < 0 || kind == 0) {
			close(*fd);
			*fd = open(paths[which], O_RDWR | O_NONBLOCK);
		} else {
			accepted += !(kind < 8 ? set_control(*fd) :
				      kind < 13 ? set_layout(*fd, type) :
				      kind < 15 ? subscribe(*fd) : stream(*fd, type));
		}
	}
	for (int i = 0; i < FILES; i++)
		close(files[i]);
	say_number("accepted", accepted);
	return 0;
}
