// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/error.h"
#include "calibration/matching.h"

/* Exposures are whole lines, so a repeated request may differ a little. */
#define EXPOSURE_TOLERANCE	0.02

static bool both_know(const struct frame *frame, const struct frame *other, int fact)
{
	return !((frame->unknown | other->unknown) & fact);
}

int fail_developed(void)
{
	return fail("a picture that is in colour already is past calibration");
}

/* Samples with the same tile can still come from other photosites, on a mono sensor always. */
static int check_same_photosites(const struct frame *frame, const struct frame *other,
				 const char *name)
{
	if (!frame->binning_x || !frame->binning_y || !other->binning_x || !other->binning_y)
		return 0;
	if (frame->binning_x != other->binning_x || frame->binning_y != other->binning_y)
		return fail("the %s has binning %dx%d, not %dx%d", name, other->binning_x,
			    other->binning_y, frame->binning_x, frame->binning_y);
	if (*frame->mode && *other->mode &&
	    frame_is_field_readout(frame) != frame_is_field_readout(other))
		return fail("the %s has the readout mode %s, not %s", name, other->mode,
			    frame->mode);
	return 0;
}

int check_same_area(const struct frame *frame, const struct frame *other, const char *name)
{
	if (frame->rgb || other->rgb)
		return fail_developed();
	if (*frame->sensor && *other->sensor && strcmp(frame->sensor, other->sensor))
		return fail("the %s is from an %s, not an %s", name, other->sensor, frame->sensor);
	if (frame->width != other->width || frame->height != other->height ||
	    (both_know(frame, other, FACT_ORIGIN) &&
	     (frame->left != other->left || frame->top != other->top)))
		return fail("the %s covers %dx%d%+d%+d, not %dx%d%+d%+d", name,
			    other->width, other->height, other->left, other->top,
			    frame->width, frame->height, frame->left, frame->top);
	if (both_know(frame, other, FACT_TILE) &&
	    memcmp(&frame->tile, &other->tile, sizeof(other->tile)))
		return fail("the %s has another readout mode or pixel format", name);
	return check_same_photosites(frame, other, name);
}

int check_same_readout(const struct frame *frame, const struct frame *other, const char *name)
{
	if (check_same_area(frame, other, name))
		return -1;
	/* Floats in counts that another program made have any depth. */
	if (frame->bits != other->bits &&
	    !(other->unknown & FACT_BITS && other->stored.type == STORED_FLOATS))
		return fail("the %s has another readout mode or pixel format", name);
	if (frame->gain != GAIN_UNKNOWN && other->gain != GAIN_UNKNOWN &&
	    frame->gain != other->gain)
		return fail("the %s has gain %d, not %d", name, other->gain, frame->gain);
	if (fabs(frame->camera_gain - other->camera_gain) > 0)
		return fail("the %s has gain %g, not %g", name, other->camera_gain,
			    frame->camera_gain);
	if (fabs(frame->camera_offset - other->camera_offset) > 0 &&
	    !(frame_knows_black(frame) && frame_knows_black(other)))
		return fail("the %s has offset %g, not %g", name, other->camera_offset,
			    frame->camera_offset);
	if (frame->range_volts && other->range_volts && frame->range_volts != other->range_volts)
		return fail("the %s has a range of %d V, not %d V", name, other->range_volts,
			    frame->range_volts);
	if (frame->slow_scan && other->slow_scan && frame->slow_scan != other->slow_scan)
		return fail("the %s has slow scan %d, not %d", name, other->slow_scan,
			    frame->slow_scan);
	return 0;
}

int check_same_exposure(const struct frame *frame, const struct frame *other, const char *name)
{
	if (frame->exposure && other->exposure &&
	    fabs(other->exposure / frame->exposure - 1) > EXPOSURE_TOLERANCE)
		return fail("the %s was exposed for %g s, not %g s", name, other->exposure,
			    frame->exposure);
	return 0;
}

void warn_of_row_order(const struct frame *frame, const struct frame *other, const char *name)
{
	int ours = frame->stored.rows, theirs = other->stored.rows;

	if (other->samples && ((ours == STORED_BOTTOM_UP && theirs == STORED_UNSTATED) ||
			       (ours == STORED_UNSTATED && theirs == STORED_BOTTOM_UP)))
		warning("Only one of this and the %s says BOTTOM-UP; %s", name,
			"if their files hold the rows alike, give --row-order.");
}
