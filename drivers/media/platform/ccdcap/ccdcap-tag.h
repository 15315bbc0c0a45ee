/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The settings that travel with each field. The sensor driver puts them in the
 * TAG instruction, and the capture driver finds them in the field's record.
 */
#ifndef CCDCAP_TAG_H
#define CCDCAP_TAG_H

#include <linux/bits.h>

#define CCDCAP_TAG_CLAMP	GENMASK(7, 0)
#define CCDCAP_TAG_GLOW_REDUCED	BIT(8)
#define CCDCAP_TAG_NO_PULSE	BIT(9)
#define CCDCAP_TAG_RANGE	BIT(10)
#define CCDCAP_TAG_GAIN		GENMASK(25, 11)

/* A front end with an offset, in two's complement, has fewer gain codes. */
#define CCDCAP_TAG_SHORT_GAIN	GENMASK(16, 11)
#define CCDCAP_TAG_OFFSET	GENMASK(25, 17)

#endif
