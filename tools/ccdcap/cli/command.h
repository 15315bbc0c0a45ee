/* SPDX-License-Identifier: GPL-2.0 */
/* What the subcommands share. */
#ifndef CCDCAP_COMMAND_H
#define CCDCAP_COMMAND_H

#include "scene.h"

enum exit_status {
	STATUS_OK,
	STATUS_FAILED,
	STATUS_USAGE,
	STATUS_OUT_OF_LIMITS,
};

/**
 * struct flag - a command-line option
 * @name: its long name; NULL ends a table
 * @letter: its short name, or 0
 * @argument: what the help calls its value, or NULL if it takes none
 * @help: one line
 */
struct flag {
	const char *name;
	char letter;
	const char *argument;
	const char *help;
};

#define MAX_FLAGS	24

#define DEVICE_FLAG	{ "device", 'd', "PATH", "the video node (default: the first CCD)" }
#define JSON_FLAG	{ "json", 0, NULL, "print JSON" }
#define OUTPUT_FLAG	{ "output", 'o', "FILE", "a .png, .dng or .fits file" }
#define DARK_FLAG	{ "dark", 0, "FILE", "subtract this dark frame (DNG or FITS)" }
#define WHITE_FLAG	{ "white-balance", 'w', "WHITE", "auto, datasheet, or R,B as in 0.5,0.55" }
#define BRIGHTNESS_FLAG	{ "brightness", 'b', "FACTOR", "auto, or 1 for white at full scale" }

/**
 * struct arguments - a parsed command line
 * @flags: the command's table
 * @values: for each flag its value, "" if it takes none, or NULL if it is absent
 * @words: what is not an option
 * @word_count: how many of those there are
 */
struct arguments {
	const struct flag *flags;
	const char *values[MAX_FLAGS];
	char **words;
	int word_count;
};

struct command {
	const char *name;
	const char *synopsis;
	const char *summary;
	/* Ends the help, if it is not NULL */
	const char *details;
	const struct flag *flags;
	int min_words;
	int max_words;
	/* Returns an exit status, and leaves the message of a failure in failure(). */
	enum exit_status (*run)(const struct arguments *arguments);
};

extern const struct command info_command, snap_command, develop_command, measure_command;

/* Puts a flag's name before the message in failure(). */
int fail_flag(const struct arguments *arguments, int flag);

/* @output must be given, have a known extension, and not be @input, which may be NULL. */
int check_output(const char *output, const char *input);

/* What --white-balance and --brightness ask for */
struct look_request {
	enum { WHITE_AS_STORED, WHITE_AUTO, WHITE_DATASHEET, WHITE_GIVEN } white_source;
	struct look look;
};

int look_request_parse(const struct arguments *arguments, int white_flag, int brightness_flag,
		       struct look_request *request);
int look_request_apply(const struct look_request *request, const struct frame *frame,
		       struct look *look);

#endif
