// SPDX-License-Identifier: GPL-2.0
/* ccdcap snap: from the camera to files. */
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "camera/claim.h"
#include "camera/stream.h"
#include "cooling.h"
#include "input.h"
#include "output.h"
#include "progress.h"
#include "settings.h"

/* Two seconds, less what rounding to whole lines may take off */
#define PROGRESS_FROM_SECONDS	1.99

enum { OUTPUT, DEVICE, COUNT, COOL, QUIET };

static const struct flag flags[] = {
	[OUTPUT] = { "output", 'o', "FILE", "a .png, .jpg, .tif, .dng or .fits file" },
	[DEVICE] = DEVICE_FLAG,
	[COUNT] = { "count", 'n', "N", "take N frames, as FILE-0001.EXT and so on" },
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
	double set_point;
	/* The number in the last name of a series */
	int serial;
};

static int parse_request(struct snap *snap)
{
	const struct arguments *arguments = snap->arguments;
	const char *count = arguments->values[COUNT], *cool = arguments->values[COOL];

	if (count && parse_int(count, 1, INT_MAX / 2, &snap->count))
		return fail_flag(arguments, COUNT);
	if (cool && parse_celsius(cool, &snap->set_point))
		return fail_flag(arguments, COOL);
	if (input_parse(&snap->input, arguments) || output_parse(&snap->output, arguments) ||
	    settings_parse(&snap->settings, arguments, snap->output.type))
		return -1;
	snap->output.series = true;
	return output_check(&snap->output, arguments->values[OUTPUT]);
}

static int show_progress(const struct stream *stream, double seconds)
{
	double total = stream->exposures * stream->exposure;

	if (stream->triggered)
		progress_show(seconds, "Waiting for a trigger: %.0f s", floor(seconds));
	else if (seconds < total && total >= PROGRESS_FROM_SECONDS / 2)
		progress_show(seconds, "Exposing: %.0f of %.5g s", floor(seconds),
			      round(10 * total) / 10);
	else
		progress_show(seconds, "Reading out");
	return 0;
}

static void announce(struct stream *stream)
{
	bool slow = fmax(stream->exposures * stream->exposure,
			 stream->frame_seconds) >= PROGRESS_FROM_SECONDS;

	if (slow || stream->triggered)
		stream->waiting = show_progress;
	if (stream->exposures > 1 && stream->exposure >= PROGRESS_FROM_SECONDS / 2)
		warning("Field readout exposes twice, once for each field. %s",
			"Frame readout (--mode frame) would take half as long.");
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

static int save(struct snap *snap, struct frame *frame)
{
	char name[PATH_MAX];

	next_name(snap, name);
	if (frame->last_exposure)
		warning("%s: a late readout left its fields exposed for %.4g s and %.4g s.",
			name, frame->exposure, frame->last_exposure);
	frame->type = snap->settings.type ?: frame->type ?: FRAME_LIGHT;
	if (calibration_apply(&snap->input.calibration, frame) ||
	    output_save(&snap->output, name, frame))
		return -1;

	if (!snap->arguments->values[QUIET]) {
		printf("%s: %dx%d, %.4g s, gain %d, frame %d", name, frame->width, frame->height,
		       frame->exposure, frame->gain, frame->sequence);
		if (!isnan(frame->temperature))
			printf(", %.1f C", frame->temperature);
		putchar('\n');
		fflush(stdout);
	}
	return 0;
}

static int capture(struct snap *snap, const struct camera *camera)
{
	struct frame frame = FRAME_INIT;
	struct stream stream;
	int error = 0;

	if (stream_start(&stream, camera, snap->count))
		return -1;
	if (!snap->arguments->values[QUIET])
		announce(&stream);

	for (int i = 0; i < snap->count && !error; i++) {
		error = stream_next(&stream, &frame);
		progress_end();
		if (!error)
			error = save(snap, &frame);
		if (!error && snap->arguments->values[COOL])
			error = cooling_check(camera, snap->set_point);
	}
	stream_stop(&stream);
	frame_free(&frame);
	return error;
}

/* A wrong setting shows before the wait, and the exposure suits the light after it. */
static int prepare(const struct snap *snap, const struct camera *camera)
{
	const struct calibration *calibration = &snap->input.calibration;
	const struct arguments *arguments = snap->arguments;

	if (settings_apply(&snap->settings, camera, calibration))
		return -1;
	if (!arguments->values[COOL])
		return 0;
	if (cooling_reach(camera, snap->set_point, arguments->values[QUIET]))
		return fail_if_interrupted() ?: fail_flag(arguments, COOL);
	return settings_apply_exposure(&snap->settings, camera, calibration);
}

static enum exit_status run(const struct arguments *arguments)
{
	struct snap snap = { .arguments = arguments, .count = 1 };
	struct claim claim;
	int error;

	if (parse_request(&snap))
		return STATUS_USAGE;

	error = file_check_writable(arguments->values[OUTPUT]) ?: input_open(&snap.input) ?:
		camera_claim(&claim, arguments->values[DEVICE]);
	if (!error) {
		error = prepare(&snap, &claim.camera) ?: capture(&snap, &claim.camera);
		camera_release(&claim);
	}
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
