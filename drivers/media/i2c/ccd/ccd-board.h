/* SPDX-License-Identifier: GPL-2.0 */
/* What the device tree says of a camera head */
#ifndef CCD_BOARD_H
#define CCD_BOARD_H

#include <linux/device.h>

#include "compiler/ccd-description.h"

int ccd_board_read_cells(struct device *dev, const char *name, u32 *values,
			 int count, u32 min, u32 max);
int ccd_board_parse(struct device *dev, struct ccd_board *board,
		    struct ccd_description *description,
		    unsigned long pixel_rate);
int ccd_board_fit_core(struct device *dev, struct ccd_board *board, bool basic,
		       u32 phases);

#endif
