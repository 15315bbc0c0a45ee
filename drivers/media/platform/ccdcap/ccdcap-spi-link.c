// SPDX-License-Identifier: GPL-2.0
/*
 * Each message is a command and then a block, with a CRC on both. The core
 * keeps a block until the next is asked for, so any message can be repeated.
 */
#include <linux/bitfield.h>
#include <linux/crc32.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/sizes.h>
#include <linux/spi/spi.h>

#include "ccdcap-spi-link.h"
#include "ccdcap-spi-regs.h"

#define CCDCAP_SPI_COMMAND_ATTEMPTS	4
#define CCDCAP_SPI_COMMAND_BYTES	(CCDS_COMMAND_WORDS * sizeof(__le16))
#define CCDCAP_SPI_FRAMING_WORDS	(CCDS_BLOCK_PAYLOAD + CCDS_CRC_WORDS)
#define CCDCAP_SPI_BUFFER_BYTES		SZ_4K
/*
 * Beside the room for a line, the ring must hold the last block and the next.
 * A third block's worth is the time that the host has to answer.
 */
#define CCDCAP_SPI_BLOCKS_IN_RING	3

static size_t ccdcap_spi_block_bytes(u32 words)
{
	return (CCDCAP_SPI_FRAMING_WORDS + words) * sizeof(__le16);
}

static u32 ccdcap_spi_word(const struct ccdcap_spi_link *link,
			   unsigned int index)
{
	return le16_to_cpu(link->block[index]);
}

static u32 ccdcap_spi_long(const struct ccdcap_spi_link *link,
			   unsigned int index)
{
	return ccdcap_spi_word(link, index) |
	       ccdcap_spi_word(link, index + 1) << 16;
}

static void ccdcap_spi_compose(struct ccdcap_spi_link *link, u32 operation,
			       u32 length, u32 width)
{
	__le16 *command = link->command;
	__be32 crc;

	command[CCDS_COMMAND_OPERATION] = cpu_to_le16(operation);
	command[CCDS_COMMAND_SEQUENCE] = cpu_to_le16(link->sequence + 1);
	command[CCDS_COMMAND_LENGTH] = cpu_to_le16(length);
	command[CCDS_COMMAND_WIDTH] = cpu_to_le16(width);
	crc = cpu_to_be32(crc32_be(~0, (const u8 *)command,
				   CCDS_COMMAND_CRC * sizeof(*command)));
	memcpy(&command[CCDS_COMMAND_CRC], &crc, sizeof(crc));
}

/* Sends the command, and returns -EBADMSG if either way was damaged. */
static int ccdcap_spi_exchange(struct ccdcap_spi_link *link, u32 words)
{
	struct spi_transfer transfers[] = {
		{ .tx_buf = link->command, .len = CCDCAP_SPI_COMMAND_BYTES },
		{ .rx_buf = link->block, .len = ccdcap_spi_block_bytes(words) },
	};
	u32 count;
	int ret;

	ret = spi_sync_transfer(link->spi, transfers, ARRAY_SIZE(transfers));
	if (ret)
		return ret;
	link->speed_hz = transfers[1].effective_speed_hz ?:
			 link->spi->max_speed_hz;

	/* The CRC of anything that ends with its own CRC is zero. */
	count = ccdcap_spi_word(link, CCDS_BLOCK_COUNT);
	if (count > words ||
	    crc32_be(~0, (const u8 *)link->block,
		     ccdcap_spi_block_bytes(count)))
		return -EBADMSG;

	return ccdcap_spi_word(link, CCDS_BLOCK_STATUS) &
	       CCDS_BLOCK_STATUS_ACCEPTED ? 0 : -EBADMSG;
}

static int ccdcap_spi_command(struct ccdcap_spi_link *link, u32 operation,
			      u32 length, u32 width)
{
	unsigned int attempts = CCDCAP_SPI_COMMAND_ATTEMPTS;
	int ret;

	ccdcap_spi_compose(link, operation, length, width);
	do {
		ret = ccdcap_spi_exchange(link, 0);
	} while (ret && --attempts);

	return ret;
}

static int ccdcap_spi_identify(struct ccdcap_spi_link *link)
{
	struct device *dev = &link->spi->dev;
	u32 id, major;
	int ret;

	ret = ccdcap_spi_command(link, CCDS_OP_IDENTIFY, 0, 0);
	if (ret && ret != -EBADMSG)
		return dev_err_probe(dev, ret, "cannot read the core's ID\n");

	id = ccdcap_spi_long(link, CCDS_BLOCK_ID);
	if (id != CCDS_ID_VALUE)
		return dev_err_probe(dev, -ENODEV,
				     "no SPI capture core: the ID reads %#010x\n",
				     id);

	major = FIELD_GET(CCDS_BLOCK_VERSION_MAJOR,
			  ccdcap_spi_word(link, CCDS_BLOCK_VERSION));
	if (major != CCDS_MAJOR_VALUE)
		return dev_err_probe(dev, -ENODEV,
				     "SPI capture core version %u is not supported\n",
				     major);
	if (ret)
		return dev_err_probe(dev, ret,
				     "every transfer is damaged; check the wires, or lower spi-max-frequency\n");

	link->depth = ccdcap_spi_word(link, CCDS_BLOCK_DEPTH);
	return 0;
}

/**
 * ccdcap_spi_link_probe() - find the core, and leave it stopped
 * @link: zeroed; its buffers go when the driver is unbound
 * @spi: the device
 *
 * Return: 0 or a negative error, which has been logged.
 */
