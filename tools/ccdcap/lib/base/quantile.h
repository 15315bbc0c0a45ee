/* SPDX-License-Identifier: GPL-2.0 */
/* Typical values, which a few wild ones do not move. */
#ifndef CCDCAP_QUANTILE_H
#define CCDCAP_QUANTILE_H

#include <stddef.h>

/*
 * The value that @part of them lie below. It moves that many to the start of
 * @values, of which there is at least one.
 */
float quantile(float *values, size_t count, double part);

#endif
