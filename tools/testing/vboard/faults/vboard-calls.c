// SPDX-License-Identifier: GPL-2.0
/*
 * Calls within the kernel that no program can make or see: a driver's
 * shutdown(), and the CPU access calls that a DMABUF's exporter gets.
 */
#include <linux/dma-buf.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>

#define MOST_FILES	64

static int shut_down(const char *name, const struct kernel_param *param)
{
	struct device *dev = bus_find_device_by_name(&platform_bus_type, NULL, name);

	if (!dev)
		dev = bus_find_device_by_name(&spi_bus_type, NULL, name);
	if (!dev)
		return -ENODEV;

	device_lock(dev);
	dev->bus->shutdown(dev);
	device_unlock(dev);
	put_device(dev);
	return 0;
}

static const struct kernel_param_ops shutdown_ops = { .set = shut_down };
module_param_cb(shutdown, &shutdown_ops, NULL, 0200);
MODULE_PARM_DESC(shutdown, "A write shuts that platform or SPI device down");

static struct dma_buf_ops watching_ops;

static int open_accesses;
module_param(open_accesses, int, 0444);
MODULE_PARM_DESC(open_accesses, "CPU writes to watched DMABUFs that have begun and not ended");

static int begin_access(struct dma_buf *buffer, enum dma_data_direction direction)
{
	open_accesses += direction != DMA_FROM_DEVICE;
	return 0;
}

static int end_access(struct dma_buf *buffer, enum dma_data_direction direction)
{
	open_accesses -= direction != DMA_FROM_DEVICE;
	return 0;
}

/* The board's caches are coherent, so the exporter's own calls can be left out. */
static int watch_dmabufs(const char *text, const struct kernel_param *param)
{
	for (int fd = 0; fd < MOST_FILES; fd++) {
		struct dma_buf *buffer = dma_buf_get(fd);

		if (IS_ERR(buffer))
			continue;

		watching_ops = *buffer->ops;
		watching_ops.begin_cpu_access = begin_access;
		watching_ops.end_cpu_access = end_access;
		buffer->ops = &watching_ops;
		dma_buf_put(buffer);
	}
	return 0;
}

static const struct kernel_param_ops watch_ops = { .set = watch_dmabufs };
module_param_cb(watch_dmabufs, &watch_ops, NULL, 0200);
MODULE_PARM_DESC(watch_dmabufs, "A write watches the writer's DMABUFs, which are all from one heap");

/* There is no exit function to wait for those buffers, so the module stays. */
static int __init calls_init(void)
{
	return 0;
}
module_init(calls_init);

/* MODULE_IMPORT_NS(), as every kernel takes it */
MODULE_INFO(import_ns, "DMA_BUF");
MODULE_DESCRIPTION("Kernel calls for the tests of the ccdcap virtual board");
MODULE_LICENSE("GPL");
