// SPDX-License-Identifier: GPL-2.0
/* The figures here are the datasheets', not the profiles'. */
#include <linux/module.h>

#include "ccdcap-compat.h"
#include "ccd-fixture.h"

#define CCD_RANDOM_CASES	300

static const struct ccd_sheet icx076 = {
	.compatible = "sony,icx076ak", .rate = 6750000, .line = 429,
	.width = 362, .h_cells = 14 + 381, .rows = 492 + 2,
	.pulse_ns = 2300, .pulse_edge_ns = 770, .sub_ns = 1500 + 75,
};

static const struct ccd_sheet icx096 = {
	.compatible = "sony,icx096ake", .rate = 9534965, .line = 606,
	.width = 510, .h_cells = 16 + 537, .rows = 492 + 1,
	.pulse_ns = 2300, .pulse_edge_ns = 770, .sub_ns = 1500 + 75,
};

static const struct ccd_sheet icx258 = {
	.compatible = "sony,icx258ak", .rate = 14318182, .line = 910,
	.width = 768, .h_cells = 22 + 811, .rows = 494 + 2,
	.pulse_ns = 2300, .pulse_edge_ns = 770, .sub_ns = 1500 + 75,
};

static const struct ccd_sheet icx429 = {
	.compatible = "sony,icx429akl", .rate = 14187500, .line = 908,
	.width = 752, .h_cells = 22 + 795, .rows = 582 + 2,
	.pulse_ns = 2300, .pulse_edge_ns = 770, .sub_ns = 1500 + 75,
};

static const struct ccd_sheet icx406 = {
	.compatible = "sony,icx406aqf", .rate = 18000000, .line = 2669,
	.width = 2312, .h_cells = 28 + 2384, .rows = 1720 + 2,
	.pulse_ns = 3100, .pulse_edge_ns = 700, .sub_ns = 1600 + 75,
};

struct ccd_figures {
	const struct ccd_sheet *sheet;
	u32 mode, height, fields, clocks;
};

#define CCD_MODE(sensor, index, rows, readouts, frame_clocks) {		\
	.sheet = &(sensor), .mode = (index), .height = (rows),		\
	.fields = (readouts), .clocks = (frame_clocks) }

static const struct ccd_figures ccd_figures[] = {
	CCD_MODE(icx076, 0, 492, 2, 225225),
	CCD_MODE(icx076, 1, 492, 2, 225225),
	CCD_MODE(icx096, 0, 492, 2, 318150),
	CCD_MODE(icx096, 1, 492, 2, 318150),
	CCD_MODE(icx258, 0, 494, 2, 477750),
	CCD_MODE(icx258, 1, 494, 2, 477750),
	CCD_MODE(icx429, 0, 582, 2, 567500),
	CCD_MODE(icx429, 1, 582, 2, 567500),
	CCD_MODE(icx406, 0, 1720, 2, 5405400),
	CCD_MODE(icx406, 1, 1720, 2, 5040000),
	CCD_MODE(icx406, 2, 215, 1, 600600),
	CCD_MODE(icx406, 3, 215, 1, 720000),
	CCD_MODE(icx406, 4, 97, 1, 300300),
	CCD_MODE(icx406, 5, 119, 1, 360000),
	CCD_MODE(icx406, 6, 35, 1, 150150),
	CCD_MODE(icx406, 7, 46, 1, 180000),
};

static void ccd_name_case(const struct ccd_figures *figures, char *text)
{
	snprintf(text, KUNIT_PARAM_DESC_SIZE, "%s mode %u",
		 figures->sheet->compatible, figures->mode);
}

KUNIT_ARRAY_PARAM(ccd_modes, ccd_figures, ccd_name_case);

static void ccd_plan(struct ccd_fixture *f)
{
	ccd_expose_for(f, f->board.profile->default_exposure_us);
}

