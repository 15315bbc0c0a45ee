/* SPDX-License-Identifier: GPL-2.0 */
/* One camera: the FPGA, wired to a head and to its share of the SoC */
#ifndef CAMERA_H
#define CAMERA_H

#include "controller.h"
#include "head.h"
#include "receiver.h"

/* Each has 4 KiB of registers. Later addresses, and the GPIO's interrupt, are the receiver's. */
enum camera_device { CAMERA_RECEIVER, CAMERA_SPI, CAMERA_I2C, CAMERA_GPIO, CAMERA_DEVICES };

#define DEVICE_SPAN	0x1000

struct camera {
	int index;
	struct fpga fpga;
	struct head head;
	struct spi spi;
	struct i2c i2c;
	struct receiver *receiver;
	uint32_t gpio_direction, gpio_data, gpio;

	uint32_t fpga_pins, inverted_pins;
	struct waves inverted_waves, next_waves;
	/* The pixel bus's marks as last seen, and the damage to do to it */
	uint32_t marks, bus_dropped, bus_added;
	int pixel_clock_runs, tracing, irqs_stale, receiver_irq, receiver_ready;
	uint64_t trigger_moves, line_ended, chores_due;
	/* When a pin last moved. SUB counts only if its pulses are being logged. */
	uint64_t stirred_at;
	int trigger_pulse;
	/* The camera that this one's sync output triggers */
	struct camera *follower;
};

int camera_init(struct camera *camera, int index, const struct bridge_host *host);
void camera_tick(struct camera *camera);
/* Whether anything but time itself would change on the next tick */
int camera_is_busy(const struct camera *camera);
/* Whether the core has run, and done nothing that shows, since well before then */
int camera_rests(const struct camera *camera, uint64_t since);
/* One bit for each enum camera_device */
unsigned int camera_irqs(const struct camera *camera);
/* Call the first before the settings change, and the second after. */
void camera_settle(struct camera *camera);
void camera_refresh(struct camera *camera);
/* An access by the guest, at an offset in the camera's address range */
uint32_t camera_read(struct camera *camera, uint32_t offset);
void camera_write(struct camera *camera, uint32_t offset, uint32_t value);

#endif
