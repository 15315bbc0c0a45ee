// SPDX-License-Identifier: GPL-2.0
/*
 * Reads the sensor node: a compatible that has a built-in profile, or else a
 * description, after ccdcap,interline-ccd.yaml. A wrong guess at a limit could
 * destroy the sensor, so no property has a default.
 */
#include <linux/of.h>
#include <linux/string.h>
#include <linux/string_helpers.h>

#include "ccd-sensor-node.h"

#define CCD_NAME_CHARACTERS	"abcdefghijklmnopqrstuvwxyz0123456789+-._"

enum ccd_choice { CCD_V_KIND, CCD_FILTERS, CCD_NEEDS_VSUB, CCD_CHOICES };

/* The properties that are one word of a list, which ends in NULL */
static const struct {
	const char *name;
	const char *words[CCD_FILTER_KINDS + 1];
} ccd_choices[CCD_CHOICES] = {
	[CCD_V_KIND] = { "ccdcap,vertical-register", {
		[CCD_INTERLACED_4_PHASE] = "interlaced-4-phase",
		[CCD_PROGRESSIVE_4_PHASE] = "progressive-4-phase",
		[CCD_PROGRESSIVE_3_PHASE] = "progressive-3-phase",
	} },
	[CCD_FILTERS] = { "ccdcap,filters", {
		[CCD_FILTERS_MONO] = "mono",
		[CCD_FILTERS_CMYG] = "cmyg",
		[CCD_FILTERS_RGGB] = "rggb",
		[CCD_FILTERS_GRBG] = "grbg",
		[CCD_FILTERS_GBRG] = "gbrg",
		[CCD_FILTERS_BGGR] = "bggr",
	} },
	[CCD_NEEDS_VSUB] = { "ccdcap,substrate-bias", {
		[false] = "internal",
		[true] = "external",
	} },
};

