/* SPDX-License-Identifier: GPL-2.0 */
/* A raw frame and what is known about it. */
#ifndef CCDCAP_FRAME_H
#define CCDCAP_FRAME_H

#include <math.h>

#include "base/clamp.h"
#include "frame/matrix.h"
#include "frame/tile.h"

/* Beyond any CCD, and small enough that sizes fit 32 bits */
#define FRAME_MAX_SIDE		16384
#define FRAME_MAX_PIXELS	(64 << 20)
#define FRAME_MAX_ASPECT	64
/* Of a precise sample; sums and squares of such values cannot overflow. */
#define FRAME_MAX_VALUE		1e9

/* Items of the Readout Mode menu: rows added in pairs, and single photosites */
#define MODE_FIELD		"Field"
#define MODE_FRAME		"Frame"

#define FRAME_TEXT_SIZE		32
#define GAIN_UNKNOWN		(-1)
#define OFFSET_UNKNOWN		INT32_MIN
#define DEFAULT_CLAMP_LEVEL	128
/* Black columns next to the picture may catch light. */
#define BLACK_GUARD		2

/* The sensor's red and blue signals from a white subject, over its green one */
struct white {
	double red;
	double blue;
};

#define WHITE_MIN		0.01
#define WHITE_MAX		4.0

enum frame_type {
	FRAME_UNTYPED,
	FRAME_LIGHT,
	FRAME_DARK,
	FRAME_FLAT,
	FRAME_BIAS,
};

/* What a header may leave open, and development or calibration needs */
enum frame_fact {
	FACT_TILE = 1,
	FACT_BLACK = 2,
	FACT_BITS = 4,
	FACT_ASPECT = 8,
	FACT_ORIGIN = 16,
	ALL_FACTS = 31,
};

enum made_from {
	MADE_BY_CAMERA,
	MADE_FROM_DUMP,
	MADE_FROM_FILE,
};

/**
 * struct stored - how a FITS file held a frame; zeros for any other
 * @type: whole numbers, floats in counts, or floats from 0 to 1. It is written so again.
 * @rows: their order
 * @lift: counts that were added, so that black is not below 0
 * @halvings: how often the counts were then halved, to fit 16 bits
 */
struct stored {
	enum { STORED_WHOLE, STORED_FLOATS, STORED_UNITY } type;
	enum { STORED_TOP_DOWN, STORED_BOTTOM_UP, STORED_UNSTATED } rows;
	double lift;
	int halvings;
};

/**
 * struct frame - raw samples, the first row read out first
 * @samples: bytes if @byte_samples, otherwise 16-bit words
 * @precise: NULL, or the samples before they were rounded and clipped, in
 *	unpadded rows and all finite. Stacks and calibrated frames have them.
 * @rgb: NULL, unless the frame came in colour already, as a registered stack
 *	does. Then it is linear R, G and B in unpadded rows, from 0 for black to 1
 *	for white; the tile is mono, and @samples hold the brightest of the three.
 * @stored: how the samples relate to the counts of the camera
 * @stride: bytes from one row to the next
 * @byte_samples: only in frames that borrow a video buffer
 * @width: samples in a row
 * @height: rows
 * @bits: full scale is 2^@bits
 * @converter_bits: how many of a 16-bit sample's top bits the converter gives
 * @black: the sample value of optical black
 * @black_guessed: 1 if nothing reliable told @black
 * @tile: the filters
 * @field: enum v4l2_field, other than V4L2_FIELD_ALTERNATE
 * @aspect_y: the height of a pixel...
 * @aspect_x: ...over its width
 * @pixel_width: a sample's width on the sensor in micrometres, or zero if unknown
 * @pixel_height: likewise its height
 * @binning_x: columns added into a sample, or zero if unknown
 * @binning_y: likewise rows
 * @white: the white balance; zero if none was chosen yet
 * @matrix: the colours of its filters; empty for the default
 * @flip: enum flip bits: how pictures of it are to be mirrored
 * @sensor: the sensor's name, or empty
 * @mode: the readout mode's name, or empty
 * @date: UTC at the start of the exposure, in ISO 8601, or empty
 * @exposure: seconds, or zero if unknown
 * @last_exposure: that of the second field if a late readout changed it, or zero
 * @gain: the front end's gain code, or GAIN_UNKNOWN
 * @range_volts: the converter's range where it has a choice, or zero
 * @offset: the front end's offset code where it has one, or OFFSET_UNKNOWN
 * @camera_gain: any camera's GAIN or ISOSPEED setting, or NAN
 * @camera_offset: another camera's OFFSET setting, or NAN
 * @slow_scan: what the pixel clock was divided by, or zero if unknown
 * @temperature: the sensor's in degrees Celsius, or NAN
 * @set_point: the temperature that a cooler was holding it at, or NAN
 * @type: enum frame_type
 * @left: the first column, counted from the effective area's
 * @top: likewise the first row
 * @sequence: the driver's frame number
 * @flags: CCDCAP_META_* bits
 * @dark_subtracted: 1 once a dark frame was subtracted
 * @flat_divided: 1 once it was divided by a flat frame
 * @combined: how many frames it is the mean of, or zero
 * @made_from: enum made_from
 * @unknown: enum frame_fact bits
 * @cards: other programs' and the user's header cards; see fits-cards.h
 */
