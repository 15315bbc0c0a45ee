// SPDX-License-Identifier: GPL-2.0
/*
 * The tables give the flat part of each level, and the pins give the middle of
 * each edge, so one edge's time comes off every width.
 */
#include "switching.h"

#include <math.h>

#include "settings.h"

#define H_PINS		(1 << WAVE_H1 | 1 << WAVE_H2)
/* An edge's time is from 10% to 90% of its swing. */
#define EDGE_SWING	0.8

/* 0 stands for the table's typical edge. */
SETTING(h_edge_ns, 0);
SETTING(rg_edge_ns, 0);

void switching_require(const struct instant *now, const char *what, double ns, double least_ns)
{
	if (least_ns && ns < least_ns)
		*now->violation = (struct violation){ what, ns, least_ns };
}

void switching_require_width(const struct instant *now, const char *what, enum wave pin, int level,
			     double least_ns)
{
	if ((level ? now->fell : now->rose) >> pin & 1)
		switching_require(now, what, ns_since(now, pin, level), least_ns);
}

static void check_pulse(const struct instant *now, enum wave pin, const char * const names[2],
			double edge_ns, double low_ns, double high_ns)
{
	if (now->rose >> pin & 1)
		switching_require(now, names[0], ns_since(now, pin, 0) - edge_ns, low_ns);
	if (now->fell >> pin & 1)
		switching_require(now, names[1], ns_since(now, pin, 1) - edge_ns, high_ns);
}

static void check_overlap(const struct instant *now, double edge_ns, double least_ns)
{
	uint32_t moved = now->rose | now->fell, before = now->before->levels;
	int h1 = before >> WAVE_H1 & 1, h2 = before >> WAVE_H2 & 1;

	if (moved & H_PINS && h1 != h2)
		switching_require(now, "the overlap of H1 and H2",
				  fmin(ns_since(now, WAVE_H1, h1), ns_since(now, WAVE_H2, h2)) -
				  edge_ns, least_ns);
}

/* The later H1 rises after H2 has fallen, the lower the two cross. */
static void check_cross_point(const struct instant *now, double edge_ns, double least)
{
	double gap_ns = ns_since(now, WAVE_H2, 0);
	double most_ns = (1 - 2 * least) * edge_ns / EDGE_SWING;

	if (least && now->rose >> WAVE_H1 & 1 && !is_high(now, WAVE_H2) && gap_ns > most_ns)
		*now->violation = (struct violation){
			"the gap at the cross-point of H1 and H2", gap_ns, most_ns
		};
}

void switching_check(const struct instant *now, const struct datasheet *sheet)
{
	static const char * const h1[] = { "H1 low", "H1 high" };
	static const char * const h2[] = { "H2 low", "H2 high" };
	static const char * const rg[] = { "RG low", "RG high" };
	double h_edge = h_edge_ns ?: sheet->h_edge_ns, rg_edge = rg_edge_ns ?: sheet->rg_edge_ns;

	if (now->rose & H_PINS && h_edge > sheet->h_edge_most_ns)
		*now->violation = (struct violation){ "an H edge", h_edge, sheet->h_edge_most_ns };
	check_cross_point(now, h_edge, sheet->h_cross_point);
	check_overlap(now, h_edge, sheet->h_overlap_ns);
	check_pulse(now, WAVE_H2, h2, h_edge, sheet->h_ns, sheet->h_ns);
	check_pulse(now, WAVE_H1, h1, h_edge, sheet->h_ns, sheet->h_ns);
	check_pulse(now, WAVE_RG, rg, rg_edge, sheet->rg_low_ns, sheet->rg_ns);
}
