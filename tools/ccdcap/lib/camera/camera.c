// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "camera/camera.h"

#define DRIVER_NAME		"ccdcap"
#define EXPOSURE_UNIT		0.0001

static int open_node(const char *path, uint32_t kind, struct v4l2_capability *capability)
{
	int fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		return fail_errno(path);
	if (ioctl(fd, VIDIOC_QUERYCAP, capability) ||
	    strcmp((const char *)capability->driver, DRIVER_NAME) ||
	    !(capability->device_caps & kind)) {
		close(fd);
		errno = ENOTTY;
		return fail("%s: not a ccdcap video node", path);
	}
	return fd;
}

/* Opens the first node of this kind, on @bus if that is not NULL. */
static int find_node(uint32_t kind, const __u8 *bus, struct camera *node)
{
	bool denied = false;
	glob_t nodes = { 0 };

	node->fd = -1;
	glob(CAMERA_NODES, 0, NULL, &nodes);
	for (size_t i = 0; i < nodes.gl_pathc && node->fd < 0; i++) {
		copy_text(node->path, sizeof(node->path), nodes.gl_pathv[i]);
		node->fd = open_node(node->path, kind, &node->capability);
		denied |= node->fd < 0 && errno == EACCES;
		if (node->fd >= 0 && bus &&
		    strcmp((const char *)bus, (const char *)node->capability.bus_info))
			camera_close(node);
	}
	globfree(&nodes);

	if (node->fd >= 0)
		return 0;
	if (denied)
		return fail("no permission to open /dev/video*: are you in the video group?");
	return fail(bus ? "the camera's metadata node is missing" :
			  "no CCD was found: is the ccdcap driver loaded?");
}

int camera_open(struct camera *camera, const char *path)
{
	if (!path)
		return find_node(V4L2_CAP_VIDEO_CAPTURE, NULL, camera);

	copy_text(camera->path, sizeof(camera->path), path);
	camera->fd = open_node(path, V4L2_CAP_VIDEO_CAPTURE, &camera->capability);
	return camera->fd < 0 ? -1 : 0;
}

void camera_close(struct camera *camera)
{
	close(camera->fd);
	camera->fd = -1;
}

int camera_open_metadata(const struct camera *camera)
{
	struct camera node;

	return find_node(V4L2_CAP_META_CAPTURE, camera->capability.bus_info, &node) ?: node.fd;
}

int fail_camera(const struct camera *camera, const char *action)
{
	if (errno == EBUSY)
		return fail("%s is busy: another program is using it", camera->path);
	if (errno == ENODEV)
		return fail("%s: the camera is gone", camera->path);
	return fail_if_interrupted() ?:
	       fail("%s: cannot %s: %s", camera->path, action, strerror(errno));
}

int camera_call(const struct camera *camera, unsigned long request, void *argument,
		const char *action)
{
	return ioctl(camera->fd, request, argument) ? fail_camera(camera, action) : 0;
}

bool camera_is_gone(const struct camera *camera)
{
	struct v4l2_capability capability;

	if (!ioctl(camera->fd, VIDIOC_QUERYCAP, &capability) || errno != ENODEV)
		return false;
	fail_camera(camera, "reach it");
	return true;
}

static int read_control(const struct camera *camera, struct v4l2_ext_control *control)
{
	struct v4l2_ext_controls list = { .count = 1, .controls = control };

	return camera_call(camera, VIDIOC_G_EXT_CTRLS, &list, "read a control");
}

bool camera_has_control(const struct camera *camera, uint32_t id, struct v4l2_query_ext_ctrl *query)
{
	*query = (struct v4l2_query_ext_ctrl){ .id = id };
	return !camera_call(camera, VIDIOC_QUERY_EXT_CTRL, query, "find a control");
}

