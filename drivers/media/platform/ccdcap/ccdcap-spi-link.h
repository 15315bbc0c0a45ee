/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Commands to the SPI capture core, and its checked blocks. The caller
 * serialises all of these, and all but the last may sleep.
 */
#ifndef CCDCAP_SPI_LINK_H
#define CCDCAP_SPI_LINK_H

#include <linux/types.h>

struct spi_device;

/**
 * struct ccdcap_spi_link - the host's end of the link
 * @spi: the capture core
 * @command: a command, in memory that suits DMA
 * @block: the answer, likewise
 * @speed_hz: the rate of SCK, as far as the controller tells
 * @depth: the words that the core's ring holds
 * @max_words: the most words of the stream that one transfer can bring
 * @block_words: as many as this stream asks for at once
 * @sequence: the number of the last good block
 * @clock_rate: of the pixel clock, in Hz
 * @time: the core's count of pixel clocks at the last good block
 * @time_ns: CLOCK_MONOTONIC at that moment
 */
struct ccdcap_spi_link {
	struct spi_device *spi;
	__le16 *command;
	__le16 *block;
	u32 speed_hz;
	u32 depth;
	u32 max_words;
	u32 block_words;
	u16 sequence;
	u32 clock_rate;
	u32 time;
	u64 time_ns;
};

/**
 * struct ccdcap_spi_block - what one read brought
 * @words: part of the stream, valid until the next call
 * @count: how many words
 * @backlog: how many more the ring held
 * @running: the timing core runs
 * @faults: CCDS_FAULT bits; the stream ends after the backlog
 */
struct ccdcap_spi_block {
	const __le16 *words;
	u32 count;
	u32 backlog;
	bool running;
	u32 faults;
};

int ccdcap_spi_link_probe(struct ccdcap_spi_link *link, struct spi_device *spi);
int ccdcap_spi_link_start(struct ccdcap_spi_link *link, u32 width,
			  u32 clock_rate);
void ccdcap_spi_link_stop(struct ccdcap_spi_link *link);
int ccdcap_spi_link_read(struct ccdcap_spi_link *link, u32 words,
			 struct ccdcap_spi_block *block);
u64 ccdcap_spi_link_timestamp(const struct ccdcap_spi_link *link, u32 time);

#endif
