// SPDX-License-Identifier: GPL-2.0
/*
 * The core has two banks, so a new program must withdraw one that is committed
 * and overwrite it. Were the cycle to end meanwhile, the frame would get
 * neither. The core does not say where in a cycle it is, but the compiler knows
 * how long each takes, and every commit that is taken marks an end.
 */
#include <linux/math64.h>
#include <linux/minmax.h>

#include "ccdcap-compat.h"
#include "ccd-cycle.h"

/* Two crystals may differ by one part in this many. */
#define CCD_DRIFT	4096

static s64 ccd_cycle_doubt(const struct ccd_cycle *cycle)
{
	return cycle->seen_within +
	       div_s64(cycle->end - cycle->seen_at, CCD_DRIFT);
}

/* Leaves behind the cycles that have surely ended. */
static void ccd_cycle_advance(struct ccd_cycle *cycle, s64 now)
{
	s64 doubt = cycle->seen_within +
		    div_s64(now - cycle->seen_at, CCD_DRIFT);
	s64 past = now - doubt - cycle->end;

	if (past > 0)
		cycle->end += (div64_s64(past, cycle->running) + 1) *
			      cycle->running;
}

/**
 * ccd_cycle_start - note that a program was started
 * @cycle: the estimate
 * @now: the time
 * @within: how long ago that may have been
 * @prologue: the time until its first cycle
 * @length: of a cycle, more than zero
 */
void ccd_cycle_start(struct ccd_cycle *cycle, s64 now, s64 within, s64 prologue,
		     s64 length)
{
	*cycle = (struct ccd_cycle){
		.end = now + prologue + length,
		.seen_at = now,
		.seen_within = within,
		.running = length,
	};
}
EXPORT_SYMBOL_IF_KUNIT(ccd_cycle_start);

/**
 * ccd_cycle_commit - note that a program was committed
 * @cycle: the estimate
 * @now: the time
 * @length: of its cycle, more than zero
 */
void ccd_cycle_commit(struct ccd_cycle *cycle, s64 now, s64 length)
{
	/* While an earlier commit waited, no end can have passed unseen. */
	if (!cycle->next)
		ccd_cycle_advance(cycle, now);
	cycle->next = length;
	cycle->committed_at = now;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_cycle_commit);

/**
 * ccd_cycle_taken - note that no commit waits
 * @cycle: the estimate
 * @after: when one was last seen to wait, or zero
 * @now: the time
 */
void ccd_cycle_taken(struct ccd_cycle *cycle, s64 after, s64 now)
{
	s64 doubt = ccd_cycle_doubt(cycle);

	if (!cycle->next)
		return;

	/*
	 * Start afresh if the core was more exact than the estimate, if it came
	 * early, or if the commit may have been just too late for that end.
	 */
	after = max(after, cycle->committed_at);
	if (now - after <= doubt || now < cycle->end - doubt ||
	    after >= cycle->end - doubt) {
		ccd_cycle_start(cycle, now, now - after, 0, cycle->next);
		return;
	}
	cycle->running = cycle->next;
	cycle->end += cycle->next;
	cycle->next = 0;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_cycle_taken);

/**
 * ccd_cycle_may_end - whether the cycle could end before some time
 * @cycle: the estimate, with a commit waiting
 * @by: the time
 *
 * Return: false if there is surely time until then.
 */
bool ccd_cycle_may_end(const struct ccd_cycle *cycle, s64 by)
{
	return by >= cycle->end - ccd_cycle_doubt(cycle);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_cycle_may_end);
