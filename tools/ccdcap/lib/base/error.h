/* SPDX-License-Identifier: GPL-2.0 */
/* Errors, warnings, and the signals that end a program. */
#ifndef CCDCAP_ERROR_H
#define CCDCAP_ERROR_H

#define FAILURE_SIZE		1024

/*
 * A function that fails returns -1 or NULL, and leaves one line for the user
 * in failure(). The arguments of fail() may include failure() itself.
 */
__attribute__((__format__(__printf__, 1, 2)))
int fail(const char *format, ...);
int fail_errno(const char *subject);
const char *failure(void);

/*
 * Tells the user of something that does not stop the work. Warnings are silent
 * until they have a subject, which is a file's name or "", and again after NULL.
 */
__attribute__((__format__(__printf__, 1, 2)))
void warning(const char *format, ...);
void warnings_about(const char *subject);

/* After catch_signals(), long operations end early and clean up. */
void catch_signals(void);
int caught_signal(void);
int fail_if_interrupted(void);

/* The calling thread, and any that it starts, finish their work in spite of those signals. */
void ignore_interruptions(void);

#endif
