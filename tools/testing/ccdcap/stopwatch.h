/* SPDX-License-Identifier: GPL-2.0 */
/* The least processor time that a job takes, which other load hardly changes. */
#ifndef STOPWATCH_H
#define STOPWATCH_H

#include <math.h>
#include <time.h>

static inline double processor_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
	return now.tv_sec * 1e9 + now.tv_nsec;
}

/* Returns a negative time if the job fails. */
static inline double best_ns(int (*job)(void *context), void *context, int runs)
{
	double best = INFINITY;

	while (runs--) {
		double spent = -processor_ns();

		if (job(context))
			return -1;
		spent += processor_ns();
		if (spent < best)
			best = spent;
	}
	return best;
}

#endif
