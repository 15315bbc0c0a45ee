// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"

#define NUMBER_SIZE	128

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
	static const char times[] = "\u00d7";

	if (strchr(characters, 'x') && !strncmp(*text, times, strlen(times)))
		*text += strlen(times);
	else if (**text && strchr(characters, **text))
		++*text;
	else
		return false;
	return true;
}

int parse_int(const char *text, int low, int high, int *value)
{
	const char *rest = text;

	if (!take_int(&rest, low, high, value) || *rest)
		return fail("'%s' is not a whole number from %d to %d", text, low, high);
	return 0;
}

/*
 * Takes a decimal comma as well as a point, but not in "1,500", where it could
 * as well separate thousands.
 */
static bool take_number(const char **text, double *value)
{
	char copy[NUMBER_SIZE], *comma, *end;

	copy_text(copy, sizeof(copy), *text);
	*value = strtod(copy, &comma);
	end = comma;
	if (*comma == ',' && isdigit((unsigned char)comma[1]) &&
	    (!*value || strspn(comma + 1, "0123456789") != 3)) {
		*comma = '.';
		*value = strtod(copy, &end);
	}
	*text += end - copy;
	return end > copy;
}

int parse_double(const char *text, double low, double high, double *value)
{
	const char *rest = text;
	double number;

	if (!take_number(&rest, &number) || *rest || !(number >= low && number <= high))
		return fail("'%s' is not a number from %g to %g", text, low, high);
	*value = number;
	return 0;
}

int parse_whole(const char *text, int low, int high, int *value)
{
	double number = 0;

	if (parse_double(text, low, high, &number) || number != floor(number))
		return fail("'%s' is not a whole number from %d to %d", text, low, high);
	*value = number;
	return 0;
}

int parse_decibels(const char *text, double *decibels)
{
	const char *rest = text;

	if (!take_number(&rest, decibels) || !isfinite(*decibels) ||
	    strcasecmp(rest + strspn(rest, " "), "dB"))
		return fail("'%s' is not in decibels, as 12dB is", text);
	return 0;
}

int parse_celsius(const char *text, double *celsius)
{
	static const char *const units[] = { "", "C", "\u00b0", "\u00b0C" };
	const char *rest = text;

	if (!take_number(&rest, celsius) || !isfinite(*celsius) ||
	    parse_choice(rest + strspn(rest, " "), units, ARRAY_SIZE(units)) < 0)
		return fail("'%s' is not in degrees Celsius, as -5 is", text);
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

/* Returns the unit's length in seconds, or zero if there is none. */
static double take_unit(const char **text)
{
	static const struct {
		const char *names;
		double seconds;
	} units[] = {
		{ " h hr hrs hour hours ", 3600 },
		{ " m min mins minute minutes ", 60 },
		{ " s sec secs second seconds ", 1 },
		{ " ms msec msecs millisecond milliseconds ", 0.001 },
		{ " us usec usecs \u00b5s \u03bcs microsecond microseconds ", 0.000001 },
	};
	int length = strcspn(*text, "0123456789 ");
	char word[NUMBER_SIZE];

	snprintf(word, sizeof(word), " %.*s ", length, *text);
	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (strcasestr(units[i].names, word)) {
			*text += length + strspn(*text + length, " ");
			return units[i].seconds;
		}
	}
	return 0;
}

int parse_duration(const char *text, double *seconds)
{
	double total = 0, last_unit = INFINITY, number, divisor;
	const char *rest = text;

	while (take_number(&rest, &number)) {
		double unit;

		if (take_one_of(&rest, "/"))
			number = take_number(&rest, &divisor) ? number / divisor : NAN;
		rest += strspn(rest, " ");
		/* A bare number is in seconds, or in the next unit down as in 1h30. */
		unit = *rest ? take_unit(&rest) : isinf(last_unit) ? 1 :
		       last_unit > 1 ? last_unit / 60 : 0;
		if (!unit || unit >= last_unit || number < 0 || !isfinite(number))
			break;
		total += number * unit;
		last_unit = unit;
		if (!*rest) {
			*seconds = total;
			return 0;
		}
	}
	return fail("'%s' is not a time such as 1/250, 20ms, 2.5s or 1m30s", text);
}

static bool take_size(const char **text, struct v4l2_rect *rectangle)
{
	int width, height;

	if (!take_int(text, 1, UINT16_MAX, &width) || !take_one_of(text, "xX") ||
	    !take_int(text, 1, UINT16_MAX, &height))
		return false;
	rectangle->width = width;
	rectangle->height = height;
	return true;
}

int parse_rectangle(const char *text, struct v4l2_rect *rectangle)
{
	const char *rest = text;

	if (!take_size(&rest, rectangle) || !take_one_of(&rest, "+") ||
	    !take_int(&rest, 0, UINT16_MAX, &rectangle->left) || !take_one_of(&rest, "+") ||
	    !take_int(&rest, 0, UINT16_MAX, &rectangle->top) || *rest)
		return fail("'%s' is not WIDTHxHEIGHT+LEFT+TOP", text);
	return 0;
}

int parse_crop(const char *text, struct v4l2_rect *rectangle, bool *centred)
{
	const char *rest = text;

	*centred = take_size(&rest, rectangle) && !*rest;
	if (!*centred && parse_rectangle(text, rectangle))
		return fail("'%s' is not WIDTHxHEIGHT or WIDTHxHEIGHT+LEFT+TOP", text);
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
