/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The settings that travel with each field. The sensor driver puts them in the
 * TAG instruction, and the capture driver finds them in the field's record.
 */
#ifndef CCDCAP_TAG_H
#define CCDCAP_TAG_H

#include <linux/bits.h>

#define CCDCAP_TAG_GAIN		GENMASK(11, 0)
#define CCDCAP_TAG_CLAMP	GENMASK(21, 12)
#define CCDCAP_TAG_DARK		BIT(22)
#define CCDCAP_TAG_GLOW_REDUCED	BIT(23)
#define CCDCAP_TAG_NO_PULSE	BIT(24)
#define CCDCAP_TAG_RANGE	BIT(25)

/* A front end with an offset has no clamp loop. This is two's complement. */
#define CCDCAP_TAG_OFFSET	CCDCAP_TAG_CLAMP

#endif
