// SPDX-License-Identifier: GPL-2.0
/* The AXI capture core, between the guest's register accesses and its memory */
#include "dma.h"
#include "receiver.h"
#include "report.h"
#include "settings.h"

enum { ID = 0x000, VERSION = 0x004, REGISTERS_END = 0x1000 };

/* The clocks that the FIFO needs to empty after a stall, and more */
#define DRAINING_CLOCKS	3000

SETTING(capture_id_xor, 0);
SETTING(capture_version_xor, 0);
SETTING(dma_stall_us, 0);

struct axi_receiver {
	struct receiver receiver;
	struct axi_core core;
	struct dma dma;
	uint64_t stall_ends;
};

static void axi_init(struct receiver *receiver)
{
	struct axi_receiver *axi = (struct axi_receiver *)receiver;

	axi_core_init(&axi->core);
	axi->dma = (struct dma){ .host = receiver->host, .faulty = receiver->faulty };
}

static void axi_tick(struct receiver *receiver, uint32_t bus, int pixel_clock_runs)
{
	struct axi_receiver *axi = (struct axi_receiver *)receiver;
	struct axi_core *core = &axi->core;
	uint8_t response = 0;

	*core->pixel_bus = bus;
	*core->dma_ready = board_clock >= axi->stall_ends;
	if (!*core->dma_ready)
		receiver->rests_at = axi->stall_ends + DRAINING_CLOCKS;
	else if (*core->dma_flags & (DMA_ADDRESS | DMA_DATA))
		response = dma_accept(&axi->dma, core);
	axi_core_tick(core, pixel_clock_runs);
	*core->dma_response = response;
	receiver->irq = *core->irq;
}

/* An AXI4-Lite access takes two bus clocks, which fit between two pixels. */
static uint32_t access_register(struct axi_receiver *axi, uint32_t offset, uint8_t *request)
{
	struct axi_core *core = &axi->core;
	uint32_t value;

	if (offset >= REGISTERS_END)
		return 0;
	*core->reg_address = offset;
	*request = 1;
	axi_tick(&axi->receiver, *core->pixel_bus, 0);
	value = *core->reg_read_done ? *core->reg_read_data : 0;
	*request = 0;
	axi_tick(&axi->receiver, *core->pixel_bus, 0);
	return value;
}

static uint32_t axi_read(struct receiver *receiver, uint32_t offset)
{
	struct axi_receiver *axi = (struct axi_receiver *)receiver;
	uint32_t value = access_register(axi, offset, axi->core.reg_read);

	if (!receiver->faulty)
		return value;
	return value ^ (uint32_t)(offset == ID ? capture_id_xor :
				  offset == VERSION ? capture_version_xor : 0);
}

static void axi_write(struct receiver *receiver, uint32_t offset, uint32_t value)
{
	struct axi_receiver *axi = (struct axi_receiver *)receiver;

	*axi->core.reg_write_data = value;
	access_register(axi, offset, axi->core.reg_write);
}

static void axi_refresh(struct receiver *receiver)
{
	struct axi_receiver *axi = (struct axi_receiver *)receiver;

	*axi->core.aresetn = !(receiver->faulty && settings.fpga_reset);
	if (receiver->faulty && dma_stall_us) {
		axi->stall_ends = board_clock + board_clocks_in(dma_stall_us);
		dma_stall_us = 0;
	}
}

static struct receiver_kind axi_kind = {
	.name = "axi",
	.size = sizeof(struct axi_receiver),
	.init = axi_init,
	.tick = axi_tick,
	.read = axi_read,
	.write = axi_write,
	.refresh = axi_refresh,
};

RECEIVER(axi_kind)
