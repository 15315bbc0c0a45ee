// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "frame/frame.h"

/* From this exposure on, high optical black is dark signal and not blooming. */
#define LONG_EXPOSURE	1.0

static const struct pixel_format pixel_formats[] = {
	{ V4L2_PIX_FMT_CCDCAP_CMYG, 16, NULL },
	{ V4L2_PIX_FMT_CCDCAP_CMYG_SUM, 16, NULL },
	{ V4L2_PIX_FMT_Y16, 16, NULL },
	{ V4L2_PIX_FMT_Y12, 12, NULL },
	{ V4L2_PIX_FMT_GREY, 8, NULL },
	{ V4L2_PIX_FMT_SRGGB8, 8, "RGGB" },
	{ V4L2_PIX_FMT_SGRBG8, 8, "GRBG" },
	{ V4L2_PIX_FMT_SGBRG8, 8, "GBRG" },
	{ V4L2_PIX_FMT_SBGGR8, 8, "BGGR" },
	{ V4L2_PIX_FMT_SRGGB12, 12, "RGGB" },
	{ V4L2_PIX_FMT_SGRBG12, 12, "GRBG" },
	{ V4L2_PIX_FMT_SGBRG12, 12, "GBRG" },
	{ V4L2_PIX_FMT_SBGGR12, 12, "BGGR" },
	{ V4L2_PIX_FMT_SRGGB16, 16, "RGGB" },
	{ V4L2_PIX_FMT_SGRBG16, 16, "GRBG" },
	{ V4L2_PIX_FMT_SGBRG16, 16, "GBRG" },
	{ V4L2_PIX_FMT_SBGGR16, 16, "BGGR" },
};

static const char *const field_names[] = {
	[V4L2_FIELD_NONE] = "none",
	[V4L2_FIELD_TOP] = "top",
	[V4L2_FIELD_BOTTOM] = "bottom",
	[V4L2_FIELD_INTERLACED] = "interlaced",
	[V4L2_FIELD_SEQ_TB] = "seq-tb",
	[V4L2_FIELD_SEQ_BT] = "seq-bt",
	[V4L2_FIELD_ALTERNATE] = "alternate",
	[V4L2_FIELD_INTERLACED_TB] = "interlaced-tb",
	[V4L2_FIELD_INTERLACED_BT] = "interlaced-bt",
};

static const char *const type_names[] = {
	[FRAME_UNTYPED] = "",
	[FRAME_LIGHT] = "Light Frame",
	[FRAME_DARK] = "Dark Frame",
	[FRAME_FLAT] = "Flat Frame",
	[FRAME_BIAS] = "Bias Frame",
};

const struct pixel_format *pixel_format_find(uint32_t fourcc)
{
	for (size_t i = 0; i < ARRAY_SIZE(pixel_formats); i++)
		if (pixel_formats[i].fourcc == fourcc)
			return &pixel_formats[i];
	return NULL;
}

int field_parse(const char *text)
{
	return parse_choice(text, field_names, ARRAY_SIZE(field_names));
}

const char *field_name(int field)
{
	return (size_t)field < ARRAY_SIZE(field_names) && field_names[field] ?
	       field_names[field] : "none";
}

int frame_type_parse(const char *text)
{
	/* A "flat dark" is a dark, so that word is tried first. */
	static const struct {
		const char *word;
		enum frame_type type;
	} words[] = {
		{ "dark", FRAME_DARK }, { "bias", FRAME_BIAS }, { "flat", FRAME_FLAT },
		{ "light", FRAME_LIGHT },
	};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (strcasestr(text, words[i].word))
			return words[i].type;
	return fail("'%s' is not one of: light, dark, flat, bias", text);
}

const char *frame_type_name(int type)
{
	return type_names[type];
}

int frame_check_size(long long width, long long height)
{
	if (width < 1 || width > FRAME_MAX_SIDE || height < 1 || height > FRAME_MAX_SIDE ||
	    width * height > FRAME_MAX_PIXELS)
		return fail("%lldx%lld is not a possible frame size (at most %d a side, %d in all)",
			    width, height, FRAME_MAX_SIDE, FRAME_MAX_PIXELS);
	return 0;
}

static bool white_is_valid(const struct white *white)
{
	if (!white->red && !white->blue)
		return true;
	return fmin(white->red, white->blue) >= WHITE_MIN &&
	       fmax(white->red, white->blue) <= WHITE_MAX;
}

