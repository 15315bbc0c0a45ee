/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the capture driver asks of the sensor through the sub-device's command
 * operation. Bus codes cannot tell the CMYG mosaics from each other or from
 * monochrome, so the standard pad operations are not enough to pick a mode.
 */
#ifndef CCDCAP_LINK_H
#define CCDCAP_LINK_H

#include <linux/bits.h>
#include <linux/ioctl.h>
#include <linux/videodev2.h>

#include "../../i2c/ccd/compiler/ccd-layout.h"

#include "ccdcap-tag.h"

/* The merged ones are monochrome: binning has added their colours together. */
enum ccdcap_mosaic {
	CCDCAP_CMYG		= BIT(0),
	CCDCAP_CMYG_SUM		= BIT(1),
	CCDCAP_CMYG_MERGED	= BIT(2),
	CCDCAP_BAYER		= BIT(3),
	CCDCAP_BAYER_MERGED	= BIT(4),
	CCDCAP_ANY_MOSAIC	= GENMASK(4, 0),
};

#define ccdcap_frame ccd_frame

enum ccdcap_list { CCDCAP_CODES, CCDCAP_SIZES, CCDCAP_INTERVALS };

/**
 * struct ccdcap_offer - one entry in a list of what the modes offer
 * @list: which one
 * @index: past the end, the command fails with -EINVAL
 * @frame: says which modes count, by their mosaic, their code unless that is
 *	zero, and for intervals their size. Then it takes the answer, woven.
 */
struct ccdcap_offer {
	enum ccdcap_list list;
	u32 index;
	struct ccdcap_frame frame;
};

#define CCDCAP_LINK_OFFER	_IOWR('C', 0, struct ccdcap_offer)
#define CCDCAP_LINK_GET_FRAME	_IOR('C', 1, struct ccdcap_frame)
/* These two read the size, field and mosaic, and answer with the nearest mode. */
#define CCDCAP_LINK_TRY_FRAME	_IOWR('C', 2, struct ccdcap_frame)
#define CCDCAP_LINK_SET_FRAME	_IOWR('C', 3, struct ccdcap_frame)
/* The interval in force, which exposure and VBLANK stretch; and the nearest timing */
#define CCDCAP_LINK_GET_INTERVAL _IOR('C', 4, struct v4l2_fract)
#define CCDCAP_LINK_SET_INTERVAL _IOW('C', 5, struct v4l2_fract)
/* While frozen, the frame's layout cannot change by any route. */
#define CCDCAP_LINK_FREEZE	_IOW('C', 6, bool)
/* The sub-device and its controls stay in memory from GET to PUT, bound or not. */
#define CCDCAP_LINK_GET		_IO('C', 7)
#define CCDCAP_LINK_PUT		_IO('C', 8)

#endif
