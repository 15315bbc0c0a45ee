// SPDX-License-Identifier: GPL-2.0
/* Commands for nodes, formats, crops and controls */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "script.h"

#define MOST_CONTROLS	64

static struct v4l2_query_ext_ctrl controls[MOST_CONTROLS];

/* Names them as v4l2-ctl does. */
static void list_controls(void)
{
	struct v4l2_query_ext_ctrl query = { };

	memset(controls, 0, sizeof(controls));
	for (int i = 0; i < MOST_CONTROLS - 1; i++) {
		char *to = controls[i].name;

		query.id |= V4L2_CTRL_FLAG_NEXT_CTRL | V4L2_CTRL_FLAG_NEXT_COMPOUND;
		if (control(image.fd, VIDIOC_QUERY_EXT_CTRL, &query))
			break;
		controls[i].id = query.id;
		for (const char *from = query.name; *from; from++)
			if (*from != ',')
				*to++ = *from == ' ' ? '_' : tolower(*from);
	}
}

static uint32_t control_id(const char *name, size_t length)
{
	for (const struct v4l2_query_ext_ctrl *known = controls; known->id; known++)
		if (strlen(known->name) == length && !memcmp(known->name, name, length))
			return known->id;
	return 0;
}

/* open PATH */
static int command_open(const char *args)
{
	image.fd = open(args, O_RDWR | O_CLOEXEC);
	if (image.fd < 0)
		return -errno;
	list_controls();
	return 0;
}

static int format_call(unsigned long request, const char *args)
{
	struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	struct v4l2_cropcap cropcap = { .type = format.type };
	struct v4l2_pix_format *pix = &format.fmt.pix;
	char code[5] = "";
	int ret;

	if (sscanf(args, "%4s %u %u %u %u", code, &pix->width, &pix->height, &pix->field,
		   &pix->bytesperline) > 0)
		pix->pixelformat = v4l2_fourcc(code[0], code[1], code[2],
					       code[3] == '_' ? ' ' : code[3]);
	ret = control(image.fd, request, &format);
	control(image.fd, VIDIOC_CROPCAP, &cropcap);

	say("fourcc", "\"%.4s\"", (char *)&pix->pixelformat);
	say_number("width", pix->width);
	say_number("height", pix->height);
	say_number("field", pix->field);
	say_number("stride", pix->bytesperline);
	say_number("size", pix->sizeimage);
	say("aspect", "[%u, %u]", cropcap.pixelaspect.numerator, cropcap.pixelaspect.denominator);
	return ret;
}

/* format [FOURCC WIDTH HEIGHT FIELD STRIDE], with _ for a space in FOURCC */
static int command_format(const char *args)
{
	return format_call(*args ? VIDIOC_S_FMT : VIDIOC_G_FMT, args);
}

static int command_try_format(const char *args)
{
	return format_call(VIDIOC_TRY_FMT, args);
}

static void say_intervals(const struct v4l2_frmsizeenum *size)
{
	struct v4l2_frmivalenum time = {
		.pixel_format = size->pixel_format,
		.width = size->discrete.width, .height = size->discrete.height,
	};

	printf("\"%ux%u\": [", time.width, time.height);
	for (; !control(image.fd, VIDIOC_ENUM_FRAMEINTERVALS, &time); time.index++)
		printf("%s[%u, %u]", time.index ? ", " : "", time.discrete.numerator,
		       time.discrete.denominator);
	printf("]");
}

/* list: the intervals of each size of each format */
static int command_list(const char *args)
{
	struct v4l2_fmtdesc format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };

	printf("\"formats\": {");
	for (; !control(image.fd, VIDIOC_ENUM_FMT, &format); format.index++) {
		struct v4l2_frmsizeenum size = { .pixel_format = format.pixelformat };

		printf("%s\"%.4s\": {", format.index ? ", " : "", (char *)&format.pixelformat);
		for (; !control(image.fd, VIDIOC_ENUM_FRAMESIZES, &size); size.index++) {
			printf("%s", size.index ? ", " : "");
			say_intervals(&size);
		}
		printf("}");
	}
	printf("}, ");
	return 0;
}

/* crop LEFT TOP WIDTH HEIGHT [FLAGS], or crop [TARGET] to ask */
static int command_crop(const char *args)
{
	struct v4l2_selection crop = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	struct v4l2_rect *r = &crop.r;
	int given = sscanf(args, "%d %d %u %u %u", &r->left, &r->top, &r->width, &r->height,
			   &crop.flags);
	int ret;

	crop.target = given == 1 ? r->left : V4L2_SEL_TGT_CROP;
	ret = control(image.fd, given >= 4 ? VIDIOC_S_SELECTION : VIDIOC_G_SELECTION, &crop);
	say("rect", "[%d, %d, %u, %u]", r->left, r->top, r->width, r->height);
	return ret;
}

