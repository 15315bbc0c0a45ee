// SPDX-License-Identifier: GPL-2.0
/*
 * An override in the wrong node, or with a wrong name, has no effect, and its
 * author would look for the fault in the hardware. Such a tree still captures
 * with the defaults, so it gets a warning and is not refused.
 */
#include <linux/of.h>
#include <linux/string.h>

#include "ccd-sensor-node.h"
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

/* All that the sensor and afe nodes have, apart from a description */
static const char * const ccd_chip_properties[] = {
	"compatible", "linux,phandle", "name", "phandle", "status",
};

static bool ccd_is_of_the_core(const char *name)
{
	return strstarts(name, CCD_VENDOR) &&
	       match_string(ccd_properties, ARRAY_SIZE(ccd_properties),
			    name + strlen(CCD_VENDOR)) >= 0;
}

static bool ccd_is_stray(struct device *dev, const struct device_node *node,
			 const char *name)
{
	if (ccd_sensor_node_has(name))
		return !of_device_is_compatible(node, CCD_DESCRIBED_COMPATIBLE);

	if (node == dev->of_node)
		return strstarts(name, CCD_VENDOR) && !ccd_is_of_the_core(name);

	if (node->parent == dev->of_node &&
	    (of_node_name_eq(node, "sensor") || of_node_name_eq(node, "afe")))
		return match_string(ccd_chip_properties,
				    ARRAY_SIZE(ccd_chip_properties), name) < 0;

	/* Another camera's core checks its own node. */
	return strstarts(name, CCD_VENDOR) &&
	       !of_device_is_compatible(node, "ccdcap,timing-core");
}

static void ccd_warn_of_stray(struct device *dev,
			      const struct device_node *node, const char *name)
{
	if (ccd_sensor_node_has(name))
		dev_warn(dev, "%s in %pOF is ignored; it belongs in a sensor node with the fallback \"%s\"\n",
			 name, node, CCD_DESCRIBED_COMPATIBLE);
	else if (strstarts(name, CCD_VENDOR) && !ccd_is_of_the_core(name))
		dev_warn(dev, "%s is ignored; there is no such property\n",
			 name);
	else
		dev_warn(dev, "%s in %pOF is ignored; it belongs in the timing core's node, %pOF (&timing0 in the overlays)\n",
			 name, node, dev->of_node);
}

/**
 * ccd_strays_warn - log each property that is misplaced or misspelt
 * @dev: the timing core that is being probed
 */
void ccd_strays_warn(struct device *dev)
{
	struct device_node *node = NULL;
	struct property *property;

	while ((node = of_find_all_nodes(node)))
		for_each_property_of_node(node, property)
			if (ccd_is_stray(dev, node, property->name))
				ccd_warn_of_stray(dev, node, property->name);
}
