// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"

static _Thread_local char message[FAILURE_SIZE];
static const char *warning_subject;
static atomic_int last_signal;

int fail(const char *format, ...)
{
	char line[sizeof(message)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);

	/* Text quoted from a file must not break the line. */
	for (char *c = line; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = ' ';
	copy_text(message, sizeof(message), line);
	return -1;
}

int fail_errno(const char *subject)
{
	return fail_if_interrupted() ?: fail("%s: %s", subject, strerror(errno));
}

const char *failure(void)
{
	return message;
}

void warning(const char *format, ...)
{
	va_list arguments;

	if (!warning_subject)
		return;
	if (*warning_subject)
		fprintf(stderr, "%s: ", warning_subject);
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputc('\n', stderr);
}

void warnings_about(const char *subject)
{
	warning_subject = subject;
}

static void note_signal(int number)
{
	last_signal = number;
}

void catch_signals(void)
{
	static const int endings[] = { SIGINT, SIGTERM, SIGHUP };
	const struct sigaction action = { .sa_handler = note_signal };

	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		struct sigaction inherited;

		/* Respect nohup. */
		sigaction(endings[i], NULL, &inherited);
		if (endings[i] != SIGHUP || inherited.sa_handler != SIG_IGN)
			sigaction(endings[i], &action, NULL);
	}
	/* A file size limit then shows as a failed write. */
	signal(SIGXFSZ, SIG_IGN);
}

int caught_signal(void)
{
	int number = last_signal;
	sigset_t blocked;

	if (!number)
		return 0;
	pthread_sigmask(SIG_BLOCK, NULL, &blocked);
	return sigismember(&blocked, number) ? 0 : number;
}

int fail_if_interrupted(void)
{
	return caught_signal() ? fail("interrupted") : 0;
}

void ignore_interruptions(void)
{
	sigset_t all;

	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, NULL);
}
