/* SPDX-License-Identifier: GPL-2.0 */
/* The Verilated vboard_axi, for C */
#ifndef AXI_CORE_H
#define AXI_CORE_H

#include <stdint.h>

enum dma_flag {
	DMA_ADDRESS	= 1 << 0,
	DMA_DATA	= 1 << 1,
	DMA_LAST	= 1 << 2,
};

enum dma_response {
	DMA_ANSWERED	= 1 << 0,
	DMA_FAILED	= 1 << 1,
};

/* The pointers lead to the ports of the same names. */
struct axi_core {
	void *model;
	uint32_t *pixel_bus, *reg_write_data, *reg_read_data, *dma_address, *dma_data;
	uint16_t *reg_address, *dma_attributes;
	uint8_t *aresetn, *irq, *reg_read, *reg_write, *reg_read_done;
	uint8_t *dma_ready, *dma_response, *dma_length, *dma_strobes, *dma_flags;
};

void axi_core_init(struct axi_core *core);
/* One period of the bus clock, and of the pixel clock if that runs */
void axi_core_tick(struct axi_core *core, int pixel_clock_runs);

#endif
