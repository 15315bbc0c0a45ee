/* SPDX-License-Identifier: GPL-2.0 */
/* A raw frame and what is known about it. */
#ifndef CCDCAP_FRAME_H
#define CCDCAP_FRAME_H

#include <math.h>

#include "tile.h"

/* Beyond any CCD, and small enough that sizes fit 32 bits */
#define FRAME_MAX_SIDE		16384
#define FRAME_MAX_PIXELS	(64 << 20)
#define FRAME_MAX_ASPECT	64

#define FRAME_TEXT_SIZE		32
#define GAIN_UNKNOWN		(-1)
#define DEFAULT_CLAMP_LEVEL	128
/* Black columns next to the picture may catch light. */
#define BLACK_GUARD		2

/* The sensor's red and blue signals from a white subject, over its green one */
struct white {
	double red;
	double blue;
};

#define WHITE_MIN		0.125
#define WHITE_MAX		4.0

enum frame_type {
	FRAME_UNTYPED,
	FRAME_LIGHT,
	FRAME_DARK,
	FRAME_FLAT,
	FRAME_BIAS,
};

/**
 * struct frame - raw samples, the first row read out first
 * @samples: bytes if @byte_samples, otherwise 16-bit words
 * @precise: NULL, or the samples before they were rounded and clipped, in
 *	unpadded rows and all finite. Stacks and calibrated frames have them.
 * @stride: bytes from one row to the next
 * @byte_samples: only in frames that borrow a video buffer
 * @width: samples in a row
 * @height: rows
 * @bits: full scale is 2^@bits
 * @converter_bits: how many of a 16-bit sample's top bits the converter gives
 * @black: the sample value of optical black
 * @tile: the filters
 * @field: enum v4l2_field, other than V4L2_FIELD_ALTERNATE
 * @aspect_y: the height of a pixel...
 * @aspect_x: ...over its width
 * @pixel_width: a sample's width on the sensor in micrometres, or zero if unknown
 * @pixel_height: likewise its height
 * @binning_x: columns added into a sample, or zero if unknown
 * @binning_y: likewise rows
 * @white: the white balance; zero if none was chosen yet
 * @sensor: the sensor's name, or empty
 * @mode: the readout mode's name, or empty
 * @date: UTC at the start of the exposure, in ISO 8601, or empty
 * @exposure: seconds, or zero if unknown
 * @gain: the front end's gain code, or GAIN_UNKNOWN
 * @temperature: the sensor's in degrees Celsius, or NAN
 * @type: enum frame_type
 * @left: the first column, counted from the effective area's
 * @top: likewise the first row
 * @sequence: the driver's frame number
 * @flags: CCDCAP_META_* bits
 * @dark_subtracted: 1 once a dark frame was subtracted
 */
struct frame {
	void *samples;
	float *precise;
	size_t stride;
	bool byte_samples;
	int width;
	int height;
	int bits;
	int converter_bits;
	double black;
	struct tile tile;
	int field;
	int aspect_y;
	int aspect_x;
	double pixel_width;
	double pixel_height;
	int binning_x;
	int binning_y;
	struct white white;
	char sensor[FRAME_TEXT_SIZE];
	char mode[FRAME_TEXT_SIZE];
	char date[FRAME_TEXT_SIZE];
	double exposure;
	int gain;
	double temperature;
	int type;
	int left;
	int top;
	int sequence;
	int flags;
	int dark_subtracted;
};

#define FRAME_INIT ((struct frame){ .bits = 16, .converter_bits = 12, .field = V4L2_FIELD_NONE, \
				    .aspect_y = 1, .aspect_x = 1, .gain = GAIN_UNKNOWN, \
				    .temperature = NAN })

/**
 * struct pixel_format - one of the driver's formats
 * @fourcc: its V4L2 code
 * @bits: as in struct frame
 * @tile: the tile that it implies, or NULL if only the control tells
 */
struct pixel_format {
	uint32_t fourcc;
	int bits;
	const char *tile;
};

const struct pixel_format *pixel_format_find(uint32_t fourcc);

int field_parse(const char *text);
const char *field_name(int field);

/* Checks the description, not the samples. */
int frame_check(const struct frame *frame);

/* Checks the description and makes room for unpadded 16-bit rows. */
int frame_allocate(struct frame *frame);
void frame_free(struct frame *frame);

/* Row @y at the best precision that the frame has */
void frame_precise_row(const struct frame *frame, int y, float *row);

/* Takes the black level from a value on the scale of Y16. */
void frame_set_black(struct frame *frame, double y16);

/* Takes the mean of the optical black, unless a test pattern or blooming covered it. */
void frame_use_measured_black(struct frame *frame, double mean);

/* The largest value that the converter gives */
int frame_full_scale(const struct frame *frame);

int frame_check_dark(const struct frame *frame, const struct frame *dark);
int frame_subtract_dark(struct frame *frame, const struct frame *dark);

static inline void *frame_row(const struct frame *frame, int y)
{
	return (char *)frame->samples + y * frame->stride;
}

#endif
