// SPDX-License-Identifier: GPL-2.0
/* ccdcap snap: from the camera to files. */
#include <stddef.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/parse.h"
#include "camera/claim.h"
#include "cooling.h"
#include "input.h"
#include "progress.h"
#include "saver.h"
#include "settings.h"
#include "time-lapse.h"

/* Two seconds, less what rounding to whole lines may take off */
#define PROGRESS_FROM_SECONDS	1.99

enum { OUTPUT, DEVICE, COUNT, INTERVAL, COOL, QUIET };

static const struct flag flags[] = {
	[OUTPUT] = { "output", 'o', "FILE", "a .png, .jpg, .tif, .dng, .fits or .ser file" },
	[DEVICE] = DEVICE_FLAG,
	[COUNT] = { "count", 'n', "N", "take N frames, or 'endless', as FILE-0001.EXT and so on" },
	[INTERVAL] = { "interval", 0, "TIME", "a time-lapse: start a frame this often" },
	[COOL] = { "cool", 0, "CELSIUS", "cool the sensor first, and leave the cooler on" },
	[QUIET] = QUIET_FLAG,
	{ 0 }
};

struct snap {
	const struct arguments *arguments;
	struct settings settings;
	struct input input;
	struct output output;
	int count;
	/* Zero, unless it is a time-lapse */
	double interval;
	double set_point;
	struct stream stream;
	struct saver saver;
};

static int parse_series(struct snap *snap)
{
	const struct arguments *arguments = snap->arguments;
	const char *count = arguments->values[COUNT], *interval = arguments->values[INTERVAL];

	if (interval && parse_duration(interval, &snap->interval))
		return fail_flag(arguments, INTERVAL);
	if (interval && !snap->interval)
		return fail("--interval: it must be more than 0");

	if (!count)
		snap->count = interval ? ENDLESS : 1;
	else if (!strcasecmp(count, "endless"))
		snap->count = ENDLESS;
	else if (parse_int(count, 1, INT_MAX / 2, &snap->count))
		return fail("--count: %s, nor 'endless'", failure());
	return 0;
}

static int parse_request(struct snap *snap)
{
	const struct arguments *arguments = snap->arguments;
	const char *path = arguments->values[OUTPUT], *cool = arguments->values[COOL];

	if (parse_series(snap))
		return -1;
	if (cool && parse_celsius(cool, &snap->set_point))
		return fail_flag(arguments, COOL);
	if (input_parse(&snap->input, arguments) || output_parse(&snap->output, arguments) ||
	    settings_parse(&snap->settings, arguments, snap->output.type))
		return -1;
	snap->output.series = true;
	if (path && ser_is_named(path))
		return snap->output.request.look.flip && snap->output.layout != LAYOUT_RGB ?
		       fail("--flip: a SER file can be flipped only with --rgb") : 0;
	if (path && file_type_by_name(path) < 0)
		return fail("%s; a series may also go into .ser", failure());
	return output_check(&snap->output, path);
}

static void show_progress(const struct stream *stream, double seconds)
{
	double total = stream->exposures * stream->exposure;

	if (seconds < 0) {
		/* A log has a line for each frame already. */
		if (isatty(STDERR_FILENO))
			progress_show(-seconds, "Next frame in %.0f s", ceil(-seconds));
	} else if (stream->triggered) {
		progress_show(seconds, "Waiting for a trigger: %.0f s", floor(seconds));
	} else if (fmax(total, stream->frame_seconds) < PROGRESS_FROM_SECONDS) {
		progress_end();
	} else if (seconds < total && total >= PROGRESS_FROM_SECONDS / 2) {
		progress_show(seconds, "Exposing: %.0f of %.5g s", floor(seconds),
			      round(10 * total) / 10);
	} else {
		progress_show(seconds, "Reading out");
	}
}

/* A full disk ends the wait for the next frame. */
static int while_waiting(const struct stream *stream, double seconds)
{
	struct snap *snap = (void *)((char *)stream - offsetof(struct snap, stream));

	if (!snap->arguments->values[QUIET])
		show_progress(stream, seconds);
	return saver_check(&snap->saver);
}

