// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into Debian's QEMU, this hands a window of the virt machine to the
 * board model. $BRIDGE_BOARD names the model and $BRIDGE_SETTINGS its settings.
 * With $BRIDGE_PACED at 1, the guest's time runs no faster than the host's.
 *
 * QEMU installs no headers, and its structures change with its configuration.
 * So the bridge only calls functions, and treats what they work on as opaque.
 */
#include <dlfcn.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "bridge-abi.h"

/* The series whose prototypes are below. A Debian release stays on one. */
#define QEMU_MAJOR		10
#define QEMU_MINOR		0
#define QEMU_CLOCK_REALTIME	0
#define QEMU_CLOCK_VIRTUAL	1
#define ALL_TIMERS		(-1)
#define VIRT_RAM_BASE		0x40000000
#define PACE_NS			20000000

/* Zeroed room for a structure of QEMU's, many times what any of them needs. */
struct opaque {
	uint64_t words[128];
};

/* These two begin with their callbacks. Zeroes in the rest mean "default". */
struct notifier {
	void (*notify)(struct notifier *notifier, void *data);
	struct opaque rest;
};

struct region_ops {
	uint64_t (*read)(void *data, uint64_t offset, unsigned int size);
	void (*write)(void *data, uint64_t offset, uint64_t value, unsigned int size);
	struct opaque rest;
};

/* Fixed by QEMU's public QMP schema. */
struct version_triple {
	int64_t major, minor, micro;
};

static struct {
	struct version_triple **(*qmp_query_version)(void *error);
	void (*qemu_add_machine_init_done_notifier)(struct notifier *notifier);
	void *(*object_new)(const char *type);
	void *(*object_resolve_path_type)(const char *path, const char *type, bool *ambiguous);
	uint64_t (*object_property_get_uint)(void *object, const char *name, void *error);
	void *(*qdev_get_gpio_in)(void *device, int line);
	void (*qemu_set_irq)(void *irq, int level);
	int64_t (*qemu_clock_get_ns)(int clock);
	void (*timer_init_full)(struct opaque *timer, void *group, int clock, int scale,
				int attributes, void (*expired)(void *data), void *data);
	void (*timer_mod)(struct opaque *timer, int64_t time);
	int64_t (*qemu_clock_deadline_ns_all)(int clock, int attributes);
	int64_t (*icount_get_raw)(void);
	bool (*all_cpu_threads_idle)(void);
	void *(*get_system_memory)(void);
	void (*memory_region_init_io)(void *region, void *owner, const struct region_ops *ops,
				      void *data, const char *name, uint64_t size);
	void (*memory_region_add_subregion)(void *region, uint64_t offset, void *subregion);
	uint32_t (*address_space_write)(void *space, uint64_t address, uint64_t attributes,
					const void *data, uint64_t length);
	void *address_space_memory;
} qemu;

static const struct bridge_board *board;
static void *irqs[BRIDGE_IRQS];
static struct opaque timer, pace_timer;
static uint64_t ram_size;

static void __attribute__((noreturn, format(printf, 1, 2))) fail(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputc('\n', stderr);
	_exit(EXIT_FAILURE);
}

#define MISFIT(why, ...) \
	fail("the bridge does not fit this QEMU, which " why "; update ccdcap", __VA_ARGS__)

static void *needed(void *found, const char *name)
{
	if (!found)
		MISFIT("has no %s", name);
	return found;
}

