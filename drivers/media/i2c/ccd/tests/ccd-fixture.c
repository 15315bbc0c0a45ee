// SPDX-License-Identifier: GPL-2.0
#include <linux/math64.h>

#include "ccd-fixture.h"

void ccd_expose_for(struct ccd_fixture *f, u64 us)
{
	ccd_raster_plan(&f->board, &f->layout, &f->raster);
	f->settings.exposure_lines = max(1U, ccd_us_to_lines(&f->board,
							     &f->raster, us));
}

int ccd_compile(struct ccd_fixture *f)
{
	return ccd_timing_compile(&f->board, &f->raster, &f->settings,
				  &f->timing);
}

u64 ccd_ns(const struct ccd_fixture *f, u64 clocks)
{
	return div_u64(clocks * NSEC_PER_SEC, f->board.pixel_rate);
}

static void ccd_expect_exposure(struct kunit *test, struct ccd_fixture *f)
{
	s64 wanted = (s64)f->settings.exposure_lines * f->raster.line;
	const struct ccd_observed *seen = &f->seen;
	s64 got = seen->exposure[0];

	if (f->raster.geometry.still) {
		if (f->settings.dark)
			return;
		got = seen->shut_after +
		      mul_u64_u32_div(f->board.shutter_close_us,
				      f->board.pixel_rate, USEC_PER_SEC);
	} else {
		KUNIT_ASSERT_EQ(test, seen->measured[0], seen->exposure[0]);
		if (seen->fields == 2) {
			KUNIT_ASSERT_EQ(test, seen->exposure[1], got);
			KUNIT_ASSERT_EQ(test, seen->measured[1], got);
		}
	}

	if (f->settings.trigger != CCDCAP_TRIGGER_PULSE_WIDTH)
		KUNIT_ASSERT_LT(test, abs(got - wanted), (s64)f->raster.line);
}

static void ccd_expect_pulses(struct kunit *test, struct ccd_fixture *f)
{
	u32 pulse_ns = f->sheet->pulse_ns;

	if (!f->board.basic_core)
		pulse_ns += f->sheet->pulse_edge_ns;
	KUNIT_ASSERT_GE(test, ccd_ns(f, f->seen.shortest_pulse), pulse_ns);
	KUNIT_ASSERT_LT(test, ccd_ns(f, f->seen.shortest_pulse),
			CCDT_MAX_PULSE_NS);
	KUNIT_ASSERT_GE(test, ccd_ns(f, f->seen.shortest_sub),
			f->sheet->sub_ns);
}

static u32 ccd_stages(const struct ccd_fixture *f)
{
	u32 rows = f->board.first_row + f->sheet->rows;

	if (f->sheet->v_kind == CCD_INTERLACED_4_PHASE)
		rows /= 2;
	return f->sheet->dummy_stages + rows;
}

/* The program is safe, and does what the compiler says that it does. */
void ccd_expect_sound(struct kunit *test, struct ccd_fixture *f)
{
	const struct ccd_geometry *geometry = &f->raster.geometry;
	u32 fields = geometry->frame.num_fields;
	const struct ccd_observed *seen = &f->seen;
	const struct ccd_machine_setup setup = {
		.basic = f->board.basic_core,
		.divider = geometry->divider,
		.h_cells = f->sheet->h_cells,
		.v_kind = f->sheet->v_kind,
	};

	KUNIT_ASSERT_EQ(test, ccd_compile(f), 0);
	ccd_machine_run(&f->timing.program, &setup, &f->seen);
	KUNIT_ASSERT_NULL_MSG(test, seen->breach, "%s", seen->breach);
	ccd_expect_pulses(test, f);
	KUNIT_ASSERT_GT(test, seen->fewest_shifts, ccd_stages(f));
	KUNIT_ASSERT_EQ(test, seen->clocks, f->timing.frame_clocks);
	KUNIT_ASSERT_EQ(test, seen->fields, fields);
	KUNIT_ASSERT_EQ(test, seen->opens, f->layout.stacked ? 1 : fields);
	KUNIT_ASSERT_EQ(test, seen->closes, seen->opens);
	KUNIT_ASSERT_EQ(test, seen->image_lines, geometry->frame.height);
	KUNIT_ASSERT_GT(test, seen->black_lines, 0);
	if (f->board.afe == &ccd_ad9945)
		KUNIT_ASSERT_GE(test, seen->first_clamp_lines *
				f->raster.settle_columns, 10240);
	if (!setup.basic) {
		KUNIT_ASSERT_EQ(test, seen->waits, seen->image_lines);
		KUNIT_ASSERT_EQ(test, seen->black_lines, seen->image_lines);
		KUNIT_ASSERT_EQ(test, seen->clamped_images, 0);
	}
	ccd_expect_exposure(test, f);
}

