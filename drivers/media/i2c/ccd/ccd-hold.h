/* SPDX-License-Identifier: GPL-2.0 */
/* The module parameter that holds a head at one stage of its power-up */
#ifndef CCD_HOLD_H
#define CCD_HOLD_H

#include "ccd-head.h"

int ccd_hold_register(struct device *dev, enum ccd_stage *hold);

#endif
