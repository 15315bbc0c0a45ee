// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>

#include "json.h"

static FILE *target;
static int depth;
static bool needs_comma;

void json_use(FILE *file)
{
	target = file;
}

static FILE *out(void)
{
	return target ?: stdout;
}

static void print_string(const char *text)
{
	fputc('"', out());
	for (; *text; text++) {
		bool plain = *text >= ' ' && *text <= '~' && *text != '"' && *text != '\\';

		fprintf(out(), plain ? "%c" : "\\u%04x", (unsigned char)*text);
	}
	fputc('"', out());
}

static void begin_value(const char *key)
{
	if (depth)
		fprintf(out(), "%s\n%*s", needs_comma ? "," : "", 2 * depth, "");
	if (key) {
		print_string(key);
		fputs(": ", out());
	}
	needs_comma = true;
}

void json_open(const char *key, char bracket)
{
	begin_value(key);
	fputc(bracket, out());
	depth++;
	needs_comma = false;
}

void json_close(char bracket)
{
	depth--;
	fprintf(out(), "\n%*s%c%s", 2 * depth, "", bracket, depth ? "" : "\n");
	needs_comma = true;
}

void json_text(const char *key, const char *text)
{
	begin_value(key);
	print_string(text);
}

void json_number(const char *key, double number)
{
	begin_value(key);
	if (isfinite(number))
		fprintf(out(), "%.10g", number);
	else
		fputs("null", out());
}

void json_bool(const char *key, bool value)
{
	begin_value(key);
	fputs(value ? "true" : "false", out());
}
