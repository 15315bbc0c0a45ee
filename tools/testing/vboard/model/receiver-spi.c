// SPDX-License-Identifier: GPL-2.0
/* The SPI capture core, the controller that reads it, and the wires between them */
#include "link-host.h"
#include "receiver.h"
#include "report.h"
#include "settings.h"
#include "spi-core.h"

/* After a record's padding, or a command's handshake, the core stands still. */
#define SETTLING_CLOCKS	48
#define COMMAND_BYTES	12
#define HEADER_BYTES	20
/* Where a transfer that fails stops: after the core has acted on the command */
#define FAILING_BYTE	(COMMAND_BYTES + HEADER_BYTES)

/* The next five wait until this many more lines have crossed the pixel bus. */
SETTING(link_fault_after, 0);
SETTING(link_stall_us, 0);
SETTING(link_flips, 0);
SETTING(link_failures, 0);
SETTING(link_stale_blocks, 0);
SETTING(link_cut, 0);
/* Readings */
SETTING(link_transfers, 0);
SETTING(link_bytes, 0);
SETTING(link_dma_bytes, 0);
SETTING(link_longest, 0);

struct spi_receiver {
	struct receiver receiver;
	struct spi_core core;
	struct link_host host;
	int selected, configured, hung;
	/* The pixel bus, with the clock's state in place of the data */
	uint32_t marks;
	/* The part of a byte's time that has passed, and what a clock adds */
	double progress, bytes_per_clock;
	/* Since chip select fell; and the byte to damage, counted from 1 */
	unsigned int bytes, flipped_byte, flips;
	uint64_t stall_ends, core_rests_at;
};

static struct spi_receiver *to_spi(struct receiver *receiver)
{
	return (struct spi_receiver *)receiver;
}

static int faults_strike(const struct spi_receiver *spi)
{
	return spi->receiver.faulty && !link_fault_after;
}

/* Flips land in turn in the command, the block's header and its words. */
static void begin_transfer(struct spi_receiver *spi)
{
	static const unsigned int places[] = { 60, 3, 25, 33, 1, 22, 100, 11, 30 };

	spi->bytes = 0;
	spi->hung = 0;
	spi->flipped_byte = 0;
	link_transfers += spi->receiver.faulty;
	spi->host.loses_dma = faults_strike(spi) && link_stale_blocks;
	link_stale_blocks -= spi->host.loses_dma;
	if (faults_strike(spi) && link_flips) {
		link_flips--;
		spi->flipped_byte = places[spi->flips++ % (sizeof(places) / sizeof(*places))];
	}
}

static void follow_host(struct spi_receiver *spi)
{
	if (spi->host.selected != spi->selected) {
		spi->selected = spi->host.selected;
		spi_core_select(&spi->core, spi->selected);
		if (spi->selected)
			begin_transfer(spi);
	}
	spi->receiver.irq = (*spi->core.ready ? RECEIVER_IRQ : 0) |
			    (spi->host.irq ? RECEIVER_SECOND_IRQ : 0);
}

static void move_byte(struct spi_receiver *spi)
{
	uint8_t flip = ++spi->bytes == spi->flipped_byte ? 1 << spi->flips % 8 : 0;
	uint8_t byte = link_host_send(&spi->host) ^ flip;

	/* MISO has a pull-up. */
	if (!spi->configured || (faults_strike(spi) && link_cut))
		byte = 0xff;
	else
		byte = spi_core_exchange(&spi->core, byte) ^ flip;
	link_host_receive(&spi->host, byte);

	if (spi->bytes == COMMAND_BYTES + 1)
		spi->core_rests_at = board_clock + SETTLING_CLOCKS;
	if (!spi->receiver.faulty)
		return;

	link_bytes++;
	link_dma_bytes = spi->host.dma_bytes;
	if (spi->bytes > link_longest)
		link_longest = spi->bytes;
	if (spi->bytes == FAILING_BYTE && faults_strike(spi) && link_failures) {
		link_failures--;
		spi->hung = 1;
	}
}

static void clock_link(struct spi_receiver *spi)
{
	if (faults_strike(spi) && link_stall_us) {
		spi->stall_ends = board_clock + board_clocks_in(link_stall_us);
		link_stall_us = 0;
	}
	if (spi->receiver.rests_at < board_clock + SETTLING_CLOCKS)
		spi->receiver.rests_at = board_clock + SETTLING_CLOCKS;
	if (board_clock < spi->stall_ends)
		return;

	spi->progress += spi->bytes_per_clock;
	while (spi->progress >= 1 && spi->host.left) {
		spi->progress--;
		move_byte(spi);
	}
}

static void spi_tick(struct receiver *receiver, uint32_t bus, int pixel_clock_runs)
{
	struct spi_receiver *spi = to_spi(receiver);
	uint32_t marks = (bus & ~BUS_DATA) | !!pixel_clock_runs;

	if (spi->host.left && !spi->hung)
		clock_link(spi);

	/* Most of a paced line is a pause, in which only SCK has work to do. */
	if (bus & (BUS_VALID | BUS_LINE) || marks != spi->marks)
		spi->core_rests_at = board_clock + SETTLING_CLOCKS;
	if (pixel_clock_runs && spi->configured && board_clock < spi->core_rests_at)
		spi_core_tick(&spi->core, bus, board_clock);

	if (receiver->faulty && link_fault_after && spi->marks & ~bus & BUS_LINE)
		link_fault_after--;
	spi->marks = marks;
	receiver->ready = *spi->core.pix_ready;
	follow_host(spi);
}

static uint32_t spi_host_read(struct receiver *receiver, uint32_t offset)
{
	struct spi_receiver *spi = to_spi(receiver);
	uint32_t value = link_host_read(&spi->host, offset);

	follow_host(spi);
	return value;
}

static void spi_host_write(struct receiver *receiver, uint32_t offset, uint32_t value)
{
	struct spi_receiver *spi = to_spi(receiver);

	link_host_write(&spi->host, offset, value);
	spi->bytes_per_clock = spi->host.sck_hz / 8 / settings.pixel_hz;
	follow_host(spi);
}

/* The core has no reset pin, so the fault stands for loading the bitstream again. */
static void spi_refresh(struct receiver *receiver)
{
	struct spi_receiver *spi = to_spi(receiver);
	int configured = !(receiver->faulty && settings.fpga_reset);

	if (spi->configured && !configured)
		spi_core_configure(&spi->core);
	spi->configured = configured;
}

static void spi_init(struct receiver *receiver)
{
	struct spi_receiver *spi = to_spi(receiver);

	spi->host.bridge = receiver->host;
	spi->configured = 1;
	spi_core_configure(&spi->core);
}

static struct receiver_kind spi_kind = {
	.name = "spi",
	.size = sizeof(struct spi_receiver),
	.init = spi_init,
	.tick = spi_tick,
	.read = spi_host_read,
	.write = spi_host_write,
	.refresh = spi_refresh,
};

RECEIVER(spi_kind)
