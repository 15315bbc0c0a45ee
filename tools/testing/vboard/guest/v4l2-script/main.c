// SPDX-License-Identifier: GPL-2.0
/*
 * v4l2-script FILE: the system tests' hands in the guest. Each line of the file
 * is one command, and is answered by one line of JSON.
 */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "../board-settings.h"
#include "script.h"

int control(int fd, unsigned long request, void *arg)
{
	return ioctl(fd, request, arg) ? -errno : 0;
}

uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ull + now.tv_nsec;
}

void say(const char *name, const char *format, ...)
{
	va_list args;

	printf("\"%s\": ", name);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	printf(", ");
}

static int command_board(const char *args)
{
	uint64_t value = 0;
	int ret = board_setting(args, &value);

	say_number("value", value);
	return ret;
}

static int command_sleep(const char *args)
{
	return usleep(atof(args) * 1000) ? -errno : 0;
}

static void say_output(FILE *output)
{
	int c;

	printf("\"output\": \"");
	while ((c = fgetc(output)) != EOF)
		printf(c < ' ' || c > '~' || c == '"' || c == '\\' ? "\\u%04x" : "%c", c);
	printf("\", ");
}

static int command_shell(const char *args)
{
	FILE *output = popen(args, "r");

	if (!output)
		return -errno;
	say_output(output);
	return pclose(output) ? -ECHILD : 0;
}

/* read PATH and write PATH TEXT: under KASAN a shell costs too much for these. */
static int command_read(const char *args)
{
	FILE *file = fopen(args, "re");

	if (!file)
		return -errno;
	say_output(file);
	return fclose(file);
}

static int command_write(const char *args)
{
	char *path = strndup(args, strcspn(args, " "));
	FILE *file = fopen(path, "we");
	const char *text = args + strlen(path);

	free(path);
	if (!file)
		return -errno;
	fputs(text + !!*text, file);
	return fclose(file) ? -errno : 0;
}

/* Time minus idle time, as in /proc/uptime but in nanoseconds. For one CPU. */
static long long busy_ns(void)
{
	FILE *file = fopen("/proc/timer_list", "re");
	long long now = 0, idle = 0;
	char line[256];

	while (file && fgets(line, sizeof(line), file) && !idle) {
		long long value = atoll(line + strcspn(line, "0123456789"));

		if (strstr(line, "now at"))
			now = value;
		else if (strstr(line, ".idle_sleeptime"))
			idle = value;
	}
	if (file)
		fclose(file);
	return now - idle;
}

/* busy MILLISECONDS: how much of that sleep the CPU works */
static int command_busy(const char *args)
{
	long long before = busy_ns();
	int ret = command_sleep(args);

	say_number("busy", busy_ns() - before);
	return ret;
}

static const struct command other_commands[] = {
	{ "board", command_board }, { "sleep", command_sleep }, { "shell", command_shell },
	{ "read", command_read }, { "write", command_write }, { "busy", command_busy },
	{ "fuzz", command_fuzz }, { }
};

static int run(const char *line)
{
	const struct command *tables[] = {
		setup_commands, pad_commands, stream_commands, other_commands
	};
	size_t length = strcspn(line, " ");

	for (size_t i = 0; i < sizeof(tables) / sizeof(*tables); i++)
		for (const struct command *command = tables[i]; command->name; command++)
			if (strlen(command->name) == length && !memcmp(command->name, line, length))
				return command->run(line + length + !!line[length]);
	return -ENOEXEC;
}

int main(int argc, char **argv)
{
	FILE *script = argc == 2 ? fopen(argv[1], "re") : NULL;
	static char line[4096], output[1 << 20];

	if (!script) {
		fputs("usage: v4l2-script FILE\n", stderr);
		return 2;
	}

	/* Printing must not hold up a stream. */
	setvbuf(stdout, output, _IOFBF, sizeof(output));
	while (fgets(line, sizeof(line), script)) {
		int ret;

		line[strcspn(line, "\n")] = 0;
		printf("{");
		say_number("began", now_ns());
		ret = run(line);
		say_number("ended", now_ns());
		printf("\"errno\": %d}\n", -ret);
	}
	return 0;
}