int camera_get(const struct camera *camera, uint32_t id, int64_t *value)
{
	struct v4l2_ext_control control = { .id = id };
	struct v4l2_query_ext_ctrl query;

	if (!camera_has_control(camera, id, &query) || read_control(camera, &control))
		return -1;
	*value = query.type == V4L2_CTRL_TYPE_INTEGER64 ? control.value64 : control.value;
	return 0;
}

int camera_get_array(const struct camera *camera, uint32_t id, void *value, size_t size)
{
	struct v4l2_ext_control control = { .id = id, .size = size, .ptr = value };

	return read_control(camera, &control);
}

int camera_get_or(const struct camera *camera, uint32_t id, int absent)
{
	int64_t value;

	return camera_get(camera, id, &value) ? absent : value;
}

int camera_set(const struct camera *camera, uint32_t id, int value)
{
	struct v4l2_control control = { id, value };

	return camera_call(camera, VIDIOC_S_CTRL, &control, "set a control");
}

bool camera_menu_item(const struct camera *camera, uint32_t id, int index,
		      char name[FRAME_TEXT_SIZE])
{
	struct v4l2_querymenu item = { .id = id, .index = index };
	struct v4l2_query_ext_ctrl query;

	if (!camera_has_control(camera, id, &query) || ioctl(camera->fd, VIDIOC_QUERYMENU, &item))
		return false;
	if (query.type == V4L2_CTRL_TYPE_INTEGER_MENU)
		snprintf(name, FRAME_TEXT_SIZE, "%lld", (long long)item.value);
	else
		copy_text(name, FRAME_TEXT_SIZE, (const char *)item.name);
	return true;
}

/* Case, spaces and punctuation do not count, so "high-frame" starts "High Frame Rate". */
static bool starts_name(const char *text, const char *name)
{
	bool matched = false;

	for (; *text; text++) {
		if (!isalnum((unsigned char)*text))
			continue;
		while (*name && !isalnum((unsigned char)*name))
			name++;
		if (tolower((unsigned char)*text) != tolower((unsigned char)*name++))
			return false;
		matched = true;
	}
	return matched;
}

int camera_choose(const struct camera *camera, uint32_t id, const char *text)
{
	struct v4l2_query_ext_ctrl query;
	char name[FRAME_TEXT_SIZE];
	int number, matches = 0;

	if (!camera_has_control(camera, id, &query))
		return errno == EINVAL ? fail("this camera has no such setting") : -1;

	if (!parse_int(text, 0, INT_MAX, &number)) {
		matches = camera_menu_item(camera, id, number, name);
	} else {
		for (int i = query.minimum; i <= query.maximum; i++) {
			if (camera_menu_item(camera, id, i, name) && starts_name(text, name)) {
				number = i;
				matches++;
			}
		}
	}
	if (matches == 1)
		return camera_set(camera, id, number);

	fail("'%s' does not name one of:", text);
	for (int i = query.minimum; i <= query.maximum; i++)
		if (camera_menu_item(camera, id, i, name))
			fail("%s %d (%s)", failure(), i, name);
	return -1;
}

int camera_get_rectangle(const struct camera *camera, uint32_t target, struct v4l2_rect *rectangle)
{
	struct v4l2_selection selection = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .target = target };
	int error = camera_call(camera, VIDIOC_G_SELECTION, &selection, "read the crop");

	*rectangle = selection.r;
	return error;
}

int camera_set_crop(const struct camera *camera, struct v4l2_rect *rectangle)
{
	struct v4l2_selection selection = {
		.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .target = V4L2_SEL_TGT_CROP, .r = *rectangle,
	};
	int error = camera_call(camera, VIDIOC_S_SELECTION, &selection, "set the crop");

	*rectangle = selection.r;
	return error;
}

int camera_get_format(const struct camera *camera, struct v4l2_pix_format *format)
{
	struct v4l2_format whole = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	int error = camera_call(camera, VIDIOC_G_FMT, &whole, "read the format");

	*format = whole.fmt.pix;
	return error;
}

