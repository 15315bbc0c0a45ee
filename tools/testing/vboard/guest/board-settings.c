// SPDX-License-Identifier: GPL-2.0
#include "board-settings.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../model/mailbox.h"
#include "../qemu/bridge-abi.h"

static uint32_t *map_mailbox(void)
{
	int memory = open("/dev/mem", O_RDWR | O_SYNC);
	void *map = mmap(NULL, getpagesize(), PROT_READ | PROT_WRITE, MAP_SHARED, memory,
			 BRIDGE_BASE + MAILBOX_OFFSET);

	close(memory);
	return map == MAP_FAILED ? NULL : map;
}

int board_setting(const char *text, uint64_t *value)
{
	static uint32_t *mailbox;

	mailbox = mailbox ? mailbox : map_mailbox();
	if (!mailbox)
		return -ENODEV;

	do {
		__atomic_store_n(&mailbox[MAILBOX_TEXT], *text, __ATOMIC_RELAXED);
	} while (*text++);

	*value = (uint64_t)__atomic_load_n(&mailbox[MAILBOX_VALUE_HIGH], __ATOMIC_ACQUIRE) << 32 |
		 __atomic_load_n(&mailbox[MAILBOX_VALUE_LOW], __ATOMIC_ACQUIRE);
	return __atomic_load_n(&mailbox[MAILBOX_FAILED], __ATOMIC_ACQUIRE) ? -EINVAL : 0;
}
