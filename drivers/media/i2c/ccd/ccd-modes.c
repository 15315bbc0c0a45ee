// SPDX-License-Identifier: GPL-2.0
/* Lists the modes on offer, finds the nearest, and switches to it. */
#include <linux/math64.h>

#include <media/v4l2-rect.h>

#include "ccd-sensor.h"

static void ccd_frame_of(const struct ccd_sensor *sensor, const struct ccd_layout *layout,
			 struct ccdcap_frame *frame)
{
	struct ccd_raster raster;

	ccd_raster_plan(&sensor->head.board, layout, &raster);
	*frame = raster.geometry.frame;
}

static void ccd_uncrop(const struct ccd_sensor *sensor, struct ccd_layout *layout,
		       struct ccdcap_frame *frame)
{
	layout->crop = ccd_default_crop(&sensor->head.board, layout->mode);
	ccd_frame_of(sensor, layout, frame);
}

/* Each mode that the present binning allows, woven, keeping what else is set */
static int ccd_modes_offer(const struct ccd_sensor *sensor, unsigned int index,
			   struct ccd_layout *layout, struct ccdcap_frame *frame)
{
	const struct ccd_profile *profile = sensor->head.board.profile;
	const struct ccd_mode *mode;

	for (mode = profile->modes; mode < profile->modes + profile->num_modes; mode++) {
		if ((sensor->layout.binning && !ccd_can_bin(mode)) || index--)
			continue;

		*layout = sensor->layout;
		layout->alternate = false;
		ccd_layout_set_mode(&sensor->head.board, layout, mode);
		ccd_frame_of(sensor, layout, frame);
		return 0;
	}
	return -EINVAL;
}

static bool ccd_same_size(const struct ccdcap_frame *a, const struct ccdcap_frame *b)
{
	return a->width == b->width && a->height == b->height;
}

static bool ccd_is_listed(const struct ccdcap_offer *offer, const struct ccdcap_frame *frame)
{
	return offer->frame.mosaic & frame->mosaic &&
	       (!offer->frame.code || offer->frame.code == frame->code) &&
	       (offer->list != CCDCAP_INTERVALS || ccd_same_size(&offer->frame, frame));
}

static bool ccd_same_entry(enum ccdcap_list list, const struct ccdcap_frame *a,
			   const struct ccdcap_frame *b)
{
	if (list == CCDCAP_CODES)
		return a->code == b->code;
	if (list == CCDCAP_SIZES)
		return ccd_same_size(a, b);
	return V4L2_FRACT_COMPARE(a->interval, ==, b->interval);
}

/* Each mode as cropped, and then whole: some programs reset the crop after listing. */
static int ccd_listed_frame(const struct ccd_sensor *sensor, unsigned int index,
			    struct ccdcap_frame *frame)
{
	struct ccd_layout layout;
	int ret = ccd_modes_offer(sensor, index / 2, &layout, frame);

	if (!ret && index % 2)
		ccd_uncrop(sensor, &layout, frame);
	return ret;
}

int ccd_modes_list(const struct ccd_sensor *sensor, struct ccdcap_offer *offer)
{
	struct ccdcap_frame frame, earlier;
	u32 index = offer->index;
	unsigned int i, first;

	for (i = 0; !ccd_listed_frame(sensor, i, &frame); i++) {
		if (!ccd_is_listed(offer, &frame))
			continue;

		for (first = 0; !ccd_listed_frame(sensor, first, &earlier); first++)
			if (ccd_is_listed(offer, &earlier) &&
			    ccd_same_entry(offer->list, &frame, &earlier))
				break;
		if (first == i && !index--) {
			offer->frame = frame;
			return 0;
		}
	}
	return -EINVAL;
}

static u64 ccd_distance(u64 a, u64 b)
{
	return a > b ? a - b : b - a;
}

