// SPDX-License-Identifier: GPL-2.0
/*
 * A field in the stream, which a block may end at any word:
 *
 *	FIELD number | LINE samples | ... | LINE samples | RECORD record time
 */
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "ccdcap-spi-framer.h"

#define CCDCAP_SPI_OPENING_WORDS	2

static void ccdcap_spi_finish(struct ccdcap_spi_framer *framer, u64 timestamp)
{
	struct ccdcap_receiver *rx = framer->rx;
	struct ccdcap_report report = {
		.event = CCDCAP_BUFFER_DONE,
		.frame = framer->frame,
		.buffer = framer->buffer,
		.errors = framer->errors,
		.second = framer->second,
		.timestamp = timestamp,
		.first_record = framer->trailers[framer->second],
		.last_record = framer->trailers[framer->second],
	};

	if (framer->layout.weave)
		report.first_record = framer->trailers[0];
	framer->buffer = NULL;
	framer->out = NULL;

	spin_lock_irq(&rx->lock);
	rx->report(rx, &report);
	spin_unlock_irq(&rx->lock);
}

/**
 * ccdcap_spi_framer_abandon() - hand over the buffer under way, as an error
 * @framer: the framer
 * @errors: CCDCAP_META_* bits that say why
 */
void ccdcap_spi_framer_abandon(struct ccdcap_spi_framer *framer, u32 errors)
{
	if (!framer->buffer)
		return;

	framer->errors |= errors | CCDCAP_META_NO_RECORD;
	ccdcap_spi_finish(framer, ktime_get_ns());
}

static void ccdcap_spi_open_field(struct ccdcap_spi_framer *framer, u16 number)
{
	bool second = framer->mark == CCDS_MARK_SECOND_FIELD;
	bool woven_in = framer->layout.weave && second;
	u16 frames = number - framer->frame;
	struct ccdcap_receiver *rx = framer->rx;

	if (!woven_in || frames || framer->in_field)
		ccdcap_spi_framer_abandon(framer, CCDCAP_META_SHORT);

	framer->frame += frames;
	framer->second = second;
	framer->in_field = true;
	framer->lines = 0;
	if (woven_in)
		return;

	spin_lock_irq(&rx->lock);
	if (!second && rx->frame_start_listeners)
		rx->report(rx, &(struct ccdcap_report){
			.event = CCDCAP_FRAME_START,
			.frame = framer->frame,
		});

	framer->errors = 0;
	framer->buffer = list_first_entry_or_null(&rx->buffers,
						  struct ccdcap_buffer, link);
	if (framer->buffer)
		list_del(&framer->buffer->link);
	else
		rx->report(rx, &(struct ccdcap_report){
			.event = CCDCAP_FRAME_DROPPED,
			.frame = framer->frame,
		});
	spin_unlock_irq(&rx->lock);
}

static void ccdcap_spi_begin_line(struct ccdcap_spi_framer *framer)
{
	const struct ccdcap_layout *layout = &framer->layout;
	u32 row = framer->lines++;

	framer->out = NULL;
	if (!framer->buffer || row >= layout->lines)
		return;

	if (layout->weave)
		row = 2 * row + (framer->second != layout->second_on_top);
	framer->out = vb2_plane_vaddr(&framer->buffer->vb.vb2_buf, 0) +
		      row * layout->stride;
}

static void ccdcap_spi_store(struct ccdcap_spi_framer *framer,
			     const __le16 *samples, u32 count)
{
	__le16 *words = framer->out;
	u8 *bytes = framer->out;
	u32 i;

	switch (framer->layout.pack) {
	case CCDC_PACK_8:
		for (i = 0; i < count; i++)
			bytes[i] = le16_to_cpu(samples[i]) >> 8;
		framer->out = bytes + count;
		return;
	case CCDC_PACK_12:
		for (i = 0; i < count; i++)
			words[i] = cpu_to_le16(le16_to_cpu(samples[i]) >> 4);
		break;
	default:
		memcpy(words, samples, count * sizeof(*samples));
	}
	framer->out = words + count;
}

