/* SPDX-License-Identifier: GPL-2.0 */
/* What the subcommands share. */
#ifndef CCDCAP_COMMAND_H
#define CCDCAP_COMMAND_H

#include "colour/metering.h"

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

#define MAX_FLAGS	48
#define MAX_SHARED	8

#define DEVICE_FLAG	{ "device", 'd', "PATH", "the video node (default: the first CCD)" }
#define JSON_FLAG	{ "json", 0, NULL, "print JSON" }
#define QUIET_FLAG	{ "quiet", 'q', NULL, "print nothing but errors" }

/* One use of a flag */
struct flag_use {
	int flag;
	const char *value;
};

/**
 * struct arguments - a parsed command line
 * @flags: the command's table
 * @values: for each flag its value, "" if it takes none, or NULL if it is absent
 * @uses: every use of a flag with a value, in order, for those that may be repeated
 * @use_count: how many there are
 * @words: what is not an option
 * @word_count: how many of those there are
 */
struct arguments {
	const struct flag *flags;
	const char *values[MAX_FLAGS];
	struct flag_use *uses;
	int use_count;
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
	/* Tables that follow @flags. Their flags are found by name. */
	const struct flag *shared_flags[MAX_SHARED];
	int min_words;
	int max_words;
	/* Returns an exit status, and leaves the message of a failure in failure(). */
	enum exit_status (*run)(const struct arguments *arguments);
};

/* Defines a command. The linker gathers them, in the order of their files' names. */
#define COMMAND(id) \
	static const struct command id##_command, *const id##_entry \
		__attribute__((__used__, __section__("commands"))) = &id##_command; \
	static const struct command id##_command

extern const struct command *const __start_commands[], *const __stop_commands[];

/* A flag's index, and its value. One that the command lacks counts as not given. */
int flag_named(const struct arguments *arguments, const char *name);
const char *flag_value(const struct arguments *arguments, const char *name);

/* Puts a flag's name before the message in failure(). */
int fail_flag(const struct arguments *arguments, int flag);

/* Prints the message in failure(), for a command that carries on. */
void report_failure(void);

#endif
