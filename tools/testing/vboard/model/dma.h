/* SPDX-License-Identifier: GPL-2.0 */
/* The AXI4 target behind the capture core: the guest's memory */
#ifndef DMA_H
#define DMA_H

#include "bridge-abi.h"
#include "fpga.h"

#define MOST_BEATS	16

struct dma {
	const struct bridge_host *host;
	int faulty;
	uint32_t address, words[MOST_BEATS];
	uint64_t strobes;
	unsigned int beats, length;
};

/* Call before a clock edge. Returns the response to present after it. */
uint8_t dma_accept(struct dma *dma, const struct fpga *fpga);

#endif