/* Return: whether the settings were within the controls' limits. */
bool ccd_expect_sound_or_refused(struct kunit *test, struct ccd_fixture *f)
{
	const struct ccd_settings *settings = &f->settings;

	if (!settings->exposure_lines || settings->extra_lines > 1000000 ||
	    settings->exposure_lines >
	    ccd_us_to_lines(&f->board, &f->raster, 7200000000ULL)) {
		KUNIT_ASSERT_EQ(test, ccd_compile(f), -ERANGE);
		return false;
	}
	ccd_expect_sound(test, f);
	return true;
}

u32 ccd_below(struct rnd_state *random, u32 limit)
{
	return prandom_u32_state(random) % limit;
}

/* Of any order of magnitude */
u32 ccd_any(struct rnd_state *random, u32 bits)
{
	u32 shift = 31 - ccd_below(random, bits);

	return prandom_u32_state(random) >> shift;
}

/* Gives a board from ccd_board_init() any core and any overrides. */
void ccd_randomise_board(struct ccd_board *board, struct rnd_state *random)
{
	bool basic = board->min_divider == 1 && !ccd_below(random, 4);

	ccd_board_set_core(board, basic, basic ? 8 : 16);
	board->first_row = ccd_below(random, board->first_row + 33);
	board->first_column += ccd_below(random, 2) * ccd_below(random, 33);
	board->first_row_on_v1 = ccd_below(random, 2);
	board->flush_lines = ccd_below(random, 2) * ccd_below(random, 17);
	board->shutter_open_us = 1 + ccd_any(random, 19);
	board->shutter_close_us = 1 + ccd_any(random, 19);
	board->gates_in_turn = !basic && ccd_below(random, 2);
	if (!basic && ccd_below(random, 2))
		board->link_bps = 1000000 + ccd_any(random, 29);
}

/* Gives the layout's mode any crop, binning and settings. */
void ccd_randomise_use(struct ccd_fixture *f, struct rnd_state *random)
{
	bool can_bin = f->layout.mode->scan != CCD_SCAN_SPARSE;
	u32 divider;

	f->layout.binning = can_bin ? ccd_below(random, 4) : 0;
	f->layout.shutter = ccd_below(random, 3);
	f->layout.stacked = ccd_below(random, 2);
	f->layout.divider = ccd_any(random, 5);
	f->layout.crop.left = ccd_any(random, 32);
	f->layout.crop.top = ccd_any(random, 12);
	f->layout.crop.width = ccd_any(random, 32);
	f->layout.crop.height = ccd_any(random, 16);
	ccd_raster_plan(&f->board, &f->layout, &f->raster);

	divider = f->raster.geometry.divider;
	f->settings.exposure_lines = ccd_any(random, 28);
	f->settings.extra_lines = ccd_any(random, 21);
	f->settings.extra_clocks = divider *
				   ccd_below(random, f->raster.line / divider);
	f->settings.glow = ccd_below(random, 3);
	f->settings.trigger = ccd_below(random, 4);
	f->settings.trigger_delay_us = ccd_any(random, 23);
	f->settings.dark = f->layout.shutter == CCDCAP_SHUTTER_DARK;
}
