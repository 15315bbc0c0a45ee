// SPDX-License-Identifier: GPL-2.0
/*
 * Slides the sampling and reset pulses through the pixel, and keeps the places
 * with the best ratio of signal to read noise. The noise is that of the optical
 * black, where the light's own noise cannot hide it.
 */
#include <errno.h>
#include <sys/ioctl.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "camera/stream.h"
#include "lit-span.h"
#include "tune.h"

#define STRIP_ROWS		128
/* Wider rows have black enough in fewer of them, and are slow to cross a serial link. */
#define WIDE_COLUMNS		2000
#define WIDE_STRIP_ROWS		32
/* On one side of the picture, for the noise to be measured beyond BLACK_GUARD */
#define LEAST_BLACK_COLUMNS	8
#define PIXEL_PARTS		256
#define MOST_PLACES		64
#define MOST_ROUNDS		3
/* Places this near the best are as good, and the middle one is the safest. */
#define PLATEAU_DB		0.25
/* Two readings of the same edges can differ by almost this much. */
#define LEAST_GAIN_DB		1
#define LEAST_DB		10
#define LONGEST_EXPOSURE	0.25
#define MOST_CLIPPED		0.01
#define LEAST_LEVEL		0.02

/**
 * struct reading - what one set of edges gives
 * @decibels: signal to noise, or -INFINITY if there is no usable picture
 * @level: the signal, as a part of full scale
 * @clipped: the part of the samples that are at full scale
 */
struct reading {
	double decibels;
	double level;
	double clipped;
};

struct tuner {
	const struct camera *camera;
	struct v4l2_rect effective;
	struct frame frame;
	struct edges edges;
	/* The core's finest step, in PIXEL_PARTS */
	int step;
};

/* Sums over samples of optical black */
struct black {
	double count;
	double sum;
	double squares;
	double at_zero;
};

int transfer_edges(const struct camera *camera, unsigned long request, struct edges *edges)
{
	struct v4l2_ext_control control = {
		.id = V4L2_CID_CCDCAP_PIXEL_EDGES, .size = sizeof(*edges), .p_u8 = edges->of[0],
	};
	struct v4l2_ext_controls controls = { .count = 1, .controls = &control };

	return ioctl(camera->fd, request, &controls);
}

int crop_to_strip(const struct camera *camera)
{
	struct v4l2_rect crop;
	int rows;

	if (camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_BOUNDS, &crop))
		return -1;
	rows = crop.width < WIDE_COLUMNS ? STRIP_ROWS : WIDE_STRIP_ROWS;
	/* Half of a small sensor keeps clear of its black rows. */
	rows = clamp_int(rows, 0, crop.height / 2);
	crop.top += (crop.height - rows) / 2;
	crop.height = rows;
	return camera_set_crop(camera, &crop);
}

/* Along the row, since the clamp may move black from one to the next */
static void add_black(struct black *black, const uint16_t *row, int first, int end)
{
	for (int x = first; x + 2 < end; x++) {
		double difference = row[x] - row[x + 2];

		black->count++;
		black->sum += row[x];
		black->squares += difference * difference / 2;
		black->at_zero += !row[x];
	}
}

static struct reading read_frame(const struct frame *frame, const struct v4l2_rect *effective)
{
	/* Rounding is noise too, and bounds the ratio where there is no other. */
	double least_noise = frame_step(frame) / sqrt(12), lit = 0, clipped = 0, samples;
	int top = frame_full_scale(frame), left = effective->left;
	struct reading reading = { .decibels = -INFINITY };
	struct black black = { 0 };
	struct columns columns;
	struct lit_span span;

	/* The black is not where the driver expects it until the first column is right. */
	columns_measure(frame, &columns);
	if (!lit_span_find(columns.means, columns.count, columns.black, effective->width, &span))
		span = (struct lit_span){ .first = left, .end = left + effective->width };

	for (int y = 0; y < frame->height; y++) {
		const uint16_t *row = frame_row(frame, y);

		for (int x = span.first; x < span.end; x++) {
			lit += row[x];
			clipped += row[x] >= top;
		}
		add_black(&black, row, 0, span.first - BLACK_GUARD);
		add_black(&black, row, span.end + BLACK_GUARD, columns.count);
	}
	samples = frame->height * (span.end - span.first);
	reading.clipped = clipped / samples;
	if (!black.count)
		return reading;

	lit = lit / samples - black.sum / black.count;
	reading.level = lit / top;
	/* Black that is cut off at zero only seems quiet. */
	if (lit > 0 && black.at_zero < MOST_CLIPPED * black.count)
		reading.decibels = 20 * log10(lit / fmax(sqrt(black.squares / black.count),
							 least_noise));
	return reading;
}

static int try_edges(struct tuner *tuner, struct edges trial, struct reading *reading)
{
	struct stream stream;
	int error;

	*reading = (struct reading){ .decibels = -INFINITY };
	/* The driver refuses what would break a datasheet's table. */
	if (transfer_edges(tuner->camera, VIDIOC_S_EXT_CTRLS, &trial))
		return errno == ERANGE ? 0 : fail_camera(tuner->camera, "set the edges");
	if (stream_start(&stream, tuner->camera, 1))
		return -1;
	error = stream_next(&stream, &tuner->frame);
	stream_stop(&stream);
	if (!error)
		*reading = read_frame(&tuner->frame, &tuner->effective);
	return error;
}

static struct edges slid(const struct tuner *tuner, unsigned int pins, int steps)
{
	struct edges moved = tuner->edges;

	for (int pin = 0; pin < PINS; pin++)
		if (pins >> pin & 1) {
			moved.of[pin][0] += steps * tuner->step;
			moved.of[pin][1] += steps * tuner->step;
		}
	return moved;
}

