// SPDX-License-Identifier: GPL-2.0
/* Edits the live device tree, so that one boot can probe many. */
#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/slab.h>

/* The tree keeps every property that it ever had, so nothing is freed. */
static int add_property(struct device_node *node, const char *name, const char *hex)
{
	size_t length = strlen(hex) / 2;
	struct property *property;

	property = kzalloc(sizeof(*property) + length + strlen(name) + 1, GFP_KERNEL);
	if (!property)
		return -ENOMEM;

	/* hex2bin() has another header in each kernel. */
	for (size_t i = 0; i < length; i++) {
		if (sscanf(hex + 2 * i, "%2hhx", (u8 *)(property + 1) + i) != 1) {
			kfree(property);
			return -EINVAL;
		}
	}
	property->length = length;
	property->value = property + 1;
	property->name = property->value + length;
	memcpy(property->name, name, strlen(name));
	return of_add_property(node, property);
}

static struct device_node *find_label(const char *label)
{
	struct device_node *symbols = of_find_node_by_path("/__symbols__");
	const char *path = of_get_property(symbols, label, NULL);

	of_node_put(symbols);
	return path ? of_find_node_by_path(path) : NULL;
}

static int edit(const char *text, const struct kernel_param *parameter)
{
	char *copy = kstrdup(text, GFP_KERNEL), *words = copy;
	struct device_node *node;
	struct property *old;
	int ret = 0;

	if (!copy)
		return -ENOMEM;

	node = find_label(strsep(&words, " "));
	if (!node)
		ret = -ENOENT;
	while (!ret && words) {
		char *hex = strsep(&words, " ");
		const char *name = strsep(&hex, "=");

		old = of_find_property(node, name, NULL);
		if (old)
			of_remove_property(node, old);
		if (hex)
			ret = add_property(node, name, hex);
	}
	of_node_put(node);
	kfree(copy);
	return ret;
}

static const struct kernel_param_ops edit_ops = { .set = edit };
module_param_cb(edit, &edit_ops, NULL, 0200);
MODULE_PARM_DESC(edit, "A node's label, then NAME=HEX to set a property or NAME to delete it");

MODULE_DESCRIPTION("Device-tree edits for the ccdcap virtual board");
MODULE_LICENSE("GPL");
