// SPDX-License-Identifier: GPL-2.0
/*
 * While it is loaded, the SPI capture core's controller has a largest transfer,
 * and another driver can be made to hold its bus or to use it.
 */
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#define COMMAND_BYTES	12
#define BLOCK_BYTES	3500

static struct spi_device *core;

static unsigned int transfer_limit = UINT_MAX;
module_param(transfer_limit, uint, 0644);
MODULE_PARM_DESC(transfer_limit, "The most bytes in a transfer");

static int hold_bus(const char *text, const struct kernel_param *param)
{
	unsigned int ms;

	if (!core || kstrtouint(text, 0, &ms))
		return -EINVAL;

	spi_bus_lock(core->controller);
	msleep(ms);
	return spi_bus_unlock(core->controller);
}

static const struct kernel_param_ops hold_ops = { .set = hold_bus };
module_param_cb(hold_ms, &hold_ops, NULL, 0200);
MODULE_PARM_DESC(hold_ms, "A write keeps the bus for that long");

/* The core ignores these, so they cost only what the controller's side does. */
static int send_messages(const char *text, const struct kernel_param *param)
{
	struct spi_transfer transfers[] = { { .len = COMMAND_BYTES }, { .len = BLOCK_BYTES } };
	unsigned int count;
	int ret = 0;

	if (!core || kstrtouint(text, 0, &count))
		return -EINVAL;

	transfers[0].tx_buf = kzalloc(COMMAND_BYTES, GFP_KERNEL);
	transfers[1].rx_buf = kmalloc(BLOCK_BYTES, GFP_KERNEL);
	if (!transfers[0].tx_buf || !transfers[1].rx_buf)
		ret = -ENOMEM;
	while (!ret && count--)
		ret = spi_sync_transfer(core, transfers, ARRAY_SIZE(transfers));
	kfree(transfers[0].tx_buf);
	kfree(transfers[1].rx_buf);
	return ret;
}

static const struct kernel_param_ops messages_ops = { .set = send_messages };
module_param_cb(messages, &messages_ops, NULL, 0200);
MODULE_PARM_DESC(messages, "A write sends that many, each the size of a block");

static size_t limited_transfer_size(struct spi_device *spi)
{
	return transfer_limit;
}

static int is_core(struct device *dev, const void *data)
{
	return of_device_is_compatible(dev->of_node, "ccdcap,spi-capture-core");
}

static int __init vboard_link_init(void)
{
	struct device *dev = bus_find_device(&spi_bus_type, NULL, NULL, is_core);

	if (!dev)
		return -ENODEV;

	core = to_spi_device(dev);
	core->controller->max_transfer_size = limited_transfer_size;
	return 0;
}
module_init(vboard_link_init);

static void __exit vboard_link_exit(void)
{
	core->controller->max_transfer_size = NULL;
	spi_dev_put(core);
}
module_exit(vboard_link_exit);

MODULE_DESCRIPTION("Limits for the virtual board's SPI link");
MODULE_LICENSE("GPL");