int camera_get_tile(const struct camera *camera, struct tile *tile)
{
	return camera_get_array(camera, V4L2_CID_CCDCAP_COLOUR_TILE, tile, sizeof(*tile));
}

int camera_use_frame_readout(const struct camera *camera)
{
	return camera_choose(camera, V4L2_CID_CCDCAP_READOUT_MODE, MODE_FRAME);
}

int camera_use_words(const struct camera *camera)
{
	struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	struct v4l2_pix_format *pixels = &format.fmt.pix;

	if (camera_get_format(camera, pixels))
		return -1;
	if (pixels->field == V4L2_FIELD_ALTERNATE)
		pixels->height *= 2;
	/* The driver answers this with a woven frame and its true field order. */
	pixels->field = V4L2_FIELD_ANY;
	/* Every mode has Y16, and the colour tile says the rest. */
	pixels->pixelformat = V4L2_PIX_FMT_Y16;
	pixels->bytesperline = 0;
	return camera_call(camera, VIDIOC_S_FMT, &format, "set the format");
}

const struct binning camera_binnings[CAMERA_BINNINGS] = {
	[CCDCAP_BINNING_1X1] = { .columns = 1, .rows = 1 },
	[CCDCAP_BINNING_1X2] = { .columns = 1, .rows = 2 },
	[CCDCAP_BINNING_1X4] = { .columns = 1, .rows = 4 },
	[CCDCAP_BINNING_2X2] = { .columns = 2, .rows = 2 },
};

int camera_binning_index(struct binning binning)
{
	for (int i = 0; i < CAMERA_BINNINGS; i++)
		if (camera_binnings[i].columns == binning.columns &&
		    camera_binnings[i].rows == binning.rows)
			return i;
	return fail("the sensor bins 1x1, 1x2, 1x4 or 2x2, but not %dx%d", binning.columns,
		    binning.rows);
}

static void describe_pixels(const struct camera *camera, const struct v4l2_rect *crop,
			    struct frame *frame)
{
	unsigned int binning = camera_get_or(camera, V4L2_CID_CCDCAP_BINNING, CCDCAP_BINNING_1X1);
	int rows = frame->height * (frame->field == V4L2_FIELD_ALTERNATE ? 2 : 1);
	struct v4l2_area cell = { 0 };

	camera_get_array(camera, V4L2_CID_UNIT_CELL_SIZE, &cell, sizeof(cell));
	if (binning < CAMERA_BINNINGS) {
		frame->binning_x = camera_binnings[binning].columns;
		frame->binning_y = camera_binnings[binning].rows;
	}
	/* The crop counts photosites, so this allows for modes that skip rows too. */
	frame_set_pixel_size(frame, cell.width * lround((double)crop->width / frame->width),
			     cell.height * lround((double)crop->height / rows));
}

static void describe_front_end(const struct camera *camera, struct frame *frame)
{
	int range = camera_get_or(camera, V4L2_CID_CCDCAP_INPUT_RANGE, -1);

	frame->converter_bits = camera_get_or(camera, V4L2_CID_CCDCAP_SAMPLE_BITS,
					      frame->converter_bits);
	frame->range_volts = range < 0 ? 0 : range == CCDCAP_INPUT_RANGE_2V ? 2 : 4;
	frame->offset = camera_get_or(camera, V4L2_CID_CCDCAP_AFE_OFFSET, OFFSET_UNKNOWN);
	frame->slow_scan = camera_get_or(camera, V4L2_CID_CCDCAP_SLOW_SCAN, 1);
	frame_set_black(frame, camera_get_or(camera, V4L2_CID_CCDCAP_CLAMP_LEVEL, 0) << 4);
}

double camera_temperature(const struct camera *camera)
{
	int64_t thousandths;

	return camera_get(camera, V4L2_CID_CCDCAP_TEMPERATURE, &thousandths) ? NAN :
									       thousandths / 1000.0;
}

