/* SPDX-License-Identifier: GPL-2.0 */
/* The Verilated vboard_fpga, for C. */
#ifndef FPGA_H
#define FPGA_H

#include <stdint.h>

enum fpga_clock {
	CLOCK_TIMING_PIXEL	= 1 << 0,
	CLOCK_TIMING_REFERENCE	= 1 << 1,
	CLOCK_CAPTURE_PIXEL	= 1 << 2,
	CLOCK_CAPTURE_BUS	= 1 << 3,
};

enum fpga_input {
	IN_RESET_N	= 1 << 0,
	IN_SPI_CS_N	= 1 << 1,
	IN_SPI_SCK	= 1 << 2,
	IN_SPI_MOSI	= 1 << 3,
	IN_I2C_SCL	= 1 << 4,
	IN_I2C_SDA	= 1 << 5,
	IN_TRIGGER	= 1 << 6,
	IN_DROP_PIXEL	= 1 << 7,
	IN_EXTRA_PIXEL	= 1 << 8,
	IN_BUS_RESET_N	= 1 << 9,
};

enum fpga_dma_flag {
	DMA_ADDRESS	= 1 << 0,
	DMA_DATA	= 1 << 1,
	DMA_LAST	= 1 << 2,
};

enum fpga_dma_response {
	DMA_ANSWERED	= 1 << 0,
	DMA_FAILED	= 1 << 1,
};

/* Pointers to the ports of the same names */
struct fpga {
	void *model;
	uint16_t *inputs, *afe_data, *reg_address;
	uint32_t *pins, *reg_write_data, *reg_read_data, *dma_address, *dma_data;
	uint64_t *waves;
	uint8_t *spi_miso, *i2c_sda_pull, *reg_read, *reg_write, *reg_done;
	uint8_t *dma_ready, *dma_response, *dma_length, *dma_strobes, *dma_flags;
};

void fpga_init(struct fpga *fpga);
/* One period of each enum fpga_clock that is given */
void fpga_tick(struct fpga *fpga, unsigned int clocks);

static inline void fpga_drive(struct fpga *fpga, enum fpga_input pin, int level)
{
	*fpga->inputs = level ? *fpga->inputs | pin : *fpga->inputs & ~pin;
}

#endif
