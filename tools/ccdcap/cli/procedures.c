// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "camera/stream.h"
#include "exposure.h"
#include "procedures.h"

#define NORMAL_MODE		0
#define SHORTEST_EXPOSURE	0
#define LONGEST_EXPOSURE	0.5

/* Signals up to this part of the guaranteed saturation are taken as linear. */
#define LINEAR_RANGE		0.75
/* Results are scaled by the real level, so it need only be near the standard one. */
#define LEVEL_TOLERANCE		0.3
/* The datasheets ask for 500 times the standard light. Smear is linear, so less will do. */
#define SMEAR_LEAST_LIGHT	50
/* They state smear for a bright spot a tenth of the picture high. */
#define SMEAR_SPOT		0.1
#define SMEAR_FLOOR_DB		(-160)
#define FLASH_WAIT_SECONDS	20

#define DARK_GAIN		"10.55dB"
#define DARK_DOUBLING_KELVIN	8.0
/* The added exposure at RATED_CELSIUS. It grows as the dark signal falls. */
#define DARK_SECONDS		0.1
#define DARK_LONGEST_SECONDS	8.0
#define AMPLIFIER_SECONDS	0.1

#define FILTER(name)		((struct channel){ .filters = CCDCAP_FILTER_##name })
#define ALL_SITES		((struct channel){ 0 })

static int crop_with_black(struct rig *rig)
{
	struct v4l2_rect array, crop;

	if (camera_use_words(rig->camera) ||
	    camera_get_rectangle(rig->camera, V4L2_SEL_TGT_CROP_BOUNDS, &array) ||
	    camera_get_rectangle(rig->camera, V4L2_SEL_TGT_CROP_DEFAULT, &crop))
		return -1;
	rig->width = crop.width;
	crop.width = array.width - crop.left;
	rig_free(rig);
	return camera_set_crop(rig->camera, &crop);
}

static int use_normal_mode(struct rig *rig)
{
	return camera_set(rig->camera, V4L2_CID_CCDCAP_READOUT_MODE, NORMAL_MODE) ?:
	       crop_with_black(rig);
}

int rig_prepare(struct rig *rig)
{
	static const struct v4l2_control plain[] = {
		{ V4L2_CID_CCDCAP_BINNING, CCDCAP_BINNING_1X1 },
		{ V4L2_CID_CCDCAP_SHUTTER_MODE, CCDCAP_SHUTTER_OPEN },
		{ V4L2_CID_CCDCAP_TRIGGER_MODE, CCDCAP_TRIGGER_FREE_RUNNING },
		{ V4L2_CID_CCDCAP_READOUT_PULSE, 1 },
		{ V4L2_CID_CCDCAP_SPARSE_GATES_ONLY, 0 },
		{ V4L2_CID_TEST_PATTERN, 0 },
		{ V4L2_CID_ANALOGUE_GAIN, 0 },
		/* Black that is cut off at zero has no level and no noise. */
		{ V4L2_CID_CCDCAP_CLAMP_LEVEL, DEFAULT_CLAMP_LEVEL },
		/* The driver raises this to what the front end can follow. */
		{ V4L2_CID_CCDCAP_SLOW_SCAN, 1 },
		/* The driver raises this to its minimum. */
		{ V4L2_CID_VBLANK, 0 },
	};
	struct v4l2_query_ext_ctrl query;

	for (size_t i = 0; i < ARRAY_SIZE(plain); i++)
		if (camera_has_control(rig->camera, plain[i].id, &query) &&
		    camera_set(rig->camera, plain[i].id, plain[i].value))
			return -1;
	return use_normal_mode(rig);
}

