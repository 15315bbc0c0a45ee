// SPDX-License-Identifier: GPL-2.0
/* ccdcap calibrate: from a raw picture of a colour chart to a matrix. */
#include "base/error.h"
#include "base/memory.h"
#include "colour/chart.h"
#include "formats/files.h"
#include "guard.h"
#include "input.h"

/* No chart under an even light fits worse than this. */
#define WORST_FIT	6.0

enum { OUTPUT, QUIET, FORCE };

static const struct flag flags[] = {
	[OUTPUT] = { "output", 'o', "FILE", "the matrix, for --matrix" },
	[QUIET] = QUIET_FLAG,
	[FORCE] = FORCE_FLAG,
	{ 0 }
};

/* The errors are the chart's mean CIEDE2000. */
struct result {
	char sensor[FRAME_TEXT_SIZE];
	struct colours colours;
	struct white white;
	double default_error;
	double error;
};

static int check_output(const struct arguments *arguments, const char *output)
{
	if (!output)
		return fail("give the output file with -o");
	if (guard_output(arguments, output))
		return -1;
	if (file_type_by_name(output) >= 0)
		return fail("%s: the matrix is text, so give it a name such as my.matrix", output);
	return 0;
}

static int fit(const struct frame *frame, struct result *result)
{
	struct colours *colours = &result->colours;
	struct filter_matrix matrix = { 0 };
	struct chart chart;

	if (colours_init(colours, &frame->tile, &matrix))
		return -1;
	if (colours->mosaic.kind == MOSAIC_MONO)
		return fail("the frame has no colours: its sensor is mono, or binning mixed them");
	if (chart_find(frame, colours, &chart) ||
	    chart_error(&chart, colours, &result->default_error) || chart_fit(&chart, colours))
		return -1;

	matrix = colours->matrix;
	if (matrix_check(&matrix) || colours_init(colours, &frame->tile, &matrix) ||
	    chart_error(&chart, colours, &result->error) || !(result->error <= WORST_FIT))
		return fail("no matrix fits the chart: light it evenly, and avoid reflections");
	copy_text(result->sensor, sizeof(result->sensor), *frame->sensor ? frame->sensor : "CCD");
	return chart_white(&chart, colours, &result->white);
}

static int write_matrix(FILE *file, const void *context)
{
	const struct result *result = context;
	char comment[FRAME_TEXT_SIZE + 80];

	snprintf(comment, sizeof(comment), "%s, white balance %.3f,%.3f, mean CIEDE2000 %.2f",
		 result->sensor, result->white.red, result->white.blue, result->error);
	matrix_write(file, &result->colours.matrix, comment);
	return ferror(file) ? fail_errno("writing") : 0;
}

static int calibrate(struct input *input, const char *path, struct result *result)
{
	struct frame frame;
	int error;

	if (input_open(input) || input_load(input, path, &frame))
		return -1;
	error = fit(&frame, result);
	frame_free(&frame);
	return error ? fail("%s: %s", path, failure()) : 0;
}

static enum exit_status run(const struct arguments *arguments)
{
	const char *output = arguments->values[OUTPUT];
	struct result result;
	struct input input;
	int error;

	if (check_output(arguments, output) || input_parse(&input, arguments))
		return STATUS_USAGE;
	error = calibrate(&input, arguments->words[0], &result) ?:
		file_write(output, write_matrix, &result);
	input_close(&input);
	if (error)
		return STATUS_FAILED;

	if (!arguments->values[QUIET])
		printf("%s: mean CIEDE2000 %.2f, from %.2f by default; the light is -w %.3f,%.3f\n",
		       output, result.error, result.default_error, result.white.red,
		       result.white.blue);
	return STATUS_OK;
}

COMMAND(calibrate) = {
	.name = "calibrate",
	.synopsis = "CHART -o FILE [OPTION]...",
	.summary = "Make a colour matrix from a raw picture of a 24-patch chart",
	.flags = flags,
	.shared_flags = { offset_flags, correction_flags, input_flags },
	.min_words = 1,
	.max_words = 1,
	.run = run,
};