static int middle_of_plateau(const double *decibels, int places)
{
	int best = 0, before = 0, after = 0;

	for (int i = 1; i < places; i++)
		if (decibels[i] > decibels[best])
			best = i;
	while (after < places - 1 &&
	       decibels[(best + after + 1) % places] > decibels[best] - PLATEAU_DB)
		after++;
	while (before + after < places - 1 &&
	       decibels[(best + places - before - 1) % places] > decibels[best] - PLATEAU_DB)
		before++;
	return (best + places + (after - before) / 2) % places;
}

/* Slides those pins once round the pixel. Adds what that gained to @gained. */
static int sweep(struct tuner *tuner, unsigned int pins, double *gained)
{
	int places = PIXEL_PARTS / tuner->step, chosen;
	double decibels[MOST_PLACES] = { 0 };

	for (int i = 0; i < places; i++) {
		struct reading reading;

		if (try_edges(tuner, slid(tuner, pins, i), &reading))
			return -1;
		decibels[i] = reading.decibels;
	}
	chosen = middle_of_plateau(decibels, places);
	if (decibels[chosen] > decibels[0])
		*gained += decibels[chosen] - decibels[0];
	tuner->edges = slid(tuner, pins, chosen);
	return 0;
}

static int try_exposure(struct tuner *tuner, double seconds, struct reading *reading)
{
	return camera_set_exposure(tuner->camera, seconds) ?:
	       try_edges(tuner, tuner->edges, reading);
}

static int fit_exposure(struct tuner *tuner)
{
	const struct camera *camera = tuner->camera;
	struct exposure_range range;
	struct reading reading;
	double seconds;

	if (camera_exposure_range(camera, &range) || camera_get_exposure(camera, &seconds) ||
	    try_edges(tuner, tuner->edges, &reading))
		return -1;
	/* A few clipped samples are hot pixels, and no sign of light. */
	while (reading.level < LEAST_LEVEL && reading.clipped <= MOST_CLIPPED &&
	       seconds < LONGEST_EXPOSURE) {
		seconds *= 4;
		if (try_exposure(tuner, seconds, &reading))
			return -1;
	}
	while (reading.clipped > MOST_CLIPPED) {
		seconds /= 2;
		if (seconds < range.step)
			return fail("the light is too bright: the shortest exposure is clipped");
		if (try_exposure(tuner, seconds, &reading))
			return -1;
	}
	return 0;
}

static int search(struct tuner *tuner)
{
	/*
	 * The converter's clock must follow the signal's sample. On some front ends
	 * it cannot move, and the driver then refuses the groups that hold it.
	 */
	static const unsigned int groups[] = {
		1 << SHP | 1 << SHD | 1 << DATACLK, 1 << RG, 1 << SHP, 1 << SHD | 1 << DATACLK,
		1 << SHD,
	};
	double gained = 0;

	if (sweep(tuner, groups[0], &gained) || fit_exposure(tuner))
		return -1;
	for (int round = 0; round < MOST_ROUNDS; round++) {
		fprintf(stderr, "round %d of at most %d\n", round + 1, MOST_ROUNDS);
		gained = 0;
		for (size_t i = !round; i < ARRAY_SIZE(groups); i++)
			if (sweep(tuner, groups[i], &gained))
				return -1;
		if (gained < LEAST_GAIN_DB)
			break;
	}
	return 0;
}

static int prepare(struct tuner *tuner)
{
	const struct camera *camera = tuner->camera;
	const struct v4l2_rect *effective = &tuner->effective;
	struct v4l2_query_ext_ctrl query;
	struct v4l2_rect bounds;
	double seconds;

	if (!camera_has_control(camera, V4L2_CID_CCDCAP_PIXEL_EDGES, &query) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_DEFAULT, &tuner->effective) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_BOUNDS, &bounds) ||
	    crop_to_strip(camera) || camera_get_exposure(camera, &seconds))
		return -1;
	if (effective->left < LEAST_BLACK_COLUMNS &&
	    bounds.width - effective->left - effective->width < LEAST_BLACK_COLUMNS)
		return fail("too few black columns show the noise of a phase: give --no-phases");
	tuner->step = clamp_int(query.step, PIXEL_PARTS / MOST_PLACES, PIXEL_PARTS);
	return camera_set_exposure(camera, fmin(seconds, LONGEST_EXPOSURE));
}

static int tune(struct tuner *tuner, struct override *override)
{
	struct edges first = tuner->edges;
	struct reading was, now;

	if (prepare(tuner) || search(tuner) || try_edges(tuner, first, &was) ||
	    try_edges(tuner, tuner->edges, &now))
		return -1;
	if (now.decibels < LEAST_DB || now.level < LEAST_LEVEL / 4)
		return fail("no phase gives a picture; does the sensor get steady light?");

	/* Noise alone must not change what an earlier run found. */
	if (override->given && now.decibels < was.decibels + LEAST_GAIN_DB) {
		override_note(override, "Signal to read noise: %.1f dB, as good as any\n",
			      was.decibels);
		tuner->edges = first;
		return try_edges(tuner, first, &now);
	}
	override_note(override, "Signal to read noise: %.1f dB, ", now.decibels);
	if (was.decibels < LEAST_DB)
		override_note(override, "where there was no picture\n");
	else
		override_note(override, "where it was %.1f dB\n", was.decibels);
	return 0;
}

int tune_phases(const struct camera *camera, struct edges *edges, struct override *override)
{
	struct tuner tuner = { .camera = camera, .frame = FRAME_INIT, .edges = *edges };
	int error = tune(&tuner, override);

	frame_free(&tuner.frame);
	*edges = tuner.edges;
	return error;
}