static struct ccd_fixture *ccd_set_up(struct kunit *test)
{
	struct ccd_fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);
	const struct of_device_id *id = ccd_profiles;
	const struct ccd_profile *profile;

	KUNIT_ASSERT_NOT_NULL(test, f);
	f->figures = test->param_value;
	f->sheet = f->figures->sheet;
	while (id->data && strcmp(id->compatible, f->sheet->compatible))
		id++;
	profile = id->data;
	KUNIT_ASSERT_NOT_NULL(test, profile);

	ccd_board_init(&f->board, profile, &ccd_ad9945, profile->pixel_rate);
	ccd_layout_init(&f->board, &f->layout);
	ccd_layout_set_mode(&f->board, &f->layout,
			    &profile->modes[f->figures->mode]);
	ccd_plan(f);
	return f;
}

static void ccd_expect_datasheet(struct kunit *test, struct ccd_fixture *f,
				 u32 divider)
{
	const struct ccdcap_frame *frame = &f->raster.geometry.frame;
	u64 clocks = (u64)f->figures->clocks * divider;

	ccd_plan(f);
	ccd_expect_sound(test, f);
	KUNIT_EXPECT_EQ(test, frame->pixel_rate,
			DIV_ROUND_CLOSEST(f->sheet->rate, divider));
	KUNIT_EXPECT_EQ(test, frame->width, f->sheet->width);
	KUNIT_EXPECT_EQ(test, frame->height, f->figures->height);
	KUNIT_EXPECT_EQ(test, frame->width + f->raster.hblank, f->sheet->line);
	KUNIT_EXPECT_EQ(test, f->raster.line, f->sheet->line * divider);
	KUNIT_EXPECT_EQ(test, f->seen.fields, f->figures->fields);
	KUNIT_EXPECT_EQ(test, f->seen.clocks, clocks);
	KUNIT_EXPECT_EQ(test, (u64)frame->interval.numerator * f->sheet->rate,
			frame->interval.denominator * clocks);
}

static void ccd_mode_matches_the_datasheet(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);

	ccd_expect_datasheet(test, f, 1);
	f->layout.stacked = true;
	ccd_expect_datasheet(test, f, 1);
	ccd_board_set_core(&f->board, true, CCD_BASIC_PHASES);
	ccd_expect_datasheet(test, f, 1);
}

/* A step may have an eighth of what the H register leaves of the line. */
static void ccd_steps_fill_the_line(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	u32 shifts = f->figures->fields == 1 ? 4 : 1;

	ccd_expect_sound(test, f);
	KUNIT_EXPECT_EQ(test, f->seen.shortest_step,
			(f->sheet->line - f->sheet->h_cells - 1) / 8 / shifts);
	if (f->sheet == &icx406 && shifts == 1)
		KUNIT_EXPECT_GE(test, ccd_ns(f, f->seen.shortest_sub), 3560);
}

static void ccd_slow_scan_keeps_the_pulses(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	u32 pulse = f->raster.pulse;

	for (f->layout.divider = 2; f->layout.divider <= 16;
	     f->layout.divider++) {
		ccd_expect_datasheet(test, f, f->layout.divider);
		KUNIT_EXPECT_EQ(test, f->seen.shortest_pulse, pulse);
		KUNIT_EXPECT_LT(test, ccd_ns(f, f->seen.shortest_step), 3000);
	}
	ccd_expect_datasheet(test, f, 16);
}

static void ccd_gates_can_pulse_in_turn(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	bool split = f->layout.mode->scan == CCD_SCAN_SPLIT;

	f->board.gates_in_turn = true;
	ccd_expect_datasheet(test, f, 1);
	KUNIT_EXPECT_EQ(test, f->seen.pulses,
			f->figures->fields * (split ? 1 : 2));
}

/* Only the AF modes lack the time for two. */
static void ccd_sweeps_are_flushed(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);

	if (!f->layout.mode->band_lines)
		KUNIT_EXPECT_EQ(test, f->raster.span[0].top_flushes, 2);

	f->board.flush_lines = 5;
	ccd_plan(f);
	ccd_expect_sound(test, f);
	KUNIT_EXPECT_EQ(test, f->raster.span[0].top_flushes, 5);
}

