// SPDX-License-Identifier: GPL-2.0
/* ccdcap measure: gets each light in turn and runs the procedures that need it. */
#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "camera/claim.h"
#include "command.h"
#include "procedures.h"

#define ROOM_CELSIUS	25
#define ALL_TESTS	((1u << TESTS) - 1)

enum { DEVICE, TEMPERATURE, LIGHT_COMMAND, JSON };

static const struct flag flags[] = {
	[DEVICE] = DEVICE_FLAG,
	[TEMPERATURE] = { "temperature", 't', "CELSIUS", "of the sensor, if it is not measured" },
	[LIGHT_COMMAND] = { "light-command", 0, "CMD", "run 'CMD LIGHT' instead of asking" },
	[JSON] = JSON_FLAG,
	{ 0 }
};

enum light { STANDARD, WHITE, RED, GREEN, BLUE, BRIGHT, FLASH, DARK, LIGHTS };

static const struct {
	const char *name;
	const char *instruction;
} lights[LIGHTS] = {
	[STANDARD] = { "standard", "Show a 3200 K white surface of 706 cd/m2 at f/5.6, IR cut" },
	[WHITE] = { "white", "Fill the view with even, steady light of 3200 K, IR cut" },
	[RED] = { "red", "Put a red filter before that white light; change nothing else" },
	[GREEN] = { "green", "Put a green filter before that white light; change nothing else" },
	[BLUE] = { "blue", "Put a blue filter before that white light; change nothing else" },
	[BRIGHT] = { "bright", "Fill the view with about 100 times the light that saturates" },
	[FLASH] = { "flash", "In the dark, fire a flash too weak to saturate every two seconds" },
	[DARK] = { "dark", "Cap the lens, so that no light at all gets in" },
};

/* In the order that changes the light least */
static const struct step {
	enum light light;
	unsigned int tests;
	int (*run)(struct rig *rig);
} steps[] = {
	{ STANDARD, TEST_BIT(SENSITIVITY), measure_sensitivity },
	{ WHITE, ALL_TESTS & ~(TEST_BIT(SENSITIVITY) | TEST_BIT(SMEAR) | TEST_BIT(LAG)),
	  measure_white },
	{ WHITE, TEST_BIT(SATURATION), measure_saturation },
	{ WHITE, TEST_BIT(COLOUR), measure_colour },
	{ WHITE, TEST_BIT(DARK), measure_electron },
	{ RED, TEST_BIT(FLICKER) | TEST_BIT(CRAWL), measure_red },
	{ GREEN, TEST_BIT(CRAWL), measure_green },
	{ BLUE, TEST_BIT(FLICKER) | TEST_BIT(CRAWL), measure_blue },
	{ BRIGHT, TEST_BIT(SMEAR), measure_smear },
	{ FLASH, TEST_BIT(LAG), measure_lag },
	{ DARK, TEST_BIT(DARK), measure_dark },
};

static int ask_for_light(enum light light)
{
	int c;

	fprintf(stderr, "%s.\nThen press Enter. ", lights[light].instruction);
	do {
		c = getchar();
	} while (c != '\n' && c != EOF);
	if (c == EOF || !isatty(STDIN_FILENO))
		fputc('\n', stderr);
	if (c == EOF)
		return fail_if_interrupted() ?: fail("no answer came; scripts use --light-command");
	return 0;
}

/* Its output goes to standard error, to keep the report clean. */
static int run_light_command(const char *command, enum light light)
{
	int status = 0;
	char *script;
	pid_t child;

	if (asprintf(&script, "exec >&2; %s %s", command, lights[light].name) < 0)
		return fail("out of memory");
	errno = posix_spawn(&child, "/bin/sh", NULL, NULL, (char *[]){ "sh", "-c", script, NULL },
			    environ);
	free(script);
	if (errno || waitpid(child, &status, 0) < 0)
		return fail_errno("--light-command");
	if (status)
		return fail_if_interrupted() ?: fail("'%s %s' failed", command, lights[light].name);
	return 0;
}

