// SPDX-License-Identifier: GPL-2.0
#include <kunit/test.h>

#include "../compiler/ccd-afe.h"

static const struct ccd_afe *ccd_ad9945(struct kunit *test)
{
	KUNIT_ASSERT_STREQ(test, ccd_afes[0].compatible, "adi,ad9945");
	return ccd_afes[0].data;
}

/* Sent from bit 0: four bits of address, then twelve of data */
static void ccd_ad9945_starts_with_register_d(struct kunit *test)
{
	struct ccd_afe_words words;

	ccd_ad9945(test)->start(&words);
	KUNIT_ASSERT_EQ(test, words.count, 3);
	KUNIT_EXPECT_EQ(test, words.word[0], 0x838d);
	KUNIT_EXPECT_EQ(test, words.word[1], 0x0000);
	KUNIT_EXPECT_EQ(test, words.word[2], 0x0001);
}

static void ccd_ad9945_levels(struct kunit *test)
{
	static const u16 cases[][4] = {
		{ 0, 128, 0x0802, 0x0003 },
		{ 1023, 255, 0x0ff2, 0x3ff3 },
		{ 0x155, 0, 0x0002, 0x1553 },
	};
	const struct ccd_afe *afe = ccd_ad9945(test);
	struct ccd_afe_words words;
	unsigned int i;

	KUNIT_EXPECT_EQ(test, afe->max_gain, 1023);
	KUNIT_EXPECT_EQ(test, afe->max_clamp, 255);
	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		afe->levels(&words, cases[i][0], cases[i][1]);
		KUNIT_ASSERT_EQ(test, words.count, 2);
		KUNIT_EXPECT_EQ(test, words.word[0], cases[i][2]);
		KUNIT_EXPECT_EQ(test, words.word[1], cases[i][3]);
	}
}

static struct kunit_case ccd_afe_cases[] = {
	KUNIT_CASE(ccd_ad9945_starts_with_register_d),
	KUNIT_CASE(ccd_ad9945_levels),
	{ }
};

static struct kunit_suite ccd_afe_suite = {
	.name = "ccdcap-afe",
	.test_cases = ccd_afe_cases,
};

kunit_test_suite(ccd_afe_suite);
