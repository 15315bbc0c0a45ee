// SPDX-License-Identifier: GPL-2.0
#include <linux/math64.h>

#include "ccd-modes.h"

/* Enough for the timings of one size, and the slower rates */
#define CCD_MAX_INTERVALS	16
/* An interval within this fraction of a timing's own asks for that timing. */
#define CCD_TIMING_TOLERANCE	200

/* Programs such as GStreamer take only rates that are listed. */
static const u8 ccd_listed_rates[] = { 30, 25, 20, 15, 10, 5, 2, 1 };

/**
 * ccd_next_mode() - step through the profile's modes
 * @sensor: the sensor
 * @mode: the last one, or NULL to begin
 *
 * Return: the next, or NULL after the last.
 */
const struct ccd_mode *ccd_next_mode(const struct ccd_sensor *sensor,
				     const struct ccd_mode *mode)
{
	const struct ccd_profile *profile = sensor->head.board.profile;

	mode = mode ? mode + 1 : profile->modes;
	return mode < profile->modes + profile->num_modes ? mode : NULL;
}

/**
 * ccd_frame_of() - say what a layout would send
 * @sensor: the sensor
 * @layout: the layout
 *
 * Return: the frame, without its interval.
 */
struct ccdcap_frame ccd_frame_of(const struct ccd_sensor *sensor,
				 const struct ccd_layout *layout)
{
	struct ccd_geometry geometry;

	ccd_layout_resolve(&sensor->head.board, layout, &geometry);
	return geometry.frame;
}

/**
 * ccd_bus_code() - give a frame's bus code
 * @sensor: the sensor
 * @frame: the frame
 * @request: the code that was asked for
 *
 * Few programs and no other receiver know the CMYG codes, so a CMYG frame has
 * the grey one unless one of those was asked for.
 *
 * Return: a MEDIA_BUS_FMT_* value.
 */
u32 ccd_bus_code(const struct ccd_sensor *sensor,
		 const struct ccdcap_frame *frame, u32 request)
{
	bool asked = ccdcap_is_cmyg(ccdcap_code_mosaic(request));

	if (ccdcap_is_cmyg(frame->mosaic) && !(asked && sensor->attached))
		return ccdcap_bus_code(CCDCAP_GREY, sensor->bus_bits);

	return ccdcap_bus_code(frame->mosaic, sensor->bus_bits);
}

/*
 * Finds a bus code's index'th mode, uncropped and as whole frames: programs
 * reset the crop after listing. The modes have the present binning, or none
 * if that would merge the code's colours.
 */
