// SPDX-License-Identifier: GPL-2.0
/* The figures here are the datasheets', not the profiles'. */
#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

#include "ccdcap-compat.h"
#include "../compiler/ccd-afe.h"
#include "../compiler/ccd-timing.h"
#include "ccd-machine.h"

#define CCD_RANDOM_CASES	300
#define CCD_BLACK_ROWS		12

struct ccd_figures {
	const char *compatible;
	u32 mode, rate, line, width, height, fields, rows, frame_clocks, pulse_ns, sub_ns;
};

static const struct ccd_figures ccd_figures[] = {
	{ "sony,icx076ak", 0, 6750000, 429, 362, 492, 2, 506, 225225, 2300, 1500 },
	{ "sony,icx076ak", 1, 6750000, 429, 362, 492, 2, 506, 225225, 2300, 1500 },
	{ "sony,icx096ake", 0, 9534965, 606, 510, 492, 2, 505, 318150, 2300, 1500 },
	{ "sony,icx096ake", 1, 9534965, 606, 510, 492, 2, 505, 318150, 2300, 1500 },
	{ "sony,icx258ak", 0, 14318182, 910, 768, 494, 2, 508, 477750, 2300, 1500 },
	{ "sony,icx258ak", 1, 14318182, 910, 768, 494, 2, 508, 477750, 2300, 1500 },
	{ "sony,icx429akl", 0, 14187500, 908, 752, 582, 2, 596, 567500, 2300, 1500 },
	{ "sony,icx429akl", 1, 14187500, 908, 752, 582, 2, 596, 567500, 2300, 1500 },
	{ "sony,icx406aqf", 0, 18000000, 2669, 2312, 1720, 2, 1734, 5405400, 3100, 1600 },
	{ "sony,icx406aqf", 1, 18000000, 2669, 2312, 1720, 2, 1734, 5040000, 3100, 1600 },
	{ "sony,icx406aqf", 2, 18000000, 2669, 2312, 215, 1, 1734, 600600, 3100, 1600 },
	{ "sony,icx406aqf", 3, 18000000, 2669, 2312, 215, 1, 1734, 720000, 3100, 1600 },
	{ "sony,icx406aqf", 4, 18000000, 2669, 2312, 97, 1, 1734, 300300, 3100, 1600 },
	{ "sony,icx406aqf", 5, 18000000, 2669, 2312, 119, 1, 1734, 360000, 3100, 1600 },
	{ "sony,icx406aqf", 6, 18000000, 2669, 2312, 35, 1, 1734, 150150, 3100, 1600 },
	{ "sony,icx406aqf", 7, 18000000, 2669, 2312, 46, 1, 1734, 180000, 3100, 1600 },
};

static void ccd_describe(const struct ccd_figures *figures, char *text)
{
	snprintf(text, KUNIT_PARAM_DESC_SIZE, "%s mode %u", figures->compatible, figures->mode);
}

KUNIT_ARRAY_PARAM(ccd_modes, ccd_figures, ccd_describe);

struct ccd_fixture {
	const struct ccd_figures *figures;
	struct ccd_board board;
	struct ccd_layout layout;
	struct ccd_raster raster;
	struct ccd_settings settings;
	struct ccd_timing timing;
	struct ccd_observed seen;
};

static struct ccd_fixture *ccd_set_up(struct kunit *test)
{
	struct ccd_fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);
	const struct of_device_id *id = ccd_profiles;

	KUNIT_ASSERT_NOT_NULL(test, f);
	f->figures = test->param_value;
	while (id->data && strcmp(id->compatible, f->figures->compatible))
		id++;
	KUNIT_ASSERT_NOT_NULL(test, id->data);

	ccd_board_init(&f->board, id->data, ccd_afes[0].data);
	ccd_layout_init(&f->board, &f->layout);
	ccd_layout_set_mode(&f->board, &f->layout, &f->board.profile->modes[f->figures->mode]);
	ccd_raster_plan(&f->board, &f->layout, &f->raster);
	f->settings.exposure_lines = ccd_us_to_lines(&f->board, &f->raster,
						     f->board.profile->default_exposure_us);
	return f;
}

static int ccd_compile(struct ccd_fixture *f)
{
	return ccd_timing_compile(&f->board, &f->raster, &f->settings, &f->timing);
}

static void ccd_expect_exposure(struct kunit *test, struct ccd_fixture *f)
{
	s64 wanted = (s64)f->settings.exposure_lines * f->raster.line;
	s64 got = f->seen.exposure[0];

	if (f->raster.geometry.still) {
		if (f->settings.dark)
			return;
		got = f->seen.shut_after +
		      div_u64((u64)f->board.shutter_close_us * f->board.pixel_rate, USEC_PER_SEC);
	} else if (f->seen.fields == 2) {
		KUNIT_ASSERT_EQ(test, f->seen.exposure[0], f->seen.exposure[1]);
	}

	if (f->settings.trigger != CCDCAP_TRIGGER_PULSE_WIDTH)
		KUNIT_ASSERT_LT(test, abs(got - wanted), (s64)f->raster.line);
}

