/* SPDX-License-Identifier: GPL-2.0 */
/* What the device tree says of the sensor */
#ifndef CCD_SENSOR_NODE_H
#define CCD_SENSOR_NODE_H

#include <linux/device.h>

#include "compiler/ccd-description.h"

#define CCD_DESCRIBED_COMPATIBLE	"ccdcap,interline-ccd"

const struct ccd_profile *
ccd_sensor_node_read(struct device *dev, struct ccd_description *description);
bool ccd_sensor_node_has(const char *property);

#endif
