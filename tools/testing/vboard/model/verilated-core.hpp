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

/*
 * A tick of some of a core's clocks, which is one change of each. Verilator's
 * scheduler needs a fifth of a tick to find the same triggers every time. In the
 * version whose insides are known, they are found once and it is bypassed. The
 * core's .inc defines the macros.
 */
#if defined(ONE_EDGE) && VERILATOR_VERSION_INTEGER == 5006000
template <void (*change_clocks)(ROOT() *root)>
static inline void tick(ROOT() *root)
{
	static decltype(root->__VactTriggered) triggers = [root] {
		change_clocks(root);
		ROOT(___eval_triggers__act)(root);
		return root->__VactTriggered;
	}();

#ifdef HAS_INPUT_LOGIC
	root->__VicoTriggered.at(0) = true;
	ROOT(___eval_ico)(root);
#endif
	root->__VnbaTriggered = triggers;
	ROOT(___eval_nba)(root);
}
#else
template <void (*change_clocks)(ROOT() *root)>
static inline void tick(ROOT() *root)
{
	change_clocks(root);
	ROOT(___eval)(root);
}
#endif

#endif
