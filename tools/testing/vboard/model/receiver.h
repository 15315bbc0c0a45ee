/* SPDX-License-Identifier: GPL-2.0 */
/* What takes the timing core's pixel bus. The setting "receiver" picks one. */
#ifndef RECEIVER_H
#define RECEIVER_H

#include <stdint.h>

#include "bridge-abi.h"

enum pixel_bus {
	BUS_DATA	= 0xffff,
	BUS_VALID	= 1 << 16,
	BUS_LINE	= 1 << 17,
	BUS_FRAME	= 1 << 18,
	BUS_FIELD	= 1 << 19,
	BUS_RUN		= 1 << 20,
};

/* Its two interrupts, as the camera numbers them */
enum receiver_irq { RECEIVER_IRQ = 1 << 0, RECEIVER_SECOND_IRQ = 1 << 3 };

/* The start of each kind's own structure, which comes zeroed */
struct receiver {
	const struct receiver_kind *kind;
	const struct bridge_host *host;
	/* Whether the settings' faults strike it */
	int faulty;

	/* Its outputs: enum receiver_irq, and whether a line may begin */
	int irq, ready;
	/*
	 * It gets no ticks from this clock on. The camera puts that off when the
	 * bus's marks move or the guest acts; a receiver with work left may too.
	 * Until then the board neither idles nor leaps.
	 */
	uint64_t rests_at;
};

struct receiver_kind {
	const char *name;
	size_t size;
	void (*init)(struct receiver *receiver);
	/* One pixel period, with what the bus holds as the clock rises */
	void (*tick)(struct receiver *receiver, uint32_t bus, int pixel_clock_runs);

	/* The rest are optional. The offset is in the camera's address range. */
	uint32_t (*read)(struct receiver *receiver, uint32_t offset);
	void (*write)(struct receiver *receiver, uint32_t offset, uint32_t value);
	/* The settings may have changed. */
	void (*refresh)(struct receiver *receiver);

	const struct receiver_kind *next;
};

void receiver_register(struct receiver_kind *kind);
/* Says why, and returns NULL, if there is no such kind. */
struct receiver *receiver_create(const char *name, const struct bridge_host *host, int faulty);

#define RECEIVER(kind)							\
	__attribute__((constructor)) static void register_receiver(void) \
	{								\
		receiver_register(&(kind));				\
	}

#endif
