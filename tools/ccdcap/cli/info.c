// SPDX-License-Identifier: GPL-2.0
/* ccdcap info: it only reads, so it works while another program streams. */
#include <ctype.h>
#include <stdio.h>
#include <sys/ioctl.h>

#include "camera/camera.h"
#include "camera/cooler.h"
#include "command.h"
#include "json.h"

#define MAX_LISTED	64

enum { DEVICE, JSON };

static const struct flag flags[] = {
	[DEVICE] = DEVICE_FLAG,
	[JSON] = JSON_FLAG,
	{ 0 }
};

struct control {
	struct v4l2_query_ext_ctrl query;
	int64_t value;
	char item[FRAME_TEXT_SIZE];
};

struct info {
	struct camera camera;
	struct frame frame;
	char tile[TILE_TEXT_SIZE];
	char fourcc[5];
	struct v4l2_rect array, effective, crop;
	double exposure, frame_rate, temperature;
	bool has_cooler;
	struct cooler cooler;
	int64_t mode;
	int mode_count, size_count, control_count;
	char modes[MAX_LISTED][FRAME_TEXT_SIZE];
	/* Every size and rate that the present pixel format has */
	struct v4l2_frmivalenum sizes[MAX_LISTED];
	struct control controls[MAX_LISTED];
};

static double rate_of(struct v4l2_fract interval)
{
	return (double)interval.denominator / interval.numerator;
}

static void list_sizes(struct info *info, uint32_t fourcc)
{
	struct v4l2_frmsizeenum size = { .pixel_format = fourcc };

	for (; !ioctl(info->camera.fd, VIDIOC_ENUM_FRAMESIZES, &size); size.index++) {
		struct v4l2_frmivalenum rate = {
			.pixel_format = fourcc,
			.width = size.discrete.width,
			.height = size.discrete.height,
		};

		while (info->size_count < MAX_LISTED &&
		       !ioctl(info->camera.fd, VIDIOC_ENUM_FRAMEINTERVALS, &rate)) {
			info->sizes[info->size_count++] = rate;
			rate.index++;
		}
	}
}

/* Names are spelled as v4l2-ctl spells them, so that they can be passed to it. */
static void make_identifier(char *name)
{
	char *to = name;

	for (const char *from = name; *from; from++) {
		if (isalnum(*from))
			*to++ = tolower(*from);
		else if (to > name && isalnum(from[1]))
			*to++ = '_';
	}
	*to = '\0';
}

static void list_controls(struct info *info)
{
	struct control control = { 0 };

	while (info->control_count < MAX_LISTED &&
	       camera_has_control(&info->camera, control.query.id | V4L2_CTRL_FLAG_NEXT_CTRL,
				  &control.query)) {
		/* Headings and buttons have no value. */
		if (camera_get(&info->camera, control.query.id, &control.value))
			continue;
		if (!camera_menu_item(&info->camera, control.query.id, control.value, control.item))
			control.item[0] = '\0';
		make_identifier(control.query.name);
		info->controls[info->control_count++] = control;
	}
}

static int gather(struct info *info)
{
	struct v4l2_streamparm timing = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	const struct camera *camera = &info->camera;
	struct v4l2_pix_format format;

	if (camera_describe(camera, &info->frame) || camera_get_format(camera, &format) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_BOUNDS, &info->array) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_DEFAULT, &info->effective) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP, &info->crop) ||
	    camera_get(camera, V4L2_CID_CCDCAP_READOUT_MODE, &info->mode) ||
	    camera_get_exposure(camera, &info->exposure) ||
	    camera_call(camera, VIDIOC_G_PARM, &timing, "read the frame rate"))
		return -1;

	info->frame_rate = rate_of(timing.parm.capture.timeperframe);
	info->temperature = camera_temperature(camera);
	info->has_cooler = !cooler_read(camera, &info->cooler);
	tile_format(&info->frame.tile, info->tile);
	for (int i = 0; i < 4; i++)
		info->fourcc[i] = format.pixelformat >> 8 * i;
	while (info->mode_count < MAX_LISTED &&
	       camera_menu_item(camera, V4L2_CID_CCDCAP_READOUT_MODE, info->mode_count,
				info->modes[info->mode_count]))
		info->mode_count++;
	list_sizes(info, format.pixelformat);
	list_controls(info);
	return 0;
}

