// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "parse.h"

static bool take_int(const char **text, int low, int high, int *value)
{
	char *end;
	long long number = strtoll(*text, &end, 10);

	if (end == *text || number < low || number > high)
		return false;
	*text = end + strspn(end, " ");
	*value = number;
	return true;
}

static bool take_one_of(const char **text, const char *characters)
{
	if (!**text || !strchr(characters, **text))
		return false;
	++*text;
	return true;
}

int parse_int(const char *text, int low, int high, int *value)
{
	const char *rest = text;

	if (!take_int(&rest, low, high, value) || *rest)
		return fail("'%s' is not a whole number from %d to %d", text, low, high);
	return 0;
}

int parse_double(const char *text, double low, double high, double *value)
{
	char *end;

	*value = strtod(text, &end);
	if (end == text || *end || !(*value >= low && *value <= high))
		return fail("'%s' is not a number from %g to %g", text, low, high);
	return 0;
}

int parse_pair(const char *text, const char *separators, int high, int *first, int *second)
{
	const char *rest = text;

	if (!take_int(&rest, 1, high, first) || !take_one_of(&rest, separators) ||
	    !take_int(&rest, 1, high, second) || *rest)
		return fail("'%s' is not two numbers from 1 to %d with '%c' between them",
			    text, high, separators[0]);
	return 0;
}

int parse_duration(const char *text, double *seconds)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = {
		{ "", 1 }, { "s", 1 }, { "sec", 1 }, { "ms", 0.001 }, { "us", 0.000001 },
		{ "\u00b5s", 0.000001 }, { "\u03bcs", 0.000001 },
		{ "m", 60 }, { "min", 60 }, { "h", 3600 },
	};
	char *rest;
	double number = strtod(text, &rest);

	if (*rest == '/')
		number /= strtod(rest + 1, &rest);
	rest += strspn(rest, " ");

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (number > 0 && isfinite(number) && !strcasecmp(rest, units[i].name)) {
			*seconds = number * units[i].seconds;
			return 0;
		}
	}
	return fail("'%s' is not a time such as 1/250, 20ms or 2.5s", text);
}

int parse_rectangle(const char *text, struct v4l2_rect *rectangle)
{
	int width, height, left, top;
	const char *rest = text;

	if (!take_int(&rest, 1, UINT16_MAX, &width) || !take_one_of(&rest, "xX") ||
	    !take_int(&rest, 1, UINT16_MAX, &height) || !take_one_of(&rest, "+") ||
	    !take_int(&rest, 0, UINT16_MAX, &left) || !take_one_of(&rest, "+") ||
	    !take_int(&rest, 0, UINT16_MAX, &top) || *rest)
		return fail("'%s' is not WIDTHxHEIGHT+LEFT+TOP", text);
	*rectangle = (struct v4l2_rect){ left, top, width, height };
	return 0;
}

int parse_choice(const char *text, const char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (names[i] && !strcasecmp(text, names[i]))
			return i;

	fail("'%s' is not one of", text);
	for (size_t i = 0, listed = 0; i < count; i++)
		if (names[i])
			fail("%s%s %s", failure(), listed++ ? "," : ":", names[i]);
	return -1;
}
