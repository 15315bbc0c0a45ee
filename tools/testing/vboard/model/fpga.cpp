// SPDX-License-Identifier: GPL-2.0
#include "vboard_timing.inc"
#include "verilated-core.hpp"

extern "C" {
#include "fpga.h"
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
	top->eval();
	fpga->phases = top->phases;
}

void fpga_tick(struct fpga *fpga, int pixel_clock_runs)
{
	auto *top = static_cast<Vvboard_timing *>(fpga->model);

	top->clk ^= pixel_clock_runs;
	top->ref_clk ^= 1;
	Vvboard_timing___024root___eval(top->rootp);
}
