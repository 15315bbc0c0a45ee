// SPDX-License-Identifier: GPL-2.0
/* Enumerates the modes, and finds the nearest format, timing or crop. */
#include <linux/math64.h>

#include <media/v4l2-rect.h>

#include "ccdcap-codes.h"
#include "ccd-sensor.h"

/* Enough for the timings of one size, and the slower rates */
#define CCD_MAX_INTERVALS	16
/* An interval within this fraction of a timing's own asks for that timing. */
#define CCD_TIMING_TOLERANCE	200

/* Programs such as GStreamer take only rates that are listed. */
static const u8 ccd_listed_rates[] = { 30, 25, 20, 15, 10, 5, 2, 1 };

static struct ccd_frame ccd_frame_of(const struct ccd_sensor *sensor,
				     const struct ccd_layout *layout)
{
	struct ccd_geometry geometry;

	ccd_layout_resolve(&sensor->head.board, layout, &geometry);
	return geometry.frame;
}

static struct v4l2_fract ccd_shortest_interval(const struct ccd_sensor *sensor,
					       const struct ccd_layout *layout)
{
	struct ccd_raster raster;

	ccd_raster_plan(&sensor->head.board, layout, &raster);
	return raster.geometry.frame.interval;
}

static bool ccd_same_rows(const struct ccd_mode *a, const struct ccd_mode *b)
{
	return a->readout == b->readout && a->band_lines == b->band_lines;
}

/* A mode, uncropped and as whole frames, if it has that binning and bus code */
static bool ccd_mode_gives(const struct ccd_sensor *sensor,
			   const struct ccd_mode *mode, u32 code,
			   struct ccd_layout *layout)
{
	struct ccd_frame frame;

	if (layout->binning != CCDCAP_BINNING_1X1 && !ccd_can_bin(mode))
		return false;

	layout->mode = mode;
	layout->crop = ccd_default_crop(&sensor->head.board, mode);
	layout->alternate = false;
	ccd_state_settle(sensor, layout);
	frame = ccd_frame_of(sensor, layout);
	return ccd_state_code(sensor, &frame, code) == code;
}

/*
 * A code lists its modes with the present binning, or without any if that has
 * merged its colours. The crop never counts: programs reset it after listing.
 */
static bool ccd_choose_listed_binning(const struct ccd_sensor *sensor, u32 code,
				      struct ccd_layout *layout)
{
	const struct ccd_mode *mode;

	for (;; layout->binning = CCDCAP_BINNING_1X1) {
		for (mode = NULL; ccd_next_mode(sensor, &mode);)
			if (ccd_mode_gives(sensor, mode, code, layout))
				return true;
		if (layout->binning == CCDCAP_BINNING_1X1)
			return false;
	}
}

/**
 * ccd_modes_enum_code() - list the bus codes, the grey one first
 * @sensor: the sensor
 * @layout: the state's
 * @index: the place in the list
 *
 * Return: the code, or zero past the end.
 */
u32 ccd_modes_enum_code(const struct ccd_sensor *sensor,
			const struct ccd_layout *layout, unsigned int index)
{
	enum ccdcap_mosaic mosaic;

	for (mosaic = 0; mosaic < CCDCAP_MOSAICS; mosaic++) {
		u32 code = ccdcap_bus_code(mosaic, sensor->bus.bits);
		struct ccd_layout listed = *layout;

		if (ccd_choose_listed_binning(sensor, code, &listed) &&
		    !index--)
			return code;
	}
	return 0;
}

/**
 * ccd_modes_enum_size() - list the sizes of a bus code
 * @sensor: the sensor
 * @layout: the state's
 * @entry: the code and the index; then the size
 *
 * Return: 0, or -EINVAL past the end.
 */
int ccd_modes_enum_size(const struct ccd_sensor *sensor,
			const struct ccd_layout *layout,
			struct v4l2_subdev_frame_size_enum *entry)
{
	struct ccd_frame frame, previous = { };
	struct ccd_layout listed = *layout;
	const struct ccd_mode *mode;
	u32 index = entry->index;

	if (!ccd_choose_listed_binning(sensor, entry->code, &listed))
		return -EINVAL;

	/* A profile keeps its modes of one size together. */
	for (mode = NULL; ccd_next_mode(sensor, &mode);) {
		if (!ccd_mode_gives(sensor, mode, entry->code, &listed))
			continue;

		frame = ccd_frame_of(sensor, &listed);
		if (frame.width == previous.width &&
		    frame.height == previous.height)
			continue;
		previous = frame;
		if (index--)
			continue;

		entry->min_width = frame.width;
		entry->max_width = frame.width;
		entry->min_height = frame.height;
		entry->max_height = frame.height;
		return 0;
	}
	return -EINVAL;
}