struct frame {
	void *samples;
	float *precise;
	float *rgb;
	struct stored stored;
	size_t stride;
	bool byte_samples;
	int width;
	int height;
	int bits;
	int converter_bits;
	double black;
	int black_guessed;
	struct tile tile;
	int field;
	int aspect_y;
	int aspect_x;
	double pixel_width;
	double pixel_height;
	int binning_x;
	int binning_y;
	struct white white;
	struct filter_matrix matrix;
	int flip;
	char sensor[FRAME_TEXT_SIZE];
	char mode[FRAME_TEXT_SIZE];
	char date[FRAME_TEXT_SIZE];
	double exposure;
	double last_exposure;
	int gain;
	int range_volts;
	int offset;
	double camera_gain;
	double camera_offset;
	int slow_scan;
	double temperature;
	double set_point;
	int type;
	int left;
	int top;
	int sequence;
	int flags;
	int dark_subtracted;
	int flat_divided;
	int combined;
	int made_from;
	int unknown;
	char *cards;
};

#define FRAME_INIT ((struct frame){ .bits = 16, .converter_bits = 12, .field = V4L2_FIELD_NONE, \
				    .aspect_y = 1, .aspect_x = 1, .gain = GAIN_UNKNOWN, \
				    .offset = OFFSET_UNKNOWN, .temperature = NAN, \
				    .set_point = NAN, .camera_gain = NAN, .camera_offset = NAN })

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

/* Takes "dark", "Dark Frame", "Master Dark" and the like. Returns an enum frame_type. */
int frame_type_parse(const char *text);
const char *frame_type_name(int type);

int frame_check_size(long long width, long long height);

/* Checks the description, not the samples. */
int frame_check(const struct frame *frame);

/* Checks the description and makes room for unpadded 16-bit rows. */
int frame_allocate(struct frame *frame);
void frame_free(struct frame *frame);

int frame_make_precise(struct frame *frame);
void frame_drop_precise(struct frame *frame);

/* Whether its counts are not 16-bit words, or its file held floats */
bool frame_needs_floats(const struct frame *frame);
bool frame_knows_black(const struct frame *frame);

/* Row @y at the best precision that the frame has */
void frame_precise_row(const struct frame *frame, int y, float *row);

/* In nanometres. It sets the aspect too; zeros change nothing. */
void frame_set_pixel_size(struct frame *frame, int width, int height);

/* Takes the black level from a value on the scale of Y16. */
void frame_set_black(struct frame *frame, double y16);

/* Takes the mean of the optical black, unless a test pattern or blooming covered it. */
void frame_use_measured_black(struct frame *frame, double mean);

/* Whether each sample is the sum of two rows. The tile of a mono sensor cannot tell. */
bool frame_is_field_readout(const struct frame *frame);

/* Scales the second field of a late frame to the exposure of the first. */
void frame_even_fields(struct frame *frame);

/* The largest value that the converter gives */
int frame_full_scale(const struct frame *frame);
/* The difference between two of its codes */
int frame_step(const struct frame *frame);

static inline double frame_to_counts(const struct frame *frame, double sample)
{
	return (frame->stored.halvings ? ldexp(sample, frame->stored.halvings) : sample) -
	       frame->stored.lift;
}

static inline double frame_from_counts(const struct frame *frame, double counts)
{
	counts += frame->stored.lift;
	return frame->stored.halvings ? ldexp(counts, -frame->stored.halvings) : counts;
}

/* Whether the converter clipped a sample. What lies beyond 16 bits came from a calculation. */
bool frame_is_clipped(const struct frame *frame, double sample);

static inline void *frame_row(const struct frame *frame, int y)
{
	return (char *)frame->samples + y * frame->stride;
}

/* One sample of a frame of words, at the best precision that it has */
static inline float frame_sample(const struct frame *frame, int x, int y)
{
	return frame->precise ? frame->precise[y * frame->width + x] :
				((const uint16_t *)frame_row(frame, y))[x];
}

static inline void frame_set_sample(struct frame *frame, int x, int y, double value)
{
	((uint16_t *)frame_row(frame, y))[x] = nearest_word(value);
	if (frame->precise)
		frame->precise[y * frame->width + x] = clamp_double(value, -FRAME_MAX_VALUE,
								    FRAME_MAX_VALUE);
}

#endif
