// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "frame.h"
#include "parse.h"

/* Exposures are whole lines, so a repeated request may differ a little. */
#define DARK_TOLERANCE		0.02

static const struct pixel_format pixel_formats[] = {
	{ V4L2_PIX_FMT_CCDCAP_CMYG, 16, NULL },
	{ V4L2_PIX_FMT_CCDCAP_CMYG_SUM, 16, NULL },
	{ V4L2_PIX_FMT_Y16, 16, NULL },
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
	[V4L2_FIELD_ALTERNATE] = "alternate",
	[V4L2_FIELD_INTERLACED_TB] = "interlaced-tb",
	[V4L2_FIELD_INTERLACED_BT] = "interlaced-bt",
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

	if (frame->width < 1 || frame->width > FRAME_MAX_SIDE ||
	    frame->height < 1 || frame->height > FRAME_MAX_SIDE ||
	    frame->width * frame->height > FRAME_MAX_PIXELS)
		return fail("%ux%u is not a possible frame size", frame->width, frame->height);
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
	frame->samples = NULL;
	frame->precise = NULL;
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

void frame_set_black(struct frame *frame, double y16)
{
	frame->black = ldexp(y16, frame->bits - 16);
}

void frame_use_measured_black(struct frame *frame, double mean)
{
	if (mean < frame_full_scale(frame) / 8)
		frame->black = mean;
}

int frame_full_scale(const struct frame *frame)
{
	int spare_bits = clamp_int(frame->bits - frame->converter_bits, 0, frame->bits);

	return (1 << frame->bits) - (1 << spare_bits);
}

int frame_check_dark(const struct frame *frame, const struct frame *dark)
{
	if (frame->dark_subtracted || dark->dark_subtracted)
		return fail("a dark frame was subtracted already");
	if (*frame->sensor && *dark->sensor && strcmp(frame->sensor, dark->sensor))
		return fail("the dark frame is from an %s, not an %s", dark->sensor, frame->sensor);
	if (frame->width != dark->width || frame->height != dark->height ||
	    frame->left != dark->left || frame->top != dark->top)
		return fail("the dark frame covers %dx%d%+d%+d, not %dx%d%+d%+d",
			    dark->width, dark->height, dark->left, dark->top,
			    frame->width, frame->height, frame->left, frame->top);
	if (frame->bits != dark->bits || memcmp(&frame->tile, &dark->tile, sizeof(dark->tile)))
		return fail("the dark frame has another readout mode or pixel format");
	if (frame->gain != GAIN_UNKNOWN && dark->gain != GAIN_UNKNOWN && frame->gain != dark->gain)
		return fail("the dark frame has gain %d, not %d", dark->gain, frame->gain);
	if (frame->exposure && dark->exposure &&
	    fabs(dark->exposure / frame->exposure - 1) > DARK_TOLERANCE)
		return fail("the dark frame was exposed for %g s, not %g s", dark->exposure,
			    frame->exposure);
	return 0;
}

int frame_subtract_dark(struct frame *frame, const struct frame *dark)
{
	int full_scale = frame_full_scale(frame), pedestal = lround(dark->black);

	if (frame_check_dark(frame, dark))
		return -1;

	for (int y = 0; y < frame->height; y++) {
		const uint16_t *dark_row = frame_row(dark, y);
		uint16_t *row = frame_row(frame, y);

		/* A clipped sample stays clipped, or highlights would turn grey. */
		for (int x = 0; x < frame->width; x++)
			if (row[x] < full_scale)
				row[x] = clamp_int(row[x] - dark_row[x] + pedestal, 0, full_scale);
	}
	frame->dark_subtracted = 1;
	return 0;
}
