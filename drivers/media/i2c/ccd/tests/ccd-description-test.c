// SPDX-License-Identifier: GPL-2.0
/* Descriptions of known sensors, and of thousands that nobody has made */
#include <linux/math64.h>

#include "../compiler/ccd-description.h"
#include "ccd-fixture.h"

#define CCD_USES_OF_A_KNOWN_ONE		100
#define CCD_RANDOM_DESCRIPTIONS		3000
#define CCD_USES_OF_A_RANDOM_ONE	3

struct ccd_known {
	const char *compatible;
	u32 figures[CCD_FIGURES][2];
};

/* In the order of enum ccd_figure, from the datasheets */
static const struct ccd_known ccd_known[] = {
	{ "sony,icx076ak", {
		{ 362, 492 }, { 2, 17 }, { 12, 2 }, { 14, 0 }, { 8100, 4450 },
		{ 6750000 }, { 429 }, { 525 },
		{ 14250000, 15750000 }, { 7500000, 8500000 },
		{ 2300 }, { 1500, 1650 }, { 520 + 220 + 150 + 39 }, { 100 },
		{ 55 }, { 0 }, { 8000 }, { 25, 0 }, { 6500 },
	} }, { "sony,icx096ake", {
		{ 510, 492 }, { 2, 25 }, { 12, 1 }, { 16, 0 }, { 4800, 3750 },
		{ 9534965 }, { 606 }, { 525 },
		{ 14550000, 15450000 }, { 7000000, 8000000 },
		{ 2300 }, { 1500, 1650 }, { 270 + 180 + 150 + 62 }, { 82 },
		{ 41 }, { 0 }, { 6500 }, { 11, 76 }, { 5500 },
	} }, { "sony,icx258ak", {
		{ 768, 494 }, { 3, 40 }, { 12, 2 }, { 22, 0 }, { 6350, 7400 },
		{ 14318182 }, { 910 }, { 525 },
		{ 14550000, 15450000 }, { 6500000, 8000000 },
		{ 2300 }, { 1500, 1800 }, { 1000 + 820 + 330 + 100 }, { 120 },
		{ 26 }, { 22 }, { 6500 }, { 11, 0 }, { 3000 },
	} }, { "sony,icx429akl", {
		{ 752, 582 }, { 3, 40 }, { 12, 2 }, { 22, 0 }, { 8600, 8300 },
		{ 14187500 }, { 908 }, { 625 },
		{ 14550000, 15450000 }, { 8500000, 9600000 },
		{ 2300 }, { 1500, 1800 }, { 3300 + 820 + 330 }, { 82 },
		{ 16 }, { 16 }, { 15000 }, { 11, 0 }, { 3000 },
	} },
};

