// SPDX-License-Identifier: GPL-2.0
/*
 * The camera head's models with no FPGA and no guest. Reads one command a line,
 * and writes 16-bit words: the AFE's bus after each clock, and answers. Breaches
 * go to standard error. See harness/head.py.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "head.h"
#include "report.h"
#include "settings.h"

#define BLANKS		"\n "
#define PATTERNS	8
#define LONGEST_PATTERN	32

static struct head head;
static uint64_t first_clock;

/* Clocks that repeat, in step with the board's */
static struct pattern {
	struct waves waves[LONGEST_PATTERN];
	unsigned int length;
} patterns[PATTERNS];

static uint64_t number(void)
{
	const char *word = strtok(NULL, BLANKS);

	return word ? strtoull(word, NULL, 0) : 0;
}

static void put(uint16_t word)
{
	putchar_unlocked(word);
	putchar_unlocked(word >> 8);
}

static void define(struct pattern *pattern)
{
	pattern->length = number() % (LONGEST_PATTERN + 1);
	for (unsigned int clock = 0; clock < pattern->length; clock++)
		for (int pin = 0; pin < WAVES; pin++)
			pattern->waves[clock].of[pin] = number();
}

static void play(const struct pattern *pattern, int recorded)
{
	unsigned int next = (board_clock - first_clock) % pattern->length;

	for (uint64_t left = number(); left; left--, board_clock++) {
		uint16_t bus = head_pixel(&head, &pattern->waves[next]);

		if (recorded)
			put(bus);
		if (++next == pattern->length)
			next = 0;
	}
}

static void leap(uint64_t period)
{
	uint64_t periods = number();
	int leapt = head_leap(&head, period, periods);

	board_clock += leapt ? period * periods : 0;
	put(leapt);
}

static int set(const char *text)
{
	double value;

	if (head.ccd.sheet)
		head_settle(&head);
	return !text || settings_apply(text, &value);
}

static int start(unsigned int phases)
{
	first_clock = number();
	board_clock = first_clock;
	noise_init(settings.seed);
	return head_init(&head, phases);
}

static int obey(const char *command)
{
	if (!strcmp(command, "set"))
		return set(strtok(NULL, "\n"));
	if (!strcmp(command, "start"))
		return start(number());

	if (!strcmp(command, "pins"))
		head_pins(&head, number());
	else if (!strcmp(command, "play") || !strcmp(command, "record"))
		play(&patterns[number() % PATTERNS], *command == 'r');
	else if (!strcmp(command, "pattern"))
		define(&patterns[number() % PATTERNS]);
	else if (!strcmp(command, "rails"))
		head_rails(&head, number());
	else if (!strcmp(command, "answer"))
		put(head.serial_answer);
	else if (!strcmp(command, "mark"))
		head_mark(&head);
	else if (!strcmp(command, "leap"))
		leap(number());
	else
		return -1;
	return 0;
}

int main(void)
{
	char line[4096];

	for (int count = 1; fgets(line, sizeof(line), stdin); count++)
		if (obey(strtok(line, BLANKS) ?: "")) {
			fprintf(stderr, "cannot obey line %d\n", count);
			return 1;
		}
	if (head.ccd.sheet)
		head_settle(&head);
	return 0;
}