static bool ccd_find_listed(const struct ccd_sensor *sensor,
			    const struct ccd_layout *present, u32 code,
			    unsigned int index, struct ccd_layout *listed)
{
	const u32 binnings[] = { present->binning, CCDCAP_BINNING_1X1 };
	const struct ccd_mode *mode = NULL;
	unsigned int i, found = 0;
	struct ccdcap_frame frame;

	*listed = *present;
	listed->alternate = false;
	for (i = 0; i < ARRAY_SIZE(binnings) && !found; i++) {
		while ((mode = ccd_next_mode(sensor, mode))) {
			if (binnings[i] != CCDCAP_BINNING_1X1 &&
			    !ccd_can_bin(mode))
				continue;

			listed->mode = mode;
			listed->binning = binnings[i];
			listed->crop = ccd_default_crop(&sensor->head.board,
							mode);
			frame = ccd_frame_of(sensor, listed);
			if (ccd_bus_code(sensor, &frame, code) == code &&
			    found++ == index)
				return true;
		}
	}
	return false;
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
	struct ccd_layout listed;

	for (mosaic = 0; mosaic < CCDCAP_MOSAICS; mosaic++) {
		u32 code = ccdcap_bus_code(mosaic, sensor->bus_bits);

		if (ccd_find_listed(sensor, layout, code, 0, &listed) &&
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
	struct ccdcap_frame frame, previous = { };
	u32 i, index = entry->index;
	struct ccd_layout listed;

	/* A profile keeps its modes of one size together. */
	for (i = 0; ccd_find_listed(sensor, layout, entry->code, i, &listed);
	     i++) {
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

/* The shortest interval that a layout would have in another timing */
static struct v4l2_fract ccd_own_interval(const struct ccd_sensor *sensor,
					  const struct ccd_layout *layout,
					  const struct ccd_mode *mode)
{
	struct ccd_layout timed = *layout;
	struct ccd_raster raster;

	timed.mode = mode;
	ccd_raster_plan(&sensor->head.board, &timed, &raster);
	return raster.geometry.frame.interval;
}

static bool ccd_same_rows(const struct ccd_mode *a, const struct ccd_mode *b)
{
	return a->readout == b->readout && a->band_lines == b->band_lines;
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

static bool ccd_has_size(const struct ccd_sensor *sensor,
			 const struct ccd_layout *layout,
			 const struct v4l2_subdev_frame_interval_enum *entry)
{
	struct ccdcap_frame frame = ccd_frame_of(sensor, layout);

	return frame.width == entry->width && frame.height == entry->height &&
	       ccd_bus_code(sensor, &frame, entry->code) == entry->code;
}

/**
 * ccd_modes_enum_interval() - list the intervals of a listed or the active size
 * @sensor: the sensor
 * @entry: the code, the size and the index; then the interval
 *
 * The shortest interval of each timing comes first.
 *
 * Return: 0, or -EINVAL past the end.
 */
int ccd_modes_enum_interval(const struct ccd_sensor *sensor,
			    struct v4l2_subdev_frame_interval_enum *entry)
{
	const struct ccd_layout *active = &sensor->layout;
	struct ccd_layout listed, sized = { };
	struct ccd_intervals list = { };
	const struct ccd_mode *mode = NULL;
	unsigned int i;

	/* Of two modes with that size, VIDIOC_S_FMT keeps the active one. */
	for (i = 0; ccd_find_listed(sensor, active, entry->code, i, &listed);
	     i++)
		if (ccd_has_size(sensor, &listed, entry) &&
		    (!sized.mode || listed.mode == active->mode))
			sized = listed;
	if (!sized.mode && ccd_has_size(sensor, active, entry))
		sized = *active;
	if (!sized.mode)
		return -EINVAL;

	while ((mode = ccd_next_mode(sensor, mode)))
		if (ccd_same_rows(mode, sized.mode))
			ccd_add_interval(&list, ccd_own_interval(sensor, &sized,
								 mode));
	ccd_add_slower_rates(&list);
	if (entry->index >= list.count)
		return -EINVAL;

	entry->interval = list.interval[entry->index];
	return 0;
}

static u64 ccd_nanoseconds(struct v4l2_fract interval)
{
	return div_u64((u64)interval.numerator * NSEC_PER_SEC,
		       interval.denominator);
}

/**
 * ccd_modes_nearest_timing() - choose among the timings of the active rows
 * @sensor: the sensor
 * @interval: the wanted one; zero asks for the default timing
 *
 * Return: the mode whose own interval it is, else the active one if it is fast
 * enough, else the fastest.
 */
const struct ccd_mode *ccd_modes_nearest_timing(const struct ccd_sensor *sensor,
						struct v4l2_fract interval)
{
	const struct ccd_layout *layout = &sensor->layout;
	const struct ccd_mode *mode = NULL, *fastest = layout->mode;
	u64 wanted = 0, own, least = U64_MAX;

	if (interval.numerator && interval.denominator)
		wanted = ccd_nanoseconds(interval);

	while ((mode = ccd_next_mode(sensor, mode))) {
		if (!ccd_same_rows(mode, layout->mode))
			continue;

		own = ccd_nanoseconds(ccd_own_interval(sensor, layout, mode));
		if (!wanted || abs((s64)(wanted - own)) <=
			       div_u64(own, CCD_TIMING_TOLERANCE))
			return mode;
		if (own < least) {
			least = own;
			fastest = mode;
		}
	}

	own = ccd_nanoseconds(ccd_own_interval(sensor, layout, layout->mode));
	return own <= wanted ? layout->mode : fastest;
}