int rig_identify(struct rig *rig)
{
	const struct datasheet *sheet;
	struct mosaic mosaic;
	double frame_seconds;
	struct frame frame;

	if (camera_describe(rig->camera, &frame) || mosaic_from_tile(&frame.tile, &mosaic) ||
	    camera_set_exposure(rig->camera, SHORTEST_EXPOSURE) ||
	    camera_frame_seconds(rig->camera, &frame_seconds))
		return -1;
	rig->kind = mosaic.kind;
	rig->field_readout = frame_is_field_readout(&frame);
	sheet = datasheet_find(frame.sensor);
	rig->sheet = sheet ? *sheet : datasheet_stand_in(&frame, frame_seconds);
	rig->results->sheet = &rig->sheet;
	copy_text(rig->results->sensor, sizeof(rig->results->sensor), frame.sensor);
	rig->linear_limit = LINEAR_RANGE * (sheet ? sheet->limits[SATURATION].min :
						    datasheet_safe_millivolts(&frame));
	return 0;
}

void rig_free(struct rig *rig)
{
	frame_free(&rig->frames[0]);
	frame_free(&rig->frames[1]);
}

static int next_frame(struct rig *rig, struct stream *stream)
{
	struct frame older = rig->frames[1];

	rig->frames[1] = rig->frames[0];
	rig->frames[0] = older;
	return stream_next(stream, &rig->frames[0]) ?:
	       signals_read(&rig->frames[0], rig->width, &rig->signals);
}

/* Takes two frames. The second has the smear of steady running, as in the datasheets. */
static int expose(struct rig *rig, double seconds)
{
	struct stream stream;
	int error;

	if (camera_set_exposure(rig->camera, seconds) || stream_start(&stream, rig->camera, 2))
		return -1;
	error = next_frame(rig, &stream) ?: next_frame(rig, &stream);
	stream_stop(&stream);
	return error;
}

static struct spread spread(const struct rig *rig, struct zone zone, struct channel channel)
{
	return signals_spread(&rig->signals, zone, channel);
}

static double mean(const struct rig *rig, struct channel channel)
{
	return spread(rig, ZONE_WHOLE, channel).mean;
}

static double level(const struct rig *rig)
{
	return mean(rig, signals_main(&rig->signals));
}

static int meter_level(const struct frame *frame, void *context, double *signal)
{
	struct rig *rig = context;

	if (signals_read(frame, rig->width, &rig->signals))
		return -1;
	*signal = level(rig);
	return 0;
}

/* The datasheets turn the iris until the level is right. The shutter needs no hands. */
static int find_standard_exposure(struct rig *rig, double first_try, double *seconds)
{
	struct exposure_search search = {
		.meter = meter_level,
		.context = rig,
		.target = rig->sheet.level,
		.clipped = rig->linear_limit,
		.longest = LONGEST_EXPOSURE,
		.seconds = first_try,
	};

	if (exposure_find(rig->camera, &search))
		return -1;
	*seconds = search.seconds;
	if (search.expected < (1 - LEVEL_TOLERANCE) * search.target &&
	    *seconds > rig->sheet.period)
		return fail("the light is too dim: %g s give %.1f mV, not %g", *seconds,
			    search.expected, search.target);
	if (search.expected >= search.clipped)
		return fail("the light is too bright: the shortest exposure saturates the sensor");
	return 0;
}

static void add_percent(struct rig *rig, enum quantity quantity, double part, double whole)
{
	results_add(rig->results, quantity, 100 * fabs(part / whole));
}

static void add_range(struct rig *rig, enum quantity quantity, struct zone zone,
		      struct channel channel)
{
	struct spread found = spread(rig, zone, channel);

	add_percent(rig, quantity, found.max - found.min, rig->white_level);
}

static double between_fields(const struct rig *rig, struct channel top)
{
	struct channel bottom = top;

	top.field = TOP_FIELD;
	bottom.field = BOTTOM_FIELD;
	return mean(rig, top) - mean(rig, bottom);
}

static double between_lines(const struct rig *rig, struct channel first)
{
	struct channel second = first;

	first.row_type = FIRST_TYPE;
	second.row_type = SECOND_TYPE;
	return fabs(mean(rig, first) - mean(rig, second));
}

static void add_crawl(struct rig *rig, enum quantity quantity)
{
	const struct channel top = { .field = TOP_FIELD }, bottom = { .field = BOTTOM_FIELD };

	if (rig->kind == MOSAIC_BAYER)
		add_percent(rig, quantity, between_lines(rig, FILTER(GREEN)),
			    mean(rig, FILTER(GREEN)));
	else
		add_percent(rig, quantity,
			    fmax(between_lines(rig, top), between_lines(rig, bottom)),
			    rig->white_level);
}

