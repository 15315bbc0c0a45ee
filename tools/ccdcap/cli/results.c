// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>

#include "json.h"
#include "results.h"

const char *const test_names[TESTS] = {
	[TEST_SENSITIVITY] = "sensitivity", [TEST_COLOUR] = "colour",
	[TEST_SATURATION] = "saturation", [TEST_SMEAR] = "smear", [TEST_SHADING] = "shading",
	[TEST_UNIFORMITY] = "uniformity", [TEST_DARK] = "dark", [TEST_FLICKER] = "flicker",
	[TEST_CRAWL] = "crawl", [TEST_LAG] = "lag",
};

static const struct {
	enum test test;
	const char *key;
	const char *title;
	const char *unit;
	int decimals;
} quantities[QUANTITIES] = {
	[SENSITIVITY] = { TEST_SENSITIVITY, "sensitivity", "Sensitivity", "mV", 0 },
	[RATIO_MG_G] = { TEST_COLOUR, "ratio_mg_g", "Colour ratio Mg/G", "", 3 },
	[RATIO_YE_CY] = { TEST_COLOUR, "ratio_ye_cy", "Colour ratio Ye/Cy", "", 3 },
	[RATIO_R_G] = { TEST_COLOUR, "ratio_r_g", "Colour ratio R/G", "", 3 },
	[RATIO_B_G] = { TEST_COLOUR, "ratio_b_g", "Colour ratio B/G", "", 3 },
	[SATURATION] = { TEST_SATURATION, "saturation", "Saturation", "mV", 0 },
	[SMEAR] = { TEST_SMEAR, "smear", "Smear", "dB", 1 },
	[SHADING_INNER] = { TEST_SHADING, "shading_inner", "Shading, inner zone", "%", 1 },
	[SHADING_WHOLE] = { TEST_SHADING, "shading_whole", "Shading, whole area", "%", 1 },
	[UNIFORMITY_R] = { TEST_UNIFORMITY, "uniformity_r", "Uniformity of R-Y", "%", 1 },
	[UNIFORMITY_B] = { TEST_UNIFORMITY, "uniformity_b", "Uniformity of B-Y", "%", 1 },
	[DARK_SIGNAL] = { TEST_DARK, "dark_signal", "Dark signal at 60 C", "mV", 2 },
	[DARK_SHADING] = { TEST_DARK, "dark_shading", "Dark shading at 60 C", "mV", 2 },
	[FLICKER_Y] = { TEST_FLICKER, "flicker_y", "Flicker of Y", "%", 2 },
	[FLICKER_R] = { TEST_FLICKER, "flicker_r", "Flicker of R-Y", "%", 2 },
	[FLICKER_B] = { TEST_FLICKER, "flicker_b", "Flicker of B-Y", "%", 2 },
	[CRAWL_W] = { TEST_CRAWL, "crawl_w", "Line crawl, white", "%", 2 },
	[CRAWL_R] = { TEST_CRAWL, "crawl_r", "Line crawl, red", "%", 2 },
	[CRAWL_G] = { TEST_CRAWL, "crawl_g", "Line crawl, green", "%", 2 },
	[CRAWL_B] = { TEST_CRAWL, "crawl_b", "Line crawl, blue", "%", 2 },
	[LAG] = { TEST_LAG, "lag", "Lag", "%", 2 },
};

/* Values are rounded first, so that a verdict agrees with the figure beside it. */
void results_add(struct results *results, enum quantity quantity, double value)
{
	double scale = pow(10, quantities[quantity].decimals);

	results->values[quantity] = round(value * scale) / scale + 0.0;
	results->measured[quantity] = results->tests & 1u << quantities[quantity].test;
}

static bool has_limits(const struct results *results, int quantity)
{
	return results->sheet->limits[quantity].min || results->sheet->limits[quantity].max;
}

static bool passes(const struct results *results, int quantity)
{
	const struct limits *limits = &results->sheet->limits[quantity];
	double value = results->values[quantity];

	return (!limits->min || value >= limits->min) && (!limits->max || value <= limits->max);
}

static bool is_lower_bound(const struct results *results, int quantity)
{
	return quantity == SATURATION && results->saturation_clipped;
}

int results_count(const struct results *results)
{
	int count = 0;

	for (int i = 0; i < QUANTITIES; i++)
		count += results->measured[i];
	return count;
}

int results_failures(const struct results *results)
{
	int failures = 0;

	for (int i = 0; i < QUANTITIES; i++)
		failures += results->measured[i] && !passes(results, i);
	return failures;
}

static void print_row(const struct results *results, int i)
{
	const struct limits *limits = &results->sheet->limits[i];
	char value[32], range[32] = "none";

	snprintf(value, sizeof(value), "%s%.*f", is_lower_bound(results, i) ? "over " : "",
		 quantities[i].decimals, results->values[i]);
	if (limits->min && limits->max)
		snprintf(range, sizeof(range), "%g to %g", limits->min, limits->max);
	else if (has_limits(results, i))
		snprintf(range, sizeof(range), "at %s %g", limits->min ? "least" : "most",
			 limits->min ?: limits->max);

	printf("%-22s %10s %-3s ", quantities[i].title, value, quantities[i].unit);
	if (has_limits(results, i))
		printf("%-15s %s\n", range, passes(results, i) ? "ok" : "FAIL");
	else
		puts(range);
}

void results_print(const struct results *results)
{
	printf("%-22s %10s     %s\n", results->sensor, "Result", "Limit");
	for (int i = 0; i < QUANTITIES; i++)
		if (results->measured[i])
			print_row(results, i);
	if (results->sheet->sensor)
		printf("%d of %d results are outside the datasheet's limits.\n",
		       results_failures(results), results_count(results));
	else
		puts("This program does not have this sensor's limits: see its datasheet.");
}

void results_print_json(const struct results *results)
{
	json_open(NULL, '{');
	json_number("version", JSON_VERSION);
	json_text("sensor", results->sensor);
	json_open("results", '{');
	for (int i = 0; i < QUANTITIES; i++) {
		if (!results->measured[i])
			continue;
		json_open(quantities[i].key, '{');
		json_number("value", results->values[i]);
		json_text("unit", quantities[i].unit);
		json_bool("lower_bound", is_lower_bound(results, i));
		json_number("min", results->sheet->limits[i].min ?: NAN);
		json_number("max", results->sheet->limits[i].max ?: NAN);
		json_bool("pass", passes(results, i));
		json_close('}');
	}
	json_close('}');
	json_close('}');
}
