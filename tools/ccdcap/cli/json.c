// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>

#include "json.h"

static int depth;
static bool needs_comma;

static void print_string(const char *text)
{
	putchar('"');
	for (; *text; text++) {
		bool plain = *text >= ' ' && *text <= '~' && *text != '"' && *text != '\\';

		printf(plain ? "%c" : "\\u%04x", (unsigned char)*text);
	}
	putchar('"');
}

static void begin_value(const char *key)
{
	if (depth)
		printf("%s\n%*s", needs_comma ? "," : "", 2 * depth, "");
	if (key) {
		print_string(key);
		fputs(": ", stdout);
	}
	needs_comma = true;
}

void json_open(const char *key, char bracket)
{
	begin_value(key);
	putchar(bracket);
	depth++;
	needs_comma = false;
}

void json_close(char bracket)
{
	depth--;
	printf("\n%*s%c%s", 2 * depth, "", bracket, depth ? "" : "\n");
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
		printf("%.10g", number);
	else
		fputs("null", stdout);
}

void json_bool(const char *key, bool value)
{
	begin_value(key);
	fputs(value ? "true" : "false", stdout);
}
