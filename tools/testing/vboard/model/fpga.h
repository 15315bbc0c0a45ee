/* SPDX-License-Identifier: GPL-2.0 */
/* The Verilated vboard_timing, for C */
#ifndef FPGA_H
#define FPGA_H

#include <stddef.h>
#include <stdint.h>

enum fpga_input {
	IN_RESET_N	= 1 << 0,
	IN_SPI_CS_N	= 1 << 1,
	IN_SPI_SCK	= 1 << 2,
	IN_SPI_MOSI	= 1 << 3,
	IN_I2C_SCL	= 1 << 4,
	IN_I2C_SDA	= 1 << 5,
	IN_TRIGGER	= 1 << 6,
	IN_PIX_READY	= 1 << 7,
	IN_AFE_SDATA	= 1 << 8,
};

#define FPGA_MOST_COUNTERS	24

/* Where a counter lies in the core's state. Only its low bits count. */
struct fpga_counter {
	size_t offset, size;
	unsigned int bits;
};

/* The pointers lead to the ports of the same names. */
struct fpga {
	void *model;
	uint16_t *inputs, *afe_data;
	uint32_t *pins, *pixel_bus, *pads, *waves;
	uint8_t *spi_miso, *i2c_sda_pull;
	unsigned int phases;
	/* Ticks until the clock of the host's side may pause */
	unsigned int host_clocks;

	/* Every register of the core, and in order those that count while it rests */
	uint8_t *state;
	size_t state_size;
	struct fpga_counter counters[FPGA_MOST_COUNTERS];
	unsigned int counter_count;
};

/* The watchdog cuts a pulse that lasts for that many ticks. */
void fpga_init(struct fpga *fpga, unsigned int pulse_ticks);
/* One period of the reference clock, and of the pixel clock if that runs */
void fpga_tick(struct fpga *fpga, int pixel_clock_runs);
/* Sets the 48-bit count of clocks from which the core takes its times. */
void fpga_set_time(struct fpga *fpga, uint64_t clocks);

static inline void fpga_drive(struct fpga *fpga, enum fpga_input pin, int level)
{
	*fpga->inputs = level ? *fpga->inputs | pin : *fpga->inputs & ~pin;
}

#endif
