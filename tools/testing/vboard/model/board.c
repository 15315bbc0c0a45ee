// SPDX-License-Identifier: GPL-2.0
/*
 * The board as QEMU sees it: an address map, interrupts, and a clock that keeps
 * step with the guest's.
 *
 * The board runs a little ahead of the guest and stops where an interrupt line
 * moves, so that interrupts arrive at their exact time. An access that falls
 * into that lead acts late, so the lead is short after each access and grows
 * while there is none. In a leap the board lags instead, and an access ends it.
 */
#include <math.h>
#include <stdio.h>

#include "camera.h"
#include "cooler.h"
#include "leap.h"
#include "mailbox.h"
#include "report.h"
#include "settings.h"

#define MOST_CAMERAS		2
#define CAMERA_SPAN		0x10000
#define SHORTEST_LEAD_NS	2000
#define LONGEST_LEAD_NS		250000
/* While the guest sleeps there is no access to be late for. */
#define SLEEPING_LEAD_NS	8000000
/* In real time the board cannot keep up, and must leave the CPUs room. */
#define REALTIME_PAUSE_NS	20000
/* A cooler that the guest has forgotten must still be judged. */
#define COOLER_WAKE_NS		1000000000
/* Every counter in the cores has run out after this many idle clocks. */
#define SETTLING_CLOCKS		70000

static struct camera cameras[MOST_CAMERAS];
static int camera_count;
static struct cooler cooler;
static struct leap leap;
static const struct bridge_host *host;
static unsigned int irqs, irqs_delivered;
static uint64_t settled_at;
static int64_t accessed_at, irqs_due, wake_due;

static struct {
	char text[SETTINGS_TEXT];
	size_t length;
	int failed;
	double value;
	uint32_t lead_ns;
} mailbox;

/* Rounded up, and centuries away at most */
static int64_t ns_at(uint64_t clock)
{
	return fmin(clock * (1e9 / settings.pixel_hz), 0x1p62) + 1;
}

static uint64_t clock_at(int64_t ns)
{
	return ns * (settings.pixel_hz / 1e9);
}

static int sample_irqs(void)
{
	unsigned int before = irqs;

	irqs = 0;
	for (int i = 0; i < camera_count; i++) {
		irqs |= camera_irqs(&cameras[i]) << CAMERA_DEVICES * i;
		cameras[i].irqs_stale = 0;
	}
	return irqs != before;
}

static void deliver_irqs(void)
{
	for (int line = 0; irqs != irqs_delivered; line++)
		if ((irqs ^ irqs_delivered) >> line & 1) {
			irqs_delivered ^= 1u << line;
			host->set_irq(line, irqs >> line & 1);
		}
}

static int is_idle(void)
{
	for (int i = 0; i < camera_count; i++)
		if (camera_is_busy(&cameras[i]))
			settled_at = board_clock + SETTLING_CLOCKS;
	return board_clock >= settled_at;
}

/* Returns early, with 1, if an interrupt line moves or a leap can begin. */
static int run_until(uint64_t clock)
{
	while (board_clock < clock) {
		int stale = 0;

		for (int i = 0; i < camera_count; i++) {
			camera_tick(&cameras[i]);
			stale |= cameras[i].irqs_stale;
		}
		board_clock++;
		if (stale && sample_irqs())
			return 1;
		if (leap.stage == LEAP_OFF)
			continue;
		leap_watch(&leap, &cameras[0]);
		if (leap.stage == LEAP_READY)
			return 1;
	}
	return 0;
}

static void catch_up(int64_t now)
{
	if (cooler.head)
		cooler_run_until(&cooler, clock_at(now));
	if (is_idle() && board_clock < clock_at(now))
		board_clock = clock_at(now);
	do {
		if (leap.stage == LEAP_READY)
			leap_take(&leap, &cameras[0], clock_at(now));
	} while (!settings.realtime && run_until(clock_at(now)));
}

static void wake_at(int64_t time)
{
	wake_due = time;
	host->wake_at(time);
}

static void board_wake(int64_t now)
{
	int64_t lead;

	wake_due = INT64_MAX;
	catch_up(now);
	/* An interrupt's handler is about to make an access. */
	if (irqs & ~irqs_delivered)
		accessed_at = now;
	deliver_irqs();
	if (is_idle()) {
		if (cooler.head)
			wake_at(now + COOLER_WAKE_NS);
		return;
	}

	lead = (now - accessed_at) / 2;
	lead = lead < SHORTEST_LEAD_NS ? SHORTEST_LEAD_NS :
	       lead > LONGEST_LEAD_NS ? LONGEST_LEAD_NS : lead;
	if (settings.realtime) {
		run_until(board_clock + clock_at(LONGEST_LEAD_NS));
		deliver_irqs();
		wake_at(now + LONGEST_LEAD_NS * 2 + REALTIME_PAUSE_NS);
		return;
	}
	if (camera_count == 1)
		leap_seek(&leap, &cameras[0]);
	lead = fmax(lead, fmin(host->sleeps_for(), SLEEPING_LEAD_NS));
	run_until(clock_at(now + lead));
	irqs_due = ns_at(board_clock);
	wake_at(leap.stage == LEAP_READY ? ns_at(leap_horizon(&leap)) : irqs_due);
}

