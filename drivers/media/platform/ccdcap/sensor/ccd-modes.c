// SPDX-License-Identifier: GPL-2.0
/* Lists the modes and binnings on offer, finds the nearest, and switches to it. */
#include <linux/math64.h>

#include <media/v4l2-rect.h>

#include "ccd-sensor.h"

/* Each mode with each binning that it allows, woven, keeping what else is set */
static int ccd_modes_offer(const struct ccd_sensor *sensor, unsigned int index,
			   struct ccd_layout *layout, struct ccdcap_frame *frame)
{
	const struct ccd_profile *profile = sensor->board.profile;
	struct ccd_raster raster;
	unsigned int binning, i;

	for (binning = 0; binning < CCD_BINNINGS; binning++) {
		for (i = 0; i < profile->num_modes; i++) {
			if ((binning && !ccd_can_bin(&profile->modes[i])) || index--)
				continue;

			*layout = sensor->layout;
			ccd_layout_set_mode(&sensor->board, layout, &profile->modes[i]);
			layout->binning = binning;
			layout->alternate = false;
			ccd_raster_plan(&sensor->board, layout, &raster);
			*frame = raster.geometry.frame;
			return 0;
		}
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

int ccd_modes_list(const struct ccd_sensor *sensor, struct ccdcap_offer *offer)
{
	struct ccdcap_frame frame, earlier;
	struct ccd_layout layout;
	u32 index = offer->index;
	unsigned int i, first;

	for (i = 0; !ccd_modes_offer(sensor, i, &layout, &frame); i++) {
		if (!ccd_is_listed(offer, &frame))
			continue;

		for (first = 0; !ccd_modes_offer(sensor, first, &layout, &earlier); first++)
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

/* Lower is better: the mosaic counts most, then size, field and staying put. */
static u64 ccd_misfit(const struct ccd_sensor *sensor, const struct ccdcap_frame *wish,
		      const struct ccd_layout *layout, const struct ccdcap_frame *frame)
{
	const struct ccdcap_frame *now = &sensor->raster.geometry.frame;
	bool fields = frame->field != V4L2_FIELD_NONE;
	bool same_binning = layout->binning == sensor->layout.binning;
	u64 height = ccd_distance(wish->height, frame->height);
	u64 misfit = !(wish->mosaic & frame->mosaic);

	/* A program that changes only the field leaves the height as it was. */
	if (fields && (wish->field == V4L2_FIELD_ALTERNATE ||
		       (now->field == V4L2_FIELD_ALTERNATE && same_binning)))
		height = min(height, ccd_distance(wish->height, frame->height / 2));

	misfit = (misfit << 40) + ccd_distance(wish->width, frame->width) + height;
	misfit = misfit << 1 | (wish->field != V4L2_FIELD_ANY &&
				fields != (wish->field != V4L2_FIELD_NONE));
	misfit = misfit << 1 | !same_binning;
	misfit = misfit << 1 | (layout->mode->readout != sensor->layout.mode->readout);
	return misfit << 1 | (layout->mode->standard != sensor->layout.mode->standard);
}

void ccd_modes_nearest_frame(const struct ccd_sensor *sensor, struct ccdcap_frame *wish,
			     struct ccd_layout *nearest)
{
	struct ccdcap_frame frame;
	struct ccd_layout layout;
	struct ccd_raster raster;
	u64 least = U64_MAX;
	unsigned int i;

	for (i = 0; !ccd_modes_offer(sensor, i, &layout, &frame); i++) {
		u64 misfit = ccd_misfit(sensor, wish, &layout, &frame);

		if (misfit < least) {
			least = misfit;
			*nearest = layout;
			nearest->alternate = wish->field == V4L2_FIELD_ALTERNATE &&
					     frame.field != V4L2_FIELD_NONE;
		}
	}

	ccd_raster_plan(&sensor->board, nearest, &raster);
	*wish = raster.geometry.frame;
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

		if (layout.mode->readout != now->mode->readout || layout.binning != now->binning ||
		    layout.mode->band_lines != now->mode->band_lines)
			continue;

		if (wish.numerator && wish.denominator)
			misfit = ccd_distance(ccd_nanoseconds(wish), ccd_nanoseconds(frame.interval));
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
	if (sensor->streaming || (sensor->frozen && !same_samples))
		return -EBUSY;

	sensor->layout = *layout;
	ccd_raster_plan(&sensor->board, layout, &sensor->raster);
	return ccd_ctrls_follow_layout(sensor);
}
