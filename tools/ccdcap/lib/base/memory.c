// SPDX-License-Identifier: GPL-2.0
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"

#define HUGE_ALLOCATION	(4 << 20)

void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		fail("out of memory");
	/* Faulting a picture in page by page takes longer than developing it. */
	if (memory && size >= HUGE_ALLOCATION) {
		uintptr_t page = getpagesize(), start = ((uintptr_t)memory + page - 1) & -page;

		madvise((void *)start, size - page, MADV_HUGEPAGE);
	}
	return memory;
}

void copy_text(char *to, size_t size, const char *from)
{
	size_t length = strnlen(from, size - 1);

	memcpy(to, from, length);
	to[length] = '\0';
}
