/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the C++ side of every Verilated core needs. After the first eval(), a
 * tick may call the root's own function, and skip the upkeep of threads.
 */
#ifndef VERILATED_CORE_H
#define VERILATED_CORE_H

template <typename core>
static core *create_core(void)
{
	auto *context = new VerilatedContext;

	/* Left to itself, a context starts a worker thread for each host core. */
	context->threads(1);
	return new core(context);
}

#endif