/* The program is safe, and does what the compiler says that it does. */
static void ccd_expect_sound(struct kunit *test, struct ccd_fixture *f)
{
	const struct ccd_geometry *geometry = &f->raster.geometry;
	const struct ccd_observed *seen = &f->seen;

	ccd_machine_run(&f->timing.program, &f->seen);
	KUNIT_ASSERT_NULL_MSG(test, seen->breach, "%s", seen->breach);
	KUNIT_ASSERT_GE(test, (u64)seen->shortest_pulse * NSEC_PER_SEC,
			(u64)f->figures->pulse_ns * f->board.pixel_rate);
	KUNIT_ASSERT_GE(test, (u64)seen->shortest_sub * NSEC_PER_SEC,
			(u64)f->figures->sub_ns * f->board.pixel_rate);
	KUNIT_ASSERT_GT(test, seen->fewest_shifts,
			(f->figures->rows - CCD_BLACK_ROWS + f->board.first_row) / 2);
	KUNIT_ASSERT_EQ(test, seen->clocks, f->timing.frame_clocks);
	KUNIT_ASSERT_EQ(test, seen->fields, geometry->frame.num_fields);
	KUNIT_ASSERT_EQ(test, seen->image_lines, geometry->frame.height);
	ccd_expect_exposure(test, f);
}

static void ccd_mode_matches_the_datasheet(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	const struct ccdcap_frame *frame = &f->raster.geometry.frame;
	const struct ccd_figures *figures = f->figures;

	KUNIT_ASSERT_EQ(test, ccd_compile(f), 0);
	ccd_expect_sound(test, f);
	KUNIT_EXPECT_EQ(test, frame->pixel_rate, figures->rate);
	KUNIT_EXPECT_EQ(test, frame->width, figures->width);
	KUNIT_EXPECT_EQ(test, frame->height, figures->height);
	KUNIT_EXPECT_EQ(test, f->raster.line, figures->line);
	KUNIT_EXPECT_EQ(test, f->seen.fields, figures->fields);
	KUNIT_EXPECT_EQ(test, f->seen.clocks, figures->frame_clocks);
	KUNIT_EXPECT_EQ(test, (u64)frame->interval.numerator * figures->rate,
			(u64)frame->interval.denominator * figures->frame_clocks);
}

/* Around a field's length the compiler changes method twice. */
static void ccd_exposures_near_a_field(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	u32 field = f->raster.span[0].lines, lines;

	for (lines = field - 3; lines < field + 60; lines++) {
		f->settings.exposure_lines = lines;
		KUNIT_ASSERT_EQ(test, ccd_compile(f), 0);
		ccd_expect_sound(test, f);
	}
}

static void ccd_exposure_of_an_hour(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	u64 hour = 3600ULL * f->figures->rate;
	u32 exposures = f->layout.mode->scan == CCD_SCAN_MIXED ? 2 : 1;

	f->settings.exposure_lines = ccd_us_to_lines(&f->board, &f->raster,
						     3600ULL * USEC_PER_SEC);
	f->settings.glow = CCDCAP_GLOW_REDUCTION_AUTO;
	KUNIT_ASSERT_EQ(test, ccd_compile(f), 0);
	ccd_expect_sound(test, f);
	KUNIT_EXPECT_LT(test, abs((s64)(f->seen.exposure[0] - hour)), (s64)f->figures->line);
	KUNIT_EXPECT_LT(test, f->seen.clocks, exposures * hour + f->figures->frame_clocks);
}

static void ccd_counters_reach_their_limits(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	u32 longest = DIV_ROUND_CLOSEST_ULL(7200ULL * f->figures->rate, f->figures->line);
	u32 *const values[] = {
		&f->settings.exposure_lines, &f->settings.extra_lines,
		&f->settings.trigger_delay_us, &f->settings.gain, &f->settings.clamp,
	};
	const u32 limits[] = { longest, 1000000, 10000000, 1023, 255 };
	unsigned int i;

	f->settings.exposure_lines = 0;
	KUNIT_EXPECT_EQ(test, ccd_compile(f), -ERANGE);

	for (i = 0; i < ARRAY_SIZE(limits); i++) {
		*values[i] = limits[i] + 1;
		KUNIT_EXPECT_EQ(test, ccd_compile(f), -ERANGE);
		*values[i] = limits[i];
		for (f->settings.trigger = 0; f->settings.trigger < 4; f->settings.trigger++) {
			KUNIT_ASSERT_EQ(test, ccd_compile(f), 0);
			ccd_expect_sound(test, f);
		}
		f->settings.trigger = 0;
	}
}

