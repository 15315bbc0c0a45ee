// SPDX-License-Identifier: GPL-2.0
#include "base/error.h"
#include "base/parse.h"
#include "camera/front-end.h"

#define AD9945_BITS		12
#define AD9945_CODE_MAX		1023
#define AD9945_LEAST_DB		5.3
#define AD9945_STEP_DB		0.035
/* At this gain, one volt is full scale. */
#define AD9945_ONE_VOLT_DB	6.0

#define AD9826_BITS		16
#define AD9826_CODE_MAX		63
#define AD9826_MOST_GAIN	6.0
#define AD9826_RANGE_VOLTS	4

/* Decibels that are rounded for print still name the ends of the range. */
#define ROUNDING_DB		0.05

static bool is_ad9826(const struct frame *frame)
{
	return frame->converter_bits == AD9826_BITS;
}

int gain_code_max(const struct frame *frame)
{
	return is_ad9826(frame) ? AD9826_CODE_MAX : AD9945_CODE_MAX;
}

double gain_decibels(const struct frame *frame, int code)
{
	double below_most = fmax(1 - (double)code / AD9826_CODE_MAX, 0);

	if (!is_ad9826(frame))
		return AD9945_LEAST_DB + AD9945_STEP_DB * code;
	return 20 * log10(AD9826_MOST_GAIN / (1 + (AD9826_MOST_GAIN - 1) * below_most));
}

double full_scale_millivolts(const struct frame *frame)
{
	double volts = is_ad9826(frame) ? frame->range_volts ?: AD9826_RANGE_VOLTS :
					  pow(10, AD9945_ONE_VOLT_DB / 20);

	return 1000 * volts / pow(10, gain_decibels(frame, frame->gain) / 20);
}

static int parse_for(const char *text, const struct frame *frame, int *code)
{
	int most = gain_code_max(frame);
	double decibels;

	if (!parse_decibels(text, &decibels) && decibels >= gain_decibels(frame, 0) - ROUNDING_DB &&
	    decibels <= gain_decibels(frame, most) + ROUNDING_DB) {
		for (*code = 0; *code < most; ++*code)
			if (decibels - gain_decibels(frame, *code) <
			    gain_decibels(frame, *code + 1) - decibels)
				break;
		return 0;
	}
	if (parse_int(text, 0, most, code))
		return fail("'%s' is neither a code from 0 to %d nor %.1fdB to %.1fdB", text, most,
			    gain_decibels(frame, 0), gain_decibels(frame, most));
	return 0;
}

int gain_parse(const char *text, const struct frame *frame, int *code)
{
	if (frame)
		return parse_for(text, frame, code);
	return parse_for(text, &(struct frame){ .converter_bits = AD9826_BITS }, code) &&
	       parse_for(text, &(struct frame){ .converter_bits = AD9945_BITS }, code) ? -1 : 0;
}
