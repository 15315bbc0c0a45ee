// SPDX-License-Identifier: GPL-2.0
/* Reads a dump's format from what v4l2-ctl prints. */
#include <ctype.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "formats/dump.h"

#define MAX_TEXT_SIZE	(256 << 10)
#define MAX_GROUPS	6
#define NUMBER		"([0-9]+)"
#define RECTANGLE	"Left " NUMBER ", ?Top " NUMBER ", ?Width " NUMBER ", ?Height " NUMBER

/* The tile's rows are gathered after the facts. */
#define TILE_ROW(y)	(DUMP_FACTS + (y))
#define TILE_LINE(y)	{ TILE_ROW(y), "^colour_tile ?\\[" #y "\\] ?: ?(.*)", "1" }

/* In @value, a digit stands for that group of @pattern. */
static const struct rule {
	int fact;
	const char *pattern;
	const char *value;
} rules[] = {
	{ DUMP_SENSOR, "^Card type ?: ?(.*)", "1" },
	{ DUMP_MODE, "^readout_mode (.* )?value ?= ?[0-9]+ \\((.*)\\)", "2" },
	{ DUMP_SIZE, "^Width/Height ?: ?(.*)", "1" },
	{ DUMP_PIXEL_FORMAT, "^Pixel Format ?:[ '\"]*([^ '\"]*)", "1" },
	{ DUMP_FIELD, "^Field ?: ?Interlaced (T|B)[a-z]+-(T|B)[a-z]+$", "interlaced-12" },
	{ DUMP_FIELD, "^Field ?: ?Sequential (T|B)[a-z]+-(T|B)[a-z]+$", "seq-12" },
	{ DUMP_FIELD, "^Field ?: ?Alternating$", "alternate" },
	{ DUMP_FIELD, "^Field ?: ?(.*)", "1" },
	{ DUMP_STRIDE, "^Bytes per Line ?: ?(.*)", "1" },
	{ DUMP_LISTED_ASPECT, "^Pixel Aspect ?: ?(.*)", "1" },
	{ DUMP_CLAMP_LEVEL, "^clamp_level (.* )?value ?= ?([^ ]*)", "2" },
	{ DUMP_SAMPLE_BITS, "^sample_bits (.* )?value ?= ?([^ ]*)", "2" },
	{ DUMP_CELL_SIZE, "^unit_cell_size (.* )?value ?= ?([^ ]*)", "2" },
	{ DUMP_CROP, "^Selection[a-z ]*: ?crop, ?" RECTANGLE, "3x4+1+2" },
	{ DUMP_EFFECTIVE_AREA, "^Selection[a-z ]*: ?crop_default, ?" RECTANGLE, "3x4+1+2" },
	TILE_LINE(0), TILE_LINE(1), TILE_LINE(2), TILE_LINE(3),
};

struct reader {
	regex_t patterns[ARRAY_SIZE(rules)];
	char found[TILE_ROW(CCDCAP_TILE_ROWS)][TILE_TEXT_SIZE];
};

/*
 * All that matters is ASCII. Dropping NULs and taking other bytes for spaces
 * copes with UTF-16, byte-order marks and the spaces and quotes of editors.
 */
static int read_text(FILE *file, char *text)
{
	size_t length = 0;
	int c;

	for (size_t size = 0; (c = getc(file)) != EOF; size++) {
		char last = length ? text[length - 1] : '\n';

		if (size == MAX_TEXT_SIZE)
			return fail("it is too long to be the output of v4l2-ctl");
		if (c == '\r' || c == '\n') {
			length -= last == ' ';
			text[length++] = '\n';
		} else if (c > ' ' && c <= '~') {
			text[length++] = c;
		} else if (c && last != ' ' && last != '\n') {
			text[length++] = ' ';
		}
	}
	text[length - (length && text[length - 1] == ' ')] = '\0';
	return ferror(file) ? fail_errno("reading") : 0;
}

static void expand(const char *template, const char *line, const regmatch_t *groups, char *value)
{
	size_t length = 0;

	for (; *template && length < TILE_TEXT_SIZE; template++) {
		const regmatch_t *group = isdigit(*template) ? &groups[*template - '0'] : NULL;

		length += snprintf(value + length, TILE_TEXT_SIZE - length, "%.*s",
				   group ? (int)(group->rm_eo - group->rm_so) : 1,
				   group ? line + group->rm_so : template);
	}
}

static int read_line(struct reader *reader, const char *line)
{
	for (size_t i = 0; i < ARRAY_SIZE(rules); i++) {
		char *found = reader->found[rules[i].fact], value[TILE_TEXT_SIZE];
		regmatch_t groups[MAX_GROUPS];

		if (regexec(&reader->patterns[i], line, MAX_GROUPS, groups, 0))
			continue;
		expand(rules[i].value, line, groups, value);
		if (*found && strcmp(found, value))
			return fail("'%.80s' contradicts an earlier line", line);
		copy_text(found, TILE_TEXT_SIZE, value);
		break;
	}
	return 0;
}

static int read_lines(struct reader *reader, char *text)
{
	size_t compiled = 0;
	int error = 0;

	while (compiled < ARRAY_SIZE(rules) && !error) {
		if (regcomp(&reader->patterns[compiled], rules[compiled].pattern,
			    REG_EXTENDED | REG_ICASE))
			error = fail("out of memory");
		else
			compiled++;
	}
	for (char *line; !error && (line = strsep(&text, "\n"));)
		error = read_line(reader, line);
	while (compiled--)
		regfree(&reader->patterns[compiled]);

	if (!error && !*reader->found[DUMP_SIZE])
		return fail("it has no Width/Height line, so it is not from 'v4l2-ctl --all'");
	return error;
}

static int assemble_tile(struct reader *reader)
{
	struct tile tile;
	int rows = 0;

	for (int y = 0; y < CCDCAP_TILE_ROWS; y++)
		rows += !!*reader->found[TILE_ROW(y)];

	for (int y = 0; rows && y < CCDCAP_TILE_ROWS; y++) {
		char *second = reader->found[TILE_ROW(y)], *first = strsep(&second, ",");
		int even, odd;

		if (!second || parse_int(first, 0, 0x3f, &even) || parse_int(second, 0, 0x3f, &odd))
			return fail("the line colour_tile[%d] is missing or damaged", y);
		tile.filters[y][0] = even;
		tile.filters[y][1] = odd;
	}
	if (rows)
		tile_format(&tile, reader->found[DUMP_TILE]);
	return 0;
}

int dump_format_read(const char *path, struct dump_format *format)
{
	FILE *file = fopen(path, "rbe");
	struct reader reader = { 0 };
	char *text;
	int error;

	if (!file)
		return fail_errno(path);
	text = allocate(MAX_TEXT_SIZE + 1);
	error = !text || read_text(file, text) || read_lines(&reader, text) ||
		assemble_tile(&reader);
	free(text);
	fclose(file);
	if (error)
		return fail_if_interrupted() ?: fail("%s: %s", path, failure());

	/* Facts that were given already take precedence. */
	for (int i = 0; i < DUMP_FACTS; i++)
		if (!*format->facts[i])
			copy_text(format->facts[i], TILE_TEXT_SIZE, reader.found[i]);
	return 0;
}
