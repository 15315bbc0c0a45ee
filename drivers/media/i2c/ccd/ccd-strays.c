// SPDX-License-Identifier: GPL-2.0
/*
 * An override in the wrong node, or with a wrong name, has no effect, and its
 * author would look for the fault in the hardware. Such a tree still captures
 * with the defaults, so it gets a warning and is not refused.
 */
#include <linux/of.h>
#include <linux/string.h>

#include "ccd-strays.h"

#define CCD_VENDOR	"ccdcap,"

/* Those of the timing core's binding that begin with CCD_VENDOR */
static const char * const ccd_properties[] = {
	"amplifier-settle-us",
	"cooler-min-millicelsius",
	"field-parity",
	"first-column",
	"first-row",
	"flush-lines",
	"gates-in-turn",
	"inverted-pins",
	"link-bps",
	"pipeline-delay",
	"pixel-edges",
	"pixel-phases",
	"rail-fall-us",
	"shutter-delays-us",
	"sparse-rows",
	"substrate-microvolt",
	"substrate-settle-us",
	"tile-phase",
};

/* All that the sensor and afe nodes have */
static const char * const ccd_chip_properties[] = {
	"compatible", "linux,phandle", "name", "phandle", "status",
};

static bool ccd_is_misplaced(struct device *dev, const struct device_node *node,
			     const char *name)
{
	if (node->parent == dev->of_node &&
	    (of_node_name_eq(node, "sensor") || of_node_name_eq(node, "afe")))
		return match_string(ccd_chip_properties,
				    ARRAY_SIZE(ccd_chip_properties), name) < 0;

	return strstarts(name, CCD_VENDOR) &&
	       !of_device_is_compatible(node, "ccdcap,timing-core");
}

static bool ccd_is_unknown(const char *name)
{
	return strstarts(name, CCD_VENDOR) &&
	       match_string(ccd_properties, ARRAY_SIZE(ccd_properties),
			    name + strlen(CCD_VENDOR)) < 0;
}

/**
 * ccd_strays_warn - log each property that is misplaced or misspelt
 * @dev: the timing core that is being probed
 */
void ccd_strays_warn(struct device *dev)
{
	struct device_node *node = NULL;
	struct property *property;

	while ((node = of_find_all_nodes(node))) {
		for_each_property_of_node(node, property)
			if (ccd_is_misplaced(dev, node, property->name))
				dev_warn(dev, "%s in %pOF is ignored; it belongs in the timing core's node, %pOF (&timing0 in the overlays)\n",
					 property->name, node, dev->of_node);
	}

	for_each_property_of_node(dev->of_node, property)
		if (ccd_is_unknown(property->name))
			dev_warn(dev, "%s is ignored; there is no such property\n",
				 property->name);
}
