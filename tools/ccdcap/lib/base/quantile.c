// SPDX-License-Identifier: GPL-2.0
#include "base/quantile.h"

/* Hoare's selection, which sorts only as far as it must */
float quantile(float *values, size_t count, double part)
{
	long rank = part < 1 ? (size_t)(part * count) : count - 1;

	for (long low = 0, high = count - 1; low < high;) {
		float pivot = values[rank];
		long i = low, j = high;

		while (i <= j) {
			while (values[i] < pivot)
				i++;
			while (values[j] > pivot)
				j--;
			if (i <= j) {
				float value = values[i];

				values[i++] = values[j];
				values[j--] = value;
			}
		}
		low = j < rank ? i : low;
		high = rank < i ? j : high;
	}
	return values[rank];
}
