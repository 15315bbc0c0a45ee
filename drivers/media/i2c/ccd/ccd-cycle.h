/* SPDX-License-Identifier: GPL-2.0 */
/* When the running program will next reach its END, by the host's clock */
#ifndef CCD_CYCLE_H
#define CCD_CYCLE_H

#include <linux/types.h>

/**
 * struct ccd_cycle - an estimate, in nanoseconds
 * @end: of the cycle that runs
 * @seen_at: when the core last gave its place away
 * @seen_within: how closely it did
 * @running: the length of a cycle of the program that runs
 * @next: and of the one that is committed, or zero
 * @committed_at: when that was
 */
struct ccd_cycle {
	s64 end;
	s64 seen_at;
	s64 seen_within;
	s64 running;
	s64 next;
	s64 committed_at;
};

void ccd_cycle_start(struct ccd_cycle *cycle, s64 now, s64 within, s64 prologue,
		     s64 length);
void ccd_cycle_commit(struct ccd_cycle *cycle, s64 now, s64 length);
void ccd_cycle_taken(struct ccd_cycle *cycle, s64 after, s64 now);
bool ccd_cycle_may_end(const struct ccd_cycle *cycle, s64 by);

#endif
