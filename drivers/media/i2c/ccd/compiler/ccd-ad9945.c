// SPDX-License-Identifier: GPL-2.0
/* The AD9945: 12 bits, with a black-level loop and no read-back */
#include <linux/bitfield.h>

#include "ccdcap-compat.h"
#include "ccd-afe.h"

#define AD9945_ADDRESS		GENMASK(3, 0)
#define AD9945_DATA		GENMASK(15, 4)

#define AD9945_OPERATION	0x0
#define AD9945_CONTROL		0x1
#define AD9945_CLAMP		0x2
#define AD9945_GAIN		0x3
#define AD9945_START_UP		0xd
#define AD9945_START_UP_VALUE	0x838

/* Not from a datasheet: a quarter and two fifths of its fastest pixel */
#define AD9945_SAMPLE_PS	6250
#define AD9945_CLK_PS		10000

static void ad9945_add(struct ccd_afe_words *words, u32 address, u32 data)
{
	words->word[words->count++] = FIELD_PREP(AD9945_ADDRESS, address) |
				      FIELD_PREP(AD9945_DATA, data);
}

static void ad9945_start(struct ccd_afe_words *words)
{
	words->count = 0;
	ad9945_add(words, AD9945_START_UP, AD9945_START_UP_VALUE);
	/* Normal power, clamp on, active-low clocks, binary output */
	ad9945_add(words, AD9945_OPERATION, 0);
	ad9945_add(words, AD9945_CONTROL, 0);
}

static void ad9945_levels(struct ccd_afe_words *words,
			  const struct ccd_afe_levels *levels)
{
	words->count = 0;
	ad9945_add(words, AD9945_CLAMP, levels->clamp);
	ad9945_add(words, AD9945_GAIN, levels->gain);
}

static const char *ad9945_doubt_waves(const struct ccd_waves *waves,
				      u32 pixel_ps)
{
	const struct ccd_edges shp = waves->pin[CCD_SHP];
	const struct ccd_edges shd = waves->pin[CCD_SHD];
	const struct ccd_edges clock = waves->pin[CCD_DATACLK];

	if (~ccd_edges_to_levels(shp, CCD_MAX_PHASES) &
	    ~ccd_edges_to_levels(shd, CCD_MAX_PHASES))
		return "SHP and SHD are low together";

	if (ccd_ps_between(shp.fall, shp.rise, pixel_ps) < AD9945_SAMPLE_PS ||
	    ccd_ps_between(shd.fall, shd.rise, pixel_ps) < AD9945_SAMPLE_PS)
		return "SHP or SHD is low too briefly";

	if (ccd_ps_between(clock.rise, clock.fall, pixel_ps) < AD9945_CLK_PS ||
	    ccd_ps_between(clock.fall, clock.rise, pixel_ps) < AD9945_CLK_PS)
		return "DATACLK is high or low too briefly";
	return NULL;
}

const struct ccd_afe ccd_ad9945 = {
	.name = "AD9945",
	.bits = 12,
	.pipeline_delay = 10,
	.power_up_us = 1000,
	/* Twelve time constants of a loop that takes 1024 pixels for one */
	.clamp_pixels = 12288,
	.max_gain = 1023,
	.max_clamp = 255,
	.default_clamp = 128,
	.num_ranges = 1,
	/* Each level is taken a sixteenth of a pixel before it ends. */
	.waves.pin = {
		[CCD_SHP] = { .fall = 48, .rise = 112 },
		[CCD_SHD] = { .fall = 176, .rise = 240 },
		[CCD_DATACLK] = { .rise = 0, .fall = 128 },
	},
	.start = ad9945_start,
	.levels = ad9945_levels,
	.doubt_waves = ad9945_doubt_waves,
};
EXPORT_SYMBOL_IF_KUNIT(ccd_ad9945);
