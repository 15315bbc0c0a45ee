/* SPDX-License-Identifier: GPL-2.0 */
/* Counts the bytes on a control bus, and damages them on request. */
#ifndef WIRE_H
#define WIRE_H

#include <stdint.h>

struct wire {
	int faulty;
	unsigned int bytes, address, bytes_read;
};

/* Returns 1 if this transfer is to fail. */
int wire_begin(struct wire *wire);
uint8_t wire_send(struct wire *wire, uint8_t byte);
uint8_t wire_receive(struct wire *wire, uint8_t byte);
int wire_is_cut(const struct wire *wire);

#endif