int camera_describe(const struct camera *camera, struct frame *frame)
{
	struct v4l2_cropcap limits = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	const struct pixel_format *known;
	struct v4l2_pix_format format;
	struct v4l2_rect crop;
	int64_t gain, mode;

	*frame = FRAME_INIT;
	if (camera_get_format(camera, &format) || camera_get_tile(camera, &frame->tile) ||
	    camera_call(camera, VIDIOC_CROPCAP, &limits, "read the pixel aspect") ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP, &crop) ||
	    camera_get(camera, V4L2_CID_ANALOGUE_GAIN, &gain) ||
	    camera_get(camera, V4L2_CID_CCDCAP_READOUT_MODE, &mode))
		return -1;
	known = pixel_format_find(format.pixelformat);
	if (!known)
		return fail("%s: its pixel format is newer than this program", camera->path);

	frame->stride = format.bytesperline;
	frame->byte_samples = known->bits == 8;
	frame->width = format.width;
	frame->height = format.height;
	frame->bits = known->bits;
	frame->field = format.field;
	frame->aspect_y = limits.pixelaspect.numerator;
	frame->aspect_x = limits.pixelaspect.denominator;
	frame->gain = gain;
	frame->left = crop.left - limits.defrect.left;
	frame->top = crop.top - limits.defrect.top;
	copy_text(frame->sensor, sizeof(frame->sensor), (const char *)camera->capability.card);
	camera_menu_item(camera, V4L2_CID_CCDCAP_READOUT_MODE, mode, frame->mode);
	describe_pixels(camera, &crop, frame);
	describe_front_end(camera, frame);
	return 0;
}

int camera_frame_seconds(const struct camera *camera, double *seconds)
{
	struct v4l2_streamparm timing = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	const struct v4l2_fract *interval = &timing.parm.capture.timeperframe;

	if (camera_call(camera, VIDIOC_G_PARM, &timing, "read the frame rate"))
		return -1;
	*seconds = (double)interval->numerator / interval->denominator;
	return 0;
}

int camera_exposure_range(const struct camera *camera, struct exposure_range *range)
{
	struct v4l2_query_ext_ctrl absolute;
	struct v4l2_pix_format format;
	int64_t blanking, rate;

	if (camera_get_format(camera, &format) || camera_get(camera, V4L2_CID_HBLANK, &blanking) ||
	    camera_get(camera, V4L2_CID_PIXEL_RATE, &rate) ||
	    !camera_has_control(camera, V4L2_CID_EXPOSURE_ABSOLUTE, &absolute))
		return -1;
	range->step = (double)(format.width + blanking) / rate;
	range->longest = absolute.maximum * EXPOSURE_UNIT;
	return 0;
}

int camera_get_exposure(const struct camera *camera, double *seconds)
{
	struct exposure_range range;
	int64_t lines;

	if (camera_exposure_range(camera, &range) || camera_get(camera, V4L2_CID_EXPOSURE, &lines))
		return -1;
	*seconds = lines * range.step;
	return 0;
}

int camera_set_exposure(const struct camera *camera, double seconds)
{
	struct v4l2_query_ext_ctrl in_lines;
	struct exposure_range range;
	double lines;

	if (camera_exposure_range(camera, &range) ||
	    !camera_has_control(camera, V4L2_CID_EXPOSURE, &in_lines))
		return -1;
	if (seconds > range.longest + range.step)
		return fail("the longest exposure is %g s", range.longest);

	/* Lines are the finer unit, as far as they reach. */
	lines = fmax(round(seconds / range.step), 1);
	if (lines <= in_lines.maximum)
		return camera_set(camera, V4L2_CID_EXPOSURE, lines);
	return camera_set(camera, V4L2_CID_EXPOSURE_ABSOLUTE, lround(seconds / EXPOSURE_UNIT));
}
