// SPDX-License-Identifier: GPL-2.0
#include <kunit/test.h>

#include "../compiler/ccd-afe.h"

struct ccd_afe_case {
	struct ccd_afe_levels levels;
	u16 words[CCD_AFE_MAX_WORDS];
};

static void ccd_expect_words(struct kunit *test, const struct ccd_afe *afe,
			     const struct ccd_afe_case *expected, u32 count)
{
	struct ccd_afe_words words;
	unsigned int i;

	afe->levels(&words, &expected->levels);
	KUNIT_ASSERT_EQ(test, words.count, count);
	for (i = 0; i < count; i++)
		KUNIT_EXPECT_EQ(test, words.word[i], expected->words[i]);
}

/* Sent from bit 0: four bits of address, then twelve of data */
static void ccd_ad9945_starts_with_register_d(struct kunit *test)
{
	struct ccd_afe_words words;

	ccd_ad9945.start(&words);
	KUNIT_ASSERT_EQ(test, words.count, 3);
	KUNIT_EXPECT_EQ(test, words.word[0], 0x838d);
	KUNIT_EXPECT_EQ(test, words.word[1], 0x0000);
	KUNIT_EXPECT_EQ(test, words.word[2], 0x0001);
}

static void ccd_ad9945_levels(struct kunit *test)
{
	static const struct ccd_afe_case cases[] = {
		{ { .clamp = 128 }, { 0x0802, 0x0003 } },
		{ { .gain = 1023, .clamp = 255 }, { 0x0ff2, 0x3ff3 } },
		{ { .gain = 0x155 }, { 0x0002, 0x1553 } },
	};
	unsigned int i;

	KUNIT_EXPECT_EQ(test, ccd_ad9945.max_gain, 1023);
	KUNIT_EXPECT_EQ(test, ccd_ad9945.max_clamp, 255);
	for (i = 0; i < ARRAY_SIZE(cases); i++)
		ccd_expect_words(test, &ccd_ad9945, &cases[i], 2);
}

/* Black at 128 of 4096 is 125 mV of 4 V, which is 104 steps of 1.2 mV. */
static void ccd_ad9826_levels(struct kunit *test)
{
	static const struct ccd_afe_case cases[] = {
		{ { .clamp = 128 }, { 0x00d8, 0x2000, 0x5000 + 104 } },
		{ { .clamp = 128, .range = 1 },
		  { 0x0058, 0x2000, 0x5000 + 52 } },
		{ { .clamp = 128, .gain = 63 },
		  { 0x00d8, 0x203f, 0x5000 + 17 } },
		{ { .clamp = 128, .offset = -110 },
		  { 0x00d8, 0x2000, 0x5106 } },
		{ { .clamp = 255, .offset = 255 }, { 0x00d8, 0x2000, 0x50ff } },
		{ { .offset = -255 }, { 0x00d8, 0x2000, 0x51ff } },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		ccd_expect_words(test, &ccd_ad9826, &cases[i], 3);
}

static struct kunit_case ccd_afe_cases[] = {
	KUNIT_CASE(ccd_ad9945_starts_with_register_d),
	KUNIT_CASE(ccd_ad9945_levels),
	KUNIT_CASE(ccd_ad9826_levels),
	{ }
};

static struct kunit_suite ccd_afe_suite = {
	.name = "ccdcap-afe",
	.test_cases = ccd_afe_cases,
};

kunit_test_suite(ccd_afe_suite);