static void ccd_lines_keep_pace_with_a_link(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	u64 bits = 16ULL * f->sheet->width * f->sheet->rate;
	u32 mbps;

	for (mbps = 4; mbps <= 32; mbps += 7) {
		u64 wire = div_u64(bits, mbps * 1000000);

		f->board.link_bps = mbps * 1000000;
		ccd_plan(f);
		ccd_expect_sound(test, f);
		KUNIT_EXPECT_EQ(test, f->seen.closest_lines, f->raster.line);
		KUNIT_EXPECT_GE(test, wire * 100, 80 * f->seen.closest_lines);
		KUNIT_EXPECT_LE(test, wire * 100, 88 * f->seen.closest_lines);
		KUNIT_EXPECT_EQ(test, f->seen.clocks, f->raster.frame_clocks);

		ccd_expose_for(f, 60 * USEC_PER_SEC);
		ccd_expect_sound(test, f);
	}
}

static void ccd_any_slower_rate_is_exact(struct kunit *test)
{
	static const u32 rates[] = { 200, 15, 10, 5, 3, 2, 1 };
	struct ccd_fixture *f = ccd_set_up(test);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rates); i++) {
		struct v4l2_fract interval = { 1, rates[i] };

		ccd_raster_stretch(&f->board, &f->raster, interval,
				   &f->settings.extra_lines,
				   &f->settings.extra_clocks);
		ccd_expect_sound(test, f);
		KUNIT_EXPECT_EQ(test, f->seen.clocks,
				max(DIV_ROUND_CLOSEST(f->sheet->rate, rates[i]),
				    f->figures->clocks));
	}
}

/* Around a field's length the compiler changes method twice. */
static void ccd_exposures_near_a_field(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	u32 field = f->raster.span[0].lines, lines;

	for (lines = field - 3; lines < field + 110; lines++) {
		f->settings.exposure_lines = lines;
		ccd_expect_sound(test, f);
	}
}

static void ccd_exposure_of_an_hour(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	u32 exposures = f->layout.mode->scan == CCD_SCAN_MIXED ? 2 : 1;
	u64 hour = 3600ULL * f->sheet->rate;

	ccd_expose_for(f, 3600ULL * USEC_PER_SEC);
	f->settings.glow = CCDCAP_GLOW_REDUCTION_AUTO;
	ccd_expect_sound(test, f);
	KUNIT_EXPECT_LT(test, abs((s64)(f->seen.exposure[0] - hour)),
			(s64)f->sheet->line);
	KUNIT_EXPECT_LT(test, f->seen.clocks,
			exposures * hour + f->figures->clocks);
	KUNIT_EXPECT_GT(test, f->seen.clamp_lines, 0);

	/* Core 1.0 moves the loop once an exposure, and then settles it. */
	ccd_board_set_core(&f->board, true, CCD_BASIC_PHASES);
	ccd_expose_for(f, 3600ULL * USEC_PER_SEC);
	ccd_expect_sound(test, f);
	KUNIT_EXPECT_EQ(test, f->seen.clamped_images, exposures);
	KUNIT_EXPECT_GE(test, f->seen.clamp_lines * f->raster.settle_columns,
			exposures * 10240);
}

static void ccd_counters_reach_their_limits(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	struct ccd_settings *settings = &f->settings;
	const struct {
		u32 *value;
		u32 limit;
	} limits[] = {
		{ &settings->exposure_lines,
		  DIV_ROUND_CLOSEST_ULL(7200ULL * f->sheet->rate,
					f->sheet->line) },
		{ &settings->extra_lines, 1000000 },
		{ &settings->extra_clocks, f->sheet->line - 1 },
		{ &settings->trigger_delay_us, 10000000 },
		{ &settings->gain, 1023 },
		{ &settings->clamp, 255 },
		{ &settings->range, 0 },
	};
	unsigned int i;

	settings->exposure_lines = 0;
	KUNIT_EXPECT_EQ(test, ccd_compile(f), -ERANGE);

	for (i = 0; i < ARRAY_SIZE(limits); i++) {
		*limits[i].value = limits[i].limit + 1;
		KUNIT_EXPECT_EQ(test, ccd_compile(f), -ERANGE);
		*limits[i].value = limits[i].limit;
		for (; settings->trigger < 4; settings->trigger++)
			ccd_expect_sound(test, f);
		settings->trigger = 0;
	}
}

