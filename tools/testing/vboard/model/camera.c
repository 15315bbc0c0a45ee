// SPDX-License-Identifier: GPL-2.0
#include "camera.h"

#include "report.h"
#include "settings.h"

/* The lines of an Arm PL061, above the four of enum rail */
enum { GPIO_CLOCK = 1 << 4, GPIO_RESET_N = 1 << 5, GPIO_SPI_CS_N = 1 << 6 };

#define WATCHDOG_US	8
#define GPIO_DIRECTION	0x400
#define BUS_MARKS	(BUS_LINE | BUS_FRAME | BUS_RUN)
/*
 * A receiver is a third of the cost of a tick. This long after the bus's marks
 * last moved, and outside a line, it has nothing to do and its clocks pause.
 */
#define RECEIVER_BUSY_CLOCKS	1000
/* Longer than any line at full speed */
#define RESTING_CLOCKS		3000

SETTING(clocks_to_wrap, 0);

static int is_faulty(const struct camera *camera)
{
	return camera->index == 0;
}

static void drive_trigger(struct camera *camera, int level)
{
	if (!level != !(*camera->fpga.inputs & IN_TRIGGER))
		report_event(camera->index, "trigger", level);
	fpga_drive(&camera->fpga, IN_TRIGGER, level);
}

static void run_trigger_pulses(struct camera *camera)
{
	if (board_clock < camera->trigger_moves)
		return;
	if (camera->trigger_pulse) {
		camera->trigger_pulse = 0;
		camera->trigger_moves = board_clock + board_clocks_in(settings.trigger_period_us) -
					board_clocks_in(settings.trigger_width_us);
	} else if (settings.trigger_pulses) {
		settings.trigger_pulses--;
		camera->trigger_pulse = 1;
		camera->trigger_moves = board_clock + board_clocks_in(settings.trigger_width_us);
	}
}

static void expect(struct camera *camera, uint64_t clock)
{
	if (clock > board_clock && clock < camera->chores_due)
		camera->chores_due = clock;
}

static void rouse_receiver(struct camera *camera)
{
	uint64_t until = board_clock + RECEIVER_BUSY_CLOCKS;

	if (camera->receiver->rests_at < until)
		camera->receiver->rests_at = until;
}

/* A pin's resistor is turned round with it. inverted_waves has a byte for each pin. */
static void fit_pads(struct camera *camera)
{
	uint32_t all = ~0u >> (32 - camera->fpga.phases), fast_pads = 0;

	for (int i = 0; i < WAVES; i++) {
		int inverted = !!((uint64_t)settings.inverted_waves >> 8 * i & 0xff);

		camera->inverted_waves.of[i] = inverted ? all : 0;
		fast_pads |= ((camera->head.pulled_waves.of[i] & 1) ^ inverted) << i;
	}
	camera->inverted_pins = (uint32_t)settings.inverted_pins & PIN_OUTPUTS;
	*camera->fpga.pads = ((camera->head.pulled_pins ^ camera->inverted_pins) &
			      ~volts_dragged_pins(&camera->head.volts)) |
			     fast_pads * (PIN_OUTPUTS + 1);
}

/* All that happens seldom, so that a tick needs only one comparison for it */
static void do_chores(struct camera *camera)
{
	int faulty = is_faulty(camera);

	if (board_clock >= camera->spi.bus.due)
		spi_step(&camera->spi);
	if (board_clock >= camera->i2c.bus.due)
		i2c_step(&camera->i2c);

	if (faulty) {
		if (clocks_to_wrap)
			fpga_set_time(&camera->fpga, -(uint64_t)clocks_to_wrap);
		clocks_to_wrap = 0;
		run_trigger_pulses(camera);
		drive_trigger(camera, (settings.trigger != 0) != camera->trigger_pulse);
	}
	camera->pixel_clock_runs = camera->gpio & GPIO_CLOCK && !(faulty && settings.clock_stopped);
	fpga_drive(&camera->fpga, IN_RESET_N,
		   camera->gpio & GPIO_RESET_N && !(faulty && settings.fpga_reset));
	if (camera->receiver->kind->refresh)
		camera->receiver->kind->refresh(camera->receiver);

	camera->chores_due = camera->spi.bus.due < camera->i2c.bus.due ? camera->spi.bus.due :
									 camera->i2c.bus.due;
	expect(camera, camera->trigger_moves);
	camera->irqs_stale = 1;
	rouse_receiver(camera);
}

void camera_settle(struct camera *camera)
{
	head_settle(&camera->head);
}

void camera_refresh(struct camera *camera)
{
	fit_pads(camera);
	camera->chores_due = 0;
}

