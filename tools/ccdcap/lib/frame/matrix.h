/* SPDX-License-Identifier: GPL-2.0 */
/* The colour matrix of a sensor's filters, and the text file that holds one. */
#ifndef CCDCAP_MATRIX_H
#define CCDCAP_MATRIX_H

#include <stdio.h>

/* The bit numbers of CCDCAP_FILTER_* */
enum matrix_row { ROW_R, ROW_G, ROW_B, ROW_CY, ROW_MG, ROW_YE, MATRIX_ROWS };

#define MATRIX_FILE_VERSION	1

/*
 * What linear sRGB adds to the white-balanced signal behind each filter. A row
 * adds up to 1 unless the filter passes more of white than its white balance
 * implies. The rows of filters that the sensor lacks are zero, and a matrix
 * with no rows stands for the default.
 */
struct filter_matrix {
	double at[MATRIX_ROWS][3];
};

/* The CCDCAP_FILTER_* bits of the rows that are not zero */
unsigned int matrix_filters(const struct filter_matrix *matrix);

/* Whether a file could hold the matrix */
int matrix_check(const struct filter_matrix *matrix);

/* Three numbers. The text of a zero row is empty. */
int matrix_row_parse(const char *text, double row[3]);
void matrix_row_format(const double row[3], char *text, size_t size);

int matrix_load(const char *path, struct filter_matrix *matrix);
/* The caller checks @file for errors. */
void matrix_write(FILE *file, const struct filter_matrix *matrix, const char *comment);

#endif
