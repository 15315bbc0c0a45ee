// SPDX-License-Identifier: GPL-2.0
#include "board-settings.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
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

static int64_t guest_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ll + now.tv_nsec;
}

/*
 * A change acts at the board's time, so a fault that was taken back within the
 * board's lead would last no clock at all. A sleep would only renew the lead.
 */
static void catch_up_with_board(uint32_t lead_ns)
{
	int64_t level = guest_ns() + lead_ns;

	while (guest_ns() < level)
		;
}

int board_setting(const char *text, uint64_t *value)
{
	static uint32_t *mailbox;
	int changes = !!strchr(text, '=');

	mailbox = mailbox ? mailbox : map_mailbox();
	if (!mailbox)
		return -ENODEV;

	do {
		__atomic_store_n(&mailbox[MAILBOX_TEXT], *text, __ATOMIC_RELAXED);
	} while (*text++);
	if (changes)
		catch_up_with_board(__atomic_load_n(&mailbox[MAILBOX_LEAD_NS], __ATOMIC_ACQUIRE));

	*value = (uint64_t)__atomic_load_n(&mailbox[MAILBOX_VALUE_HIGH], __ATOMIC_ACQUIRE) << 32 |
		 __atomic_load_n(&mailbox[MAILBOX_VALUE_LOW], __ATOMIC_ACQUIRE);
	return __atomic_load_n(&mailbox[MAILBOX_FAILED], __ATOMIC_ACQUIRE) ? -EINVAL : 0;
}