/* R-Y is in the first type of row, and B-Y in the second. */
static struct channel chroma(int row_type)
{
	return (struct channel){ .row_type = row_type, .chroma = true };
}

int measure_sensitivity(struct rig *rig)
{
	struct channel channel = rig->kind == MOSAIC_BAYER ? FILTER(GREEN) : ALL_SITES;
	double seconds = rig->sheet.shutter;

	if (expose(rig, seconds))
		return -1;
	/* A stand-in's shutter may be too long for a sensitive part. */
	if (level(rig) >= rig->linear_limit &&
	    (find_standard_exposure(rig, seconds, &seconds) || expose(rig, seconds)))
		return -1;
	results_add(rig->results, SENSITIVITY, spread(rig, ZONE_CENTRE, channel).mean *
		    rig->sheet.rated_exposure / rig->frames[0].exposure);
	return 0;
}

int measure_white(struct rig *rig)
{
	if (find_standard_exposure(rig, rig->sheet.shutter, &rig->white_exposure) ||
	    expose(rig, rig->white_exposure))
		return -1;
	rig->white_level = level(rig);
	if (fabs(rig->white_level / rig->sheet.level - 1) > LEVEL_TOLERANCE)
		return fail("the white light is too bright or unsteady: it gives %.0f mV, not %g",
			    rig->white_level, rig->sheet.level);

	add_range(rig, SHADING_INNER, ZONE_INNER, signals_main(&rig->signals));
	add_range(rig, SHADING_WHOLE, ZONE_WHOLE, signals_main(&rig->signals));
	if (rig->field_readout)
		add_percent(rig, FLICKER_Y, between_fields(rig, ALL_SITES), rig->white_level);
	if (rig->kind != MOSAIC_CMYG_SUM)
		return 0;

	add_range(rig, UNIFORMITY_R, ZONE_WHOLE, chroma(FIRST_TYPE));
	add_range(rig, UNIFORMITY_B, ZONE_WHOLE, chroma(SECOND_TYPE));
	add_crawl(rig, CRAWL_W);
	return 0;
}

/* The extremes of Y, or those of all four Bayer channels */
static struct spread extremes(const struct rig *rig)
{
	struct spread all = spread(rig, ZONE_WHOLE, ALL_SITES);

	for (int i = 0; rig->kind == MOSAIC_BAYER && i < 4; i++) {
		const struct channel site = {
			.filters = rig->signals.mosaic.filters[i / 2][i % 2],
			.row_type = FIRST_TYPE + i / 2,
		};
		struct spread one = spread(rig, ZONE_WHOLE, site);

		all.min = fmin(all.min, one.min);
		all.max = fmax(all.max, one.max);
	}
	return all;
}

int measure_saturation(struct rig *rig)
{
	double least;

	if (expose(rig, rig->sheet.overload * rig->white_exposure))
		return -1;
	least = extremes(rig).min;
	results_add(rig->results, SATURATION, least);
	rig->results->saturation_clipped = least > 0.995 * rig->signals.ceiling;
	return 0;
}

static void add_ratio(struct rig *rig, enum quantity quantity, struct channel of, struct channel to)
{
	results_add(rig->results, quantity,
		    spread(rig, ZONE_CENTRE, of).mean / spread(rig, ZONE_CENTRE, to).mean);
}

int measure_colour(struct rig *rig)
{
	if (rig->kind == MOSAIC_BAYER) {
		if (expose(rig, rig->white_exposure))
			return -1;
		add_ratio(rig, RATIO_R_G, FILTER(RED), FILTER(GREEN));
		add_ratio(rig, RATIO_B_G, FILTER(BLUE), FILTER(GREEN));
		return 0;
	}

	if (camera_use_frame_readout(rig->camera) || crop_with_black(rig) ||
	    expose(rig, rig->white_exposure))
		return -1;
	add_ratio(rig, RATIO_MG_G, FILTER(MAGENTA), FILTER(GREEN));
	add_ratio(rig, RATIO_YE_CY, FILTER(YELLOW), FILTER(CYAN));
	return use_normal_mode(rig);
}

