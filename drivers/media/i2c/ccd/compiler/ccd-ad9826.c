// SPDX-License-Identifier: GPL-2.0
/*
 * The AD9826: 16 bits over a byte-wide bus, with the CCD on its red channel.
 * SHP is its CDSCLK1, SHD its CDSCLK2 and DATACLK its ADCCLK.
 */
#include <linux/bitfield.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "ccdcap-compat.h"
#include "ccd-afe.h"

#define AD9826_READ		BIT(15)
#define AD9826_ADDRESS_SHIFT	12
#define AD9826_DATA_BITS	9
#define AD9826_WORD(address)	((address) << AD9826_ADDRESS_SHIFT)

#define AD9826_CONFIG		0
#define AD9826_CONFIG_4V	BIT(7)
/* Internal reference, one channel, double sampling, clamp at 4 V, two bytes */
#define AD9826_CONFIG_CDS	0x058
#define AD9826_MUX		1
#define AD9826_MUX_RED		0x0c0
#define AD9826_RED_GAIN		2
#define AD9826_RED_OFFSET	5
#define AD9826_OFFSET_NEGATIVE	BIT(8)

#define AD9826_MAX_GAIN		63
#define AD9826_MAX_OFFSET	255
#define AD9826_OFFSET_STEP_UV	1200
#define AD9826_CLAMP_STEPS	4096

#define AD9826_ADCCLK_RISE	192
#define AD9826_ADCCLK_FALL	64

enum { AD9826_RANGE_4V, AD9826_RANGE_2V, AD9826_RANGES };

static const char * const ad9826_range_names[AD9826_RANGES + 1] = {
	[AD9826_RANGE_4V] = "4 V",
	[AD9826_RANGE_2V] = "2 V",
};

static const u32 ad9826_range_uv[AD9826_RANGES] = {
	[AD9826_RANGE_4V] = 4000000,
	[AD9826_RANGE_2V] = 2000000,
};

static void ad9826_add(struct ccd_afe_words *words, u32 address, u32 data)
{
	words->word[words->count++] = AD9826_WORD(address) | data;
}

static void ad9826_start(struct ccd_afe_words *words)
{
	words->count = 0;
	ad9826_add(words, AD9826_MUX, AD9826_MUX_RED);
}

/*
 * There is no loop to hold black at a level, but double sampling leaves black
 * near 0 V. The offset, which comes before the gain, lifts it to that level.
 * The gain is 6 / (1 + 5 (63 - code) / 63), which is 378 / (378 - 5 code).
 */
static s32 ad9826_offset(const struct ccd_afe_levels *levels)
{
	const u32 unity = 6 * AD9826_MAX_GAIN;
	u64 lift = (u64)levels->clamp * ad9826_range_uv[levels->range] *
		   (unity - 5 * levels->gain);
	s32 steps = DIV_ROUND_CLOSEST_ULL(lift, unity * AD9826_CLAMP_STEPS *
						AD9826_OFFSET_STEP_UV);

	return clamp(steps + levels->offset, -AD9826_MAX_OFFSET,
		     AD9826_MAX_OFFSET);
}

static void ad9826_levels(struct ccd_afe_words *words,
			  const struct ccd_afe_levels *levels)
{
	s32 offset = ad9826_offset(levels);

	words->count = 0;
	ad9826_add(words, AD9826_CONFIG, AD9826_CONFIG_CDS |
		   (levels->range == AD9826_RANGE_4V ? AD9826_CONFIG_4V : 0));
	ad9826_add(words, AD9826_RED_GAIN, levels->gain);
	ad9826_add(words, AD9826_RED_OFFSET,
		   offset < 0 ? AD9826_OFFSET_NEGATIVE | -offset : offset);
}

static const char *ad9826_check_waves(const struct ccd_waves *waves,
				      u32 pixel_ps)
{
	const struct ccd_edges cds1 = waves->pin[CCD_SHP];
	const struct ccd_edges cds2 = waves->pin[CCD_SHD];
	const struct ccd_edges adc = waves->pin[CCD_DATACLK];
	const u8 cds_edges[] = { cds1.rise, cds1.fall, cds2.rise, cds2.fall };
	/* The order of the edges, from the fall of ADCCLK on */
	const u8 order[] = { cds1.fall, cds2.rise, adc.rise, cds2.fall };
	const struct {
		u8 from, to, ns;
	} gaps[] = {
		{ .from = cds1.rise, .to = cds1.fall, .ns = 8 },
		{ .from = cds2.rise, .to = cds2.fall, .ns = 8 },
		{ .from = cds2.rise, .to = adc.rise, .ns = 5 },
		{ .from = cds2.fall, .to = adc.fall, .ns = 30 },
		{ .from = cds2.fall, .to = cds1.rise, .ns = 5 },
	};
	u8 last = 0;
	unsigned int i;

	/* The core takes the two bytes at fixed times. */
	if (adc.rise != AD9826_ADCCLK_RISE || adc.fall != AD9826_ADCCLK_FALL)
		return "the AD9826's ADCCLK cannot be moved";

	for (i = 0; i < ARRAY_SIZE(order); i++) {
		if ((u8)(order[i] - adc.fall) <= last)
			return "the AD9826's edges are out of order";
		last = order[i] - adc.fall;
	}
	if ((u8)(cds1.rise - cds2.fall) >= (u8)(cds1.fall - cds2.fall))
		return "the AD9826's CDSCLK1 and CDSCLK2 overlap";

	for (i = 0; i < ARRAY_SIZE(gaps); i++)
		if (ccd_ps_between(gaps[i].from, gaps[i].to, pixel_ps) <
		    gaps[i].ns * PSEC_PER_NSEC)
			return "two of the AD9826's edges are too close";

	for (i = 0; i < ARRAY_SIZE(cds_edges); i++) {
		u32 ps = min(ccd_ps_between(adc.rise, cds_edges[i], pixel_ps),
			     ccd_ps_between(adc.fall, cds_edges[i], pixel_ps));

		if (ps && ps < 10 * PSEC_PER_NSEC)
			return "a CDSCLK edge comes just after one of ADCCLK";
	}
	return NULL;
}

static const struct ccd_afe_echo ad9826_echo = {
	.write = AD9826_WORD(AD9826_RED_OFFSET),
	.read = AD9826_WORD(AD9826_RED_OFFSET) | AD9826_READ,
	.data_bits = AD9826_DATA_BITS,
};

const struct ccd_afe ccd_ad9826 = {
	.name = "AD9826",
	.bits = 16,
	.byte_wide = true,
	.msb_first = true,
	.samples_on_fall = true,
	.min_pixel_ns = 80,
	.pipeline_delay = 4,
	.power_up_us = 1000,
	/* Four time constants of its 5 kohm switch and a 0.1 uF capacitor */
	.input_clamp_us = 2000,
	.max_gain = AD9826_MAX_GAIN,
	.max_clamp = 255,
	.default_clamp = 128,
	.max_offset = AD9826_MAX_OFFSET,
	.num_ranges = AD9826_RANGES,
	.range_names = ad9826_range_names,
	.waves.pin = {
		[CCD_SHP] = { .rise = 64, .fall = 112 },
		[CCD_SHD] = { .rise = 160, .fall = 240 },
		[CCD_DATACLK] = {
			.rise = AD9826_ADCCLK_RISE, .fall = AD9826_ADCCLK_FALL,
		},
	},
	.echo = &ad9826_echo,
	.start = ad9826_start,
	.levels = ad9826_levels,
	.check_waves = ad9826_check_waves,
};
EXPORT_SYMBOL_IF_KUNIT(ccd_ad9826);