static void ccd_new_exposure_changes_one_word_a_field(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	struct ccd_program *before = kunit_kzalloc(test, sizeof(*before), GFP_KERNEL);
	unsigned int i, changed = 0;

	KUNIT_ASSERT_NOT_NULL(test, before);
	KUNIT_ASSERT_EQ(test, ccd_compile(f), 0);
	*before = f->timing.program;
	f->settings.exposure_lines = 3;
	KUNIT_ASSERT_EQ(test, ccd_compile(f), 0);

	for (i = 0; i < f->timing.program.length; i++)
		changed += before->words[i] != f->timing.program.words[i];
	KUNIT_EXPECT_EQ(test, changed, f->figures->fields);
}

static u32 ccd_below(struct rnd_state *random, u32 limit)
{
	return prandom_u32_state(random) % limit;
}

/* Of any order of magnitude */
static u32 ccd_any(struct rnd_state *random, u32 bits)
{
	return prandom_u32_state(random) >> (31 - ccd_below(random, bits));
}

static void ccd_randomise(struct ccd_fixture *f, struct rnd_state *random)
{
	f->board.pixel_rate = 6500000 + ccd_below(random, f->figures->rate / 10 * 12 - 6500000);
	f->board.first_row = ccd_below(random, 45);
	f->board.first_row_on_v1 = ccd_below(random, 2);
	f->board.shutter_open_us = 1 + ccd_any(random, 19);
	f->board.shutter_close_us = 1 + ccd_any(random, 19);

	f->layout.binning = f->figures->fields == 2 ? ccd_below(random, 4) : 0;
	f->layout.shutter = ccd_below(random, 3);
	f->layout.crop = (struct v4l2_rect){
		ccd_any(random, 32), ccd_any(random, 12), ccd_any(random, 32), ccd_any(random, 16),
	};
	f->settings = (struct ccd_settings){
		.exposure_lines = ccd_any(random, 28),
		.extra_lines = ccd_any(random, 21),
		.glow = ccd_below(random, 3),
		.trigger = ccd_below(random, 4),
		.trigger_delay_us = ccd_any(random, 25),
		.dark = f->layout.shutter == CCDCAP_SHUTTER_DARK,
	};
}

static void ccd_random_settings_are_safe_or_refused(struct kunit *test)
{
	struct ccd_fixture *f = ccd_set_up(test);
	const struct v4l2_rect *crop = &f->raster.geometry.crop;
	unsigned int i, compiled = 0;
	struct rnd_state random;

	prandom_seed_state(&random, 1 + (f->figures - ccd_figures));
	for (i = 0; i < CCD_RANDOM_CASES; i++) {
		struct v4l2_rect bounds;
		int ret;

		ccd_randomise(f, &random);
		ccd_raster_plan(&f->board, &f->layout, &f->raster);
		bounds = ccd_bounds(&f->board, f->layout.mode);
		KUNIT_ASSERT_TRUE(test, crop->left >= 0 && crop->top >= bounds.top &&
				  crop->left + crop->width <= bounds.width &&
				  crop->top + crop->height <= bounds.top + bounds.height);

		ret = ccd_compile(f);
		if (ret == -ERANGE)
			continue;
		KUNIT_ASSERT_EQ(test, ret, 0);
		ccd_expect_sound(test, f);
		compiled++;
	}
	KUNIT_EXPECT_GT(test, compiled, CCD_RANDOM_CASES / 2);
	KUNIT_EXPECT_LT(test, compiled, CCD_RANDOM_CASES);
}

static struct kunit_case ccd_timing_cases[] = {
	KUNIT_CASE_PARAM(ccd_mode_matches_the_datasheet, ccd_modes_gen_params),
	KUNIT_CASE_PARAM(ccd_exposures_near_a_field, ccd_modes_gen_params),
	KUNIT_CASE_PARAM(ccd_exposure_of_an_hour, ccd_modes_gen_params),
	KUNIT_CASE_PARAM(ccd_counters_reach_their_limits, ccd_modes_gen_params),
	KUNIT_CASE_PARAM(ccd_new_exposure_changes_one_word_a_field, ccd_modes_gen_params),
	KUNIT_CASE_PARAM(ccd_random_settings_are_safe_or_refused, ccd_modes_gen_params),
	{ }
};

static struct kunit_suite ccd_timing_suite = {
	.name = "ccdcap-timing",
	.test_cases = ccd_timing_cases,
};

kunit_test_suite(ccd_timing_suite);

MODULE_DESCRIPTION("KUnit tests for ccdcap");
MODULE_LICENSE("GPL");
CCDCAP_IMPORT_KUNIT_SYMBOLS;