static void ccd_new_exposure_changes_one_word_a_field(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	unsigned int i, changed = 0;
	struct ccd_program *before;

	before = kunit_kzalloc(test, sizeof(*before), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, before);
	KUNIT_ASSERT_EQ(test, ccd_compile(f), 0);
	*before = f->timing.program;
	f->settings.exposure_lines = 3;
	KUNIT_ASSERT_EQ(test, ccd_compile(f), 0);

	for (i = 0; i < f->timing.program.length; i++)
		changed += before->words[i] != f->timing.program.words[i];
	KUNIT_EXPECT_EQ(test, changed, f->figures->fields);
}

/* Whatever a device tree and the controls allow must compile. */
static void ccd_random_settings_are_safe_or_refused(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	const struct v4l2_rect *crop = &f->raster.geometry.crop;
	u32 fastest = f->sheet->rate / 100 * 102;
	unsigned int i, compiled = 0;
	struct rnd_state random;

	prandom_seed_state(&random, 1 + (f->figures - ccd_figures));
	for (i = 0; i < CCD_RANDOM_CASES; i++) {
		struct v4l2_rect bounds;

		ccd_board_init(&f->board, f->board.profile, &ccd_ad9945,
			       6500000 + ccd_below(&random, fastest - 6500000));
		ccd_randomise_board(&f->board, &random);
		ccd_randomise_use(f, &random);
		bounds = ccd_bounds(&f->board, f->layout.mode);
		KUNIT_ASSERT_TRUE(test, crop->left >= 0 &&
				  crop->top >= bounds.top &&
				  crop->left + crop->width <= bounds.width &&
				  crop->top + crop->height <=
				  bounds.top + bounds.height);

		compiled += ccd_expect_sound_or_refused(test, f);
	}
	KUNIT_EXPECT_GT(test, compiled, CCD_RANDOM_CASES / 2);
	KUNIT_EXPECT_LT(test, compiled, CCD_RANDOM_CASES);
}

#define CCD_MODE_CASE(name) KUNIT_CASE_PARAM(name, ccd_modes_gen_params)

static struct kunit_case ccd_timing_cases[] = {
	CCD_MODE_CASE(ccd_mode_matches_the_datasheet),
	CCD_MODE_CASE(ccd_steps_fill_the_line),
	CCD_MODE_CASE(ccd_slow_scan_keeps_the_pulses),
	CCD_MODE_CASE(ccd_gates_can_pulse_in_turn),
	CCD_MODE_CASE(ccd_sweeps_are_flushed),
	CCD_MODE_CASE(ccd_lines_keep_pace_with_a_link),
	CCD_MODE_CASE(ccd_any_slower_rate_is_exact),
	CCD_MODE_CASE(ccd_exposures_near_a_field),
	CCD_MODE_CASE(ccd_exposure_of_an_hour),
	CCD_MODE_CASE(ccd_counters_reach_their_limits),
	CCD_MODE_CASE(ccd_new_exposure_changes_one_word_a_field),
	CCD_MODE_CASE(ccd_random_settings_are_safe_or_refused),
	{ }
};

static struct kunit_suite ccd_timing_suite = {
	.name = "ccdcap-timing",
	.test_cases = ccd_timing_cases,
};

kunit_test_suite(ccd_timing_suite);

MODULE_DESCRIPTION("KUnit tests for ccdcap");
MODULE_LICENSE("GPL");
CCDCAP_IMPORT_NS(EXPORTED_FOR_KUNIT_TESTING);
