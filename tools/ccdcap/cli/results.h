/* SPDX-License-Identifier: GPL-2.0 */
/* Measured values, judged and printed. */
#ifndef CCDCAP_RESULTS_H
#define CCDCAP_RESULTS_H

#include "datasheet.h"

enum test {
	TEST_SENSITIVITY,
	TEST_COLOUR,
	TEST_SATURATION,
	TEST_SMEAR,
	TEST_SHADING,
	TEST_UNIFORMITY,
	TEST_DARK,
	TEST_FLICKER,
	TEST_CRAWL,
	TEST_LAG,
	TESTS
};

#define TEST_BIT(name)	(1u << TEST_##name)

extern const char *const test_names[TESTS];

/**
 * struct results - what a run has found so far
 * @sensor: its name
 * @sheet: the limits
 * @tests: a bit for each test that was asked for
 * @measured: which of @values are known
 * @values: in the units that are printed
 * @saturation_clipped: the converter's range ended before the sensor's
 */
struct results {
	char sensor[FRAME_TEXT_SIZE];
	const struct datasheet *sheet;
	unsigned int tests;
	bool measured[QUANTITIES];
	double values[QUANTITIES];
	bool saturation_clipped;
};

void results_add(struct results *results, enum quantity quantity, double value);
int results_count(const struct results *results);
int results_failures(const struct results *results);
void results_print(const struct results *results);
void results_print_json(const struct results *results);

#endif
