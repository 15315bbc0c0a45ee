// SPDX-License-Identifier: GPL-2.0
/*
 * Finds where the picture lies in what the driver reads. All is measured in a
 * whole frame of single photosites, less one without the readout pulse, which
 * takes offsets and smear away.
 */
#include "base/error.h"
#include "base/memory.h"
#include "camera/stream.h"
#include "exposure.h"
#include "lit-span.h"
#include "tune.h"

/* Parts of the level up to which the sensor is sure to be linear */
#define TARGET_LEVEL		0.5
#define CLIPPED_LEVEL		0.85
#define LEAST_LEVEL		0.02
#define LONGEST_EXPOSURE	0.5

/* An even white is judged in so many blocks each way. */
#define BLOCKS			8
#define DIMMEST_BLOCK		0.5
#define MOST_TINT		0.1

/* The driver's limits, as in its binding */
#define MOST_OFFSET		32
#define SPARSE_PERIOD		16
#define SPARSE_GATES		4
#define SPARSE_RUN		8

/* The H clocks that the driver gives beyond the last column */
#define SPARE_CLOCKS		1

#define SITES			(CCDCAP_TILE_ROWS * CCDCAP_TILE_COLUMNS)

struct survey {
	const struct camera *camera;
	struct overrides *overrides;
	/* Where the driver takes the picture to be */
	struct v4l2_rect expected;
	struct frame lit;
	struct frame unread;
	struct lit_span columns;
	struct lit_span rows;
	int blanked_columns;
};

static int meter_brightest_site(const struct frame *frame, void *context, double *level)
{
	struct site_levels sums = { 0 };
	struct columns columns;
	double brightest = 0, samples = 0;

	columns_measure(frame, &columns);
	for (int y = 0; y < frame->height; y++) {
		for (int x = frame->width / 4; x < frame->width * 3 / 4; x++) {
			float *sum = &sums.at[y % CCDCAP_TILE_ROWS][x % CCDCAP_TILE_COLUMNS];

			*sum += frame_sample(frame, x, y) - columns.black;
			brightest = fmax(brightest, *sum);
			samples++;
		}
	}
	*level = brightest * SITES / samples /
		 (frame_full_scale(frame) * exposure_safe_level(frame));
	return 0;
}

static int take(const struct camera *camera, struct frame *frame)
{
	struct stream stream;
	int error;

	if (stream_start(&stream, camera, 1))
		return -1;
	error = stream_next(&stream, frame);
	stream_stop(&stream);
	if (!error)
		frame_even_fields(frame);
	return error;
}

/* Switches a control for one frame. */
static int take_with(const struct camera *camera, uint32_t control, bool value,
		     struct frame *frame)
{
	return camera_set(camera, control, value) ?: take(camera, frame) ?:
	       camera_set(camera, control, !value);
}

/* Other lines may have clocks to spare, which put the blanking off. A binned one has none. */
static int count_blanked_columns(struct survey *survey)
{
	const struct camera *camera = survey->camera;
	struct frame strip = FRAME_INIT;
	struct columns columns;
	int error;

	error = camera_set(camera, V4L2_CID_CCDCAP_BINNING, CCDCAP_BINNING_1X4) ?:
		take_with(camera, V4L2_CID_CCDCAP_READOUT_PULSE, false, &strip) ?:
		camera_set(camera, V4L2_CID_CCDCAP_BINNING, CCDCAP_BINNING_1X1);
	if (!error) {
		columns_measure(&strip, &columns);
		survey->blanked_columns = strip.width - columns.count;
	}
	frame_free(&strip);
	return error;
}

static int take_frames(struct survey *survey, double seconds)
{
	const struct camera *camera = survey->camera;
	struct v4l2_rect bounds;

	return camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_DEFAULT, &survey->expected) ||
	       camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_BOUNDS, &bounds) ||
	       camera_set_crop(camera, &bounds) || camera_set_exposure(camera, seconds) ||
	       take(camera, &survey->lit) ||
	       take_with(camera, V4L2_CID_CCDCAP_READOUT_PULSE, false, &survey->unread) ? -1 : 0;
}

static float signal_at(const struct survey *survey, int x, int y)
{
	return frame_sample(&survey->lit, x, y) - frame_sample(&survey->unread, x, y);
}

/* The middle half of a row is lit wherever the first column is. */
static void measure_rows(const struct survey *survey, float *levels)
{
	int width = survey->lit.width;

	for (int y = 0; y < survey->lit.height; y++) {
		levels[y] = 0;
		for (int x = width / 4; x < width * 3 / 4; x++)
			levels[y] += signal_at(survey, x, y);
	}
}

static bool find_columns(struct survey *survey)
{
	struct columns lit, unread;

	columns_measure(&survey->lit, &lit);
	columns_measure(&survey->unread, &unread);
	for (int x = 0; x < lit.count; x++)
		lit.means[x] -= unread.means[x];
	return lit_span_find(lit.means, lit.count, 0, survey->expected.width, &survey->columns);
}

