// SPDX-License-Identifier: GPL-2.0
/* The ccdcap command: finds the subcommand, parses its options and reports failure. */
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "command.h"

/* getopt_long() returns this plus the index of a flag that has no letter. */
#define FIRST_LONG_FLAG	256

int flag_named(const struct arguments *arguments, const char *name)
{
	int flag = 0;

	while (arguments->flags[flag].name && strcmp(arguments->flags[flag].name, name))
		flag++;
	return flag;
}

const char *flag_value(const struct arguments *arguments, const char *name)
{
	return arguments->values[flag_named(arguments, name)];
}

int fail_flag(const struct arguments *arguments, int flag)
{
	return fail("--%s: %s", arguments->flags[flag].name, failure());
}

void report_failure(void)
{
	fprintf(stderr, "ccdcap: %s\n", failure());
}

static void print_overview(void)
{
	puts("Usage: ccdcap COMMAND [OPTION]...\n\nPictures and measurements from a CCD.\n");
	for (const struct command *const *c = __start_commands; c < __stop_commands; c++)
		printf("  %-9s %s\n", (*c)->name, (*c)->summary);
	puts("\n'ccdcap COMMAND --help' lists a command's options; 'man ccdcap' says more.");
}

static void print_help(const struct command *command, const struct flag *flags)
{
	printf("Usage: ccdcap %s %s\n\n%s.\n\n", command->name, command->synopsis,
	       command->summary);
	for (const struct flag *flag = flags; flag->name; flag++) {
		char letter[] = { '-', flag->letter, ',', '\0' }, name[32];

		snprintf(name, sizeof(name), "--%s %s", flag->name, flag->argument ?: "");
		printf("  %3s %-24s %s\n", flag->letter ? letter : "", name, flag->help);
	}
	if (command->details)
		printf("\n%s\n", command->details);
}

static int flag_code(const struct flag *flags, int index)
{
	return flags[index].letter ?: FIRST_LONG_FLAG + index;
}

static void note_use(struct arguments *arguments, int flag, const char *value)
{
	arguments->values[flag] = value ?: "";
	if (value)
		arguments->uses[arguments->use_count++] = (struct flag_use){ flag, value };
}

/* Returns 1 if the user asked for help. */
static int parse_flags(int argc, char **argv, struct arguments *arguments)
{
	struct option options[MAX_FLAGS + 2] = { { "help", no_argument, NULL, 'h' } };
	char letters[2 * MAX_FLAGS + 3] = ":h", *letter = letters + 2;
	const struct flag *flags = arguments->flags;
	int code;

	for (int i = 0; flags[i].name; i++) {
		options[i + 1] = (struct option){ flags[i].name, !!flags[i].argument, NULL,
						  flag_code(flags, i) };
		if (flags[i].letter)
			*letter++ = flags[i].letter;
		if (flags[i].letter && flags[i].argument)
			*letter++ = ':';
	}

	while ((code = getopt_long(argc, argv, letters, options, NULL)) != -1) {
		if (code == 'h')
			return 1;
		if (code == ':')
			return fail("%s needs a value", argv[optind - 1]);
		if (code == '?' && optopt && optopt < FIRST_LONG_FLAG)
			return fail("unknown option -%c", optopt);
		if (code == '?')
			return fail("unknown option %s", argv[optind - 1]);
		for (int i = 0; flags[i].name; i++)
			if (code == flag_code(flags, i))
				note_use(arguments, i, optarg);
	}
	arguments->words = argv + optind;
	arguments->word_count = argc - optind;
	return 0;
}

static void gather_flags(const struct command *command, struct flag *flags)
{
	const struct flag *table = command->flags;

	for (int i = 0; table && i < MAX_SHARED; table = command->shared_flags[i++])
		while (table->name)
			*flags++ = *table++;
}

static enum exit_status run_command(const struct command *command, int argc, char **argv)
{
	struct flag flags[MAX_FLAGS] = { 0 };
	struct flag_use uses[argc];
	struct arguments arguments = { .flags = flags, .uses = uses };
	int result;

	gather_flags(command, flags);
	result = parse_flags(argc, argv, &arguments);
	if (result > 0) {
		print_help(command, flags);
		return STATUS_OK;
	}
	if (result < 0) {
		fail("%s; see 'ccdcap %s --help'", failure(), command->name);
		return STATUS_USAGE;
	}
	if (arguments.word_count < command->min_words ||
	    arguments.word_count > command->max_words) {
		fail("usage: ccdcap %s %s", command->name, command->synopsis);
		return STATUS_USAGE;
	}
	warnings_about(flag_value(&arguments, "quiet") ? NULL : "");
	return command->run(&arguments);
}

static enum exit_status run(int argc, char **argv)
{
	const char *name = argv[1];

	if (argc < 2) {
		fail("give a command; see 'ccdcap --help'");
		return STATUS_USAGE;
	}
	if (!strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help")) {
		print_overview();
		return STATUS_OK;
	}
	if (!strcmp(name, "--version")) {
		puts("ccdcap " CCDCAP_VERSION);
		return STATUS_OK;
	}
	for (const struct command *const *c = __start_commands; c < __stop_commands; c++)
		if (!strcmp(name, (*c)->name))
			return run_command(*c, argc - 1, argv + 1);

	fail("unknown command '%s'; see 'ccdcap --help'", name);
	return STATUS_USAGE;
}

int main(int argc, char **argv)
{
	enum exit_status status;

	catch_signals();
	status = run(argc, argv);
	if ((fflush(stdout) || ferror(stdout)) && status != STATUS_FAILED) {
		fail_errno("standard output");
		status = STATUS_FAILED;
	}
	if (status == STATUS_FAILED || status == STATUS_USAGE)
		report_failure();

	/* A shell stops its loop only if the child died of the signal. */
	if (caught_signal()) {
		signal(caught_signal(), SIG_DFL);
		raise(caught_signal());
	}
	return status;
}
