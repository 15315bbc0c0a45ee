/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Follows the SPI capture core's stream through the buffers. The caller
 * serialises these, and does not hold the receiver's lock.
 */
#ifndef CCDCAP_SPI_FRAMER_H
#define CCDCAP_SPI_FRAMER_H

#include "ccdcap-receiver.h"
#include "ccdcap-spi-link.h"
#include "ccdcap-spi-regs.h"

#define CCDCAP_SPI_TRAILER_WORDS	(CCDS_RECORD_ROOM + CCDS_TIME_WORDS)

/**
 * struct ccdcap_spi_framer - a place in the stream
 * @rx: gives the buffers, and takes the reports
 * @link: knows the core's clock
 * @layout: of the buffers
 * @mark: the last CCDS_MARK value
 * @left: the words that are still to follow it
 * @in_field: between a field's mark and the end of its record
 * @second: that field, or the last, is the second of its frame
 * @frame: that frame's number
 * @lines: the lines begun in that field
 * @buffer: the one being filled, or NULL if the field is dropped
 * @out: where the next sample goes, or NULL
 * @errors: CCDCAP_META_* bits, for @buffer
 * @trailers: each field's record and its time
 */
struct ccdcap_spi_framer {
	struct ccdcap_receiver *rx;
	const struct ccdcap_spi_link *link;
	struct ccdcap_layout layout;
	u32 mark;
	u32 left;
	bool in_field;
	bool second;
	u32 frame;
	u32 lines;
	struct ccdcap_buffer *buffer;
	void *out;
	u32 errors;
	u16 trailers[2][CCDCAP_SPI_TRAILER_WORDS];
};

u32 ccdcap_spi_framer_expects(const struct ccdcap_spi_framer *framer);
int ccdcap_spi_framer_feed(struct ccdcap_spi_framer *framer,
			   const __le16 *words, u32 count);
void ccdcap_spi_framer_abandon(struct ccdcap_spi_framer *framer, u32 errors);
void ccdcap_spi_framer_stop(struct ccdcap_spi_framer *framer);

#endif
