/* SPDX-License-Identifier: GPL-2.0 */
/* Analogue front ends: from settings to the serial words that the core relays */
#ifndef CCD_AFE_H
#define CCD_AFE_H

#include <linux/mod_devicetable.h>
#include <linux/types.h>

#define CCD_AFE_MAX_WORDS	4

/**
 * struct ccd_afe_words - words in the order of sending
 * @count: how many
 * @word: each with its first bit in bit 0
 */
struct ccd_afe_words {
	unsigned int count;
	u16 word[CCD_AFE_MAX_WORDS];
};

/**
 * struct ccd_afe - one kind of front end
 * @pipeline_delay: clocks from a pixel to its sample
 * @power_up_us: from power until it takes words
 * @max_gain: the highest gain code
 * @max_clamp: the highest black level
 * @default_clamp: its level after reset
 * @start: gives the words that bring it from reset into service
 * @levels: gives the words for a gain and a black level, always as many
 */
struct ccd_afe {
	u32 pipeline_delay;
	u32 power_up_us;
	u32 max_gain;
	u32 max_clamp;
	u32 default_clamp;
	void (*start)(struct ccd_afe_words *words);
	void (*levels)(struct ccd_afe_words *words, u32 gain, u32 clamp);
};

extern const struct of_device_id ccd_afes[];

#endif