#define ccd_refuse(dev, format, ...) \
	dev_err_probe(dev, -EINVAL, "sensor: " format "\n", ##__VA_ARGS__)

/* "sony,icx000al" is the ICX000AL. */
static int ccd_read_name(struct device *dev, const struct device_node *node,
			 char name[CCD_NAME_SIZE])
{
	const char *compatible = "", *part;

	of_property_read_string(node, "compatible", &compatible);
	part = strchrnul(compatible, ',');
	if (*part)
		part++;

	if (!strcasecmp(compatible, CCD_DESCRIBED_COMPATIBLE) || !*part ||
	    strlen(part) >= CCD_NAME_SIZE ||
	    part[strspn(part, CCD_NAME_CHARACTERS)])
		return ccd_refuse(dev,
				  "compatible must begin with \"vendor,part\", in lower case, where the part has at most %d characters",
				  CCD_NAME_SIZE - 1);

	string_upper(name, part);
	return 0;
}

/* Return: the index of the word, or -EINVAL, which is logged. */
static int ccd_read_choice(struct device *dev, const struct device_node *node,
			   enum ccd_choice choice)
{
	const char * const *words = ccd_choices[choice].words;
	const char *name = ccd_choices[choice].name, *word = "";
	char list[80];
	int i, n = 0;

	if (of_property_count_strings(node, name) == 1)
		of_property_read_string(node, name, &word);

	for (i = 0; words[i]; i++) {
		if (!strcmp(word, words[i]))
			return i;
		n += scnprintf(list + n, sizeof(list) - n, " \"%s\"", words[i]);
	}
	return ccd_refuse(dev, "%s must be one of%s", name, list);
}

static int ccd_read_figure(struct device *dev, const struct device_node *node,
			   const struct ccd_property *property, u32 values[2])
{
	const char *name = property->name;
	int length, i;

	if (!of_find_property(node, name, &length))
		return ccd_refuse(dev, "%s is missing, and has no default",
				  name);

	if (length != property->cells * sizeof(u32) ||
	    of_property_read_u32_array(node, name, values, property->cells))
		return ccd_refuse(dev, "%s must have %u cell(s)", name,
				  property->cells);

	for (i = 0; i < property->cells; i++) {
		if (values[i] > property->max[i] && property->why)
			return ccd_refuse(dev, "%s: %u is outside %u to %u; %s",
					  name, values[i], property->min[i],
					  property->max[i], property->why);
		if (values[i] < property->min[i] ||
		    values[i] > property->max[i])
			return ccd_refuse(dev, "%s: %u is outside %u to %u",
					  name, values[i], property->min[i],
					  property->max[i]);
	}
	return 0;
}

static int ccd_read_datasheet(struct device *dev,
			      const struct device_node *node,
			      struct ccd_datasheet *sheet)
{
	int chosen[CCD_CHOICES], i, ret;

	for (i = 0; i < CCD_CHOICES; i++) {
		chosen[i] = ccd_read_choice(dev, node, i);
		if (chosen[i] < 0)
			return chosen[i];
	}
	*sheet = (struct ccd_datasheet){
		.v_kind = chosen[CCD_V_KIND],
		.filters = chosen[CCD_FILTERS],
		.needs_vsub = chosen[CCD_NEEDS_VSUB],
	};

	for (i = 0; i < CCD_FIGURES; i++) {
		const struct ccd_property *property = &ccd_figure_properties[i];

		if (i < CCD_VSUB_RANGE_UV || sheet->needs_vsub) {
			ret = ccd_read_figure(dev, node, property,
					      sheet->figures[i]);
			if (ret)
				return ret;
		} else if (of_find_property(node, property->name, NULL)) {
			return ccd_refuse(dev,
					  "%s needs ccdcap,substrate-bias = \"external\"",
					  property->name);
		}
	}
	return 0;
}

static int ccd_read_description(struct device *dev,
				const struct device_node *node,
				struct ccd_description *description)
{
	struct ccd_datasheet sheet;
	const char *refusal;
	int ret;

	if (!of_device_is_compatible(node, CCD_DESCRIBED_COMPATIBLE))
		return dev_err_probe(dev, -EINVAL,
				     "the sensor node is missing, or its compatible is unknown; describe any other sensor with the fallback \"%s\"\n",
				     CCD_DESCRIBED_COMPATIBLE);

	ret = ccd_read_name(dev, node, description->name);
	if (ret)
		return ret;

	ret = ccd_read_datasheet(dev, node, &sheet);
	if (ret)
		return ret;

	refusal = ccd_describe(description, &sheet);
	if (refusal)
		return ccd_refuse(dev, "%s", refusal);
	return 0;
}

static int ccd_ignore_description(struct device *dev,
				  const struct device_node *node,
				  const struct ccd_profile *built_in)
{
	if (!of_find_property(node, ccd_choices[CCD_V_KIND].name, NULL))
		return 0;

	/* An overlay's sensor= has replaced the compatible of another part. */
	if (!of_device_is_compatible(node, CCD_DESCRIBED_COMPATIBLE))
		return ccd_refuse(dev,
				  "compatible names only the %s, but the node describes a sensor; remove sensor= from the dtoverlay line, or the description",
				  built_in->name);

	dev_info(dev, "the %s has a built-in profile, so its description is ignored\n",
		 built_in->name);
	return 0;
}

/**
 * ccd_sensor_node_read - find the profile of a timing core's sensor
 * @dev: the timing core that is being probed
 * @description: holds the profile, unless it is built in
 *
 * Return: the profile, or NULL, and then the reason is logged.
 */
const struct ccd_profile *
ccd_sensor_node_read(struct device *dev, struct ccd_description *description)
{
	struct device_node *node = of_get_child_by_name(dev->of_node, "sensor");
	const struct of_device_id *match = of_match_node(ccd_profiles, node);
	const struct ccd_profile *profile = &description->profile;
	int ret;

	if (match) {
		profile = match->data;
		ret = ccd_ignore_description(dev, node, profile);
	} else {
		ret = ccd_read_description(dev, node, description);
	}
	of_node_put(node);
	return ret ? NULL : profile;
}

/**
 * ccd_sensor_node_has - whether a property is part of a description
 * @property: its name
 *
 * Return: true if it is.
 */
bool ccd_sensor_node_has(const char *property)
{
	unsigned int i;

	for (i = 0; i < CCD_CHOICES; i++)
		if (!strcmp(property, ccd_choices[i].name))
			return true;
	for (i = 0; i < CCD_FIGURES; i++)
		if (!strcmp(property, ccd_figure_properties[i].name))
			return true;
	return false;
}