/* The sites count from the first effective pixel. Returns their mean. */
static double measure_block(const struct survey *survey, int column, int row,
			    struct site_levels *block)
{
	const struct lit_span *across = &survey->columns, *down = &survey->rows;
	int width = (across->end - across->first) / BLOCKS & -CCDCAP_TILE_COLUMNS;
	int height = (down->end - down->first) / BLOCKS & -CCDCAP_TILE_ROWS;
	int left = across->first + column * width, top = down->first + row * height;
	double samples = width * height, sum = 0;

	*block = (struct site_levels){ 0 };
	for (int y = top; y < top + height; y++) {
		float *sites = block->at[(y - down->origin) % CCDCAP_TILE_ROWS];

		for (int x = left; x < left + width; x++)
			sites[(x - across->origin) % CCDCAP_TILE_COLUMNS] +=
				signal_at(survey, x, y);
	}
	for (int site = 0; site < SITES; site++)
		sum += block->at[site / 2][site % 2];
	for (int site = 0; site < SITES; site++)
		block->at[site / 2][site % 2] *= SITES / sum;
	return sum / samples;
}

/* Whether all blocks are alike in level and colour. @white gets the colour. */
static bool is_even(const struct survey *survey, struct site_levels *white)
{
	struct site_levels blocks[BLOCKS * BLOCKS];
	double least = INFINITY, most = 0;

	if (survey->columns.end - survey->columns.first < BLOCKS * CCDCAP_TILE_COLUMNS ||
	    survey->rows.end - survey->rows.first < BLOCKS * CCDCAP_TILE_ROWS)
		return false;
	for (int i = 0; i < BLOCKS * BLOCKS; i++) {
		double level = measure_block(survey, i % BLOCKS, i / BLOCKS, &blocks[i]);

		least = fmin(least, level);
		most = fmax(most, level);
	}
	if (least <= DIMMEST_BLOCK * most)
		return false;

	for (int site = 0; site < SITES; site++) {
		float shares[BLOCKS * BLOCKS], *usual = &white->at[site / 2][site % 2];

		for (int i = 0; i < BLOCKS * BLOCKS; i++)
			shares[i] = blocks[i].at[site / 2][site % 2];
		*usual = median(shares, ARRAY_SIZE(shares));
		for (int i = 0; i < BLOCKS * BLOCKS; i++)
			if (fabs(shares[i] - *usual) > MOST_TINT)
				return false;
	}
	return true;
}

/*
 * Blanking goes through the front end's pipeline as the samples do, so it shows
 * in the frame if that is shorter than the driver thinks. A longer pipeline
 * looks like more dummy columns, and is cured as they are.
 */
static void set_columns(const struct survey *survey)
{
	struct override *of = survey->overrides->of;
	int shorter = survey->blanked_columns ? survey->blanked_columns + SPARE_CLOCKS : 0;
	int front = survey->expected.left, delay = of[PIPELINE_DELAY].cells[0] - shorter;
	int first = of[FIRST_COLUMN].cells[0] + survey->columns.origin - front + shorter;

	if (delay < 0 || first < front || first > of[FIRST_COLUMN].nominal + MOST_OFFSET) {
		override_doubt(survey->overrides, FIRST_COLUMN,
			       "it lies beyond what the driver accepts");
		return;
	}
	override_set(&of[PIPELINE_DELAY], delay);
	override_set(&of[FIRST_COLUMN], first);
}

/*
 * One row more and the other readout gate are the same to an interlaced V register.
 * The datasheets count an even number of rows, so the parity takes the odd one.
 */
static void set_rows(const struct survey *survey)
{
	struct override *of = survey->overrides->of;
	int first = survey->rows.origin, parity = of[FIELD_PARITY].cells[0];

	if (of[FIELD_PARITY].applies && first != survey->expected.top) {
		first += parity;
		parity = first & 1;
		first -= parity;
	}
	if (first < 0 || first > of[FIRST_ROW].nominal + MOST_OFFSET) {
		for (int id = FIRST_ROW; id <= FIELD_PARITY; id++)
			override_doubt(survey->overrides, id,
				       "the first row lies beyond what the driver accepts");
		return;
	}
	override_set(&of[FIRST_ROW], first);
	if (of[FIELD_PARITY].applies)
		override_set(&of[FIELD_PARITY], parity);
}

/* The driver adds two runs of rows, which must hold an even pair and an odd pair. */
static bool make_two_lines(const int rows[SPARSE_GATES])
{
	if ((rows[0] ^ rows[1]) & 1 || (rows[2] ^ rows[3]) & 1 || !((rows[0] ^ rows[2]) & 1))
		return false;
	for (int start = 0; start < SPARSE_RUN; start++)
		if (start <= rows[0] && rows[1] < start + SPARSE_RUN &&
		    start + SPARSE_RUN <= rows[2] && rows[3] < start + SPARSE_PERIOD)
			return true;
	return false;
}

