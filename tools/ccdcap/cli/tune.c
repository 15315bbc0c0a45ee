// SPDX-License-Identifier: GPL-2.0
/*
 * ccdcap tune: slides the sampling and reset pulses through the pixel, and keeps
 * the places with the best ratio of signal to read noise. The noise is that of
 * the optical black, where the light's own noise cannot hide it.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "command.h"
#include "loan.h"
#include "procedures.h"
#include "stream.h"

#define STRIP_ROWS		128
/* A wrong delay moves the picture's edge by up to this many columns. */
#define EDGE_COLUMNS		3
#define PIXEL_PARTS		256
#define MOST_PLACES		64
#define MOST_ROUNDS		3
/* Places this near the best are as good, and the middle one is the safest. */
#define PLATEAU_DB		0.25
#define LEAST_DB		10
#define LONGEST_EXPOSURE	0.25
#define MOST_CLIPPED		0.01
#define LEAST_LEVEL		0.02

enum pin { H1, H2, RG, SHP, SHD, DATACLK, PINS };

struct edges {
	uint8_t of[PINS][2];
};

/**
 * struct reading - what one set of edges gives
 * @decibels: signal to noise, or -INFINITY if there is no usable picture
 * @level: the signal, as a part of full scale
 * @clipped: the part of the samples that are at full scale
 * @columns_late: where the black begins, from where it should
 */
struct reading {
	double decibels;
	double level;
	double clipped;
	int columns_late;
};

struct tuner {
	struct rig rig;
	struct edges edges;
	/* The core's finest step, in PIXEL_PARTS */
	int step;
};

enum { DEVICE, KEEP };

static const struct flag flags[] = {
	[DEVICE] = DEVICE_FLAG,
	[KEEP] = { "keep", 0, NULL, "use the result until the driver is unloaded" },
	{ 0 }
};

static int transfer_edges(const struct camera *camera, unsigned long request, struct edges *edges)
{
	struct v4l2_ext_control control = {
		.id = V4L2_CID_CCDCAP_PIXEL_EDGES, .size = sizeof(*edges), .p_u8 = edges->of[0],
	};
	struct v4l2_ext_controls controls = { .count = 1, .controls = &control };

	return ioctl(camera->fd, request, &controls);
}

static double column_mean(const struct frame *frame, int x)
{
	double sum = 0;

	for (int y = 0; y < frame->height; y++)
		sum += ((const uint16_t *)frame_row(frame, y))[x];
	return sum / frame->height;
}

static int find_black_edge(const struct frame *frame, int width, double black)
{
	/* Of two neighbours, since the colour filters make one of them dimmer */
	double lit = fmin(column_mean(frame, width - EDGE_COLUMNS - 1),
			  column_mean(frame, width - EDGE_COLUMNS - 2));
	int x = width - EDGE_COLUMNS;

	while (x < width + EDGE_COLUMNS && column_mean(frame, x) > black + (lit - black) / 2)
		x++;
	return x - width;
}

static struct reading read_frame(const struct frame *frame, int width)
{
	double black = 0, squares = 0, lit = 0, clipped = 0, at_zero = 0;
	int first_black = width + EDGE_COLUMNS, end_black = frame->width - EDGE_COLUMNS;
	int rows = frame->height, top = frame_full_scale(frame);
	double blacks = rows * (end_black - first_black), samples = rows * width;
	/* Rounding is noise too, and bounds the ratio where there is no other. */
	double least_noise = ldexp(1, frame->bits - frame->converter_bits) / sqrt(12);
	struct reading reading = { .decibels = -INFINITY };

	for (int y = 0; y < rows; y++) {
		const uint16_t *row = frame_row(frame, y);

		for (int x = 0; x < width; x++) {
			lit += row[x];
			clipped += row[x] >= top;
		}
		/* Along the row, since the clamp may move black from one to the next */
		for (int x = first_black; x < end_black; x++) {
			double difference = row[x] - row[x + 2];

			black += row[x];
			squares += difference * difference / 2;
			at_zero += !row[x];
		}
	}
	black /= blacks;
	lit = lit / samples - black;
	reading.level = lit / top;
	reading.clipped = clipped / samples;
	/* Black that is cut off at zero only seems quiet. */
	if (lit > 0 && at_zero < MOST_CLIPPED * blacks)
		reading.decibels = 20 * log10(lit / fmax(sqrt(squares / blacks), least_noise));
	reading.columns_late = find_black_edge(frame, width, black);
	return reading;
}