int camera_init(struct camera *camera, int index, const struct bridge_host *host)
{
	struct controller bus = { .fpga = &camera->fpga, .wire.faulty = !index, .due = NEVER };

	camera->index = index;
	camera->receiver = receiver_create(settings.receiver, host, is_faulty(camera));
	fpga_init(&camera->fpga, board_clocks_in(WATCHDOG_US));
	if (!camera->receiver || head_init(&camera->head, camera->fpga.phases))
		return -1;

	camera->spi.bus = bus;
	camera->i2c.bus = bus;
	camera->gpio = GPIO_SPI_CS_N;
	camera->tracing = !index && *settings.vcd;
	*camera->fpga.inputs = IN_SPI_CS_N | IN_I2C_SCL | IN_I2C_SDA;
	camera->next_waves = camera->head.pulled_waves;
	fit_pads(camera);
	return 0;
}

static void log_pins(struct camera *camera, uint32_t before, uint32_t after)
{
	static const struct {
		uint32_t pin;
		const char *name;
	} levels[] = {
		{ PIN_XSUB, "xsub" }, { PIN_STROBE, "strobe" }, { PIN_SYNC, "sync" },
		{ PIN_SHUTTER, "shutter" }, { PIN_AMP_LOW, "amp_low" },
	};

	if ((before ^ after) & PIN_XSG)
		report_event(camera->index, "gates", (~after & PIN_XSG) / PIN_XSG1A);
	for (size_t i = 0; i < sizeof(levels) / sizeof(*levels); i++)
		if ((before ^ after) & levels[i].pin)
			report_event(camera->index, levels[i].name, !!(after & levels[i].pin));
}

static void strike_in_pulse(struct camera *camera)
{
	settings.clock_stopped += settings.stop_in_pulse;
	settings.fpga_reset += settings.reset_in_pulse;
	settings.stop_in_pulse = 0;
	settings.reset_in_pulse = 0;
	camera->chores_due = 0;
}

static void damage_next_line(struct camera *camera)
{
	camera->bus_dropped = settings.short_lines ? BUS_VALID : 0;
	camera->bus_added = settings.long_lines ? BUS_VALID : 0;
	settings.short_lines -= !!settings.short_lines;
	settings.long_lines -= !!settings.long_lines;
}

static void follow_pins(struct camera *camera, uint32_t fpga_pins)
{
	uint32_t before = camera->head.pins, pins = camera->head.pulled_pins;

	if (fpga_pins & PIN_DRIVE)
		pins = (fpga_pins ^ camera->inverted_pins) & ~PIN_DRIVE;
	if ((fpga_pins ^ camera->fpga_pins) & PIN_DRIVE)
		report_event(camera->index, "drive", !!(fpga_pins & PIN_DRIVE));
	camera->fpga_pins = fpga_pins;
	if (pins == before)
		return;

	log_pins(camera, before, pins);
	if ((before ^ pins) & (*settings.events ? ~0u : ~(uint32_t)PIN_XSUB))
		camera->stirred_at = board_clock;
	head_pins(&camera->head, pins);
	fpga_drive(&camera->fpga, IN_AFE_SDATA, camera->head.serial_answer);
	if (camera->follower)
		drive_trigger(camera->follower, !!(pins & PIN_SYNC));
	if (is_faulty(camera) && ~pins & PIN_XSG)
		strike_in_pulse(camera);
}

static void follow_marks(struct camera *camera, uint32_t marks)
{
	uint32_t changed = marks ^ camera->marks;

	camera->marks = marks;
	rouse_receiver(camera);
	if (changed & ~marks & BUS_LINE) {
		camera->line_ended = board_clock;
		if (is_faulty(camera))
			damage_next_line(camera);
	}
	if (changed & ~marks & BUS_FRAME) {
		report_event(camera->index, "last_pixel", camera->line_ended);
		settings.fields += is_faulty(camera);
	}
	if (changed & BUS_RUN)
		report_event(camera->index, "run", !!(marks & BUS_RUN));
}

static void tick_receiver(struct camera *camera)
{
	struct receiver *receiver = camera->receiver;
	uint32_t bus = *camera->fpga.pixel_bus & ~camera->bus_dropped;

	if (bus & BUS_FRAME)
		bus |= camera->bus_added;
	receiver->kind->tick(receiver, bus, camera->pixel_clock_runs);
	if (receiver->irq != camera->receiver_irq) {
		camera->receiver_irq = receiver->irq;
		camera->irqs_stale = 1;
	}
	if (receiver->ready != camera->receiver_ready) {
		camera->receiver_ready = receiver->ready;
		fpga_drive(&camera->fpga, IN_PIX_READY, receiver->ready);
	}
}

/* The output stage plays a clock's waveforms during the next one. */
static void latch_waves(struct camera *camera)
{
	const uint32_t *restrict waves = camera->fpga.waves;

	if (!(*camera->fpga.pins & PIN_DRIVE)) {
		camera->next_waves = camera->head.pulled_waves;
		return;
	}
	for (int i = 0; i < WAVES; i++)
		camera->next_waves.of[i] = waves[i] ^ camera->inverted_waves.of[i];
}

