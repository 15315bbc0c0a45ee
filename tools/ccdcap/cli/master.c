// SPDX-License-Identifier: GPL-2.0
/* ccdcap master: one dark, bias or flat from a series. */
#include <limits.h>

#include "base/error.h"
#include "calibration/master.h"
#include "guard.h"
#include "input.h"
#include "output.h"

enum { OUTPUT, QUIET };

static const struct flag flags[] = {
	[OUTPUT] = { "output", 'o', "FILE", "a .fits file" },
	[QUIET] = QUIET_FLAG,
	{ 0 }
};

struct job {
	struct input input;
	struct output output;
};

static int load(const struct series *series, int index, struct frame *frame)
{
	struct job *job = series->context;

	if (input_read(&job->input, series->names[index], frame))
		return -1;
	/* Or calibration would round each frame of the series. */
	if (frame_make_precise(frame) ||
	    input_calibrate(&job->input, series->names[index], frame)) {
		frame_free(frame);
		return -1;
	}
	frame->type = job->output.type ?: frame->type;
	return 0;
}

static int make_master(struct job *job, const struct arguments *arguments)
{
	const char *path = arguments->values[OUTPUT];
	const struct series series = {
		.count = arguments->word_count, .names = arguments->words,
		.load = load, .context = job, .scratch = file_scratch(path),
	};
	struct frame master;
	int error;

	if (!series.scratch)
		return -1;
	error = input_open(&job->input) ?: master_combine(&series, &master);
	fclose(series.scratch);
	if (error)
		return -1;
	master.made_from = MADE_FROM_FILE;
	error = output_save(&job->output, path, &master);
	if (!error && !arguments->values[QUIET])
		printf("%s: %dx%d, the mean of %d %s%s\n", path, master.width, master.height,
		       series.count, master.type ? frame_type_name(master.type) : "frame",
		       series.count > 1 ? "s" : "");
	frame_free(&master);
	return error;
}

static enum exit_status run(const struct arguments *arguments)
{
	struct job job;
	int error;

	if (input_parse(&job.input, arguments) || output_parse(&job.output, arguments) ||
	    output_check(&job.output, arguments->values[OUTPUT]))
		return STATUS_USAGE;
	if (file_type_by_name(arguments->values[OUTPUT]) != FILE_FITS) {
		fail("%s: only FITS keeps a master's precision", arguments->values[OUTPUT]);
		return STATUS_USAGE;
	}
	if (guard_output(arguments, arguments->values[OUTPUT]))
		return STATUS_USAGE;

	/* What the series does not say, the frames that it corrects will. */
	job.input.hints.partial = true;
	error = make_master(&job, arguments);
	input_close(&job.input);
	return error ? STATUS_FAILED : STATUS_OK;
}

COMMAND(master) = {
	.name = "master",
	.synopsis = "INPUT... -o FILE [OPTION]...",
	.summary = "Combine a series of darks, biases or flats into one master frame",
	.flags = flags,
	.shared_flags = { header_flags, offset_flags, input_flags },
	.min_words = 1,
	.max_words = INT_MAX,
	.run = run,
};
