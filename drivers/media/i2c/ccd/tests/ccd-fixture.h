/* SPDX-License-Identifier: GPL-2.0 */
/* A board with its settings, and what every program for it must meet */
#ifndef CCD_FIXTURE_H
#define CCD_FIXTURE_H

#include <kunit/test.h>
#include <linux/prandom.h>

#include "../compiler/ccd-timing.h"
#include "ccd-machine.h"

/* What a test holds a sensor to, whatever its profile says */
struct ccd_sheet {
	const char *compatible;
	enum ccd_v_kind v_kind;
	u32 rate, line, width, h_cells, dummy_stages;
	/* From the first effective one on */
	u32 rows;
	/* The least, with the V driver's slowest edges */
	u32 pulse_ns, pulse_edge_ns, sub_ns;
};

struct ccd_fixture {
	const struct ccd_figures *figures;
	const struct ccd_sheet *sheet;
	struct ccd_board board;
	struct ccd_layout layout;
	struct ccd_raster raster;
	struct ccd_settings settings;
	struct ccd_timing timing;
	struct ccd_observed seen;
};

void ccd_expose_for(struct ccd_fixture *f, u64 us);
int ccd_compile(struct ccd_fixture *f);
u64 ccd_ns(const struct ccd_fixture *f, u64 clocks);
void ccd_expect_sound(struct kunit *test, struct ccd_fixture *f);
bool ccd_expect_sound_or_refused(struct kunit *test, struct ccd_fixture *f);
u32 ccd_below(struct rnd_state *random, u32 limit);
u32 ccd_any(struct rnd_state *random, u32 bits);
void ccd_randomise_board(struct ccd_board *board, struct rnd_state *random);
void ccd_randomise_use(struct ccd_fixture *f, struct rnd_state *random);

#endif
