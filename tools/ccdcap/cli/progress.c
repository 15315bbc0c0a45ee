// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

#include "progress.h"

#define LOG_SECONDS	10
#define NO_STEP		(-1)
#define CLEAR_LINE	"\033[K"

static int shown_step = NO_STEP;

void progress_show(double seconds, const char *format, ...)
{
	bool terminal = isatty(STDERR_FILENO);
	int step = terminal ? seconds : seconds / LOG_SECONDS;
	va_list arguments;

	if (step == shown_step)
		return;
	shown_step = step;
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputs(terminal ? CLEAR_LINE "\r" : "\n", stderr);
}

void progress_end(void)
{
	if (shown_step != NO_STEP && isatty(STDERR_FILENO))
		fputs(CLEAR_LINE, stderr);
	shown_step = NO_STEP;
}
