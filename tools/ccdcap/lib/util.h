/* SPDX-License-Identifier: GPL-2.0 */
/* Errors and small helpers. */
#ifndef CCDCAP_UTIL_H
#define CCDCAP_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))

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

void *allocate(size_t size);
void copy_text(char *to, size_t size, const char *from);

static inline int clamp_int(int value, int low, int high)
{
	return value < low ? low : value > high ? high : value;
}

static inline double clamp_double(double value, double low, double high)
{
	return value < low ? low : value > high ? high : value;
}

static inline uint16_t nearest_word(double value)
{
	return value > 0 ? (value < UINT16_MAX ? value + 0.5 : UINT16_MAX) : 0;
}

#endif