static void ccdcap_spi_close_field(struct ccdcap_spi_framer *framer)
{
	const u16 *record = framer->trailers[framer->second];
	const u16 *time = record + CCDS_RECORD_ROOM;
	u32 sent_at = time[0] | (u32)time[1] << 16;
	unsigned int i;
	u16 sum = 0;

	framer->in_field = false;
	if (!framer->buffer)
		return;

	for (i = 0; i < CCDS_RECORD_ROOM; i++)
		sum += record[i];
	if (sum != U16_MAX)
		framer->errors |= CCDCAP_META_NO_RECORD;
	if (framer->lines < framer->layout.lines)
		framer->errors |= CCDCAP_META_SHORT;
	if (framer->lines > framer->layout.lines)
		framer->errors |= CCDCAP_META_LONG;

	if (framer->second || !framer->layout.weave)
		ccdcap_spi_finish(framer,
				  ccdcap_spi_link_timestamp(framer->link,
							    sent_at));
}

static void ccdcap_spi_take_trailer(struct ccdcap_spi_framer *framer,
				    const __le16 *words, u32 count)
{
	u16 *trailer = framer->trailers[framer->second];
	u32 start = CCDCAP_SPI_TRAILER_WORDS - framer->left;
	u32 i;

	for (i = 0; i < count; i++)
		trailer[start + i] = le16_to_cpu(words[i]);
	if (count == framer->left)
		ccdcap_spi_close_field(framer);
}

static int ccdcap_spi_take_mark(struct ccdcap_spi_framer *framer, u32 mark)
{
	if (mark == CCDS_MARK_FIRST_FIELD || mark == CCDS_MARK_SECOND_FIELD) {
		framer->left = 1;
	} else if (mark == CCDS_MARK_LINE && framer->in_field) {
		framer->left = framer->layout.width;
		ccdcap_spi_begin_line(framer);
	} else if (mark == CCDS_MARK_RECORD && framer->in_field) {
		framer->left = CCDCAP_SPI_TRAILER_WORDS;
	} else {
		return -EPIPE;
	}

	framer->mark = mark;
	return 0;
}

/**
 * ccdcap_spi_framer_feed() - take the stream's next words
 * @framer: the framer
 * @words: from the link's last block
 * @count: how many
 *
 * Return: 0, or -EPIPE if the stream makes no sense from here on.
 */
int ccdcap_spi_framer_feed(struct ccdcap_spi_framer *framer,
			   const __le16 *words, u32 count)
{
	const __le16 *end = words + count;
	int ret;

	while (words < end) {
		u32 run = min_t(u32, framer->left, end - words);

		if (!run) {
			ret = ccdcap_spi_take_mark(framer,
						   le16_to_cpu(*words++));
			if (ret)
				return ret;
			continue;
		}

		if (framer->mark == CCDS_MARK_RECORD)
			ccdcap_spi_take_trailer(framer, words, run);
		else if (framer->mark != CCDS_MARK_LINE)
			ccdcap_spi_open_field(framer, le16_to_cpu(*words));
		else if (framer->out)
			ccdcap_spi_store(framer, words, run);
		framer->left -= run;
		words += run;
	}
	return 0;
}

/**
 * ccdcap_spi_framer_expects() - say how much is worth asking for
 * @framer: the framer
 *
 * Return: the words up to the end of the field, or else of the next opening.
 */
u32 ccdcap_spi_framer_expects(const struct ccdcap_spi_framer *framer)
{
	const struct ccdcap_layout *layout = &framer->layout;
	u32 lines = layout->lines - min(framer->lines, layout->lines);

	if (!framer->in_field)
		return CCDCAP_SPI_OPENING_WORDS;
	if (framer->mark == CCDS_MARK_RECORD)
		return framer->left;

	return framer->left + lines * (1 + layout->width) +
	       1 + CCDCAP_SPI_TRAILER_WORDS;
}

/**
 * ccdcap_spi_framer_stop() - put the buffer under way back in line
 * @framer: the framer
 */
void ccdcap_spi_framer_stop(struct ccdcap_spi_framer *framer)
{
	spin_lock_irq(&framer->rx->lock);
	if (framer->buffer)
		list_add(&framer->buffer->link, &framer->rx->buffers);
	spin_unlock_irq(&framer->rx->lock);
	framer->buffer = NULL;
}
