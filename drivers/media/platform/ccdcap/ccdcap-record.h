/* SPDX-License-Identifier: GPL-2.0 */
/* The timing core's record of each field, in user terms */
#ifndef CCDCAP_RECORD_H
#define CCDCAP_RECORD_H

#include "ccdcap-receiver.h"

/**
 * struct ccdcap_conversion - what a record does not say for itself
 * @clock_rate: of the timing core, in Hz
 * @sample_bits: of the front end
 * @slow_scan: the divider
 * @clamp_level: that control's value, if an offset takes its place in the tag
 */
struct ccdcap_conversion {
	u32 clock_rate;
	u32 sample_bits;
	u32 slow_scan;
	const s32 *clamp_level;
};

void ccdcap_record_decode(const struct ccdcap_conversion *conversion,
			  const struct ccdcap_report *report,
			  struct ccdcap_metadata *meta);

#endif
