/* SPDX-License-Identifier: GPL-2.0 */
/* The Pixel Edges control */
#ifndef CCD_EDGES_H
#define CCD_EDGES_H

#include <media/v4l2-ctrls.h>

#include "ccd-head.h"

void ccd_edges_add_control(struct ccd_head *head,
			   struct v4l2_ctrl_handler *handler);

#endif
