// SPDX-License-Identifier: GPL-2.0
/*
 * The parallel camera port of an i.MX6UL or i.MX7, as far as the mainline driver
 * uses it. Its behaviour is inferred from that driver, not taken from silicon.
 *
 * VSYNC is pix_frame, HSYNC is pix_line AND pix_valid, and the data lines are
 * the top eight of pix_data. The port counts samples, not lines, so rows of the
 * wrong length shear the picture.
 */
#include "receiver.h"

enum {
	CR1		= 0x00,
	CR3		= 0x08,
	SR		= 0x18,
	BUFFER_1	= 0x28,
	BUFFER_2	= 0x2c,
	IMAGE_SIZE	= 0x34,
	CR18		= 0x48,
	REGISTERS_END	= 0x50,
};

#define CR1_CLEAR_FIFO		(1u << 5)
#define CR3_BUS_ERROR_IRQ	(1u << 7)
#define CR3_DMA			(1u << 12)
#define CR3_RELOAD		(1u << 14)
#define CR3_RESET_COUNT		(1u << 15)
#define CR18_SHORT_FRAME_IRQ	(1u << 9)
#define CR18_ENABLE		(1u << 31)

/* CR1 has the enables of the two buffers' interrupts at the same places. */
#define SR_BUS_ERROR		(1u << 7)
#define SR_DONE_1		(1u << 19)
#define SR_DONE_2		(1u << 20)
#define SR_SHORT_FRAME		(1u << 28)

#define BURST_BYTES		64

struct imx7_receiver {
	struct receiver receiver;
	uint32_t registers[REGISTERS_END / 4];
	int vsync, second_buffer;

	/* The frame under way */
	uint32_t address, samples_left;
	uint8_t burst[BURST_BYTES];
	unsigned int in_burst;
};

#define REGISTER(csi, offset)	((csi)->registers[(offset) / 4])

static void update_irq(struct imx7_receiver *csi)
{
	uint32_t enabled = REGISTER(csi, CR1) & (SR_DONE_1 | SR_DONE_2);

	if (REGISTER(csi, CR3) & CR3_BUS_ERROR_IRQ)
		enabled |= SR_BUS_ERROR;
	if (REGISTER(csi, CR18) & CR18_SHORT_FRAME_IRQ)
		enabled |= SR_SHORT_FRAME;
	csi->receiver.irq = REGISTER(csi, SR) & enabled ? RECEIVER_IRQ : 0;
}

static void report(struct imx7_receiver *csi, uint32_t status)
{
	REGISTER(csi, SR) |= status;
	update_irq(csi);
}

static void drop_frame(struct imx7_receiver *csi)
{
	csi->samples_left = 0;
	csi->in_burst = 0;
}

static void begin_frame(struct imx7_receiver *csi)
{
	uint32_t size = REGISTER(csi, IMAGE_SIZE);

	if (csi->samples_left)
		report(csi, SR_SHORT_FRAME);
	drop_frame(csi);
	if (!(REGISTER(csi, CR18) & CR18_ENABLE) || !(REGISTER(csi, CR3) & CR3_DMA))
		return;
	csi->address = REGISTER(csi, csi->second_buffer ? BUFFER_2 : BUFFER_1);
	csi->samples_left = (size >> 16) * (size & 0xffff);
}

static void take_sample(struct imx7_receiver *csi, uint8_t sample)
{
	csi->burst[csi->in_burst++] = sample;
	if (--csi->samples_left && csi->in_burst < BURST_BYTES)
		return;

	if (csi->receiver.host->dma_write(csi->address, csi->burst, csi->in_burst))
		report(csi, SR_BUS_ERROR);
	csi->address += csi->in_burst;
	csi->in_burst = 0;
	if (!csi->samples_left) {
		report(csi, csi->second_buffer ? SR_DONE_2 : SR_DONE_1);
		csi->second_buffer = !csi->second_buffer;
	}
}

static void imx7_tick(struct receiver *receiver, uint32_t bus, int pixel_clock_runs)
{
	struct imx7_receiver *csi = (struct imx7_receiver *)receiver;

	if (!pixel_clock_runs)
		return;
	if (bus & BUS_FRAME && !csi->vsync)
		begin_frame(csi);
	csi->vsync = bus & BUS_FRAME;
	if (bus & BUS_LINE && bus & BUS_VALID && csi->samples_left)
		take_sample(csi, (bus & BUS_DATA) >> 8);
}

static uint32_t imx7_read(struct receiver *receiver, uint32_t offset)
{
	struct imx7_receiver *csi = (struct imx7_receiver *)receiver;

	return offset < REGISTERS_END ? REGISTER(csi, offset) : 0;
}

static void imx7_write(struct receiver *receiver, uint32_t offset, uint32_t value)
{
	struct imx7_receiver *csi = (struct imx7_receiver *)receiver;

	switch (offset) {
	case CR1:
		if (value & CR1_CLEAR_FIFO)
			csi->in_burst = 0;
		value &= ~CR1_CLEAR_FIFO;
		break;
	case CR3:
		if (value & CR3_RELOAD) {
			drop_frame(csi);
			csi->second_buffer = 0;
		}
		value &= ~(CR3_RELOAD | CR3_RESET_COUNT);
		break;
	case SR:
		value = REGISTER(csi, SR) & ~value;
		break;
	case CR18:
		if (!(value & CR18_ENABLE))
			drop_frame(csi);
		break;
	}
	if (offset < REGISTERS_END)
		REGISTER(csi, offset) = value;
	update_irq(csi);
}

static void imx7_init(struct receiver *receiver)
{
	update_irq((struct imx7_receiver *)receiver);
}

static struct receiver_kind imx7_kind = {
	.name = "imx7-csi",
	.size = sizeof(struct imx7_receiver),
	.init = imx7_init,
	.tick = imx7_tick,
	.read = imx7_read,
	.write = imx7_write,
};

RECEIVER(imx7_kind)
