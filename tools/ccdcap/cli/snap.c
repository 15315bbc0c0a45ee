// SPDX-License-Identifier: GPL-2.0
/* ccdcap snap: from the camera to files. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "command.h"
#include "exposure.h"
#include "files.h"
#include "loan.h"
#include "look.h"
#include "parse.h"
#include "stream.h"

#define PROGRESS_FROM_SECONDS	2.0
#define PROGRESS_LOG_SECONDS	10

enum {
	OUTPUT, DEVICE, EXPOSURE, GAIN, MODE, BINNING, CROP, SHUTTER, COUNT, DARK, QUIET,
};

static const struct flag flags[] = {
	[OUTPUT] = OUTPUT_FLAG,
	[DEVICE] = DEVICE_FLAG,
	[EXPOSURE] = { "exposure", 'e', "TIME", "1/250, 20ms, 2.5s, 5min, keep or auto (default)" },
	[GAIN] = { "gain", 'g', "GAIN", "a code from 0 to 1023, or decibels as in 12dB" },
	[MODE] = { "mode", 'm', "MODE", "a readout mode's number or name" },
	[BINNING] = { "binning", 0, "CxR", "1x1, 1x2, 1x4 or 2x2" },
	[CROP] = { "crop", 0, "WxH+X+Y", "or 'effective', or 'all' with the optical black" },
	[SHUTTER] = { "shutter", 0, "USE", "open, still or dark, for a mechanical shutter" },
	[COUNT] = { "count", 'n', "N", "take N frames, as FILE-0001.EXT and so on" },
	[DARK] = DARK_FLAG,
	[QUIET] = { "quiet", 'q', NULL, "print nothing but errors" },
	LOOK_FLAGS,
	{ 0 }
};

struct snap {
	const struct arguments *arguments;
	const struct camera *camera;
	enum { EXPOSURE_AUTO, EXPOSURE_KEEP, EXPOSURE_GIVEN } exposure_source;
	double exposure;
	int gain;
	int count;
	struct v4l2_rect crop;
	struct look_request look;
	struct frame dark;
	/* The number in the last name of a series */
	int serial;
};

static bool given_as(const struct snap *snap, int flag, const char *word)
{
	return snap->arguments->values[flag] && !strcasecmp(snap->arguments->values[flag], word);
}

static int parse_request(struct snap *snap)
{
	const struct arguments *arguments = snap->arguments;
	const char *const *values = arguments->values;

	if (given_as(snap, EXPOSURE, "keep"))
		snap->exposure_source = EXPOSURE_KEEP;
	else if (values[EXPOSURE] && !given_as(snap, EXPOSURE, "auto"))
		snap->exposure_source = EXPOSURE_GIVEN;

	if (snap->exposure_source == EXPOSURE_GIVEN &&
	    parse_duration(values[EXPOSURE], &snap->exposure))
		return fail_flag(arguments, EXPOSURE);
	if (values[GAIN] && gain_parse(values[GAIN], &snap->gain))
		return fail_flag(arguments, GAIN);
	if (values[COUNT] && parse_int(values[COUNT], 1, INT_MAX / 2, &snap->count))
		return fail_flag(arguments, COUNT);
	if (values[CROP] && !given_as(snap, CROP, "all") && !given_as(snap, CROP, "effective") &&
	    parse_rectangle(values[CROP], &snap->crop))
		return fail_flag(arguments, CROP);
	return check_output(values[OUTPUT], values[DARK]) ?:
	       look_request_parse(arguments, &snap->look);
}

/* A dark frame fits only its own exposure and gain, so they become the defaults. */
static int load_dark(struct snap *snap)
{
	const char *const *values = snap->arguments->values;

	if (!values[DARK])
		return 0;
	if (file_load(values[DARK], &snap->dark))
		return -1;
	if (!values[EXPOSURE] && snap->dark.exposure) {
		snap->exposure_source = EXPOSURE_GIVEN;
		snap->exposure = snap->dark.exposure;
	}
	if (!values[GAIN])
		snap->gain = snap->dark.gain;
	return 0;
}

static int set_crop(const struct snap *snap)
{
	uint32_t area = given_as(snap, CROP, "all") ? V4L2_SEL_TGT_CROP_BOUNDS :
						      V4L2_SEL_TGT_CROP_DEFAULT;
	struct v4l2_rect whole, wanted, granted;

	if (camera_get_rectangle(snap->camera, area, &whole))
		return -1;
	wanted = whole;
	if (snap->crop.width) {
		wanted = snap->crop;
		if (wanted.left + wanted.width > whole.width ||
		    wanted.top + wanted.height > whole.height)
			return fail("--crop: it does not fit into %ux%u", whole.width,
				    whole.height);
		wanted.left += whole.left;
		wanted.top += whole.top;
	}

	granted = wanted;
	if (camera_set_crop(snap->camera, &granted))
		return -1;
	if (memcmp(&granted, &wanted, sizeof(wanted)) && !snap->arguments->values[QUIET])
		fprintf(stderr, "The nearest possible crop is %ux%u%+d%+d.\n", granted.width,
			granted.height, granted.left - whole.left, granted.top - whole.top);
	return 0;
}