int frame_check(const struct frame *frame)
{
	double aspect = (double)frame->aspect_y / frame->aspect_x;

	if (frame_check_size(frame->width, frame->height))
		return -1;
	if (frame->bits < 8 || frame->bits > 16)
		return fail("samples of %d bits are not supported", frame->bits);
	if (!(frame->black >= 0 && frame->black <= frame_full_scale(frame) / 2))
		return fail("%g is not a possible black level with %d bits", frame->black,
			    frame->bits);
	if (!(aspect >= 1.0 / FRAME_MAX_ASPECT && aspect <= FRAME_MAX_ASPECT))
		return fail("%d/%d is not a possible pixel aspect", frame->aspect_y,
			    frame->aspect_x);
	if (!white_is_valid(&frame->white))
		return fail("%g,%g is not a possible white balance", frame->white.red,
			    frame->white.blue);
	return 0;
}

int frame_allocate(struct frame *frame)
{
	if (frame_check(frame))
		return -1;
	frame->byte_samples = false;
	frame->stride = frame->width * sizeof(uint16_t);
	frame->samples = allocate(frame->stride * frame->height);
	return frame->samples ? 0 : -1;
}

void frame_free(struct frame *frame)
{
	free(frame->samples);
	free(frame->precise);
	free(frame->rgb);
	free(frame->cards);
	frame->samples = NULL;
	frame->precise = NULL;
	frame->rgb = NULL;
	frame->cards = NULL;
}

int frame_make_precise(struct frame *frame)
{
	float *precise = frame->precise ?: allocate(frame->width * frame->height * sizeof(float));

	if (!precise)
		return -1;
	for (int y = 0; y < frame->height && !frame->precise; y++)
		frame_precise_row(frame, y, precise + y * frame->width);
	frame->precise = precise;
	return 0;
}

void frame_drop_precise(struct frame *frame)
{
	free(frame->precise);
	frame->precise = NULL;
}

bool frame_needs_floats(const struct frame *frame)
{
	return frame->stored.type != STORED_WHOLE || frame->stored.lift || frame->stored.halvings;
}

bool frame_knows_black(const struct frame *frame)
{
	return !(frame->unknown & FACT_BLACK) && !frame->black_guessed;
}

void frame_precise_row(const struct frame *frame, int y, float *row)
{
	const uint16_t *words = frame_row(frame, y);
	const uint8_t *bytes = frame_row(frame, y);

	if (frame->precise) {
		memcpy(row, frame->precise + y * frame->width, frame->width * sizeof(*row));
		return;
	}
	for (int x = 0; x < frame->width; x++)
		row[x] = frame->byte_samples ? bytes[x] : words[x];
}

void frame_set_pixel_size(struct frame *frame, int width, int height)
{
	int divisor = height;

	if (width <= 0 || height <= 0)
		return;
	for (int rest = width, next; rest; divisor = rest, rest = next)
		next = divisor % rest;
	frame->aspect_y = height / divisor;
	frame->aspect_x = width / divisor;
	frame->pixel_width = width / 1000.0;
	frame->pixel_height = height / 1000.0;
}

void frame_set_black(struct frame *frame, double y16)
{
	frame->black = ldexp(y16, frame->bits - 16);
}

void frame_use_measured_black(struct frame *frame, double mean)
{
	/* A converter of 16 bits has no clamp, and its offset may be large. */
	if (frame->exposure >= LONG_EXPOSURE || frame->converter_bits == 16)
		frame->black = fmin(mean, frame_full_scale(frame) / 2);
	else if (mean < frame_full_scale(frame) / 8)
		frame->black = mean;
}

bool frame_is_field_readout(const struct frame *frame)
{
	return tile_has_sums(&frame->tile) ||
	       (!strcasecmp(frame->mode, MODE_FIELD) && frame->binning_y <= 1);
}

void frame_even_fields(struct frame *frame)
{
	int full_scale = frame_full_scale(frame);
	double scale;

	if (!frame->exposure || !frame->last_exposure || !V4L2_FIELD_HAS_BOTH(frame->field))
		return;
	scale = frame->exposure / frame->last_exposure;
	for (int y = frame->field != V4L2_FIELD_INTERLACED_BT; y < frame->height; y += 2) {
		for (int x = 0; x < frame->width; x++) {
			float sample = frame_sample(frame, x, y);

			if (sample < full_scale)
				frame_set_sample(frame, x, y,
						 frame->black + (sample - frame->black) * scale);
		}
	}
	frame->last_exposure = 0;
}

bool frame_is_clipped(const struct frame *frame, double sample)
{
	return sample >= frame_full_scale(frame) && sample <= UINT16_MAX + frame->stored.lift &&
	       !frame->stored.halvings;
}

int frame_step(const struct frame *frame)
{
	return 1 << clamp_int(frame->bits - frame->converter_bits, 0, frame->bits);
}

int frame_full_scale(const struct frame *frame)
{
	return (1 << frame->bits) - frame_step(frame);
}