static int64_t bridge_now(void)
{
	return qemu.qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

static void bridge_set_irq(unsigned int line, int level)
{
	qemu.qemu_set_irq(irqs[line], level);
}

/* DMA reaches memory only, never another device's registers. */
static int bridge_dma_write(uint64_t address, const void *data, size_t length)
{
	uint64_t offset = address - VIRT_RAM_BASE;

	if (offset > ram_size || length > ram_size - offset)
		return -1;
	return qemu.address_space_write(qemu.address_space_memory, address, 0, data,
					length) ? -1 : 0;
}

static void bridge_wake_at(int64_t time)
{
	qemu.timer_mod(&timer, time);
}

/*
 * A sleeping guest wakes for a timer, for the board or for its disk. The disk
 * gives no notice but answers soon, so trust a sleep no further than it has lasted.
 */
static int64_t bridge_sleeps_for(void)
{
	static int64_t instructions, awake_at;
	int64_t now = bridge_now(), alarm;

	if (instructions != qemu.icount_get_raw() || !qemu.all_cpu_threads_idle())
		awake_at = now;
	instructions = qemu.icount_get_raw();
	alarm = qemu.qemu_clock_deadline_ns_all(QEMU_CLOCK_VIRTUAL, ALL_TIMERS);
	return alarm >= 0 && alarm < now - awake_at ? alarm : now - awake_at;
}

static const struct bridge_host bridge_host = {
	.set_irq = bridge_set_irq,
	.dma_write = bridge_dma_write,
	.wake_at = bridge_wake_at,
	.sleeps_for = bridge_sleeps_for,
};

static uint64_t bridge_read(void *data, uint64_t offset, unsigned int size)
{
	return board->read(bridge_now(), offset);
}

static void bridge_write(void *data, uint64_t offset, uint64_t value, unsigned int size)
{
	board->write(bridge_now(), offset, value);
}

static const struct region_ops bridge_ops = {
	.read = bridge_read,
	.write = bridge_write,
};

static void bridge_wake(void *data)
{
	board->wake(bridge_now());
}

/* A guest that sleeps would otherwise leap past every time-out while its client thinks. */
static void keep_pace(void *data)
{
	static int64_t due;
	int64_t early = due - qemu.qemu_clock_get_ns(QEMU_CLOCK_REALTIME);

	if (early > 0)
		usleep(early / 1000);
	due = qemu.qemu_clock_get_ns(QEMU_CLOCK_REALTIME) + PACE_NS;
	qemu.timer_mod(&pace_timer, bridge_now() + PACE_NS);
}

static void wire_to_machine(void)
{
	void *gic = needed(qemu.object_resolve_path_type("", "arm_gic", NULL), "GICv2");
	void *ram = needed(qemu.object_resolve_path_type("", "memory-backend", NULL), "RAM");
	/* QEMU knows the size of a region, so it allocates the one to initialise. */
	void *window = qemu.object_new("memory-region");

	ram_size = qemu.object_property_get_uint(ram, "size", NULL);
	for (int i = 0; i < BRIDGE_IRQS; i++)
		irqs[i] = qemu.qdev_get_gpio_in(gic, BRIDGE_FIRST_IRQ + i);
	qemu.timer_init_full(&timer, NULL, QEMU_CLOCK_VIRTUAL, 1, 0, bridge_wake, NULL);
	qemu.memory_region_init_io(window, NULL, &bridge_ops, NULL, "ccdcap-bridge", BRIDGE_SIZE);
	qemu.memory_region_add_subregion(qemu.get_system_memory(), BRIDGE_BASE, window);
}

static void machine_built(struct notifier *notifier, void *data)
{
	const char *model = getenv("BRIDGE_BOARD"), *settings = getenv("BRIDGE_SETTINGS");
	void *library;

	if (!model || !settings)
		return;

	library = dlopen(model, RTLD_NOW);
	board = library ? dlsym(library, BRIDGE_SYMBOL) : NULL;
	if (!board)
		fail("%s", dlerror());

	wire_to_machine();
	if (board->open(&bridge_host, settings))
		fail("the board model refused its settings");
	atexit(board->close);

	if (atoi(getenv("BRIDGE_PACED") ?: "0")) {
		qemu.timer_init_full(&pace_timer, NULL, QEMU_CLOCK_VIRTUAL, 1, 0, keep_pace, NULL);
		keep_pace(NULL);
	}
}

#define IMPORT(name) (qemu.name = needed(dlsym(RTLD_DEFAULT, #name), #name))

static void __attribute__((constructor)) bridge_init(void)
{
	static struct notifier notifier = { .notify = machine_built };
	const struct version_triple *version;

	IMPORT(qmp_query_version);
	version = *qemu.qmp_query_version(NULL);
	if (version->major != QEMU_MAJOR || version->minor != QEMU_MINOR)
		MISFIT("is %d.%d, not %d.%d", (int)version->major, (int)version->minor,
		       QEMU_MAJOR, QEMU_MINOR);

	IMPORT(qemu_add_machine_init_done_notifier);
	IMPORT(object_new);
	IMPORT(object_resolve_path_type);
	IMPORT(object_property_get_uint);
	IMPORT(qdev_get_gpio_in);
	IMPORT(qemu_set_irq);
	IMPORT(qemu_clock_get_ns);
	IMPORT(timer_init_full);
	IMPORT(timer_mod);
	IMPORT(qemu_clock_deadline_ns_all);
	IMPORT(icount_get_raw);
	IMPORT(all_cpu_threads_idle);
	IMPORT(get_system_memory);
	IMPORT(memory_region_init_io);
	IMPORT(memory_region_add_subregion);
	IMPORT(address_space_write);
	IMPORT(address_space_memory);
	qemu.qemu_add_machine_init_done_notifier(&notifier);
}
