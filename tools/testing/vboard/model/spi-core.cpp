// SPDX-License-Identifier: GPL-2.0
#include "vboard_spi.inc"
#include "verilated-core.hpp"

extern "C" {
#include "spi-core.h"
}

static Vvboard_spi *top_of(struct spi_core *core)
{
	return static_cast<Vvboard_spi *>(core->model);
}

void spi_core_configure(struct spi_core *core)
{
	auto *top = create_core<Vvboard_spi>();

	delete top_of(core);
	core->model = top;
	core->pix_ready = &top->pix_ready;
	core->ready = &top->ready;
	top->cs_n = 1;
	top->eval();
}

// Nothing happens on a falling edge, so each clock falls as the other rises.
void spi_core_tick(struct spi_core *core, uint32_t pixel_bus, uint32_t time)
{
	auto *top = top_of(core);

	top->sck = 0;
	if (top->pix_clk) {
		top->pix_clk = 0;
		Vvboard_spi___024root___eval(top->rootp);
	}
	top->pixel_bus = pixel_bus;
	top->pix_time = time;
	top->pix_clk = 1;
	Vvboard_spi___024root___eval(top->rootp);
}

void spi_core_select(struct spi_core *core, int selected)
{
	auto *top = top_of(core);

	top->cs_n = !selected;
	Vvboard_spi___024root___eval(top->rootp);
}

uint8_t spi_core_exchange(struct spi_core *core, uint8_t sent)
{
	auto *top = top_of(core);
	uint8_t received = 0;

	top->pix_clk = 0;
	for (int bit = 7; bit >= 0; bit--) {
		if (top->sck) {
			top->sck = 0;
			Vvboard_spi___024root___eval(top->rootp);
		}
		received |= top->miso << bit;
		top->mosi = sent >> bit & 1;
		top->sck = 1;
		Vvboard_spi___024root___eval(top->rootp);
	}
	return received;
}
