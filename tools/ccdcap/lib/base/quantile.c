// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/quantile.h"

static int compare_floats(const void *a, const void *b)
{
	const float *first = a, *second = b;

	return (*first > *second) - (*first < *second);
}

float quantile(float *values, size_t count, double part)
{
	qsort(values, count, sizeof(*values), compare_floats);
	return values[part < 1 ? (size_t)(part * count) : count - 1];
}