void camera_tick(struct camera *camera)
{
	struct fpga *fpga = &camera->fpga;

	if (board_clock >= camera->chores_due)
		do_chores(camera);
	if (camera->marks & BUS_LINE || board_clock < camera->receiver->rests_at)
		tick_receiver(camera);
	fpga_tick(fpga, camera->pixel_clock_runs);

	if (camera->pixel_clock_runs)
		*fpga->afe_data = head_pixel(&camera->head, &camera->next_waves);
	else
		head_hold(&camera->head, &camera->next_waves);
	if (*fpga->pins != camera->fpga_pins)
		follow_pins(camera, *fpga->pins);
	if ((*fpga->pixel_bus & BUS_MARKS) != camera->marks)
		follow_marks(camera, *fpga->pixel_bus & BUS_MARKS);
	if (camera->tracing)
		report_pins(camera->head.pins, &camera->next_waves, fpga->phases);
	if (camera->pixel_clock_runs || !(camera->fpga_pins & PIN_DRIVE))
		latch_waves(camera);
}

int camera_is_busy(const struct camera *camera)
{
	return (camera->marks & BUS_RUN && camera->pixel_clock_runs) ||
	       camera->chores_due != NEVER || board_clock < camera->receiver->rests_at;
}

int camera_rests(const struct camera *camera, uint64_t since)
{
	return camera->stirred_at + RESTING_CLOCKS <= since &&
	       camera->receiver->rests_at <= since &&
	       (camera->marks & (BUS_RUN | BUS_LINE)) == BUS_RUN && camera->pixel_clock_runs &&
	       camera->chores_due > board_clock && !camera->tracing;
}

unsigned int camera_irqs(const struct camera *camera)
{
	int receiver = camera->receiver->irq;

	if (is_faulty(camera) && settings.irq_lost)
		receiver &= ~RECEIVER_IRQ;
	if (is_faulty(camera) && settings.irq_spurious)
		receiver |= RECEIVER_IRQ;
	return receiver | spi_irq(&camera->spi) << CAMERA_SPI | i2c_irq(&camera->i2c) << CAMERA_I2C;
}

static uint32_t gpio_read(struct camera *camera, uint32_t offset)
{
	if (offset < GPIO_DIRECTION)
		return camera->gpio & (offset >> 2);
	return offset == GPIO_DIRECTION ? camera->gpio_direction : primecell_id(0x061, offset);
}

static void gpio_write(struct camera *camera, uint32_t offset, uint32_t value)
{
	uint32_t mask = offset >> 2, before = camera->gpio;

	if (offset < GPIO_DIRECTION)
		camera->gpio_data = (camera->gpio_data & ~mask) | (value & mask);
	else if (offset == GPIO_DIRECTION)
		camera->gpio_direction = value;
	camera->gpio = (camera->gpio_data & camera->gpio_direction) |
		       (GPIO_SPI_CS_N & ~camera->gpio_direction);

	if ((before ^ camera->gpio) & RAILS) {
		report_event(camera->index, "rails", camera->gpio & RAILS);
		head_rails(&camera->head, camera->gpio & RAILS);
		fit_pads(camera);
		if (is_faulty(camera))
			settings.rails = camera->gpio & RAILS;
	}
	if ((before ^ camera->gpio) & GPIO_SPI_CS_N)
		spi_select(&camera->spi, !(camera->gpio & GPIO_SPI_CS_N));
}

uint32_t camera_read(struct camera *camera, uint32_t offset)
{
	struct receiver *receiver = camera->receiver;

	switch (offset / DEVICE_SPAN) {
	case CAMERA_SPI:
		return spi_read(&camera->spi, offset % DEVICE_SPAN);
	case CAMERA_I2C:
		return i2c_read(&camera->i2c, offset % DEVICE_SPAN);
	case CAMERA_GPIO:
		return gpio_read(camera, offset % DEVICE_SPAN);
	default:
		if (is_faulty(camera))
			settings.irq_spurious -= !!settings.irq_spurious;
		return receiver->kind->read ? receiver->kind->read(receiver, offset) : 0;
	}
}

void camera_write(struct camera *camera, uint32_t offset, uint32_t value)
{
	struct receiver *receiver = camera->receiver;

	switch (offset / DEVICE_SPAN) {
	case CAMERA_SPI:
		spi_write(&camera->spi, offset % DEVICE_SPAN, value);
		break;
	case CAMERA_I2C:
		i2c_write(&camera->i2c, offset % DEVICE_SPAN, value);
		break;
	case CAMERA_GPIO:
		gpio_write(camera, offset % DEVICE_SPAN, value);
		break;
	default:
		if (receiver->kind->write)
			receiver->kind->write(receiver, offset, value);
	}
}
