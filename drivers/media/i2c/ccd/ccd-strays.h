/* SPDX-License-Identifier: GPL-2.0 */
/* Properties in the device tree that nothing reads */
#ifndef CCD_STRAYS_H
#define CCD_STRAYS_H

#include <linux/device.h>

void ccd_strays_warn(struct device *dev);

#endif
