// SPDX-License-Identifier: GPL-2.0
/*
 * A MediaTek MT2701's SPI controller, in mode 0. It was chosen because it has
 * DMA of its own; its behaviour is inferred from the mainline driver. It sends
 * from its FIFO only, and receives into the FIFO or into memory.
 */
#include "link-host.h"

#include <string.h>

#include "report.h"

enum { CFG0 = 0x00, CFG1 = 0x04, RX_DST = 0x0c, TX_DATA = 0x10, RX_DATA = 0x14,
	COMMAND = 0x18, STATUS = 0x1c };
enum { ACT = 1 << 0, RESUME = 1 << 1, RESET = 1 << 2, PAUSE = 1 << 4,
	CPHA = 1 << 8, CPOL = 1 << 9, RX_DMA = 1 << 10, TX_DMA = 1 << 11 };
enum { FINISHED = 1, PAUSED = 2 };

/* As in dts/receiver-spi.dtsi */
#define SOURCE_HZ	960e6

static void begin(struct link_host *host)
{
	unsigned int high = (host->cfg0 & 0xff) + 1, low = (host->cfg0 >> 8 & 0xff) + 1;
	unsigned int packets = (host->cfg1 >> 8 & 0xff) + 1;

	if (host->command & (CPHA | CPOL | TX_DMA))
		report_breach("link: the controller's model has only mode 0, and no DMA to send");
	host->sck_hz = SOURCE_HZ / (high + low);
	host->left = packets * ((host->cfg1 >> 16) % LINK_HOST_PACKET + 1);
	host->done = 0;
	host->rx_taken = 0;
	host->selected = 1;
}

static void end(struct link_host *host, uint32_t status)
{
	host->left = 0;
	host->tx_filled = 0;
	host->status = status;
	host->irq = !!status;
	host->selected = status == PAUSED;
}

uint8_t link_host_send(const struct link_host *host)
{
	return host->done < host->tx_filled ? host->tx[host->done] : 0;
}

void link_host_receive(struct link_host *host, uint8_t byte)
{
	unsigned int held = host->done++ % LINK_HOST_PACKET + 1;

	host->rx[held - 1] = byte;
	host->left--;
	if (host->command & RX_DMA && !host->loses_dma &&
	    (held == LINK_HOST_PACKET || !host->left)) {
		if (host->bridge->dma_write(host->dma_address + host->done - held, host->rx, held))
			report_breach("link: DMA to an address without memory");
		host->dma_bytes += held;
	}
	if (!host->left)
		end(host, host->command & PAUSE ? PAUSED : FINISHED);
}

uint32_t link_host_read(struct link_host *host, uint32_t offset)
{
	uint32_t word;

	switch (offset) {
	case CFG0:
		return host->cfg0;
	case CFG1:
		return host->cfg1;
	case COMMAND:
		return host->command;
	case STATUS:
		host->irq = 0;
		return host->status;
	case RX_DATA:
		memcpy(&word, host->rx + host->rx_taken % LINK_HOST_FIFO, sizeof(word));
		host->rx_taken += sizeof(word);
		return word;
	default:
		return 0;
	}
}

void link_host_write(struct link_host *host, uint32_t offset, uint32_t value)
{
	if (offset == CFG0) {
		host->cfg0 = value;
	} else if (offset == CFG1) {
		host->cfg1 = value;
	} else if (offset == RX_DST) {
		host->dma_address = value;
	} else if (offset == TX_DATA && host->tx_filled < LINK_HOST_FIFO) {
		memcpy(host->tx + host->tx_filled, &value, sizeof(value));
		host->tx_filled += sizeof(value);
	} else if (offset == COMMAND) {
		host->command = value & ~(ACT | RESUME);
		if (value & RESET)
			end(host, 0);
		else if (value & (ACT | RESUME))
			begin(host);
	}
}