static void ccd_name_case(const struct ccd_known *known, char *text)
{
	strscpy(text, known->compatible, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(ccd_known, ccd_known, ccd_name_case);

struct ccd_trial {
	struct ccd_datasheet datasheet;
	struct ccd_description description;
	struct ccd_sheet sheet;
	struct ccd_fixture described;
	struct ccd_fixture built_in;
};

static struct ccd_trial *ccd_new_trial(struct kunit *test)
{
	struct ccd_trial *trial = kunit_kzalloc(test, sizeof(*trial),
						GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, trial);
	trial->described.sheet = &trial->sheet;
	return trial;
}

static void ccd_pick_mode(struct ccd_fixture *f, struct rnd_state *random)
{
	const struct ccd_profile *profile = f->board.profile;

	ccd_layout_init(&f->board, &f->layout);
	ccd_layout_set_mode(&f->board, &f->layout, profile->modes +
			    ccd_below(random, profile->num_modes));
}

static int ccd_compile_any(struct ccd_fixture *f,
			   const struct ccd_profile *profile, u64 seed)
{
	struct rnd_state random;

	prandom_seed_state(&random, seed);
	ccd_board_init(&f->board, profile, &ccd_ad9945, profile->pixel_rate);
	ccd_randomise_board(&f->board, &random);
	ccd_pick_mode(f, &random);
	ccd_randomise_use(f, &random);
	return ccd_compile(f);
}

#define CCD_EXPECT_SAME(test, a, b) \
	KUNIT_EXPECT_FALSE(test, memcmp(&(a), &(b), sizeof(typeof(a))))

static void ccd_description_equals_the_profile(struct kunit *test)
{
	const struct ccd_known *known = test->param_value;
	struct ccd_trial *trial = ccd_new_trial(test);
	struct ccd_fixture *ours = &trial->described, *its = &trial->built_in;
	const struct ccd_profile *profile = &trial->description.profile, *model;
	const struct of_device_id *id = ccd_profiles;
	unsigned int seed, compiled = 0;

	while (strcmp(id->compatible, known->compatible))
		id++;
	model = id->data;
	trial->datasheet.filters = CCD_FILTERS_CMYG;
	memcpy(trial->datasheet.figures, known->figures,
	       sizeof(known->figures));
	KUNIT_ASSERT_NULL(test, ccd_describe(&trial->description,
					     &trial->datasheet));
	CCD_EXPECT_SAME(test, profile->columns, model->columns);
	CCD_EXPECT_SAME(test, profile->rows, model->rows);
	CCD_EXPECT_SAME(test, profile->switching, model->switching);
	CCD_EXPECT_SAME(test, profile->vh, model->vh);
	CCD_EXPECT_SAME(test, profile->vl, model->vl);
	KUNIT_EXPECT_EQ(test, profile->default_exposure_us,
			model->default_exposure_us);

	for (seed = 0; seed < CCD_USES_OF_A_KNOWN_ONE; seed++) {
		int ret = ccd_compile_any(its, model, seed);

		KUNIT_ASSERT_EQ(test, ccd_compile_any(ours, profile, seed),
				ret);
		CCD_EXPECT_SAME(test, ours->board.waves, its->board.waves);
		CCD_EXPECT_SAME(test, ours->raster.geometry.tile,
				its->raster.geometry.tile);
		KUNIT_EXPECT_EQ(test, ours->timing.frame_clocks,
				its->timing.frame_clocks);
		CCD_EXPECT_SAME(test, ours->timing.program.words,
				its->timing.program.words);
		compiled += !ret;
	}
	KUNIT_EXPECT_GT(test, compiled, CCD_USES_OF_A_KNOWN_ONE / 2);
}

/* Often a limit, and otherwise more often small than large */
static u32 ccd_between(struct rnd_state *random, u32 min, u32 max)
{
	switch (ccd_below(random, 8)) {
	case 0:
		return min;
	case 1:
		return max;
	default:
		return min + ccd_below(random, (max - min) /
				       (1 + ccd_below(random, 8)) + 1);
	}
}

/* A few figures of a real sensor, or all of them, become anything at all. */
static void ccd_invent(struct ccd_datasheet *datasheet,
		       struct rnd_state *random)
{
	const struct ccd_known *known =
		&ccd_known[ccd_below(random, ARRAY_SIZE(ccd_known))];
	u32 (*f)[2] = datasheet->figures;
	u32 odds = 1 + ccd_below(random, 6), i, cell;

	datasheet->v_kind = ccd_below(random, CCD_V_KINDS);
	datasheet->filters = ccd_below(random, CCD_FILTER_KINDS);
	memcpy(f, known->figures, sizeof(known->figures));
	for (i = 0; i < CCD_VSUB_RANGE_UV; i++) {
		const struct ccd_property *property = &ccd_figure_properties[i];
		/* Most values of these would only be refused. */
		bool fussy = i == CCD_VH_RANGE_UV || i == CCD_VL_RANGE_UV ||
			     i >= CCD_H_PULSE_NS;

		if (ccd_below(random, fussy ? 20 : odds))
			continue;
		for (cell = 0; cell < property->cells; cell++)
			f[i][cell] = ccd_between(random, property->min[cell],
						 property->max[cell]);
	}

	/* Usually the rest agrees with the array, if only just. */
	if (!ccd_below(random, 8))
		return;
	f[CCD_LINE_CLOCKS][0] = max(f[CCD_LINE_CLOCKS][0],
				    f[CCD_DUMMY_CELLS][0] +
				    f[CCD_BLACK_COLUMNS][0] +
				    f[CCD_EFFECTIVE_PIXELS][0] +
				    f[CCD_BLACK_COLUMNS][1] + 9);
	f[CCD_FRAME_LINES][0] = max(f[CCD_FRAME_LINES][0],
				    f[CCD_DUMMY_CELLS][1] +
				    f[CCD_BLACK_ROWS][0] +
				    f[CCD_EFFECTIVE_PIXELS][1] +
				    f[CCD_BLACK_ROWS][1]);
	f[CCD_SUBSTRATE_PULSE_NS][1] = max(f[CCD_SUBSTRATE_PULSE_NS][0],
					   f[CCD_SUBSTRATE_PULSE_NS][1]);
}

/* The limits as the description states them, and not as its profile has them */
static void ccd_state_limits(struct ccd_sheet *sheet,
			     const struct ccd_datasheet *datasheet)
{
	const u32 (*f)[2] = datasheet->figures;

	*sheet = (struct ccd_sheet){
		.v_kind = datasheet->v_kind,
		.h_cells = f[CCD_DUMMY_CELLS][0] + f[CCD_BLACK_COLUMNS][0] +
			   f[CCD_EFFECTIVE_PIXELS][0] + f[CCD_BLACK_COLUMNS][1],
		.dummy_stages = f[CCD_DUMMY_CELLS][1],
		.rows = f[CCD_EFFECTIVE_PIXELS][1] + f[CCD_BLACK_ROWS][1],
		.pulse_ns = f[CCD_READOUT_PULSE_NS][0] + 770,
		.sub_ns = f[CCD_SUBSTRATE_PULSE_NS][0] + 75,
	};
}

static void ccd_expect_switching(struct kunit *test, struct ccd_trial *trial)
{
	const struct ccd_board *board = &trial->described.board;
	const struct ccd_edges *pins = board->waves.pin;
	u32 (*f)[2] = trial->datasheet.figures;
	u32 pixel_ps = div_u64(PSEC_PER_SEC * board->min_divider,
			       board->pixel_rate);
	u32 h = ccd_ps_between(pins[CCD_H1].rise, pins[CCD_H1].fall, pixel_ps);
	u32 rg = ccd_ps_between(pins[CCD_RG].rise, pins[CCD_RG].fall, pixel_ps);

	KUNIT_ASSERT_GE(test, min(h, pixel_ps - h), f[CCD_H_EDGE_PS][0] + 1000 *
			max(f[CCD_H_PULSE_NS][0], f[CCD_H_OVERLAP_NS][0]));
	KUNIT_ASSERT_GE(test, rg, f[CCD_RG_EDGE_PS][0] +
			1000 * f[CCD_RG_PULSE_NS][0]);
	KUNIT_ASSERT_GE(test, pixel_ps - rg, f[CCD_RG_EDGE_PS][0] +
			1000 * f[CCD_RG_PULSE_NS][1]);
	/* The AFE samples the reset level only after the reset. */
	KUNIT_ASSERT_LT(test, pins[CCD_RG].fall,
			max(pins[CCD_SHP].rise, pins[CCD_SHP].fall));
}

static void ccd_expect_within_limits(struct kunit *test,
				     struct ccd_trial *trial,
				     struct rnd_state *random)
{
	struct ccd_fixture *fixture = &trial->described;
	u32 (*f)[2] = trial->datasheet.figures;
	unsigned int use;

	ccd_state_limits(&trial->sheet, &trial->datasheet);
	ccd_expect_switching(test, trial);

	fixture->settings = (struct ccd_settings){ };
	ccd_pick_mode(fixture, random);
	ccd_expose_for(fixture, fixture->board.profile->default_exposure_us);
	ccd_expect_sound(test, fixture);
	KUNIT_ASSERT_GE(test, ccd_ns(fixture, fixture->seen.shortest_step),
			f[CCD_V_LOAD_PF][0] * f[CCD_V_SERIES_OHMS][0] / 1000);

	for (use = 0; use < CCD_USES_OF_A_RANDOM_ONE; use++) {
		ccd_randomise_use(fixture, random);
		ccd_expect_sound_or_refused(test, fixture);
	}
}

/* As probe does it, once each figure has passed the limits of its property */
static const char *ccd_probe(struct ccd_trial *trial, struct rnd_state *random)
{
	const struct ccd_profile *profile = &trial->description.profile;
	struct ccd_fixture *f = &trial->described;
	const char *refusal;
	u32 fastest;

	refusal = ccd_describe(&trial->description, &trial->datasheet);
	if (refusal)
		return refusal;

	fastest = min_t(u32, ccd_fastest_rate(profile), CCD_MAX_PIXEL_RATE);
	ccd_board_init(&f->board, profile,
		       ccd_below(random, 2) ? &ccd_ad9945 : &ccd_ad9826,
		       ccd_between(random, CCD_MIN_PIXEL_RATE, fastest));
	ccd_randomise_board(&f->board, random);
	return ccd_description_try(&f->board, &f->timing);
}

static bool ccd_names_a_property(const char *refusal)
{
	unsigned int i;

	for (i = 0; i < CCD_FIGURES; i++)
		if (strstarts(refusal, ccd_figure_properties[i].name))
			return true;
	return false;
}

static void ccd_descriptions_are_refused_or_sound(struct kunit *test)
{
	struct ccd_trial *trial = ccd_new_trial(test);
	unsigned int seed, refused = 0;
	struct rnd_state random;

	for (seed = 0; seed < CCD_RANDOM_DESCRIPTIONS; seed++) {
		const char *refusal;

		prandom_seed_state(&random, seed);
		ccd_invent(&trial->datasheet, &random);
		refusal = ccd_probe(trial, &random);
		if (refusal) {
			KUNIT_ASSERT_TRUE(test, ccd_names_a_property(refusal));
			refused++;
		} else {
			ccd_expect_within_limits(test, trial, &random);
		}
		cond_resched();
	}
	kunit_info(test, "%u of %u refused\n", refused, seed);
	KUNIT_EXPECT_GT(test, refused, seed / 10);
	KUNIT_EXPECT_LT(test, refused, seed / 3);
}

static struct kunit_case ccd_description_cases[] = {
	KUNIT_CASE_PARAM(ccd_description_equals_the_profile,
			 ccd_known_gen_params),
	KUNIT_CASE(ccd_descriptions_are_refused_or_sound),
	{ }
};

static struct kunit_suite ccd_description_suite = {
	.name = "ccdcap-description",
	.test_cases = ccd_description_cases,
};

kunit_test_suite(ccd_description_suite);