static void print_text(const struct info *info)
{
	const struct frame *frame = &info->frame;

	printf("%s at %s (%s)\n", frame->sensor, info->camera.path,
	       info->camera.capability.bus_info);
	printf("  Pixels    %ux%u, or %ux%u with optical black\n", info->effective.width,
	       info->effective.height, info->array.width, info->array.height);
	printf("  Format    %dx%d '%s', %s, %.4g frames/s\n", frame->width, frame->height,
	       info->fourcc, field_name(frame->field), info->frame_rate);
	printf("  Crop      %ux%u%+d%+d\n", info->crop.width, info->crop.height, frame->left,
	       frame->top);
	printf("  Tile      %s\n", info->tile);
	printf("  Aspect    %d/%d (a pixel's height over its width)\n", frame->aspect_y,
	       frame->aspect_x);
	printf("  Exposure  %.4g s\n", info->exposure);
	printf("  Gain      %d (nominally %.1f dB)\n", frame->gain,
	       gain_decibels(frame, frame->gain));
	printf("  Samples   %d bits", frame->converter_bits);
	if (frame->slow_scan > 1)
		printf(", slow scan by %d", frame->slow_scan);
	putchar('\n');
	if (!isnan(info->temperature))
		printf("  Sensor    %.1f C\n", info->temperature);
	if (info->has_cooler)
		printf("  Cooler    %s, set to %g C, at %d%% power\n",
		       info->cooler.on ? "on" : "off", info->cooler.set_point, info->cooler.power);

	puts("Modes");
	for (int i = 0; i < info->mode_count; i++)
		printf("%c %d  %s\n", i == info->mode ? '*' : ' ', i, info->modes[i]);
	printf("Sizes in '%s'\n", info->fourcc);
	for (int i = 0; i < info->size_count; i++) {
		const struct v4l2_frmivalenum *size = &info->sizes[i];

		if (!size->index)
			printf("  %ux%u at", size->width, size->height);
		printf(" %.4g%s", rate_of(size->discrete),
		       i + 1 < info->size_count && size[1].index ? "," : " frames/s\n");
	}
	puts("Controls");
	for (int i = 0; i < info->control_count; i++)
		printf("  %-24s %lld%s%s\n", info->controls[i].query.name,
		       (long long)info->controls[i].value, *info->controls[i].item ? ": " : "",
		       info->controls[i].item);
}

static void json_rectangle(const char *key, struct v4l2_rect rectangle)
{
	json_open(key, '{');
	json_number("left", rectangle.left);
	json_number("top", rectangle.top);
	json_number("width", rectangle.width);
	json_number("height", rectangle.height);
	json_close('}');
}

static void json_size(int width, int height, double frame_rate)
{
	json_number("width", width);
	json_number("height", height);
	json_number("frame_rate", frame_rate);
}

static void print_json(const struct info *info)
{
	const struct frame *frame = &info->frame;

	json_open(NULL, '{');
	json_number("version", JSON_VERSION);
	json_text("sensor", frame->sensor);
	json_text("device", info->camera.path);
	json_text("bus", (const char *)info->camera.capability.bus_info);
	json_rectangle("array", info->array);
	json_rectangle("effective", info->effective);
	json_rectangle("crop", info->crop);

	json_open("format", '{');
	json_size(frame->width, frame->height, info->frame_rate);
	json_text("fourcc", info->fourcc);
	json_text("field", field_name(frame->field));
	json_text("tile", info->tile);
	json_number("pixel_aspect", (double)frame->aspect_y / frame->aspect_x);
	json_close('}');

	json_number("exposure_seconds", info->exposure);
	json_number("gain", frame->gain);
	json_number("sample_bits", frame->converter_bits);
	if (!isnan(info->temperature))
		json_number("temperature_celsius", info->temperature);
	if (info->has_cooler) {
		json_open("cooler", '{');
		json_bool("on", info->cooler.on);
		json_number("set_point_celsius", info->cooler.set_point);
		json_number("power_percent", info->cooler.power);
		json_close('}');
	}
	json_number("mode", info->mode);
	json_open("modes", '[');
	for (int i = 0; i < info->mode_count; i++)
		json_text(NULL, info->modes[i]);
	json_close(']');

	json_open("sizes", '[');
	for (int i = 0; i < info->size_count; i++) {
		const struct v4l2_frmivalenum *size = &info->sizes[i];

		json_open(NULL, '{');
		json_size(size->width, size->height, rate_of(size->discrete));
		json_close('}');
	}
	json_close(']');

	json_open("controls", '{');
	for (int i = 0; i < info->control_count; i++)
		json_number(info->controls[i].query.name, info->controls[i].value);
	json_close('}');
	json_close('}');
}

static enum exit_status run(const struct arguments *arguments)
{
	struct info info = { 0 };
	int error;

	if (camera_open(&info.camera, arguments->values[DEVICE]))
		return STATUS_FAILED;
	error = gather(&info);
	camera_close(&info.camera);
	if (error)
		return STATUS_FAILED;

	if (arguments->values[JSON])
		print_json(&info);
	else
		print_text(&info);
	return STATUS_OK;
}

COMMAND(info) = {
	.name = "info",
	.synopsis = "[OPTION]...",
	.summary = "Show the sensor, its modes and its present state",
	.flags = flags,
	.run = run,
};
