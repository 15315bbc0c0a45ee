/* SPDX-License-Identifier: GPL-2.0 */
/* What the levels of the floating pads say of a board's wiring */
#ifndef CCD_PULLS_H
#define CCD_PULLS_H

#include <linux/device.h>

#include "compiler/ccd-fitting.h"

bool ccd_pulls_match(const struct ccd_board *board, u32 pads);
void ccd_pulls_explain(struct device *dev, const struct ccd_board *board,
		       u32 pads);
void ccd_pulls_warn(struct device *dev, const struct ccd_board *board,
		    u32 pads);

#endif
