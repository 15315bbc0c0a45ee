/* SPDX-License-Identifier: GPL-2.0 */
/* Work shared among the processor's cores. */
#ifndef CCDCAP_PARALLEL_H
#define CCDCAP_PARALLEL_H

/* The cores that this process may use */
int parallel_cores(void);

/*
 * Calls @work once for each index below @count, in no order. After a call has
 * failed, no more begin, and its message is the caller's.
 */
int parallel_for(int count, int (*work)(void *context, int index), void *context);

#endif