static void set_sparse_rows(struct overrides *overrides, const int *read, int count)
{
	struct override *sparse = &overrides->of[SPARSE_ROWS];
	int rows[SPARSE_GATES];

	/* A pair may straddle the end of the period. */
	for (int first = 0; count == SPARSE_GATES && first < count; first++) {
		for (int i = 0; i < count; i++)
			rows[i] = read[(first + i) % count] + (first + i) / count * SPARSE_PERIOD;
		if (!make_two_lines(rows))
			continue;
		for (int i = 0; i < count; i++)
			sparse->cells[i] = rows[i];
		sparse->given = true;
		return;
	}

	override_doubt(overrides, SPARSE_ROWS, "the A gates read no two pairs that can be added");
	override_note(sparse, "Of each %d rows they read%s", SPARSE_PERIOD, count ? "" : " none");
	for (int i = 0; i < count; i++)
		override_note(sparse, " %d", read[i]);
	override_note(sparse, ". Check how V1A, V1B, V3A and V3B are wired.\n");
}

/* @all_gates has the levels of the rows when all are read. */
static int find_sparse_rows(struct survey *survey, const float *all_gates)
{
	double whole[SPARSE_PERIOD] = { 0 }, sparse[SPARSE_PERIOD] = { 0 };
	float a_gates[survey->lit.height];
	int read[SPARSE_PERIOD], count = 0;

	if (take_with(survey->camera, V4L2_CID_CCDCAP_SPARSE_GATES_ONLY, true, &survey->lit))
		return -1;

	measure_rows(survey, a_gates);
	for (int y = survey->rows.first; y < survey->rows.end; y++) {
		whole[(y - survey->rows.origin) % SPARSE_PERIOD] += all_gates[y];
		sparse[(y - survey->rows.origin) % SPARSE_PERIOD] += a_gates[y];
	}
	for (int row = 0; row < SPARSE_PERIOD; row++)
		if (sparse[row] > whole[row] / 2)
			read[count++] = row;
	set_sparse_rows(survey->overrides, read, count);
	return 0;
}

static bool has_both_edges(const struct lit_span *span, int length)
{
	return span->end - span->first == length;
}

static int read_frames(struct survey *survey)
{
	const char *uneven = "the scene is not an even white";
	const struct v4l2_rect *expected = &survey->expected;
	const struct frame *lit = &survey->lit;
	const struct tile assumed = tile_shifted(&lit->tile, -lit->left, -lit->top);
	struct overrides *overrides = survey->overrides;
	float rows[lit->height];
	bool has_columns, has_rows, even;
	struct site_levels white;

	measure_rows(survey, rows);
	has_columns = find_columns(survey);
	has_rows = lit_span_find(rows, lit->height, 0, expected->height, &survey->rows);
	even = has_columns && has_rows && is_even(survey, &white);
	if (!has_columns || !has_rows)
		uneven = "the light does not fill the sensor from edge to edge";

	/* A shadow can pass for one edge, but not for two at the right distance. */
	if (even || (has_columns && has_both_edges(&survey->columns, expected->width)))
		set_columns(survey);
	else
		override_doubt(overrides, FIRST_COLUMN, uneven);
	if (!even && !(has_rows && has_both_edges(&survey->rows, expected->height))) {
		overrides_doubt_from(overrides, FIRST_ROW, uneven);
		return 0;
	}
	set_rows(survey);

	if (!even)
		override_doubt(overrides, TILE_PHASE, uneven);
	else if (overrides->of[TILE_PHASE].applies)
		tune_tile(&assumed, &white, overrides);
	return overrides->of[SPARSE_ROWS].applies ? find_sparse_rows(survey, rows) : 0;
}

int tune_layout(const struct camera *camera, struct overrides *overrides)
{
	struct exposure_search search = {
		.meter = meter_brightest_site, .target = TARGET_LEVEL, .clipped = CLIPPED_LEVEL,
		.longest = LONGEST_EXPOSURE, .seconds = LONGEST_EXPOSURE / 100,
	};
	struct survey survey = {
		.camera = camera, .overrides = overrides, .lit = FRAME_INIT, .unread = FRAME_INIT,
	};
	int error;

	if (camera_use_frame_readout(camera) || crop_to_strip(camera) ||
	    exposure_find(camera, &search))
		return -1;
	if (search.expected < LEAST_LEVEL)
		return fail("there is no picture; does the sensor get steady light?");
	if (search.expected >= CLIPPED_LEVEL) {
		overrides_doubt_from(overrides, FIRST_COLUMN, "the light is too bright");
		return 0;
	}

	error = count_blanked_columns(&survey) ?: take_frames(&survey, search.seconds) ?:
		read_frames(&survey);
	frame_free(&survey.lit);
	frame_free(&survey.unread);
	return error;
}
