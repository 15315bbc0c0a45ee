// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"

#define MOST_THREADS	16

struct team {
	int (*work)(void *context, int index);
	void *context;
	int count;
	atomic_int next;
	atomic_bool failed;
	char message[FAILURE_SIZE];
};

int parallel_cores(void)
{
	cpu_set_t cores;

	if (sched_getaffinity(0, sizeof(cores), &cores))
		return 1;
	return clamp_int(CPU_COUNT(&cores), 1, MOST_THREADS);
}

static void *take_work(void *argument)
{
	struct team *team = argument;

	for (int i = team->next++; i < team->count && !team->failed; i = team->next++)
		if (team->work(team->context, i) && !atomic_exchange(&team->failed, true))
			copy_text(team->message, sizeof(team->message), failure());
	return NULL;
}

int parallel_for(int count, int (*work)(void *context, int index), void *context)
{
	struct team team = { .work = work, .context = context, .count = count };
	int wanted = clamp_int(count, 1, parallel_cores()) - 1, started = 0;
	pthread_t threads[MOST_THREADS];

	/* The caller works too, so a thread that cannot start is no loss. */
	while (started < wanted && !pthread_create(&threads[started], NULL, take_work, &team))
		started++;
	take_work(&team);
	while (started)
		pthread_join(threads[--started], NULL);
	return team.failed ? fail("%s", team.message) : 0;
}