/* Leaves in rig->signals what the longer exposure adds, and gives the variance that it adds. */
static int measure_growth(struct rig *rig, double shorter, double longer, double *variance)
{
	struct signals before;

	if (expose(rig, shorter))
		return -1;
	before = rig->signals;
	*variance = -signals_noise(&rig->frames[0], &rig->frames[1]);

	if (expose(rig, longer))
		return -1;
	signals_subtract(&rig->signals, &before);
	*variance += signals_noise(&rig->frames[0], &rig->frames[1]);
	return 0;
}

/* Shot noise: the variance of a signal is that signal times the signal of one electron. */
int measure_electron(struct rig *rig)
{
	double variance;

	if (measure_growth(rig, SHORTEST_EXPOSURE, rig->white_exposure, &variance))
		return -1;
	rig->electron = variance / spread(rig, ZONE_MIDDLE, ALL_SITES).mean;
	if (!(rig->electron > 0 && isfinite(rig->electron)))
		return fail("there is no shot noise, which the dark test needs as its scale");
	return 0;
}

static int measure_through_filter(struct rig *rig, enum quantity crawl)
{
	double passed;

	if (expose(rig, rig->white_exposure))
		return -1;
	passed = level(rig) / rig->white_level;
	if (passed > 0.95 || passed < 0.002)
		return fail("the light is %.1f%% of the white one: is the filter in place?",
			    100 * passed);
	add_crawl(rig, crawl);
	return 0;
}

static int add_chroma_flicker(struct rig *rig, enum quantity quantity, struct channel channel)
{
	if (rig->kind == MOSAIC_CMYG_SUM)
		add_percent(rig, quantity, between_fields(rig, channel), mean(rig, channel));
	return 0;
}

int measure_red(struct rig *rig)
{
	return measure_through_filter(rig, CRAWL_R) ?:
	       add_chroma_flicker(rig, FLICKER_R, chroma(FIRST_TYPE));
}

int measure_green(struct rig *rig)
{
	return measure_through_filter(rig, CRAWL_G);
}

int measure_blue(struct rig *rig)
{
	return measure_through_filter(rig, CRAWL_B) ?:
	       add_chroma_flicker(rig, FLICKER_B, chroma(SECOND_TYPE));
}

/* The light is measured with a short exposure, which spares the user a calibrated filter. */
int measure_smear(struct rig *rig)
{
	double seconds, lit, light;
	struct spread smear;

	if (find_standard_exposure(rig, SHORTEST_EXPOSURE, &seconds) || expose(rig, seconds))
		return -1;
	lit = mean(rig, ALL_SITES);
	seconds = rig->frames[0].exposure;

	if (camera_set(rig->camera, V4L2_CID_CCDCAP_READOUT_PULSE, 0) ||
	    expose(rig, SHORTEST_EXPOSURE) ||
	    camera_set(rig->camera, V4L2_CID_CCDCAP_READOUT_PULSE, 1))
		return -1;
	smear = extremes(rig);
	light = (lit - smear.mean) * rig->sheet.period / seconds;
	if (light < SMEAR_LEAST_LIGHT * rig->sheet.level)
		return fail("the light is too dim: it is %.0f times the standard level, not 500",
			    light / rig->sheet.level);

	results_add(rig->results, SMEAR,
		    fmax(20 * log10(SMEAR_SPOT * smear.max / light), SMEAR_FLOOR_DB));
	return 0;
}

/*
 * Readouts of the same photosites. The one before a flash has its smear, and
 * the one after another flash its lag, so neither is a baseline.
 */
enum { EARLIER, BASELINE, SMEARED, FLASHED, RESIDUE, READOUTS };

struct history {
	double level[READOUTS];
	int length;
};