int ccdcap_spi_link_probe(struct ccdcap_spi_link *link, struct spi_device *spi)
{
	size_t message = spi_max_message_size(spi);
	size_t bytes = min3(spi_max_transfer_size(spi),
			    message - min(message, CCDCAP_SPI_COMMAND_BYTES),
			    (size_t)CCDCAP_SPI_BUFFER_BYTES);
	int ret;

	if (bytes < ccdcap_spi_block_bytes(1))
		return dev_err_probe(&spi->dev, -EINVAL,
				     "the controller's transfers are too short\n");

	link->spi = spi;
	link->max_words = bytes / sizeof(__le16) - CCDCAP_SPI_FRAMING_WORDS;
	link->command = devm_kmalloc(&spi->dev, CCDCAP_SPI_COMMAND_BYTES,
				     GFP_KERNEL);
	link->block = devm_kzalloc(&spi->dev, bytes, GFP_KERNEL);
	if (!link->command || !link->block)
		return -ENOMEM;

	ret = ccdcap_spi_identify(link);
	if (ret)
		return ret;

	/* An earlier kernel may have left it holding the sequencer. */
	ccdcap_spi_link_stop(link);
	return 0;
}

/**
 * ccdcap_spi_link_start() - begin a stream
 * @link: the link
 * @width: samples in a line
 * @clock_rate: of the pixel clock, which need not tick yet
 *
 * Return: 0 or a negative error, which has been logged.
 */
int ccdcap_spi_link_start(struct ccdcap_spi_link *link, u32 width,
			  u32 clock_rate)
{
	int spare = (int)link->depth - CCDS_MARGIN - (int)width;
	struct device *dev = &link->spi->dev;
	int ret;

	if (spare < CCDCAP_SPI_BLOCKS_IN_RING) {
		dev_err(dev, "a ring of %u words is too small for lines of %u\n",
			link->depth, width);
		return -ENOSPC;
	}

	link->block_words = min_t(u32, spare / CCDCAP_SPI_BLOCKS_IN_RING,
				  link->max_words);
	link->clock_rate = clock_rate;
	link->sequence = 0;
	link->time_ns = 0;

	ret = ccdcap_spi_command(link, CCDS_OP_START, link->block_words, width);
	if (ret)
		dev_err(dev, "cannot start the core: %pe\n", ERR_PTR(ret));
	return ret;
}

/**
 * ccdcap_spi_link_stop() - end a stream
 * @link: the link
 *
 * If this fails, the core only fills its ring and waits for the next start.
 */
void ccdcap_spi_link_stop(struct ccdcap_spi_link *link)
{
	ccdcap_spi_command(link, CCDS_OP_STOP, 0, 0);
}

static u64 ccdcap_spi_ns(const struct ccdcap_spi_link *link, u32 clocks)
{
	return mul_u64_u32_div(clocks, NSEC_PER_SEC, link->clock_rate);
}

/*
 * The core noted its time after the message began, and before the block did.
 * Within those bounds, go on from the last block: a message that was held up
 * then does no harm, and the tight ones correct the drift.
 */
static void ccdcap_spi_follow_clock(struct ccdcap_spi_link *link, u64 began,
				    u64 ended, u32 words)
{
	u32 time = ccdcap_spi_long(link, CCDS_BLOCK_TIME);
	u32 bits = BITS_PER_BYTE * ccdcap_spi_block_bytes(words);
	u64 latest = ended - mul_u64_u32_div(bits, NSEC_PER_SEC,
					     link->speed_hz);
	u64 expected = 0;

	if (link->time_ns)
		expected = link->time_ns +
			   ccdcap_spi_ns(link, time - link->time);
	link->time_ns = max(min(expected, latest), began);
	link->time = time;
}

/**
 * ccdcap_spi_link_read() - read the stream's next block
 * @link: a started link
 * @words: the most to ask for, up to &ccdcap_spi_link.block_words
 * @block: the result
 *
 * Return: 0; -ENOLINK if the pixel clock stands still; -EPIPE if the core has
 * lost the stream; or another error, after which a new call asks for the same
 * block again.
 */
int ccdcap_spi_link_read(struct ccdcap_spi_link *link, u32 words,
			 struct ccdcap_spi_block *block)
{
	u64 began, ended;
	u32 status;
	int ret;

	ccdcap_spi_compose(link, CCDS_OP_READ, words, 0);
	began = ktime_get_ns();
	ret = ccdcap_spi_exchange(link, words);
	ended = ktime_get_ns();
	if (ret)
		return ret;

	status = ccdcap_spi_word(link, CCDS_BLOCK_STATUS);
	if (!(status & CCDS_BLOCK_STATUS_ANSWERED))
		return -ENOLINK;
	if (!(status & CCDS_BLOCK_STATUS_ENABLED) ||
	    ccdcap_spi_word(link, CCDS_BLOCK_SEQUENCE) != ++link->sequence)
		return -EPIPE;

	ccdcap_spi_follow_clock(link, began, ended, words);
	*block = (struct ccdcap_spi_block){
		.words = &link->block[CCDS_BLOCK_PAYLOAD],
		.count = ccdcap_spi_word(link, CCDS_BLOCK_COUNT),
		.backlog = ccdcap_spi_word(link, CCDS_BLOCK_BACKLOG),
		.running = status & CCDS_BLOCK_STATUS_RUNNING,
		.faults = FIELD_GET(CCDS_BLOCK_STATUS_FAULT, status),
	};
	return 0;
}

/**
 * ccdcap_spi_link_timestamp() - turn the core's time into the host's
 * @link: the link
 * @time: a count of pixel clocks, up to 2^32 before the last block
 *
 * Return: CLOCK_MONOTONIC, in nanoseconds.
 */
u64 ccdcap_spi_link_timestamp(const struct ccdcap_spi_link *link, u32 time)
{
	return link->time_ns - ccdcap_spi_ns(link, link->time - time);
}
