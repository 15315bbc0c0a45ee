/* SPDX-License-Identifier: GPL-2.0 */
/* The AXI4 target behind the capture core: the guest's memory */
#ifndef DMA_H
#define DMA_H

#include "axi-core.h"
#include "bridge-abi.h"

#define MOST_BEATS	16

struct dma {
	const struct bridge_host *host;
	int faulty;
	uint32_t address, words[MOST_BEATS];
	uint64_t strobes;
	unsigned int beats, length;
	int refused;
};

/* Call before a clock edge. Returns the response to present after it. */
uint8_t dma_accept(struct dma *dma, const struct axi_core *core);

#endif
