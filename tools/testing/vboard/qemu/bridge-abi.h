/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The interface between QEMU and the board model, a shared library. QEMU knows
 * nothing of the board, so only a change in this folder rebuilds it.
 */
#ifndef BRIDGE_ABI_H
#define BRIDGE_ABI_H

#include <stddef.h>
#include <stdint.h>

#define BRIDGE_BASE		0x09100000
#define BRIDGE_SIZE		0x00100000
#define BRIDGE_FIRST_IRQ	112
#define BRIDGE_IRQS		16
#define BRIDGE_SYMBOL		"bridge_board"

/* Times are nanoseconds of guest time. */
struct bridge_host {
	void (*set_irq)(unsigned int line, int level);
	int (*dma_write)(uint64_t address, const void *data, size_t length);
	void (*wake_at)(int64_t time);
	/* In virtual time only: for how long the guest will make no access, if known */
	int64_t (*sleeps_for)(void);
};

struct bridge_board {
	int (*open)(const struct bridge_host *host, const char *settings_file);
	uint32_t (*read)(int64_t now, uint32_t offset);
	void (*write)(int64_t now, uint32_t offset, uint32_t value);
	void (*wake)(int64_t now);
	void (*close)(void);
};

#endif