/* From the running stream, or by @lapse if it is not NULL */
static int take_frames(struct snap *snap, const struct camera *camera, struct time_lapse *lapse)
{
	struct stream *stream = &snap->stream;
	struct frame frame = FRAME_INIT;
	int error = 0;

	if (stream->exposures > 1 && stream->exposure >= PROGRESS_FROM_SECONDS / 2)
		warning("Field readout exposes twice, once for each field. %s",
			"Frame readout (--mode frame) would take half as long.");

	for (int i = 0; i < snap->count && !error; i++) {
		error = lapse ? time_lapse_next(lapse, &frame) : stream_next(stream, &frame);
		progress_end();
		if (error)
			break;
		frame.type = snap->settings.type ?: frame.type ?: FRAME_LIGHT;
		error = saver_add(&snap->saver, &frame);
		if (!error && snap->arguments->values[COOL])
			error = cooling_check(camera, snap->set_point);
	}
	frame_free(&frame);
	/* That is how an endless series ends. */
	return snap->count == ENDLESS && caught_signal() ? 0 : error;
}

static int take_series(struct snap *snap, const struct camera *camera)
{
	int error;

	if (stream_start(&snap->stream, camera, snap->count))
		return -1;
	snap->stream.waiting = while_waiting;
	error = take_frames(snap, camera, NULL);
	stream_stop(&snap->stream);
	return error;
}

static int take_time_lapse(struct snap *snap, const struct camera *camera)
{
	double longest = snap->saver.follows_light ? snap->settings.longest : 0;
	struct time_lapse lapse = {
		.camera = camera, .stream = &snap->stream, .interval = snap->interval,
		.light.longest = longest, .waiting = while_waiting,
	};
	int error = time_lapse_start(&lapse);

	if (lapse.light.longest < longest && flag_value(snap->arguments, "max-exposure"))
		warning("The interval leaves room for exposures of only %.3g s.",
			lapse.light.longest);
	if (!error)
		error = take_frames(snap, camera, &lapse);
	time_lapse_stop(&lapse);
	return error;
}

static bool follows_light(const struct snap *snap)
{
	return snap->interval &&
	       settings_expose_automatically(&snap->settings, &snap->input.calibration);
}

/* A wrong setting shows before the wait, and the exposure suits the light after it. */
static int prepare(const struct snap *snap, const struct camera *camera)
{
	const struct calibration *calibration = &snap->input.calibration;
	const struct arguments *arguments = snap->arguments;

	if (follows_light(snap) && calibration->dark.samples && !calibration->bias.samples &&
	    calibration->dark.type != FRAME_BIAS)
		return fail("--dark needs --bias too, to be scaled to each automatic exposure");
	/* The schedule takes the place of any other trigger. */
	if (snap->interval &&
	    camera_set(camera, V4L2_CID_CCDCAP_TRIGGER_MODE, CCDCAP_TRIGGER_FREE_RUNNING))
		return -1;
	if (settings_apply(&snap->settings, camera, calibration))
		return -1;
	if (!arguments->values[COOL])
		return 0;
	if (cooling_reach(camera, snap->set_point, arguments->values[QUIET]))
		return fail_if_interrupted() ?: fail_flag(arguments, COOL);
	return settings_apply_exposure(&snap->settings, camera, calibration);
}

/* The camera is free again as soon as the last frame is taken, however many wait to be saved. */
static int capture(struct snap *snap)
{
	const char *const *values = snap->arguments->values;
	struct frame description;
	struct claim claim;
	int error;

	snap->saver = (struct saver){
		.path = values[OUTPUT], .output = &snap->output,
		.calibration = &snap->input.calibration, .count = snap->count,
		.numbered = values[COUNT] || values[INTERVAL], .follows_light = follows_light(snap),
	};
	if (camera_claim(&claim, values[DEVICE]))
		return -1;
	if (prepare(snap, &claim.camera) || camera_describe(&claim.camera, &description) ||
	    saver_start(&snap->saver, &description)) {
		camera_release(&claim);
		return -1;
	}
	error = snap->interval ? take_time_lapse(snap, &claim.camera) :
				 take_series(snap, &claim.camera);
	camera_release(&claim);
	return saver_finish(&snap->saver) ?: error;
}

static enum exit_status run(const struct arguments *arguments)
{
	struct snap snap = { .arguments = arguments };
	int error;

	if (parse_request(&snap))
		return STATUS_USAGE;

	error = file_check_writable(arguments->values[OUTPUT]) ?: input_open(&snap.input) ?:
		capture(&snap);
	input_close(&snap.input);
	return error ? STATUS_FAILED : STATUS_OK;
}

COMMAND(snap) = {
	.name = "snap",
	.synopsis = "-o FILE [OPTION]...",
	.summary = "Take pictures, raw frames or a series of them",
	.flags = flags,
	.shared_flags = { settings_flags, layout_flags, header_flags, offset_flags,
			  correction_flags, look_flags },
	.run = run,
};
