// SPDX-License-Identifier: GPL-2.0
/* A QEMU device that hands a window of the virt machine to a shared library. */
#include "qemu/osdep.h"

#include <dlfcn.h>

#include "exec/address-spaces.h"
#include "exec/memory.h"
#include "hw/irq.h"
#include "hw/qdev-properties.h"
#include "qapi/error.h"
#include "qemu/timer.h"
#include "system/system.h"

#include "bridge-abi.h"

struct bridge {
	DeviceState parent;
	char *library;
	char *settings;
	const struct bridge_board *board;
	MemoryRegion window;
	QEMUTimer *timer;
	Notifier exit;
	qemu_irq irqs[BRIDGE_IRQS];
};

static struct bridge *bridge;

static int64_t bridge_now(void)
{
	return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

static void bridge_set_irq(unsigned int line, int level)
{
	qemu_set_irq(bridge->irqs[line], level);
}

static int bridge_dma_write(uint64_t address, const void *data, size_t length)
{
	MemTxAttrs attrs = { .memory = 1 };

	return address_space_write(&address_space_memory, address, attrs, data,
				   length) == MEMTX_OK ? 0 : -1;
}

static void bridge_wake_at(int64_t time)
{
	timer_mod(bridge->timer, time);
}

static const struct bridge_host bridge_host = {
	.set_irq = bridge_set_irq,
	.dma_write = bridge_dma_write,
	.wake_at = bridge_wake_at,
};

static uint64_t bridge_read(void *opaque, hwaddr offset, unsigned int size)
{
	return bridge->board->read(bridge_now(), offset);
}

static void bridge_write(void *opaque, hwaddr offset, uint64_t value,
			 unsigned int size)
{
	bridge->board->write(bridge_now(), offset, value);
}

static const MemoryRegionOps bridge_ops = {
	.read = bridge_read,
	.write = bridge_write,
	.endianness = DEVICE_LITTLE_ENDIAN,
};

static void bridge_wake(void *opaque)
{
	bridge->board->wake(bridge_now());
}

static void bridge_exit(Notifier *notifier, void *data)
{
	bridge->board->close();
}

static void bridge_realize(DeviceState *dev, Error **errp)
{
	Object *gic = object_resolve_path_type("", "arm_gic", NULL);
	void *library;

	bridge = (struct bridge *)dev;
	if (!gic || !bridge->library || !bridge->settings) {
		error_setg(errp, "needs a GICv2, library= and settings=");
		return;
	}

	library = dlopen(bridge->library, RTLD_NOW);
	bridge->board = library ? dlsym(library, BRIDGE_SYMBOL) : NULL;
	if (!bridge->board) {
		error_setg(errp, "%s", dlerror());
		return;
	}

	for (int i = 0; i < BRIDGE_IRQS; i++)
		bridge->irqs[i] = qdev_get_gpio_in(DEVICE(gic), BRIDGE_FIRST_IRQ + i);
	bridge->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, bridge_wake, NULL);
	memory_region_init_io(&bridge->window, OBJECT(dev), &bridge_ops, NULL,
			      "ccdcap-bridge", BRIDGE_SIZE);
	memory_region_add_subregion(get_system_memory(), BRIDGE_BASE, &bridge->window);

	if (bridge->board->open(&bridge_host, bridge->settings)) {
		error_setg(errp, "the board model refused its settings");
		return;
	}

	bridge->exit.notify = bridge_exit;
	qemu_add_exit_notifier(&bridge->exit);
}

static const Property bridge_properties[] = {
	DEFINE_PROP_STRING("library", struct bridge, library),
	DEFINE_PROP_STRING("settings", struct bridge, settings),
};

static void bridge_class_init(ObjectClass *class, void *data)
{
	DeviceClass *device = DEVICE_CLASS(class);

	device->realize = bridge_realize;
	device->hotpluggable = false;
	device_class_set_props(device, bridge_properties);
}

static const TypeInfo bridge_types[] = {
	{
		.name = "ccdcap-bridge",
		.parent = TYPE_DEVICE,
		.instance_size = sizeof(struct bridge),
		.class_init = bridge_class_init,
	},
};

DEFINE_TYPES(bridge_types)
