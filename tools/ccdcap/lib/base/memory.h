/* SPDX-License-Identifier: GPL-2.0 */
/* Arrays and buffers. */
#ifndef CCDCAP_MEMORY_H
#define CCDCAP_MEMORY_H

#include <stddef.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))

/* Zeroed memory for free(). It leaves a message in failure() if there is none. */
void *allocate(size_t size);
void copy_text(char *to, size_t size, const char *from);

#endif