static int get_light(const char *command, enum light light)
{
	return command ? run_light_command(command, light) : ask_for_light(light);
}

static int run_steps(struct rig *rig, const char *command)
{
	enum light present = LIGHTS;

	for (const struct step *step = steps; step < steps + ARRAY_SIZE(steps); step++) {
		if (!(step->tests & rig->results->tests))
			continue;
		if (rig->kind == MOSAIC_MONO && step->light >= RED && step->light <= BLUE)
			continue;
		if (step->light != present && get_light(command, step->light))
			return -1;
		present = step->light;
		if (step->run(rig))
			return fail_if_interrupted() ?:
			       fail("with the %s light: %s", lights[present].name, failure());
	}
	return 0;
}

static unsigned int possible_tests(const struct rig *rig)
{
	unsigned int tests = ALL_TESTS;

	if (rig->kind == MOSAIC_MONO)
		tests &= ~TEST_BIT(COLOUR);
	if (rig->kind != MOSAIC_CMYG_SUM)
		tests &= ~TEST_BIT(UNIFORMITY);
	if (rig->kind != MOSAIC_CMYG_SUM && rig->kind != MOSAIC_BAYER)
		tests &= ~TEST_BIT(CRAWL);
	if (!rig->field_readout)
		tests &= ~TEST_BIT(FLICKER);
	return tests;
}

static int measure(struct rig *rig, const char *command)
{
	if (rig_prepare(rig) || rig_identify(rig))
		return -1;
	rig->results->tests &= possible_tests(rig);
	if (!rig->results->tests)
		return fail("there is no such test for a sensor of the %s's kind",
			    rig->results->sensor);
	return run_steps(rig, command);
}

static int parse_request(const struct arguments *arguments, struct rig *rig)
{
	const char *celsius = arguments->values[TEMPERATURE];

	rig->results->tests = arguments->word_count ? 0 : ALL_TESTS;
	for (int i = 0; i < arguments->word_count; i++) {
		int test = parse_choice(arguments->words[i], test_names, TESTS);

		if (test < 0)
			return -1;
		rig->results->tests |= 1u << test;
	}
	if (celsius && parse_double(celsius, -40, 80, &rig->celsius))
		return fail_flag(arguments, TEMPERATURE);
	return 0;
}

static enum exit_status run(const struct arguments *arguments)
{
	struct results results = { 0 };
	struct claim claim;
	struct rig rig = { .camera = &claim.camera, .results = &results, .celsius = NAN };
	int error;

	if (parse_request(arguments, &rig))
		return STATUS_USAGE;
	if (camera_claim(&claim, arguments->values[DEVICE]))
		return STATUS_FAILED;
	if (isnan(rig.celsius))
		rig.celsius = camera_temperature(rig.camera);
	if (isnan(rig.celsius))
		rig.celsius = ROOM_CELSIUS;
	error = measure(&rig, arguments->values[LIGHT_COMMAND]);
	rig_free(&rig);
	camera_release(&claim);

	/* A run that stops early still shows what it has. */
	if (results_count(&results) && arguments->values[JSON])
		results_print_json(&results);
	else if (results_count(&results))
		results_print(&results);

	if (error)
		return STATUS_FAILED;
	return results_failures(&results) ? STATUS_OUT_OF_LIMITS : STATUS_OK;
}

COMMAND(measure) = {
	.name = "measure",
	.synopsis = "[TEST]... [OPTION]...",
	.summary = "Run the datasheet's tests and compare with its limits",
	.details = "TEST is sensitivity, colour, saturation, smear, shading, uniformity, dark,\n"
		   "flicker, crawl or lag. The default is all that suit the sensor.",
	.flags = flags,
	.max_words = INT_MAX,
	.run = run,
};