struct ccd_intervals {
	unsigned int count;
	struct v4l2_fract interval[CCD_MAX_INTERVALS];
};

static void ccd_add_interval(struct ccd_intervals *list,
			     struct v4l2_fract interval)
{
	unsigned int i;

	for (i = 0; i < list->count; i++)
		if (V4L2_FRACT_COMPARE(list->interval[i], ==, interval))
			return;
	if (list->count < CCD_MAX_INTERVALS)
		list->interval[list->count++] = interval;
}

static void ccd_add_timings(const struct ccd_sensor *sensor,
			    const struct ccd_layout *layout,
			    struct ccd_intervals *list)
{
	struct ccd_layout timing = *layout;

	for (timing.mode = NULL; ccd_next_mode(sensor, &timing.mode);) {
		if (!ccd_same_rows(timing.mode, layout->mode))
			continue;

		ccd_add_interval(list, ccd_shortest_interval(sensor, &timing));
	}
}

static void ccd_add_slower_rates(struct ccd_intervals *list)
{
	unsigned int i, j, timings = list->count;

	for (i = 0; i < ARRAY_SIZE(ccd_listed_rates); i++) {
		struct v4l2_fract interval = { 1, ccd_listed_rates[i] };

		for (j = 0; j < timings; j++)
			if (V4L2_FRACT_COMPARE(interval, >, list->interval[j]))
				ccd_add_interval(list, interval);
	}
}

/**
 * ccd_modes_enum_interval() - list the intervals of a listed or present size
 * @sensor: the sensor
 * @layout: the state's
 * @entry: the code, the size and the index; then the interval
 *
 * The shortest interval of each timing comes first.
 *
 * Return: 0, or -EINVAL past the end.
 */
int ccd_modes_enum_interval(const struct ccd_sensor *sensor,
			    const struct ccd_layout *layout,
			    struct v4l2_subdev_frame_interval_enum *entry)
{
	struct ccd_layout listed = *layout, chosen = { };
	struct ccd_intervals list = { };
	const struct ccd_mode *mode;
	struct ccd_frame frame;

	if (ccd_choose_listed_binning(sensor, entry->code, &listed)) {
		for (mode = NULL; ccd_next_mode(sensor, &mode);) {
			if (!ccd_mode_gives(sensor, mode, entry->code, &listed))
				continue;

			/* As in setting the format, the readout stays put. */
			frame = ccd_frame_of(sensor, &listed);
			if (frame.width == entry->width &&
			    frame.height == entry->height &&
			    (!chosen.mode || mode == layout->mode))
				chosen = listed;
		}
	}

	frame = ccd_frame_of(sensor, layout);
	if (!chosen.mode && frame.width == entry->width &&
	    frame.height == entry->height &&
	    ccd_state_code(sensor, &frame, entry->code) == entry->code)
		chosen = *layout;
	if (!chosen.mode)
		return -EINVAL;

	ccd_add_timings(sensor, &chosen, &list);
	ccd_add_slower_rates(&list);
	if (entry->index >= list.count)
		return -EINVAL;

	entry->interval = list.interval[entry->index];
	return 0;
}

/* What counts against a candidate for a format, the weightiest first */
enum ccd_penalty {
	CCD_OTHER_MOSAIC,
	CCD_OTHER_SIZE,
	CCD_OTHER_BINNING,
	CCD_SHORT_STRIP,
	CCD_SIZE_ERROR,
	CCD_OTHER_READOUT,
	CCD_OTHER_STANDARD,
	CCD_PENALTIES
};

static bool ccd_is_nearer(const u64 *penalties, const u64 *than)
{
	enum ccd_penalty i;

	for (i = 0; i < CCD_PENALTIES; i++)
		if (penalties[i] != than[i])
			return penalties[i] < than[i];
	return false;
}

static u64 ccd_distance(u64 a, u64 b)
{
	return a > b ? a - b : b - a;
}

/* A program that changes only the field leaves the height as it was. */
static u64 ccd_size_error(const struct v4l2_mbus_framefmt *request,
			  const struct ccd_frame *frame, bool alternating)
{
	u64 error = ccd_distance(request->height, frame->height);

	if (alternating && frame->field != V4L2_FIELD_NONE)
		error = min(error,
			    ccd_distance(request->height, frame->height / 2));
	return error + ccd_distance(request->width, frame->width);
}

