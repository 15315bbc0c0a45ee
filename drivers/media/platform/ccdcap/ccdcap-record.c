// SPDX-License-Identifier: GPL-2.0
/* The timing core's record of each field, in user terms */
#include <linux/bitfield.h>
#include <linux/math64.h>

#include "ccdcap-tag.h"
#include "ccdcap.h"

#define CCDCAP_RECORD_CLOCK	GENMASK_ULL(47, 0)

static_assert(sizeof(struct ccdcap_metadata) == 128);

static u32 ccdcap_u32(const u16 *record, unsigned int word)
{
	return record[word] | (u32)record[word + 1] << 16;
}

static u64 ccdcap_u48(const u16 *record, unsigned int word)
{
	return ccdcap_u32(record, word) | (u64)record[word + 2] << 32;
}

static u64 ccdcap_ns(const struct ccdcap_source *source, u64 clocks)
{
	return mul_u64_u32_div(clocks & CCDCAP_RECORD_CLOCK, NSEC_PER_SEC,
			       source->clock_rate);
}

static bool ccdcap_is_long(const u16 *record)
{
	return ccdcap_u32(record, CCDT_RECORD_TAG) & CCDT_RECORD_TAG_LONG;
}

static u64 ccdcap_waited(const u16 *record)
{
	return ccdcap_is_long(record) ? ccdcap_u32(record, CCDT_RECORD_WAITED) :
					0;
}

/* From the end of a field's exposure to its record */
static u64 ccdcap_readout_clocks(const u16 *record)
{
	return (ccdcap_u48(record, CCDT_RECORD_SENT_AT) -
		ccdcap_u48(record, CCDT_RECORD_EXPOSED_AT)) &
	       CCDCAP_RECORD_CLOCK;
}

/* The timestamp is when the last record was sent, which ties the two clocks. */
static void ccdcap_decode_times(const struct ccdcap_source *source,
				const struct ccdcap_report *report,
				struct ccdcap_metadata *meta)
{
	const u16 *first = report->first_record, *last = report->last_record;
	u64 sent_at = ccdcap_u48(last, CCDT_RECORD_SENT_AT);
	u64 between = sent_at - ccdcap_u48(first, CCDT_RECORD_SENT_AT);
	u64 first_readout = ccdcap_readout_clocks(first);
	u64 last_readout = ccdcap_readout_clocks(last);
	u64 waited = ccdcap_waited(last);

	/*
	 * Where two fields share a long exposure, core 1.0 notes only the end
	 * of the second, and the first record has that of the frame before.
	 */
	if (!ccdcap_is_long(first) &&
	    first_readout > last_readout + last_readout / 2)
		first_readout = last_readout;

	meta->exposure_ns =
		ccdcap_ns(source, ccdcap_u48(first, CCDT_RECORD_EXPOSURE));
	meta->last_exposure_ns =
		ccdcap_ns(source, ccdcap_u48(last, CCDT_RECORD_EXPOSURE));
	meta->exposure_start_ns = report->timestamp - meta->exposure_ns -
				  ccdcap_ns(source, between + first_readout);
	meta->exposure_end_ns = report->timestamp -
				ccdcap_ns(source, last_readout);

	if (between)
		waited += ccdcap_waited(first);
	if (waited) {
		meta->late_ns = ccdcap_ns(source, waited);
		meta->flags |= CCDCAP_META_LATE;
	}
}

static void ccdcap_decode_tag(const struct ccdcap_source *source,
			      u32 tag, struct ccdcap_metadata *meta)
{
	if (source->has_offset) {
		meta->gain = FIELD_GET(CCDCAP_TAG_SHORT_GAIN, tag);
		meta->afe_offset =
			sign_extend32(FIELD_GET(CCDCAP_TAG_OFFSET, tag),
				      hweight32(CCDCAP_TAG_OFFSET) - 1);
	} else {
		meta->gain = FIELD_GET(CCDCAP_TAG_GAIN, tag);
	}
	meta->clamp_level = FIELD_GET(CCDCAP_TAG_CLAMP, tag);
	meta->input_range = FIELD_GET(CCDCAP_TAG_RANGE, tag);

	if (tag & CCDT_OP_TAG_PATTERN)
		meta->flags |= CCDCAP_META_TEST_PATTERN;
	if (tag & CCDCAP_TAG_GLOW_REDUCED)
		meta->flags |= CCDCAP_META_GLOW_REDUCED;
	if (tag & CCDCAP_TAG_NO_PULSE)
		meta->flags |= CCDCAP_META_NO_READOUT_PULSE;
}

/**
 * ccdcap_record_decode() - add what a buffer's records say to its metadata
 * @camera: the camera
 * @report: with both records
 * @meta: the metadata
 */
void ccdcap_record_decode(const struct ccdcap_camera *camera,
			  const struct ccdcap_report *report,
			  struct ccdcap_metadata *meta)
{
	const u16 *first = report->first_record, *last = report->last_record;
	const struct ccdcap_source *source = &camera->source;
	u64 black_sum = (u64)ccdcap_u32(first, CCDT_RECORD_BLACK_SUM) +
			ccdcap_u32(last, CCDT_RECORD_BLACK_SUM);
	u32 black_count = first[CCDT_RECORD_BLACK_COUNT] +
			  last[CCDT_RECORD_BLACK_COUNT];

	ccdcap_decode_times(source, report, meta);
	ccdcap_decode_tag(source, ccdcap_u32(last, CCDT_RECORD_TAG), meta);
	if (black_count)
		meta->black_mean = DIV_ROUND_CLOSEST_ULL(black_sum,
							 black_count);
	meta->trigger_count = last[CCDT_RECORD_TRIGGERS];
	meta->triggers_missed = last[CCDT_RECORD_MISSED];
	meta->sample_bits = source->sample_bits;
	meta->slow_scan = camera->stream.slow_scan;
	if (camera->stream.shutter_mode == CCDCAP_SHUTTER_DARK)
		meta->flags |= CCDCAP_META_DARK;
}
