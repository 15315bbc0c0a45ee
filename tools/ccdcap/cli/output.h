/* SPDX-License-Identifier: GPL-2.0 */
/* The options that say what a file is to hold. */
#ifndef CCDCAP_OUTPUT_H
#define CCDCAP_OUTPUT_H

#include "formats/files.h"
#include "look.h"

extern const struct flag header_flags[], layout_flags[];

/**
 * struct output - how to write frames
 * @arguments: the command line
 * @type: the enum frame_type that --type gives
 * @layout: what --rgb and --mosaic ask for
 * @request: what the options for the look ask for
 * @series: the first frame settles the look of all
 * @settled: it has
 * @look: the last frame's
 */
struct output {
	const struct arguments *arguments;
	int type;
	enum file_layout layout;
	struct look_request request;
	bool series;
	bool settled;
	struct look look;
};

int output_parse(struct output *output, const struct arguments *arguments);

/* Whether the options leave a frame's raw samples as they are in a file of this name */
bool output_is_intact(const struct output *output, const char *path);

/*
 * @path must be given, have an extension that suits the options, and be none of
 * the inputs. A command that reads frames from files calls guard_raw_frame() too.
 */
int output_check(const struct output *output, const char *path);

/* Adds --type and --header to @frame, and settles @output->look for a file of this type. */
int output_prepare(struct output *output, enum file_type type, struct frame *frame);

/* Does that, and saves the frame. */
int output_save(struct output *output, const char *path, struct frame *frame);

#endif