static void before_access(int64_t now)
{
	catch_up(now);
	leap.stage = LEAP_OFF;
}

static void after_access(int64_t now, struct camera *camera)
{
	camera->chores_due = 0;
	settled_at = board_clock + SETTLING_CLOCKS;
	accessed_at = now;
	sample_irqs();
	deliver_irqs();
	if (wake_due > now + SHORTEST_LEAD_NS && wake_due > irqs_due)
		wake_at(now + SHORTEST_LEAD_NS);
}

static void run_clocks(unsigned int count)
{
	uint64_t end = board_clock + count;

	while (run_until(end))
		;
}

static uint32_t read_mailbox(enum mailbox_register which)
{
	uint64_t value = mailbox.value < 0 ? -(uint64_t)-mailbox.value : (uint64_t)mailbox.value;

	return which == MAILBOX_FAILED ? (uint32_t)mailbox.failed :
	       which == MAILBOX_LEAD_NS ? mailbox.lead_ns :
	       which == MAILBOX_VALUE_HIGH ? value >> 32 : value;
}

static void write_mailbox(int64_t now, char character)
{
	if (mailbox.length < sizeof(mailbox.text) - 1)
		mailbox.text[mailbox.length++] = character;
	if (character)
		return;

	for (int i = 0; i < camera_count; i++)
		camera_settle(&cameras[i]);
	/* The guest's present, without the board's lead */
	settings.clock = fmin(board_clock, clock_at(now));
	mailbox.lead_ns = fmax(ns_at(board_clock) - now, 0);
	mailbox.failed = !!settings_apply(mailbox.text, &mailbox.value);
	mailbox.length = 0;
	for (int i = 0; i < camera_count; i++)
		camera_refresh(&cameras[i]);
	after_access(now, &cameras[0]);
}

static struct camera *camera_at(uint32_t offset)
{
	int index = offset / CAMERA_SPAN;

	return index < camera_count ? &cameras[index] : NULL;
}

static int is_cooler(uint32_t address)
{
	return cooler.head && address - COOLER_OFFSET < COOLER_SPAN;
}

static uint32_t board_read(int64_t now, uint32_t address)
{
	struct camera *camera = camera_at(address);
	uint32_t offset = address % DEVICE_SPAN, value;

	if (is_cooler(address)) {
		cooler_run_until(&cooler, clock_at(now));
		return cooler_read(&cooler, address - COOLER_OFFSET);
	}
	if (!camera)
		return address - offset == MAILBOX_OFFSET ? read_mailbox(offset / 4) : 0;

	before_access(now);
	value = camera_read(camera, address % CAMERA_SPAN);
	after_access(now, camera);
	return value;
}

static void board_write(int64_t now, uint32_t address, uint32_t value)
{
	struct camera *camera = camera_at(address);
	uint32_t offset = address % CAMERA_SPAN;

	if (is_cooler(address)) {
		cooler_run_until(&cooler, clock_at(now));
		cooler_write(&cooler, address - COOLER_OFFSET, value);
		return;
	}
	before_access(now);
	if (address == MAILBOX_OFFSET)
		write_mailbox(now, value);
	if (!camera)
		return;

	camera_write(camera, offset, value);
	camera->chores_due = 0;
	/* A line holds its level long enough for the FPGA to see it. */
	if (offset / DEVICE_SPAN == CAMERA_GPIO)
		run_clocks(8);

	/* A board that lags must not make the guest's bus drivers time out. */
	while (settings.realtime && (camera->spi.bus.due != NEVER || camera->i2c.bus.due != NEVER))
		run_clocks(8);
	after_access(now, camera);
}

static int board_open(const struct bridge_host *bridge, const char *settings_file)
{
	host = bridge;
	wake_due = INT64_MAX;
	if (settings_load(settings_file) || report_open())
		return -1;

	camera_count = settings.cameras;
	if (camera_count < 1 || camera_count > MOST_CAMERAS || settings.pixel_hz < 1 ||
	    settings.afe_delay < 1 || settings.afe_delay > AFE_PIPELINE) {
		fputs("cameras, pixel_hz or afe_delay is out of range\n", stderr);
		return -1;
	}

	noise_init(settings.seed);
	for (int i = 0; i < camera_count; i++) {
		if (camera_init(&cameras[i], i, host))
			return -1;
		if (i)
			cameras[i - 1].follower = &cameras[i];
	}
	if (settings.cooler)
		cooler_init(&cooler, &cameras[0].head);
	return 0;
}

static void board_close(void)
{
	for (int i = 0; i < camera_count; i++)
		if (cameras[i].head.judge.rails)
			report_breach("rail order: the system stopped with rails still up");
	report_close();
}

__attribute__((visibility("default"))) const struct bridge_board bridge_board = {
	.open = board_open,
	.read = board_read,
	.write = board_write,
	.wake = board_wake,
	.close = board_close,
};
