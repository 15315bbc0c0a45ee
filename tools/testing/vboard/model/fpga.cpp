// SPDX-License-Identifier: GPL-2.0
#include "vboard_timing.inc"
#include "verilated-core.hpp"

extern "C" {
#include "fpga.h"
}

// The core lets host_clk pause this long after reset and both buses went idle.
#define HOST_CLOCKS	512
#define HOST_IDLE	(IN_RESET_N | IN_SPI_CS_N | IN_I2C_SCL | IN_I2C_SDA)

// An entry of the stack ends in its call's count.
#define CALL_COUNT_BITS	19

template <typename number>
static void add_counter(struct fpga *fpga, number &counter, unsigned int bits)
{
	size_t offset = reinterpret_cast<uint8_t *>(&counter) - fpga->state;

	assert(fpga->counter_count < FPGA_MOST_COUNTERS);
	fpga->counters[fpga->counter_count++] = { offset, sizeof(counter), bits };
}

template <typename number, size_t depth>
static void add_counter(struct fpga *fpga, VlUnpacked<number, depth> &stack, unsigned int)
{
	for (size_t i = 0; i < depth; i++)
		add_counter(fpga, stack[i], CALL_COUNT_BITS);
}

static void find_state(struct fpga *fpga, Vvboard_timing___024root *root)
{
	fpga->state = reinterpret_cast<uint8_t *>(root);
	fpga->state_size = sizeof(*root);
#include "counters.inc"
}

void fpga_init(struct fpga *fpga, unsigned int pulse_ticks)
{
	auto *top = create_core<Vvboard_timing>();

	fpga->model = top;
	fpga->inputs = &top->inputs;
	fpga->afe_data = &top->afe_data;
	fpga->pins = &top->pins;
	fpga->pixel_bus = &top->pixel_bus;
	fpga->pads = &top->pads;
	fpga->waves = &top->waves[0];
	fpga->spi_miso = &top->spi_miso;
	fpga->i2c_sda_pull = &top->i2c_sda_pull;
	top->pulse_ticks = pulse_ticks;
	find_state(fpga, top->rootp);
	top->eval();
	fpga->phases = top->phases;
}

template <int pixel, int host>
static void change_clocks(ROOT() *root)
{
	root->clk ^= pixel;
	root->host_clk ^= host;
	root->ref_clk ^= 1;
}

void fpga_tick(struct fpga *fpga, int pixel_clock_runs)
{
	auto *root = static_cast<Vvboard_timing *>(fpga->model)->rootp;

	if ((root->inputs & HOST_IDLE) != HOST_IDLE)
		fpga->host_clocks = HOST_CLOCKS;

	if (!pixel_clock_runs) {
		tick<change_clocks<0, 0>>(root);
	} else if (fpga->host_clocks) {
		fpga->host_clocks--;
		tick<change_clocks<1, 1>>(root);
	} else {
		tick<change_clocks<1, 0>>(root);
	}
}

void fpga_set_time(struct fpga *fpga, uint64_t clocks)
{
	auto *root = static_cast<Vvboard_timing *>(fpga->model)->rootp;

	root->CORE_TIME = clocks & ((1ull << 48) - 1);
}