static int try_edges(struct tuner *tuner, struct edges trial, struct reading *reading)
{
	struct rig *rig = &tuner->rig;
	struct stream stream;
	int error;

	*reading = (struct reading){ .decibels = -INFINITY };
	/* The driver refuses what would break a datasheet's table. */
	if (transfer_edges(rig->camera, VIDIOC_S_EXT_CTRLS, &trial))
		return errno == ERANGE ? 0 : fail_camera(rig->camera, "set the edges");
	if (stream_start(&stream, rig->camera, 1))
		return -1;
	error = stream_next(&stream, &rig->frames[0]);
	stream_stop(&stream);
	if (!error)
		*reading = read_frame(&rig->frames[0], rig->width);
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
	return camera_set_exposure(tuner->rig.camera, seconds) ?:
	       try_edges(tuner, tuner->edges, reading);
}

static int fit_exposure(struct tuner *tuner)
{
	const struct camera *camera = tuner->rig.camera;
	struct exposure_range range;
	struct reading reading;
	double seconds;

	if (camera_exposure_range(camera, &range) || camera_get_exposure(camera, &seconds) ||
	    try_edges(tuner, tuner->edges, &reading))
		return -1;
	while (reading.level < LEAST_LEVEL && !reading.clipped && seconds < LONGEST_EXPOSURE) {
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
		if (gained < 4 * PLATEAU_DB)
			break;
	}
	return 0;
}

static int prepare(struct tuner *tuner)
{
	const struct camera *camera = tuner->rig.camera;
	struct v4l2_rect crop;
	int64_t gain;
	double seconds;

	if (camera_get(camera, V4L2_CID_ANALOGUE_GAIN, &gain) || rig_prepare(&tuner->rig) ||
	    camera_set(camera, V4L2_CID_ANALOGUE_GAIN, gain) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP, &crop))
		return -1;
	crop.top += (crop.height - STRIP_ROWS) / 2;
	crop.height = STRIP_ROWS;
	return camera_set_crop(camera, &crop) ?: camera_get_exposure(camera, &seconds) ?:
	       camera_set_exposure(camera, fmin(seconds, LONGEST_EXPOSURE));
}

static void print_result(const struct edges *edges, const struct reading *was,
			 const struct reading *now)
{
	printf("/* Signal to read noise: %.1f dB, ", now->decibels);
	if (was->decibels < LEAST_DB)
		printf("where there was no picture */\n");
	else
		printf("where it was %.1f dB */\n", was->decibels);

	printf("ccdcap,pixel-edges = <");
	for (int pin = 0; pin < PINS; pin++)
		printf("%s%u %u", pin ? "  " : "", edges->of[pin][0], edges->of[pin][1]);
	printf(">;\n");
	if (now->columns_late)
		printf("/* The picture has moved: %s ccdcap,pipeline-delay by %d. */\n",
		       now->columns_late > 0 ? "raise" : "lower", abs(now->columns_late));
}

static int tune(struct tuner *tuner)
{
	struct edges first = tuner->edges;
	struct reading was, now;

	if (prepare(tuner) || search(tuner) || try_edges(tuner, first, &was) ||
	    try_edges(tuner, tuner->edges, &now))
		return -1;
	if (now.decibels < LEAST_DB || now.level < LEAST_LEVEL / 4)
		return fail("no phase gives a picture; does the sensor get steady light?");
	print_result(&tuner->edges, &was, &now);
	return 0;
}

static enum exit_status run(const struct arguments *arguments)
{
	struct loan loan;
	struct tuner tuner = { .rig.camera = &loan.camera };
	struct v4l2_query_ext_ctrl query;
	struct edges first;
	int error;

	if (loan_begin(&loan, arguments->values[DEVICE]))
		return STATUS_FAILED;
	if (!camera_has_control(&loan.camera, V4L2_CID_CCDCAP_PIXEL_EDGES, &query) ||
	    transfer_edges(&loan.camera, VIDIOC_G_EXT_CTRLS, &first)) {
		error = fail("the driver is too old to move its phases");
	} else {
		tuner.edges = first;
		tuner.step = clamp_int(query.step, PIXEL_PARTS / MOST_PLACES, PIXEL_PARTS);
		error = tune(&tuner);
		if (error || !arguments->values[KEEP])
			transfer_edges(&loan.camera, VIDIOC_S_EXT_CTRLS, &first);
	}
	rig_free(&tuner.rig);
	loan_end(&loan);
	return error ? STATUS_FAILED : STATUS_OK;
}

COMMAND(tune) = {
	.name = "tune",
	.synopsis = "[OPTION]...",
	.summary = "Find a new board's best sampling phases",
	.details = "Give the whole sensor steady light, best without a lens. The result is\n"
		   "printed as lines for the sensor's node in the device tree.",
	.flags = flags,
	.run = run,
};
