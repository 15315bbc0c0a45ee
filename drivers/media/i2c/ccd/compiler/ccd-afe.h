/* SPDX-License-Identifier: GPL-2.0 */
/* Analogue front ends: from settings to serial words and sampling clocks */
#ifndef CCD_AFE_H
#define CCD_AFE_H

#include <linux/types.h>

#include "ccd-waves.h"

#define CCD_AFE_MAX_WORDS	3

/**
 * struct ccd_afe_words - words in the order of sending
 * @count: how many
 * @word: each as its datasheet writes it
 */
struct ccd_afe_words {
	unsigned int count;
	u16 word[CCD_AFE_MAX_WORDS];
};

/**
 * struct ccd_afe_levels - how a front end turns volts into codes
 * @gain: its own code
 * @clamp: the black level, in steps of a 12-bit sample
 * @offset: its own steps, on top of @clamp
 * @range: an index into its range_names
 */
struct ccd_afe_levels {
	u32 gain;
	u32 clamp;
	s32 offset;
	u32 range;
};

/**
 * struct ccd_afe_echo - a way to tell that a front end is there
 * @write: a word that sets a register, with its data bits clear
 * @read: a word that reads it back
 * @data_bits: the last bits of a word, in which the front end answers
 */
struct ccd_afe_echo {
	u16 write;
	u16 read;
	u8 data_bits;
};

/**
 * struct ccd_afe - one kind of front end
 * @name: as printed on it
 * @bits: in a sample
 * @byte_wide: a sample comes in two halves. The high one is on the bus as a
 *	pixel ends, and the low one in the middle of the next.
 * @msb_first: the order of a serial word's bits
 * @samples_on_fall: its SHP and SHD are active high
 * @min_pixel_ns: the shortest pixel at full performance, if that can matter
 * @pipeline_delay: pixels from a packet to its sample, or its low half
 * @power_up_us: from power until it takes words
 * @clamp_pixels: pixels under CLPOB in which its black-level loop settles
 * @input_clamp_us: time with SHP active in which its input finds its level
 * @max_gain: the highest gain code
 * @max_clamp: the highest black level
 * @default_clamp: the level to start with
 * @max_offset: the largest offset either way, or zero if it has none
 * @num_ranges: its input ranges
 * @range_names: if there are several, their menu, ending in NULL
 * @waves: the default SHP, SHD and DATACLK
 * @echo: NULL if its registers cannot be read
 * @start: gives the words that bring it from reset into service
 * @levels: gives the words for a set of levels, always as many
 * @check_waves: optional; returns NULL, or the first of its rules broken
 * @doubt_waves: likewise, for rules that no datasheet at hand confirms
 */
struct ccd_afe {
	const char *name;
	u32 bits;
	bool byte_wide;
	bool msb_first;
	bool samples_on_fall;
	u32 min_pixel_ns;
	u32 pipeline_delay;
	u32 power_up_us;
	u32 clamp_pixels;
	u32 input_clamp_us;
	u32 max_gain;
	u32 max_clamp;
	u32 default_clamp;
	u32 max_offset;
	u32 num_ranges;
	const char * const *range_names;
	struct ccd_waves waves;
	const struct ccd_afe_echo *echo;
	void (*start)(struct ccd_afe_words *words);
	void (*levels)(struct ccd_afe_words *words,
		       const struct ccd_afe_levels *levels);
	const char *(*check_waves)(const struct ccd_waves *waves, u32 pixel_ps);
	const char *(*doubt_waves)(const struct ccd_waves *waves, u32 pixel_ps);
};

extern const struct ccd_afe ccd_ad9826;
extern const struct ccd_afe ccd_ad9945;

#endif