/* The order of a Bayer mosaic follows the crop, so any will do. */
static bool ccd_has_mosaic(const struct ccd_frame *frame, u32 code)
{
	switch (ccdcap_code_mosaic(code)) {
	case CCDCAP_GREY:
		return true;
	case CCDCAP_CMYG:
		return frame->mosaic == CCD_MOSAIC_CMYG;
	case CCDCAP_CMYG_SUM:
		return frame->mosaic == CCD_MOSAIC_CMYG_SUM;
	default:
		return frame->mosaic == CCD_MOSAIC_BAYER;
	}
}

/* The candidate keeps its crop only if the request is for just that size. */
static void ccd_try_candidate(const struct ccd_sensor *sensor,
			      const struct v4l2_mbus_framefmt *request,
			      const struct ccd_layout *present,
			      struct ccd_layout *candidate, u64 *penalties)
{
	bool alternating = present->alternate ||
			   request->field == V4L2_FIELD_ALTERNATE;
	const struct ccd_mode *mode = candidate->mode;
	struct ccd_frame frame = ccd_frame_of(sensor, candidate);

	if (ccd_size_error(request, &frame, alternating)) {
		candidate->crop = ccd_default_crop(&sensor->head.board, mode);
		frame = ccd_frame_of(sensor, candidate);
	}

	penalties[CCD_OTHER_MOSAIC] = !ccd_has_mosaic(&frame, request->code);
	penalties[CCD_SIZE_ERROR] = ccd_size_error(request, &frame,
						   alternating);
	penalties[CCD_OTHER_SIZE] = !!penalties[CCD_SIZE_ERROR];
	penalties[CCD_OTHER_BINNING] = candidate->binning != present->binning;
	penalties[CCD_SHORT_STRIP] = mode->scan == CCD_SCAN_SPARSE &&
				     frame.height < request->height;
	penalties[CCD_OTHER_READOUT] = mode->readout != present->mode->readout;
	penalties[CCD_OTHER_STANDARD] = mode->standard !=
					present->mode->standard;
}

/**
 * ccd_modes_nearest_format() - find the layout that is nearest to a format
 * @sensor: the sensor
 * @request: the format
 * @layout: the state's; then the nearest
 *
 * Binning stays on, unless the mosaic or the exact size needs it off.
 */
void ccd_modes_nearest_format(const struct ccd_sensor *sensor,
			      const struct v4l2_mbus_framefmt *request,
			      struct ccd_layout *layout)
{
	const u32 binnings[] = { layout->binning, CCDCAP_BINNING_1X1 };
	const struct ccd_board *board = &sensor->head.board;
	u64 penalties[CCD_PENALTIES], least[CCD_PENALTIES] = { U64_MAX };
	const struct ccd_layout present = *layout;
	const struct ccd_mode *mode;
	unsigned int i;

	for (mode = NULL; ccd_next_mode(sensor, &mode);) {
		for (i = 0; i < ARRAY_SIZE(binnings); i++) {
			struct ccd_layout candidate = present;

			candidate.binning = binnings[i];
			candidate.alternate = false;
			candidate.stacked = false;
			ccd_layout_set_mode(board, &candidate, mode);
			ccd_try_candidate(sensor, request, &present, &candidate,
					  penalties);
			if (!ccd_is_nearer(penalties, least))
				continue;

			memcpy(least, penalties, sizeof(least));
			*layout = candidate;
		}
	}
	layout->alternate = request->field == V4L2_FIELD_ALTERNATE;
	ccd_state_settle(sensor, layout);
}

static u64 ccd_nanoseconds(struct v4l2_fract interval)
{
	return div_u64((u64)interval.numerator * NSEC_PER_SEC,
		       interval.denominator);
}

/**
 * ccd_modes_nearest_timing() - choose among the timings of the same rows
 * @sensor: the sensor
 * @interval: the wanted one; zero asks for the default timing
 * @layout: the state's; then with the mode to stretch to @interval
 *
 * That is the timing whose own interval it is, else the present one if it is
 * fast enough, else the fastest.
 */
void ccd_modes_nearest_timing(const struct ccd_sensor *sensor,
			      struct v4l2_fract interval,
			      struct ccd_layout *layout)
{
	const struct ccd_mode *fastest = layout->mode;
	bool present_is_fast_enough = false;
	struct ccd_layout timing = *layout;
	u64 wanted = 0, own, least = U64_MAX;

