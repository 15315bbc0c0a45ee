/* SPDX-License-Identifier: GPL-2.0 */
/* A line of progress: rewritten each second on a terminal, and now and then in a log. */
#ifndef CCDCAP_PROGRESS_H
#define CCDCAP_PROGRESS_H

/* @seconds is how long the wait has lasted. */
__attribute__((__format__(__printf__, 2, 3)))
void progress_show(double seconds, const char *format, ...);

/* Clears the line, if there is one. */
void progress_end(void);

#endif
