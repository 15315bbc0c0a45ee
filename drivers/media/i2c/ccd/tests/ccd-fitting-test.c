// SPDX-License-Identifier: GPL-2.0
#include <kunit/test.h>

#include "../compiler/ccd-fitting.h"

static void ccd_fit(struct kunit *test, struct ccd_board *board,
		    const char *compatible, const struct ccd_afe *afe)
{
	const struct of_device_id *id = ccd_profiles;
	const struct ccd_profile *profile;

	while (id->data && strcmp(id->compatible, compatible))
		id++;
	profile = id->data;
	KUNIT_ASSERT_NOT_NULL(test, profile);
	ccd_board_init(board, profile, afe, profile->pixel_rate);
}

static const char *ccd_rule_broken(const struct ccd_board *board)
{
	return ccd_board_check_waves(board, &board->waves) ?: "";
}

static void ccd_defaults_meet_every_table(struct kunit *test)
{
	const struct of_device_id *id;
	struct ccd_board board;
	u32 i;

	for (id = ccd_profiles; id->data; id++) {
		const struct ccd_profile *profile = id->data;
		u32 fastest = profile->pixel_rate / 100 * 102;

		for (i = 0; i < 8; i++) {
			ccd_board_init(&board, profile,
				       i & 1 ? &ccd_ad9826 : &ccd_ad9945,
				       i & 2 ? fastest : 6500000);
			ccd_board_set_core(&board, false, i & 4 ? 32 : 16);
			KUNIT_EXPECT_STREQ(test, ccd_rule_broken(&board), "");
			KUNIT_EXPECT_EQ(test, board.min_divider, 1 + (i & 1));
		}
	}
}

static void ccd_eighths_are_those_of_core_1_0(struct kunit *test)
{
	static const u8 levels[] = { 0x0f, 0xf0, 0x03, 0xf9, 0x9f, 0x0f };
	struct ccd_board board;
	struct ccd_edges edges;
	unsigned int i;

	ccd_fit(test, &board, "sony,icx096ake", &ccd_ad9945);
	ccd_board_set_core(&board, true, 8);
	KUNIT_EXPECT_STREQ(test, ccd_rule_broken(&board),
			   "RG is low too briefly");

	for (i = 0; i < CCD_WAVES; i++) {
		KUNIT_EXPECT_EQ(test, levels[i],
				ccd_edges_to_levels(board.waves.pin[i], 8));
		KUNIT_ASSERT_EQ(test, ccd_edges_from_levels(&edges, levels[i]),
				0);
		KUNIT_EXPECT_EQ(test, edges.rise, board.waves.pin[i].rise);
		KUNIT_EXPECT_EQ(test, edges.fall, board.waves.pin[i].fall);
	}
	KUNIT_EXPECT_EQ(test, ccd_edges_from_levels(&edges, 0x11), -EINVAL);
}

struct ccd_wrong_wave {
	enum ccd_wave pin;
	struct ccd_edges edges;
	const char *rule;
};

static void ccd_expect_refused(struct kunit *test, struct ccd_board *board,
			       const struct ccd_wrong_wave *wrong)
{
	struct ccd_edges right = board->waves.pin[wrong->pin];

	board->waves.pin[wrong->pin] = wrong->edges;
	KUNIT_EXPECT_TRUE_MSG(test, strstr(ccd_rule_broken(board), wrong->rule),
			      "%s: %s", wrong->rule, ccd_rule_broken(board));
	board->waves.pin[wrong->pin] = right;
}

/* The ICX096's pixel is 105 ns, so 8 units are 3.3 ns. */
static void ccd_broken_tables_are_named(struct kunit *test)
{
	static const struct ccd_wrong_wave cases[] = {
		{ CCD_RG, { .rise = 0, .fall = 40 }, "RG is high too briefly" },
		{ CCD_RG, { .rise = 0, .fall = 64 }, "RG is low too briefly" },
		{ CCD_H1, { .rise = 0, .fall = 112 }, "or low too briefly" },
		{ CCD_H2, { .rise = 0, .fall = 128 }, "alone too briefly" },
		{ CCD_H1, { .rise = 8, .fall = 128 }, "begin with H1 high" },
		{ CCD_H2, { .rise = 128, .fall = 248 }, "not fall before H1" },
		{ CCD_SHP, { .rise = 96, .fall = 96 }, "rise and fall" },
	};
	struct ccd_board board;
	unsigned int i;

	ccd_fit(test, &board, "sony,icx096ake", &ccd_ad9945);
	for (i = 0; i < ARRAY_SIZE(cases); i++)
		ccd_expect_refused(test, &board, &cases[i]);
}

/* Behind the ICX406 its pixel is 111 ns, so 8 units are 3.5 ns. */
static void ccd_ad9826_has_a_table_too(struct kunit *test)
{
	static const struct ccd_wrong_wave cases[] = {
		{ CCD_DATACLK, { .rise = 0, .fall = 128 }, "cannot be moved" },
		{ CCD_SHP, { .rise = 16, .fall = 56 }, "out of order" },
		{ CCD_SHD, { .rise = 200, .fall = 240 }, "out of order" },
		{ CCD_SHP, { .rise = 232, .fall = 112 }, "overlap" },
		{ CCD_SHP, { .rise = 96, .fall = 112 }, "too close" },
		{ CCD_SHD, { .rise = 184, .fall = 240 }, "too close" },
		{ CCD_SHD, { .rise = 160, .fall = 0 }, "too close" },
		{ CCD_SHP, { .rise = 80, .fall = 112 }, "just after" },
	};
	struct ccd_board board;
	unsigned int i;

	ccd_fit(test, &board, "sony,icx406aqf", &ccd_ad9826);
	for (i = 0; i < ARRAY_SIZE(cases); i++)
		ccd_expect_refused(test, &board, &cases[i]);
}

static void ccd_sparse_rows_make_bayer_lines(struct kunit *test)
{
	static const struct {
		u32 rows[CCD_SPARSE_GATES];
		int error;
		u32 offset;
		bool odd;
	} cases[] = {
		{ .rows = { 0, 4, 9, 13 } },
		{ .rows = { 1, 5, 8, 12 }, .odd = true },
		{ .rows = { 4, 8, 13, 17 }, .offset = 2 },
		{ .rows = { 0, 4, 8, 12 }, .error = -EINVAL },
		{ .rows = { 0, 5, 9, 13 }, .error = -EINVAL },
		{ .rows = { 0, 8, 9, 13 }, .error = -EINVAL },
		{ .rows = { 4, 0, 9, 13 }, .error = -EINVAL },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct ccd_board board = { };

		KUNIT_EXPECT_EQ(test, cases[i].error,
				ccd_board_set_sparse_rows(&board,
							  cases[i].rows));
		KUNIT_EXPECT_EQ(test, board.sparse_offset, cases[i].offset);
		KUNIT_EXPECT_EQ(test, board.sparse_odd, cases[i].odd);
	}
}

static struct kunit_case ccd_fitting_cases[] = {
	KUNIT_CASE(ccd_defaults_meet_every_table),
	KUNIT_CASE(ccd_eighths_are_those_of_core_1_0),
	KUNIT_CASE(ccd_broken_tables_are_named),
	KUNIT_CASE(ccd_ad9826_has_a_table_too),
	KUNIT_CASE(ccd_sparse_rows_make_bayer_lines),
	{ }
};

static struct kunit_suite ccd_fitting_suite = {
	.name = "ccdcap-fitting",
	.test_cases = ccd_fitting_cases,
};

kunit_test_suite(ccd_fitting_suite);