	if (interval.numerator && interval.denominator)
		wanted = ccd_nanoseconds(interval);

	for (timing.mode = NULL; ccd_next_mode(sensor, &timing.mode);) {
		if (!ccd_same_rows(timing.mode, layout->mode))
			continue;

		own = ccd_nanoseconds(ccd_shortest_interval(sensor, &timing));
		if (!wanted || ccd_distance(wanted, own) <=
			       div_u64(own, CCD_TIMING_TOLERANCE)) {
			layout->mode = timing.mode;
			return;
		}
		if (timing.mode == layout->mode)
			present_is_fast_enough = own <= wanted;
		if (own < least) {
			least = own;
			fastest = timing.mode;
		}
	}
	if (!present_is_fast_enough)
		layout->mode = fastest;
}

static bool ccd_rect_contains(const struct v4l2_rect *outer,
			      const struct v4l2_rect *inner)
{
	return inner->left >= outer->left && inner->top >= outer->top &&
	       (s64)inner->left + inner->width <=
	       (s64)outer->left + outer->width &&
	       (s64)inner->top + inner->height <=
	       (s64)outer->top + outer->height;
}

/*
 * Left alone, a layout rounds a crop's top and size down. These round instead
 * so that it covers a rectangle within the bounds, or lies inside it.
 */
static void ccd_round_crop(const struct ccd_geometry *geometry,
			   const struct v4l2_rect *bounds, u32 top_step,
			   bool outwards, struct v4l2_rect *crop)
{
	u32 columns = geometry->crop.width / geometry->frame.width;
	u32 rows = geometry->crop.height / geometry->lines;
	u32 skipped = crop->top - bounds->top;
	s32 bottom = crop->top + crop->height;

	if (outwards) {
		crop->top = bounds->top + rounddown(skipped, top_step);
		crop->height = roundup((u32)(bottom - crop->top), rows);
		crop->width = roundup(crop->width, columns);
	} else {
		crop->top = bounds->top + roundup(skipped, top_step);
		crop->height = max(bottom - crop->top, 0);
	}
}

/* The part of a rectangle, however wild, that lies within the bounds */
static struct v4l2_rect ccd_rect_clip(const struct v4l2_rect *rect,
				      const struct v4l2_rect *bounds)
{
	s32 right = bounds->left + bounds->width;
	s32 bottom = bounds->top + bounds->height;
	struct v4l2_rect clipped = {
		.left = clamp(rect->left, bounds->left, right),
		.top = clamp(rect->top, bounds->top, bottom),
	};

	clipped.width = clamp_t(s64, (s64)rect->left + rect->width,
				clipped.left, right) - clipped.left;
	clipped.height = clamp_t(s64, (s64)rect->top + rect->height,
				 clipped.top, bottom) - clipped.top;
	return clipped;
}

/**
 * ccd_modes_nearest_crop() - find the crop that is nearest to a rectangle
 * @sensor: the sensor
 * @rect: the rectangle; then the crop
 * @flags: V4L2_SEL_FLAG_GE to cover @rect, V4L2_SEL_FLAG_LE to stay inside it
 * @layout: the state's; then with that crop
 *
 * Return: 0, or -ERANGE if no crop meets @flags.
 */
int ccd_modes_nearest_crop(const struct ccd_sensor *sensor,
			   struct v4l2_rect *rect, u32 flags,
			   struct ccd_layout *layout)
{
	const struct ccd_board *board = &sensor->head.board;
	struct v4l2_rect bounds = ccd_bounds(board, layout->mode);
	bool sparse = layout->mode->scan == CCD_SCAN_SPARSE;
	struct ccd_geometry geometry;

	layout->crop = *rect;
	if (flags & (V4L2_SEL_FLAG_GE | V4L2_SEL_FLAG_LE)) {
		ccd_layout_resolve(board, layout, &geometry);
		layout->crop = ccd_rect_clip(rect, &bounds);
		ccd_round_crop(&geometry, &bounds, sparse ? CCD_SPARSE_ROWS : 1,
			       flags & V4L2_SEL_FLAG_GE, &layout->crop);
	}
	ccd_layout_resolve(board, layout, &geometry);

	if (flags & V4L2_SEL_FLAG_GE &&
	    !ccd_rect_contains(&geometry.crop, rect))
		return -ERANGE;
	if (flags & V4L2_SEL_FLAG_LE &&
	    !ccd_rect_contains(rect, &geometry.crop))
		return -ERANGE;

	*rect = geometry.crop;
	return 0;
}