/* Adds a readout. True if a flash lit the one before, and no other. */
static bool saw_flash(const struct rig *rig, struct history *history, struct channel channel)
{
	double *levels = history->level, flash;

	for (int i = EARLIER; i < RESIDUE; i++)
		levels[i] = levels[i + 1];
	levels[RESIDUE] = spread(rig, ZONE_MIDDLE, channel).mean;

	flash = levels[FLASHED] - levels[BASELINE];
	return ++history->length >= READOUTS && flash > rig->sheet.level / 4 &&
	       levels[EARLIER] - levels[BASELINE] < flash / 2 &&
	       fmax(levels[SMEARED], levels[RESIDUE]) - levels[BASELINE] < flash / 2 &&
	       levels[FLASHED] < rig->linear_limit;
}

static int watch_for_flash(struct rig *rig, struct stream *stream, struct history *history)
{
	double frame_seconds = rig->sheet.period * (rig->field_readout ? 2 : 1);

	for (int i = 0; i * frame_seconds < FLASH_WAIT_SECONDS; i++) {
		struct channel first = { .field = TOP_FIELD }, second = { .field = BOTTOM_FIELD };
		bool top_first;

		if (next_frame(rig, stream))
			return -1;
		if (i && rig->frames[0].sequence != rig->frames[1].sequence + 1)
			history->length = 0;

		top_first = rig->frames[0].field != V4L2_FIELD_INTERLACED_BT;
		if (!rig->field_readout ? saw_flash(rig, history, signals_main(&rig->signals)) :
		    saw_flash(rig, history, top_first ? first : second) ||
		    saw_flash(rig, history, top_first ? second : first))
			return 0;
	}
	return fail("no flash of %.0f to %.0f mV came in %d s", rig->sheet.level / 4,
		    rig->linear_limit, FLASH_WAIT_SECONDS);
}

int measure_lag(struct rig *rig)
{
	/* The first readouts may hold the lag of an earlier light. */
	struct history history = { .length = -1 };
	const double *levels = history.level;
	struct stream stream;
	int error;

	/* A full exposure misses no flash, and has the fewest shutter pulses to clear lag. */
	if (camera_set_exposure(rig->camera, rig->sheet.period) ||
	    stream_start(&stream, rig->camera, STREAM_BUFFERS))
		return -1;
	error = watch_for_flash(rig, &stream, &history);
	stream_stop(&stream);
	if (!error)
		add_percent(rig, LAG, levels[RESIDUE] - levels[BASELINE],
			    levels[FLASHED] - levels[BASELINE]);
	return error;
}

/*
 * Optical black has dark current too, so the signal above it does not show the
 * mean. The shot noise of the dark charge remains, and gives its size.
 */
int measure_dark(struct rig *rig)
{
	double to_rated = exp2((RATED_CELSIUS - rig->celsius) / DARK_DOUBLING_KELVIN);
	double seconds = clamp_double(DARK_SECONDS * to_rated, DARK_SECONDS, DARK_LONGEST_SECONDS);
	/* The amplifier glows through every readout. From this exposure on, that adds no more. */
	double base = 2 * rig->sheet.period + AMPLIFIER_SECONDS;
	double scale = to_rated * rig->sheet.period / seconds, variance;
	struct spread dark;
	int gain;

	if (gain_parse(DARK_GAIN, &rig->frames[0], &gain) ||
	    camera_set(rig->camera, V4L2_CID_ANALOGUE_GAIN, gain) ||
	    camera_set(rig->camera, V4L2_CID_CCDCAP_GLOW_REDUCTION, CCDCAP_GLOW_REDUCTION_ON) ||
	    measure_growth(rig, base, base + seconds, &variance))
		return -1;
	dark = spread(rig, ZONE_WHOLE, ALL_SITES);

	/* Enough light saturates both exposures, so look at the longer one by itself. */
	if (signals_read(&rig->frames[0], rig->width, &rig->signals))
		return -1;
	if (level(rig) > rig->signals.ceiling / 4)
		return fail("light reaches the sensor: it gives %.0f mV", level(rig));

	results_add(rig->results, DARK_SIGNAL, fmax(variance, 0) / rig->electron * scale);
	results_add(rig->results, DARK_SHADING, (dark.max - dark.min) * scale);
	return camera_set(rig->camera, V4L2_CID_ANALOGUE_GAIN, 0);
}
