/* SPDX-License-Identifier: GPL-2.0 */
/* What the C++ side of every Verilated core needs */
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

#define TRIGGER_ALL(triggers)	memset((void *)&(triggers), 1, sizeof(triggers))

/*
 * Gives every clock of the core one edge, or returns false. Verilator's scheduler
 * needs a fifth of a tick to find out what is known here, so it is bypassed in
 * the version whose insides are known too. The core's .inc defines the macros.
 */
static inline bool tick_all_clocks(ROOT() *root)
{
#if defined(ONE_EDGE) && VERILATOR_VERSION_INTEGER == 5006000
#ifdef HAS_INPUT_LOGIC
	TRIGGER_ALL(root->__VicoTriggered);
	ROOT(___eval_ico)(root);
#endif
	TRIGGER_ALL(root->__VnbaTriggered);
	ROOT(___eval_nba)(root);
	return true;
#else
	return false;
#endif
}

#endif
