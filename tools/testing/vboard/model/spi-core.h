/* SPDX-License-Identifier: GPL-2.0 */
/* The Verilated vboard_spi, for C */
#ifndef SPI_CORE_H
#define SPI_CORE_H

#include <stdint.h>

/* The pointers lead to the ports of the same names. */
struct spi_core {
	void *model;
	const uint8_t *pix_ready, *ready;
};

/* Puts a new or a used core into the state that configuration leaves. */
void spi_core_configure(struct spi_core *core);
void spi_core_tick(struct spi_core *core, uint32_t pixel_bus, uint32_t time);
void spi_core_select(struct spi_core *core, int selected);
/* Eight periods of SCK. Returns what MISO carried. */
uint8_t spi_core_exchange(struct spi_core *core, uint8_t sent);

#endif
