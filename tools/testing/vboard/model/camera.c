// SPDX-License-Identifier: GPL-2.0
#include "camera.h"

#include "report.h"
#include "settings.h"

/* The lines of an Arm PL061, above the four of enum rail */
enum { GPIO_CLOCK = 1 << 4, GPIO_RESET_N = 1 << 5, GPIO_SPI_CS_N = 1 << 6 };

#define GPIO_DIRECTION	0x400
/*
 * The capture core is a third of the cost of a tick. This long after its inputs
 * last moved (more than a line, and than its FIFO holds) it has nothing to do,
 * and both its clocks pause.
 */
#define CAPTURE_BUSY_CLOCKS	3000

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

/* All that happens seldom, so that a tick needs only one comparison for it */
static void do_chores(struct camera *camera)
{
	int faulty = is_faulty(camera);

	if (board_clock >= camera->spi.bus.due)
		spi_step(&camera->spi);
	if (board_clock >= camera->i2c.bus.due)
		i2c_step(&camera->i2c);

	if (faulty) {
		run_trigger_pulses(camera);
		drive_trigger(camera, (settings.trigger != 0) != camera->trigger_pulse);
		if (settings.dma_stall_us)
			camera->stall_ends = board_clock + board_clocks_in(settings.dma_stall_us);
		settings.dma_stall_us = 0;
	}
	*camera->fpga.dma_ready = board_clock >= camera->stall_ends;
	camera->pixel_clock_runs = camera->gpio & GPIO_CLOCK && !(faulty && settings.clock_stopped);
	fpga_drive(&camera->fpga, IN_RESET_N,
		   camera->gpio & GPIO_RESET_N && !(faulty && settings.fpga_reset));
	fpga_drive(&camera->fpga, IN_BUS_RESET_N, !(faulty && settings.fpga_reset));

	camera->chores_due = camera->spi.bus.due < camera->i2c.bus.due ? camera->spi.bus.due :
									 camera->i2c.bus.due;
	expect(camera, camera->stall_ends);
	expect(camera, camera->trigger_moves);
	camera->irqs_stale = 1;
	camera->capture_rests_at = board_clock + CAPTURE_BUSY_CLOCKS;
}

void camera_settle(struct camera *camera)
{
	photo_dose(&camera->head.ccd.photo);
	camera->chores_due = 0;
}

int camera_init(struct camera *camera, int index, const struct bridge_host *host)
{
	struct controller bus = { .fpga = &camera->fpga, .wire.faulty = !index, .due = NEVER };

	camera->index = index;
	camera->spi.bus = bus;
	camera->i2c.bus = bus;
	camera->dma = (struct dma){ .host = host, .faulty = !index };
	camera->gpio = GPIO_SPI_CS_N;
	camera->inverted_pins = settings.inverted_pins;
	camera->inverted_waves = settings.inverted_waves;
	camera->next_waves = WAVES_PULLED;
	camera->tracing = !index && *settings.vcd;
	fpga_init(&camera->fpga);
	*camera->fpga.inputs = IN_SPI_CS_N | IN_I2C_SCL | IN_I2C_SDA;
	return head_init(&camera->head);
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
	fpga_drive(&camera->fpga, IN_DROP_PIXEL, settings.short_lines);
	fpga_drive(&camera->fpga, IN_EXTRA_PIXEL, settings.long_lines);
	settings.short_lines -= !!settings.short_lines;
	settings.long_lines -= !!settings.long_lines;
}

static void follow_pins(struct camera *camera, uint32_t fpga_pins)
{
	uint32_t changed = fpga_pins ^ camera->fpga_pins, before = camera->head.pins;
	uint32_t pins = fpga_pins & PIN_DRIVE ? (fpga_pins ^ camera->inverted_pins) & PIN_OUTPUTS :
						PINS_PULLED;

	camera->fpga_pins = fpga_pins;
	if (pins != before) {
		log_pins(camera, before, pins);
		head_pins(&camera->head, pins);
		if (camera->follower)
			drive_trigger(camera->follower, !!(pins & PIN_SYNC));
		if (is_faulty(camera) && ~pins & PIN_XSG)
			strike_in_pulse(camera);
	}

	if (changed & ~fpga_pins & PIN_LINE) {
		camera->line_ended = board_clock;
		if (is_faulty(camera))
			damage_next_line(camera);
	}
	if (changed & ~fpga_pins & PIN_FRAME) {
		report_event(camera->index, "last_pixel", camera->line_ended);
		settings.fields += is_faulty(camera);
	}
	if (changed & (PIN_FRAME | PIN_LINE | PIN_RUN))
		camera->capture_rests_at = board_clock + CAPTURE_BUSY_CLOCKS;
	if (changed & PIN_RUN)
		report_event(camera->index, "run", !!(fpga_pins & PIN_RUN));
	if (changed & PIN_IRQ)
		camera->irqs_stale = 1;
}

void camera_tick(struct camera *camera)
{
	struct fpga *fpga = &camera->fpga;
	uint64_t waves = camera->next_waves;
	unsigned int clocks = CLOCK_TIMING_REFERENCE | CLOCK_CAPTURE_BUS;
	uint8_t response = 0;

	if (board_clock >= camera->chores_due)
		do_chores(camera);
	if (*fpga->dma_flags & (DMA_ADDRESS | DMA_DATA) && *fpga->dma_ready)
		response = dma_accept(&camera->dma, fpga);
	if (camera->pixel_clock_runs)
		clocks |= CLOCK_TIMING_PIXEL | CLOCK_CAPTURE_PIXEL;
	if (board_clock >= camera->capture_rests_at)
		clocks &= ~(CLOCK_CAPTURE_PIXEL | CLOCK_CAPTURE_BUS);
	fpga_tick(fpga, clocks);
	*fpga->dma_response = response;

	/* The output stage plays a pixel's waveforms during the next one. */
	if (camera->pixel_clock_runs) {
		*fpga->afe_data = head_pixel(&camera->head, waves);
		camera->next_waves = *fpga->pins & PIN_DRIVE ?
				     *fpga->waves ^ camera->inverted_waves : WAVES_PULLED;
	} else {
		camera->head.judge.h_clocking = 0;
	}
	if (*fpga->pins != camera->fpga_pins)
		follow_pins(camera, *fpga->pins);
	if (camera->tracing)
		report_pins(camera->head.pins, waves);
}

int camera_is_busy(const struct camera *camera)
{
	return (camera->fpga_pins & PIN_RUN && camera->pixel_clock_runs) ||
	       camera->chores_due != NEVER;
}

unsigned int camera_irqs(const struct camera *camera)
{
	int capture = !!(camera->fpga_pins & PIN_IRQ);

	if (is_faulty(camera))
		capture = (capture && !settings.irq_lost) || settings.irq_spurious;
	return capture << CAMERA_CAPTURE | spi_irq(&camera->spi) << CAMERA_SPI |
	       i2c_irq(&camera->i2c) << CAMERA_I2C;
}

uint32_t camera_gpio_read(struct camera *camera, uint32_t offset)
{
	if (offset < GPIO_DIRECTION)
		return camera->gpio & (offset >> 2);
	return offset == GPIO_DIRECTION ? camera->gpio_direction : primecell_id(0x061, offset);
}

void camera_gpio_write(struct camera *camera, uint32_t offset, uint32_t value)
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
		if (is_faulty(camera))
			settings.rails = camera->gpio & RAILS;
	}
	if ((before ^ camera->gpio) & GPIO_SPI_CS_N)
		spi_select(&camera->spi, !(camera->gpio & GPIO_SPI_CS_N));
}
