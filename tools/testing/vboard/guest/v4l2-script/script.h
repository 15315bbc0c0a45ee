/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SCRIPT_H
#define SCRIPT_H

#include <stdint.h>
#include <stdio.h>

#include "ccdcap.h"

#define MOST_BUFFERS	32

struct queue {
	int fd;
	uint32_t type, memory, memory_flags, count, length;
	void *maps[MOST_BUFFERS];
	int dmabufs[MOST_BUFFERS];
};

extern struct queue image, meta;
extern int pad_fd;

/* A command gets the rest of its line, and returns 0 or -errno. */
struct command {
	const char *name;
	int (*run)(const char *args);
};

extern const struct command pad_commands[], setup_commands[], stream_commands[];

int command_fuzz(const char *args);
int control(int fd, unsigned long request, void *arg);
uint64_t now_ns(void);
/* Adds to the JSON object of the command that is running. */
void say(const char *name, const char *format, ...) __attribute__((format(printf, 2, 3)));
#define say_number(name, value)	say(name, "%lld", (long long)(value))

#endif