/* interval [NUMERATOR DENOMINATOR] */
static int command_interval(const char *args)
{
	struct v4l2_streamparm parm = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	struct v4l2_fract *time = &parm.parm.capture.timeperframe;
	int given = sscanf(args, "%u %u", &time->numerator, &time->denominator);
	int ret = control(image.fd, given == 2 ? VIDIOC_S_PARM : VIDIOC_G_PARM, &parm);

	say("interval", "[%u, %u]", time->numerator, time->denominator);
	return ret;
}

/* NAME=VALUE..., in one call */
static int controls_call(int fd, unsigned long request, const char *args)
{
	struct v4l2_ext_control values[MOST_CONTROLS] = { };
	struct v4l2_ext_controls call = { .controls = values };

	while (*args && call.count < MOST_CONTROLS) {
		size_t length = strcspn(args, "=");
		char *end;

		if (!args[length])
			return -ENOEXEC;
		values[call.count].id = control_id(args, length);
		values[call.count++].value = strtol(args + length + 1, &end, 0);
		args = end + strspn(end, " ");
	}
	return control(fd, request, &call);
}

static int command_set(const char *args)
{
	return controls_call(image.fd, VIDIOC_S_EXT_CTRLS, args);
}

static int command_try_set(const char *args)
{
	return controls_call(image.fd, VIDIOC_TRY_EXT_CTRLS, args);
}

static int command_pad_set(const char *args)
{
	return controls_call(pad_fd, VIDIOC_S_EXT_CTRLS, args);
}

/* get NAME */
static int command_get(const char *args)
{
	struct v4l2_query_ext_ctrl query = { .id = control_id(args, strlen(args)) };
	struct v4l2_ext_control value = { .id = query.id };
	struct v4l2_ext_controls call = { .count = 1, .controls = &value };
	uint8_t tile[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS] = { };
	int ret = control(image.fd, VIDIOC_QUERY_EXT_CTRL, &query);

	if (query.nr_of_dims) {
		value.size = sizeof(tile);
		value.ptr = tile;
	}
	ret = ret ? ret : control(image.fd, VIDIOC_G_EXT_CTRLS, &call);

	if (query.nr_of_dims)
		say("value", "[[%u, %u], [%u, %u], [%u, %u], [%u, %u]]", tile[0][0], tile[0][1],
		    tile[1][0], tile[1][1], tile[2][0], tile[2][1], tile[3][0], tile[3][1]);
	else
		say_number("value", value.value);
	say_number("id", query.id);
	say_number("minimum", query.minimum);
	say_number("maximum", query.maximum);
	say_number("default", query.default_value);
	return ret;
}

/* subscribe NAME of a control, or subscribe frame_sync */
static int command_subscribe(const char *args)
{
	struct v4l2_event_subscription subscription = {
		.id = control_id(args, strlen(args)),
		.flags = V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK,
	};

	subscription.type = subscription.id ? V4L2_EVENT_CTRL : V4L2_EVENT_FRAME_SYNC;
	return control(image.fd, VIDIOC_SUBSCRIBE_EVENT, &subscription);
}

/* events: all that are waiting */
static int command_events(const char *args)
{
	int flags = fcntl(image.fd, F_GETFL);
	const char *comma = "";
	struct v4l2_event event;

	fcntl(image.fd, F_SETFL, flags | O_NONBLOCK);
	printf("\"events\": [");
	for (; !control(image.fd, VIDIOC_DQEVENT, &event); comma = ", ")
		printf("%s{\"id\": %u, \"value\": %d, \"time\": %lld}", comma, event.id,
		       event.id ? event.u.ctrl.value : (int)event.u.frame_sync.frame_sequence,
		       event.timestamp.tv_sec * 1000000000ll + event.timestamp.tv_nsec);
	printf("], ");
	return fcntl(image.fd, F_SETFL, flags);
}

const struct command setup_commands[] = {
	{ "open", command_open }, { "format", command_format }, { "crop", command_crop },
	{ "interval", command_interval }, { "set", command_set }, { "get", command_get },
	{ "subscribe", command_subscribe }, { "events", command_events },
	{ "try_format", command_try_format }, { "list", command_list },
	{ "try_set", command_try_set }, { "pad_set", command_pad_set }, { }
};