static u64 ccd_size_misfit(const struct ccd_sensor *sensor, const struct ccdcap_frame *wish,
			   const struct ccdcap_frame *frame)
{
	u64 height = ccd_distance(wish->height, frame->height);

	/* A program that changes only the field leaves the height as it was. */
	if (frame->field != V4L2_FIELD_NONE &&
	    (wish->field == V4L2_FIELD_ALTERNATE || sensor->layout.alternate))
		height = min(height, ccd_distance(wish->height, frame->height / 2));
	return ccd_distance(wish->width, frame->width) + height;
}

/* Lower is better: the mosaic counts most, then the size, then staying put. */
static u64 ccd_misfit(const struct ccd_sensor *sensor, const struct ccdcap_frame *wish,
		      const struct ccd_mode *mode, const struct ccdcap_frame *frame)
{
	u64 misfit = !(wish->mosaic & frame->mosaic);

	misfit = misfit << 40 | ccd_size_misfit(sensor, wish, frame);
	misfit = misfit << 1 | (mode->readout != sensor->layout.mode->readout);
	return misfit << 1 | (mode->standard != sensor->layout.mode->standard);
}

void ccd_modes_nearest_frame(const struct ccd_sensor *sensor, struct ccdcap_frame *wish,
			     struct ccd_layout *nearest)
{
	struct ccdcap_frame frame;
	struct ccd_layout layout;
	u64 misfit, least = U64_MAX;
	unsigned int i;

	for (i = 0; !ccd_modes_offer(sensor, i, &layout, &frame); i++) {
		/* The crop stands only for a program that asks for just its size. */
		if (ccd_size_misfit(sensor, wish, &frame))
			ccd_uncrop(sensor, &layout, &frame);

		misfit = ccd_misfit(sensor, wish, layout.mode, &frame);
		if (misfit < least) {
			least = misfit;
			*nearest = layout;
			nearest->alternate = wish->field == V4L2_FIELD_ALTERNATE &&
					     frame.field != V4L2_FIELD_NONE;
		}
	}
	ccd_frame_of(sensor, nearest, wish);
}

static u64 ccd_nanoseconds(struct v4l2_fract interval)
{
	return div_u64((u64)interval.numerator * NSEC_PER_SEC, interval.denominator);
}

/* Among the timings of this readout that read the same rows; zero asks for the default. */
void ccd_modes_nearest_interval(const struct ccd_sensor *sensor, struct v4l2_fract wish,
				struct ccd_layout *nearest)
{
	const struct ccd_layout *now = &sensor->layout;
	struct ccdcap_frame frame;
	struct ccd_layout layout;
	u64 least = U64_MAX;
	unsigned int i;

	*nearest = *now;
	for (i = 0; !ccd_modes_offer(sensor, i, &layout, &frame); i++) {
		u64 misfit = 0;

		if (layout.mode->readout != now->mode->readout ||
		    layout.mode->band_lines != now->mode->band_lines)
			continue;

		if (wish.numerator && wish.denominator)
			misfit = ccd_distance(ccd_nanoseconds(wish),
					      ccd_nanoseconds(frame.interval));
		if (misfit < least) {
			least = misfit;
			nearest->mode = layout.mode;
		}
	}
}

static bool ccd_same_samples(const struct ccd_layout *a, const struct ccd_layout *b)
{
	return a->mode->readout == b->mode->readout && a->mode->band_lines == b->mode->band_lines &&
	       a->binning == b->binning && a->shutter == b->shutter &&
	       a->alternate == b->alternate && v4l2_rect_equal(&a->crop, &b->crop);
}

int ccd_modes_select(struct ccd_sensor *sensor, const struct ccd_layout *layout)
{
	bool same_samples = ccd_same_samples(layout, &sensor->layout);

	if (same_samples && layout->mode == sensor->layout.mode)
		return 0;
	/* While streaming, a new timing would break into an exposure under way. */
	if (sensor->head.streaming || (sensor->frozen && !same_samples))
		return -EBUSY;

	sensor->layout = *layout;
	ccd_raster_plan(&sensor->head.board, layout, &sensor->raster);
	return ccd_ctrls_follow_layout(sensor);
}
