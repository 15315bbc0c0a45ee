// SPDX-License-Identifier: GPL-2.0
#include "Vvboard_fpga.h"

extern "C" {
#include "fpga.h"
}

void fpga_init(struct fpga *fpga)
{
	// Left to itself, a context starts a worker thread for each host core.
	auto *context = new VerilatedContext;

	context->threads(1);
	auto *top = new Vvboard_fpga(context);

	fpga->model = top;
	fpga->inputs = &top->inputs;
	fpga->pins = &top->pins;
	fpga->waves = &top->waves;
	fpga->afe_data = &top->afe_data;
	fpga->spi_miso = &top->spi_miso;
	fpga->i2c_sda_pull = &top->i2c_sda_pull;
	fpga->reg_address = &top->reg_address;
	fpga->reg_read = &top->reg_read;
	fpga->reg_write = &top->reg_write;
	fpga->reg_write_data = &top->reg_write_data;
	fpga->reg_read_data = &top->reg_read_data;
	fpga->reg_done = &top->reg_done;
	fpga->dma_ready = &top->dma_ready;
	fpga->dma_response = &top->dma_response;
	fpga->dma_address = &top->dma_address;
	fpga->dma_length = &top->dma_length;
	fpga->dma_data = &top->dma_data;
	fpga->dma_strobes = &top->dma_strobes;
	fpga->dma_flags = &top->dma_flags;
	top->eval();
}

void fpga_tick(struct fpga *fpga, unsigned int clocks)
{
	auto *top = static_cast<Vvboard_fpga *>(fpga->model);

	top->clocks = 0;
	top->eval_step();
	top->clocks = clocks;
	top->eval_step();
}
