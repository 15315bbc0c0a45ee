/* SPDX-License-Identifier: GPL-2.0 */
/* One camera: the FPGA, wired to a head and to its share of the SoC */
#ifndef CAMERA_H
#define CAMERA_H

#include "controller.h"
#include "dma.h"
#include "head.h"

/* Each has 4 KiB of registers, and the first three an interrupt. */
enum camera_device { CAMERA_CAPTURE, CAMERA_SPI, CAMERA_I2C, CAMERA_GPIO, CAMERA_DEVICES };

struct camera {
	int index;
	struct fpga fpga;
	struct head head;
	struct spi spi;
	struct i2c i2c;
	struct dma dma;
	uint32_t gpio_direction, gpio_data, gpio;

	uint32_t fpga_pins, inverted_pins;
	uint64_t inverted_waves, next_waves;
	int pixel_clock_runs, tracing, irqs_stale;
	uint64_t stall_ends, trigger_moves, line_ended, chores_due, capture_rests_at;
	int trigger_pulse;
	/* The camera that this one's sync output triggers */
	struct camera *follower;
};

int camera_init(struct camera *camera, int index, const struct bridge_host *host);
void camera_tick(struct camera *camera);
/* Whether anything but time itself would change on the next tick */
int camera_is_busy(const struct camera *camera);
/* One bit for each enum camera_device */
unsigned int camera_irqs(const struct camera *camera);
/* Call before the settings change, and again after. */
void camera_settle(struct camera *camera);
uint32_t camera_gpio_read(struct camera *camera, uint32_t offset);
void camera_gpio_write(struct camera *camera, uint32_t offset, uint32_t value);

#endif
