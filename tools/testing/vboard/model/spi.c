// SPDX-License-Identifier: GPL-2.0
#include "controller.h"
#include "settings.h"

enum { CR0 = 0x00, CR1 = 0x04, DR = 0x08, SR = 0x0c, CPSR = 0x10, IMSC = 0x14,
	RIS = 0x18, MIS = 0x1c, ICR = 0x20 };
enum { TX_EMPTY = 1, TX_ROOM = 2, RX_DATA = 4, RX_FULL = 8, BUSY = 16 };
enum { IRQ_OVERRUN = 1, IRQ_TIMEOUT = 2, IRQ_RX = 4, IRQ_TX = 8 };

#define DEPTH		8
#define CR1_ENABLE	2
#define HEADER_BYTES	3

static unsigned int level(const struct fifo *fifo)
{
	return fifo->in - fifo->out;
}

static int busy(const struct spi *spi)
{
	return spi->bus.due != NEVER;
}

static uint32_t raw_irqs(const struct spi *spi)
{
	return (spi->overrun ? IRQ_OVERRUN : 0) |
	       (level(&spi->rx) && !busy(spi) ? IRQ_TIMEOUT : 0) |
	       (level(&spi->rx) >= DEPTH / 2 ? IRQ_RX : 0) |
	       (level(&spi->tx) <= DEPTH / 2 ? IRQ_TX : 0);
}

int spi_irq(const struct spi *spi)
{
	return !!(raw_irqs(spi) & spi->mask);
}

static void wait_half_bit(struct spi *spi)
{
	controller_wait(&spi->bus, spi->prescale * (1 + (spi->cr0 >> 8)) / 2.0);
}

static void next_byte(struct spi *spi)
{
	int more = spi->cr1 & CR1_ENABLE && level(&spi->tx);

	/* An overrun is the one fault that SPI can report. */
	if (spi->bus.failing && (settings.bus_fail_late ? spi->edges && !more : more)) {
		spi->bus.failing = 0;
		spi->overrun = 1;
	}
	spi->edges = 0;
	if (spi->overrun)
		spi->tx.out = spi->tx.in;
	if (!more || spi->overrun) {
		spi->bus.due = NEVER;
		return;
	}
	spi->shifter = wire_send(&spi->bus.wire, spi->tx.bytes[spi->tx.out++ % DEPTH]);
	fpga_drive(spi->bus.fpga, IN_SPI_MOSI, spi->shifter & 0x80);
	wait_half_bit(spi);
}

void spi_step(struct spi *spi)
{
	struct controller *bus = &spi->bus;
	int rising = ++spi->edges & 1;

	fpga_drive(bus->fpga, IN_SPI_SCK, rising && !wire_is_cut(&bus->wire));
	if (rising)
		spi->shifter = spi->shifter << 1 | *bus->fpga->spi_miso;
	else
		fpga_drive(bus->fpga, IN_SPI_MOSI, spi->shifter & 0x80);
	if (spi->edges < 16) {
		wait_half_bit(spi);
		return;
	}

	if (bus->wire.bytes > HEADER_BYTES)
		spi->shifter = wire_receive(&bus->wire, spi->shifter);
	if (level(&spi->rx) < DEPTH)
		spi->rx.bytes[spi->rx.in++ % DEPTH] = spi->shifter;
	next_byte(spi);
}

void spi_select(struct spi *spi, int selected)
{
	fpga_drive(spi->bus.fpga, IN_SPI_CS_N, !selected);
	if (selected)
		spi->bus.failing = wire_begin(&spi->bus.wire);
}

uint32_t spi_read(struct spi *spi, uint32_t offset)
{
	switch (offset) {
	case CR0:
		return spi->cr0;
	case CR1:
		return spi->cr1;
	case DR:
		return level(&spi->rx) ? spi->rx.bytes[spi->rx.out++ % DEPTH] : 0;
	case SR:
		return (level(&spi->tx) ? 0 : TX_EMPTY) | (level(&spi->tx) < DEPTH ? TX_ROOM : 0) |
		       (level(&spi->rx) ? RX_DATA : 0) | (level(&spi->rx) == DEPTH ? RX_FULL : 0) |
		       (busy(spi) ? BUSY : 0);
	case IMSC:
		return spi->mask;
	case RIS:
		return raw_irqs(spi);
	case MIS:
		return raw_irqs(spi) & spi->mask;
	default:
		return primecell_id(0x022, offset);
	}
}

void spi_write(struct spi *spi, uint32_t offset, uint32_t value)
{
	if (offset == CR0)
		spi->cr0 = value;
	else if (offset == CR1)
		spi->cr1 = value;
	else if (offset == CPSR)
		spi->prescale = value;
	else if (offset == IMSC)
		spi->mask = value;
	else if (offset == ICR && value & IRQ_OVERRUN)
		spi->overrun = 0;
	else if (offset == DR && level(&spi->tx) < DEPTH)
		spi->tx.bytes[spi->tx.in++ % DEPTH] = value;

	if (!busy(spi))
		next_byte(spi);
}
