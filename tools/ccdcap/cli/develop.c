// SPDX-License-Identifier: GPL-2.0
/* ccdcap develop: from raw files to pictures, or to other raw files. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/memory.h"
#include "guard.h"
#include "input.h"
#include "output.h"

enum { OUTPUT, AS, QUIET };

static const struct flag flags[] = {
	[OUTPUT] = { "output", 'o', "FILE", "ending in .png, .jpg, .tif, .dng, .fits or /" },
	[AS] = { "as", 0, "EXTENSION", "of the files in that folder (default: png)" },
	[QUIET] = QUIET_FLAG,
	{ 0 }
};

static bool is_folder(const char *path)
{
	struct stat status;

	return path && *path &&
	       (path[strlen(path) - 1] == '/' || (!stat(path, &status) && S_ISDIR(status.st_mode)));
}

/* The length of a name without its extension, which may be a double one as in .fits.gz */
static int stem_length(const char *name)
{
	const char *dot = strrchr(name, '.');

	if (dot && (!strcasecmp(dot, ".gz") || !strcasecmp(dot, ".fz")))
		dot = memrchr(name, '.', dot - name) ?: dot;
	return dot && dot > name ? dot - name : (int)strlen(name);
}

static char *name_output(const struct arguments *arguments, const char *input)
{
	const char *folder = arguments->values[OUTPUT], *extension = arguments->values[AS] ?: "png";
	const char *name = basename(input);
	char *path;

	if (!is_folder(folder))
		return strdup(folder);
	return asprintf(&path, "%s%s%.*s.%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
			stem_length(name), name, extension + (*extension == '.')) < 0 ? NULL : path;
}

/* Every name is checked before the first file is written. */
static int name_outputs(const struct output *output, char **paths)
{
	const struct arguments *arguments = output->arguments;

	if (!arguments->values[OUTPUT])
		return fail("give the output file with -o");
	if (!is_folder(arguments->values[OUTPUT]) &&
	    (arguments->word_count > 1 || arguments->values[AS]))
		return fail("with %s, -o takes a folder, as in -o pictures/",
			    arguments->values[AS] ? "--as" : "several inputs");

	for (int i = 0; i < arguments->word_count; i++) {
		paths[i] = name_output(arguments, arguments->words[i]);
		if (!paths[i])
			return fail("out of memory");
		if (output_check(output, paths[i]))
			return -1;
		for (int other = 0; other < i; other++)
			if (!strcmp(paths[i], paths[other]))
				return fail("%s and %s would both become %s",
					    arguments->words[other], arguments->words[i], paths[i]);
	}
	return 0;
}

static int develop_frame(struct input *input, struct output *output, const char *from,
			 const char *to, struct frame *frame)
{
	const char *folder = output->arguments->values[OUTPUT];

	if (guard_raw_frame(output->arguments, to, frame, output_is_intact(output, to)) ||
	    input_calibrate(input, from, frame))
		return -1;
	if (is_folder(folder) && mkdir(folder, 0777) && errno != EEXIST)
		return fail_errno(folder);
	if (!frame->made_from)
		frame->made_from = input->dump_flag ? MADE_FROM_DUMP : MADE_FROM_FILE;
	return output_save(output, to, frame);
}

static int develop_one(struct input *input, struct output *output, const char *from, const char *to)
{
	struct frame frame;
	int error;

	if (input_read(input, from, &frame))
		return -1;
	error = develop_frame(input, output, from, to, &frame);
	frame_free(&frame);
	return error;
}

/* One bad file does not cost the others. */
static int develop_all(struct input *input, struct output *output, char **paths)
{
	const struct arguments *arguments = output->arguments;
	int failures = 0;

	if (arguments->word_count == 1)
		return develop_one(input, output, arguments->words[0], paths[0]);

	for (int i = 0; i < arguments->word_count; i++) {
		int error = develop_one(input, output, arguments->words[i], paths[i]);

		if (fail_if_interrupted())
			return -1;
		if (error) {
			report_failure();
			failures++;
		} else if (!arguments->values[QUIET]) {
			puts(paths[i]);
			fflush(stdout);
		}
	}
	return failures ? fail("%d of %d files failed", failures, arguments->word_count) : 0;
}

static enum exit_status run(const struct arguments *arguments)
{
	char **paths = allocate(arguments->word_count * sizeof(*paths));
	enum exit_status status = STATUS_USAGE;
	struct output output;
	struct input input;

	if (!paths)
		return STATUS_FAILED;
	if (!input_parse(&input, arguments) && !output_parse(&output, arguments) &&
	    !name_outputs(&output, paths)) {
		status = input_open(&input) || develop_all(&input, &output, paths) ? STATUS_FAILED :
										     STATUS_OK;
		input_close(&input);
	}
	for (int i = 0; i < arguments->word_count; i++)
		free(paths[i]);
	free(paths);
	return status;
}

COMMAND(develop) = {
	.name = "develop",
	.synopsis = "INPUT... -o FILE|FOLDER/ [OPTION]...",
	.summary = "Calibrate raw frames, and turn them into pictures or other formats",
	.flags = flags,
	.shared_flags = { layout_flags, header_flags, offset_flags, correction_flags, look_flags,
			  input_flags },
	.min_words = 1,
	.max_words = INT_MAX,
	.run = run,
};
