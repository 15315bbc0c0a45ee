// SPDX-License-Identifier: GPL-2.0
#include "vboard_axi.inc"
#include "verilated-core.hpp"

extern "C" {
#include "axi-core.h"
}

void axi_core_init(struct axi_core *core)
{
	auto *top = create_core<Vvboard_axi>();

	core->model = top;
	core->pixel_bus = &top->pixel_bus;
	core->aresetn = &top->aresetn;
	core->irq = &top->irq;
	core->reg_address = &top->reg_address;
	core->reg_read = &top->reg_read;
	core->reg_write = &top->reg_write;
	core->reg_write_data = &top->reg_write_data;
	core->reg_read_data = &top->reg_read_data;
	core->reg_read_done = &top->reg_read_done;
	core->dma_ready = &top->dma_ready;
	core->dma_response = &top->dma_response;
	core->dma_address = &top->dma_address;
	core->dma_length = &top->dma_length;
	core->dma_attributes = &top->dma_attributes;
	core->dma_data = &top->dma_data;
	core->dma_strobes = &top->dma_strobes;
	core->dma_flags = &top->dma_flags;
	top->eval();
}

template <int pixel>
static void change_clocks(ROOT() *root)
{
	root->pix_clk ^= pixel;
	root->aclk ^= 1;
}

void axi_core_tick(struct axi_core *core, int pixel_clock_runs)
{
	auto *root = static_cast<Vvboard_axi *>(core->model)->rootp;

	if (pixel_clock_runs)
		tick<change_clocks<1>>(root);
	else
		tick<change_clocks<0>>(root);
}