static int choose(const struct snap *snap, int flag, uint32_t control)
{
	const char *text = snap->arguments->values[flag];

	return text && camera_choose(snap->camera, control, text) ?
	       fail_flag(snap->arguments, flag) : 0;
}

static int set_up(const struct snap *snap)
{
	struct frame frame;

	if (choose(snap, MODE, V4L2_CID_CCDCAP_READOUT_MODE) ||
	    choose(snap, BINNING, V4L2_CID_CCDCAP_BINNING) ||
	    choose(snap, SHUTTER, V4L2_CID_CCDCAP_SHUTTER_MODE) || camera_use_words(snap->camera))
		return -1;
	if (snap->arguments->values[CROP] && set_crop(snap))
		return -1;
	if (snap->gain != GAIN_UNKNOWN &&
	    camera_set(snap->camera, V4L2_CID_ANALOGUE_GAIN, snap->gain))
		return -1;
	if (snap->exposure_source == EXPOSURE_GIVEN &&
	    camera_set_exposure(snap->camera, snap->exposure))
		return fail_flag(snap->arguments, EXPOSURE);
	if (snap->exposure_source == EXPOSURE_AUTO && expose_automatically(snap->camera))
		return -1;

	/* Refuse a wrong dark frame before a long exposure, not after it. */
	if (!snap->dark.samples)
		return 0;
	return camera_describe(snap->camera, &frame) ?:
	       camera_get_exposure(snap->camera, &frame.exposure) ?:
	       frame_check_dark(&frame, &snap->dark);
}

static void show_progress(const struct stream *stream, double seconds)
{
	static int last = -1;
	bool terminal = isatty(STDERR_FILENO);
	int step = terminal ? seconds : seconds / PROGRESS_LOG_SECONDS;

	if (step == last)
		return;
	last = step;
	if (stream->triggered)
		fprintf(stderr, "Waiting for a trigger: %.0f s", floor(seconds));
	else
		fprintf(stderr, "Exposing: %.0f of %.4g s", floor(fmin(seconds, stream->exposure)),
			stream->exposure);
	fputs(terminal ? "\033[K\r" : "\n", stderr);
}

/* A series passes over names that are taken, so that a second run adds to the first. */
static void next_name(struct snap *snap, char name[PATH_MAX])
{
	const char *output = snap->arguments->values[OUTPUT], *extension = strrchr(output, '.');

	if (!snap->arguments->values[COUNT]) {
		copy_text(name, PATH_MAX, output);
		return;
	}
	do {
		snprintf(name, PATH_MAX, "%.*s-%04d%s", (int)(extension - output), output,
			 ++snap->serial, extension);
	} while (!access(name, F_OK));
}

static int save(struct snap *snap, struct frame *frame, struct look *look)
{
	char name[PATH_MAX];

	next_name(snap, name);
	if (snap->dark.samples && frame_subtract_dark(frame, &snap->dark))
		return -1;
	/* The first frame settles the look, or a series would flicker. */
	if (!look->brightness) {
		if (look_request_apply(&snap->look, frame, look))
			return -1;
		if (file_type_by_name(name) != FILE_FITS && scene_complete_look(frame, look))
			return -1;
	}
	if (file_save(name, frame, *look))
		return -1;

	if (!snap->arguments->values[QUIET]) {
		printf("%s: %dx%d, %.4g s, gain %d, frame %d\n", name, frame->width, frame->height,
		       frame->exposure, frame->gain, frame->sequence);
		fflush(stdout);
		look_report(name, frame, look);
	}
	return 0;
}

static int capture(struct snap *snap)
{
	struct frame frame = FRAME_INIT;
	struct look look = { 0 };
	struct stream stream;
	int error = 0;

	if (stream_start(&stream, snap->camera, snap->count))
		return -1;
	if (!snap->arguments->values[QUIET] &&
	    (stream.exposure >= PROGRESS_FROM_SECONDS || stream.triggered))
		stream.waiting = show_progress;

	for (int i = 0; i < snap->count && !error; i++) {
		error = stream_next(&stream, &frame);
		if (stream.waiting && isatty(STDERR_FILENO))
			fputs("\033[K", stderr);
		if (!error)
			error = save(snap, &frame, &look);
	}
	stream_stop(&stream);
	frame_free(&frame);
	return error;
}

static enum exit_status run(const struct arguments *arguments)
{
	struct snap snap = { .arguments = arguments, .gain = GAIN_UNKNOWN, .count = 1 };
	struct loan loan;
	int error;

	if (parse_request(&snap))
		return STATUS_USAGE;

	error = file_check_writable(arguments->values[OUTPUT]) ?: load_dark(&snap) ?:
		loan_begin(&loan, arguments->values[DEVICE]);
	if (!error) {
		snap.camera = &loan.camera;
		error = set_up(&snap) ?: capture(&snap);
		loan_end(&loan);
	}
	frame_free(&snap.dark);
	return error ? STATUS_FAILED : STATUS_OK;
}

COMMAND(snap) = {
	.name = "snap",
	.synopsis = "-o FILE [OPTION]...",
	.summary = "Take pictures as PNG, DNG or FITS",
	.flags = flags,
	.run = run,
};
