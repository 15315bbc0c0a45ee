/* SPDX-License-Identifier: GPL-2.0 */
/* The SoC's two bus controllers, as far as their Linux drivers use them */
#ifndef CONTROLLER_H
#define CONTROLLER_H

#include "fpga.h"
#include "wire.h"

#define CONTROLLER_HZ	100e6
#define NEVER		UINT64_MAX

/* What both have. The board calls their step function when `due` comes. */
struct controller {
	struct fpga *fpga;
	struct wire wire;
	uint64_t due;
	double exact_due;
	int failing;
};

struct fifo {
	uint8_t bytes[8];
	unsigned int in, out;
};

/* An Arm PL022, in mode 0 with 8-bit words. Chip select is a GPIO. */
struct spi {
	struct controller bus;
	uint32_t cr0, cr1, prescale, mask;
	struct fifo tx, rx;
	int edges, overrun;
	uint8_t shifter;
};

uint32_t spi_read(struct spi *spi, uint32_t offset);
void spi_write(struct spi *spi, uint32_t offset, uint32_t value);
void spi_select(struct spi *spi, int selected);
void spi_step(struct spi *spi);
int spi_irq(const struct spi *spi);

/* An OpenCores I2C controller */
struct i2c {
	struct controller bus;
	uint32_t prescale, control, command, status;
	/* A character for each quarter of a bit; see i2c_step(). */
	char script[48];
	int at, open;
	unsigned int sampled;
	uint8_t tx, rx;
};

uint32_t i2c_read(struct i2c *i2c, uint32_t offset);
void i2c_write(struct i2c *i2c, uint32_t offset, uint32_t value);
void i2c_step(struct i2c *i2c);
int i2c_irq(const struct i2c *i2c);

/* Sets the next step, in cycles of the controller's clock from the last. */
void controller_wait(struct controller *bus, double cycles);
/* The identity registers of an Arm PrimeCell */
uint32_t primecell_id(uint32_t part, uint32_t offset);

#endif
