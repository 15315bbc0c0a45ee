/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CCDCAP_AXI_H
#define CCDCAP_AXI_H

#include <linux/platform_device.h>

extern struct platform_driver ccdcap_axi_driver;

#endif
