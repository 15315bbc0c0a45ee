// SPDX-License-Identifier: GPL-2.0
#include <ccdcap.h>
#include <locale.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "frame/matrix.h"

#define SIGNATURE	"ccdcap-matrix"
#define MAX_FILE_SIZE	8192
#define MAX_NUMBER_SIZE	32
#define SEPARATORS	" ;"
#define MAX_WEIGHT	4.0
#define MAX_ROW_SUM	2.0

#define BAYER_FILTERS	(CCDCAP_FILTER_RED | CCDCAP_FILTER_GREEN | CCDCAP_FILTER_BLUE)
#define CMYG_FILTERS	(CCDCAP_FILTER_GREEN | CCDCAP_FILTER_CYAN | CCDCAP_FILTER_MAGENTA | \
			 CCDCAP_FILTER_YELLOW)

static const char *const row_names[MATRIX_ROWS] = { "R", "G", "B", "Cy", "Mg", "Ye" };

static bool is_set(const double row[3])
{
	return row[0] || row[1] || row[2];
}

unsigned int matrix_filters(const struct filter_matrix *matrix)
{
	unsigned int filters = 0;

	for (int i = 0; i < MATRIX_ROWS; i++)
		filters |= is_set(matrix->at[i]) << i;
	return filters;
}

/* Takes a decimal point or comma, whatever locale the program runs in. */
static bool take_weight(const char **text, double *weight)
{
	char number[MAX_NUMBER_SIZE], *end;
	locale_t plain;
	size_t length;

	*text += strspn(*text, SEPARATORS);
	length = strcspn(*text, SEPARATORS);
	if (!length || length >= sizeof(number))
		return false;
	copy_text(number, length + 1, *text);
	*text += length;

	/* A comma after a number only separates it from the next. */
	if (length > 1 && number[length - 1] == ',')
		number[length - 1] = '\0';
	end = strchr(number, ',');
	if (end)
		*end = '.';

	plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
	if (!plain)
		return false;
	*weight = strtod_l(number, &end, plain);
	freelocale(plain);
	return !*end;
}

static int check_row(const double row[3])
{
	double sum = row[0] + row[1] + row[2];

	if (!(sum >= 1 / MAX_ROW_SUM && sum <= MAX_ROW_SUM))
		return fail("its weights add up to %g, and should come near 1", sum);
	if (fmax(fabs(row[0]), fmax(fabs(row[1]), fabs(row[2]))) > MAX_WEIGHT)
		return fail("its weights must lie between -%g and %g", MAX_WEIGHT, MAX_WEIGHT);
	return 0;
}

int matrix_check(const struct filter_matrix *matrix)
{
	if (matrix_filters(matrix) != BAYER_FILTERS && matrix_filters(matrix) != CMYG_FILTERS)
		return fail("a matrix has the rows R, G and B, or else G, Cy, Mg and Ye");
	for (int i = 0; i < MATRIX_ROWS; i++)
		if (is_set(matrix->at[i]) && check_row(matrix->at[i]))
			return fail("row %s: %s", row_names[i], failure());
	return 0;
}

int matrix_row_parse(const char *text, double row[3])
{
	const char *rest = text;

	if (!take_weight(&rest, &row[0]) || !take_weight(&rest, &row[1]) ||
	    !take_weight(&rest, &row[2]) || rest[strspn(rest, SEPARATORS)])
		return fail("'%.60s' is not three numbers with spaces between them", text);
	return check_row(row);
}

void matrix_row_format(const double row[3], char *text, size_t size)
{
	*text = '\0';
	if (is_set(row))
		snprintf(text, size, "%.6f %.6f %.6f", row[0], row[1], row[2]);
}

/*
 * All that matters is ASCII. Without NULs and byte-order marks, that is the
 * same in every encoding that editors save. Other bytes spoil their word, so
 * that a typeset minus sign is not lost.
 */
static int read_text(const char *path, char text[MAX_FILE_SIZE])
{
	FILE *file = fopen(path, "rbe");
	size_t size, length = 0;
	int error = 0;

	if (!file)
		return fail_errno(path);
	size = fread(text, 1, MAX_FILE_SIZE, file);
	if (ferror(file))
		error = fail_errno(path);
	else if (size == MAX_FILE_SIZE)
		error = fail("%s: too long to be a matrix from 'ccdcap calibrate'", path);
	fclose(file);
	if (error)
		return error;

	for (size_t i = 0; i < size; i++) {
		unsigned char c = text[i];

		if (c == '\r' || c == '\n')
			text[length++] = '\n';
		else if (c == '\t')
			text[length++] = ' ';
		else if (c >= ' ' && c <= '~')
			text[length++] = c;
		else if (c > '~' && length)
			text[length++] = '?';
	}
	text[length] = '\0';
	return 0;
}

static int read_version(const char *word, const char *rest)
{
	char *end;
	long version = strtol(rest, &end, 10);

	if (strcasecmp(word, SIGNATURE) || version < 1 || end[strspn(end, SEPARATORS)])
		return fail("it does not start with '" SIGNATURE " %d', as 'ccdcap calibrate' does",
			    MATRIX_FILE_VERSION);
	if (version > MATRIX_FILE_VERSION)
		return fail("version %ld needs a newer ccdcap", version);
	return 0;
}

static int read_row(const char *name, const char *rest, struct filter_matrix *matrix)
{
	for (int i = 0; i < MATRIX_ROWS; i++) {
		if (strcasecmp(name, row_names[i]))
			continue;
		if (is_set(matrix->at[i]))
			return fail("the row %s comes twice", row_names[i]);
		if (matrix_row_parse(rest, matrix->at[i]))
			return fail("row %s: %s", row_names[i], failure());
		return 0;
	}
	return fail("'%.20s' is not a filter: R, G, B, Cy, Mg or Ye", name);
}

static int read_lines(char *text, struct filter_matrix *matrix)
{
	bool started = false;

	for (char *line; (line = strsep(&text, "\n"));) {
		const char *word, *rest;

		line[strcspn(line, "#")] = '\0';
		line += strspn(line, SEPARATORS);
		word = strsep(&line, SEPARATORS);
		rest = line ? line + strspn(line, SEPARATORS) : "";
		if (!*word)
			continue;
		if (started ? read_row(word, rest, matrix) : read_version(word, rest))
			return -1;
		started = true;
	}
	return matrix_check(matrix);
}

int matrix_load(const char *path, struct filter_matrix *matrix)
{
	char text[MAX_FILE_SIZE];

	memset(matrix, 0, sizeof(*matrix));
	if (read_text(path, text))
		return -1;
	return read_lines(text, matrix) ? fail("%s: %s", path, failure()) : 0;
}

void matrix_write(FILE *file, const struct filter_matrix *matrix, const char *comment)
{
	fprintf(file, SIGNATURE " %d\n# %s\n#        red     green      blue\n",
		MATRIX_FILE_VERSION, comment);
	for (int i = 0; i < MATRIX_ROWS; i++)
		if (is_set(matrix->at[i]))
			fprintf(file, "%-2s %9.6f %9.6f %9.6f\n", row_names[i], matrix->at[i][0],
				matrix->at[i][1], matrix->at[i][2]);
}
