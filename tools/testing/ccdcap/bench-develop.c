// SPDX-License-Identifier: GPL-2.0
/*
 * bench-develop best|plain RUNS DUMP DESCRIPTION
 *
 * Prints the nanoseconds per pixel of a whole fast development, with automatic
 * white balance and brightness.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "develop/develop.h"
#include "formats/dump.h"
#include "stopwatch.h"

struct job {
	const struct kernels *kernels;
	struct frame frame;
	struct picture picture;
};

static int develop_once(void *context)
{
	struct job *job = context;

	return develop(&job->frame, (struct look){ .quality = QUALITY_FAST }, job->kernels,
		       &job->picture);
}

int main(int argc, char **argv)
{
	struct dump_format format = { 0 };
	struct job job;
	double ns = -1;

	if (argc != 5)
		return 2;
	job.kernels = strcmp(argv[1], "plain") ? kernels_best() : &kernels_plain;
	if (!dump_format_read(argv[4], &format) && !dump_load(argv[3], &format, 0, &job.frame) &&
	    !picture_allocate(&job.picture, PICTURE_SRGB, &job.frame))
		ns = best_ns(develop_once, &job, atoi(argv[2]));
	if (ns < 0) {
		fprintf(stderr, "%s\n", failure());
		return 1;
	}
	printf("%f\n", ns / job.frame.width / job.frame.height);
	return 0;
}
