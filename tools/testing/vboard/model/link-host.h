/* SPDX-License-Identifier: GPL-2.0 */
/* The SoC's SPI controller for frames, as far as its Linux driver uses it */
#ifndef LINK_HOST_H
#define LINK_HOST_H

#include <stdint.h>

#include "bridge-abi.h"

#define LINK_HOST_FIFO		32
#define LINK_HOST_PACKET	1024

/* Its pins are the first three members. Whoever owns it clocks its bytes. */
struct link_host {
	int selected, irq;
	double sck_hz;

	const struct bridge_host *bridge;
	uint32_t cfg0, cfg1, command, status, dma_address;
	/* Bytes of the transfer under way: to go, and gone */
	unsigned int left, done;
	uint8_t tx[LINK_HOST_FIFO], rx[LINK_HOST_PACKET];
	unsigned int tx_filled, rx_taken;
	uint64_t dma_bytes;
	/* A fault: the memory keeps what it held, as behind a stale cache. */
	int loses_dma;
};

uint32_t link_host_read(struct link_host *host, uint32_t offset);
void link_host_write(struct link_host *host, uint32_t offset, uint32_t value);
/* While bytes are left: the next to send, and then what came back for it */
uint8_t link_host_send(const struct link_host *host);
void link_host_receive(struct link_host *host, uint8_t byte);

#endif
