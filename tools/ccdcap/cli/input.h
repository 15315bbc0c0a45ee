/* SPDX-License-Identifier: GPL-2.0 */
/* The options that describe input files, and those that name calibration frames. */
#ifndef CCDCAP_INPUT_H
#define CCDCAP_INPUT_H

#include "calibration/calibration.h"
#include "command.h"
#include "formats/dump.h"
#include "formats/hints.h"

extern const struct flag offset_flags[], correction_flags[], input_flags[];

/**
 * struct input - how to read and correct frames
 * @arguments: the command line
 * @hints: for files with a header
 * @finds_tile: each input's samples are to tell its tile
 * @like: the description that @hints may point to
 * @dump_flag: a flag that makes the inputs bare dumps, or NULL
 * @dump: their format
 * @dump_index: which of a dump's frames to read
 * @calibration: the frames to correct them with
 */
struct input {
	const struct arguments *arguments;
	struct hints hints;
	bool finds_tile;
	struct frame like;
	const char *dump_flag;
	struct dump_format dump;
	int dump_index;
	struct calibration calibration;
};

/* Fails for a wrong command line. The inputs are described only if the command has any. */
int input_parse(struct input *input, const struct arguments *arguments);

/* Reads the files that the options name. */
int input_open(struct input *input);
void input_close(struct input *input);

/* Loads a file or a dump, calibrates it, and does both. */
int input_read(const struct input *input, const char *path, struct frame *frame);
int input_calibrate(struct input *input, const char *path, struct frame *frame);
int input_load(struct input *input, const char *path, struct frame *frame);

#endif
