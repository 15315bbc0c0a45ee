// SPDX-License-Identifier: GPL-2.0
#include <sys/auxv.h>

#include "develop/kernels.h"

const struct kernels *kernels_best(void)
{
#if defined(__x86_64__)
	if (__builtin_cpu_supports("avx2"))
		return &kernels_avx2;
#elif defined(__aarch64__)
	if (getauxval(AT_HWCAP) & HWCAP_ASIMD)
		return &kernels_neon;
#elif defined(__arm__) && defined(__ARM_PCS_VFP)
	if (getauxval(AT_HWCAP) & HWCAP_ARM_NEON)
		return &kernels_neon;
#endif
	return &kernels_plain;
}
