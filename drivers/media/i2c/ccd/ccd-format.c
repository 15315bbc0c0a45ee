// SPDX-License-Identifier: GPL-2.0
/*
 * A format or a crop is a request for the nearest layout. Modes may share a
 * size, and binning trims a crop, so a state cannot hold a layout: it shows
 * one. Each open file therefore has a layout of its own to try things on.
 */
#include <linux/slab.h>

#include "ccd-active.h"
#include "ccd-format.h"
#include "ccd-modes.h"

/**
 * ccd_format_open() - give a new file the default layout
 * @sensor: the sensor, unlocked
 * @state: the file's, which shows that layout already
 *
 * Return: 0 or -ENOMEM.
 */
int ccd_format_open(struct ccd_sensor *sensor, struct v4l2_subdev_state *state)
{
	struct ccd_layout *tried = kmalloc(sizeof(*tried), GFP_KERNEL);
	int ret;

	if (!tried)
		return -ENOMEM;

	*tried = ccd_default_layout(sensor);
	ret = xa_insert(&sensor->tried, (unsigned long)state, tried,
			GFP_KERNEL);
	if (ret)
		kfree(tried);
	return ret;
}

void ccd_format_close(struct ccd_sensor *sensor,
		      struct v4l2_subdev_state *state)
{
	kfree(xa_erase(&sensor->tried, (unsigned long)state));
}

/**
 * ccd_format_layout() - give the layout that a pad operation starts from
 * @sensor: the sensor
 * @state: the operation's
 *
 * Return: a file's own, or else the active one. So a receiver's try, which has
 * no file, foretells what setting would do.
 */
struct ccd_layout ccd_format_layout(struct ccd_sensor *sensor,
				    struct v4l2_subdev_state *state)
{
	const struct ccd_layout *tried;
	struct ccd_layout layout;

	lockdep_assert_held(&sensor->head.lock);
	tried = xa_load(&sensor->tried, (unsigned long)state);
	layout = tried ? *tried : sensor->layout;
	/* The shutter decides the field, but no pad operation can choose it. */
	layout.shutter = sensor->layout.shutter;
	return layout;
}

static int ccd_take_layout(struct ccd_sensor *sensor,
			   struct v4l2_subdev_state *state, u32 which,
			   const struct ccd_layout *layout, u32 code)
{
	struct ccd_layout *tried;

	if (which == V4L2_SUBDEV_FORMAT_ACTIVE)
		return ccd_active_set_format(sensor, layout, code);

	tried = xa_load(&sensor->tried, (unsigned long)state);
	if (tried)
		*tried = *layout;
	ccd_show_in_state(sensor, state, layout, code);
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

/*
 * A program that goes to or from V4L2_FIELD_ALTERNATE may leave the height as
 * it was, so then a field's height fits as well as the frame's.
 */
static u64 ccd_size_error(const struct ccd_sensor *sensor,
			  const struct v4l2_mbus_framefmt *request,
			  const struct ccd_layout *candidate)
{
	struct ccd_layout layout = *candidate;
	struct ccdcap_frame frame, field;

	layout.alternate |= request->field == V4L2_FIELD_ALTERNATE;
	field = ccd_frame_of(sensor, &layout);
	layout.alternate = false;
	frame = ccd_frame_of(sensor, &layout);

	return abs((s64)request->width - frame.width) +
	       min(abs((s64)request->height - frame.height),
		   abs((s64)request->height - field.height));
}

/* The grey code takes any mosaic, and a Bayer order follows the crop. */
static bool ccd_mosaic_fits(enum ccdcap_mosaic mosaic, u32 code)
{
	enum ccdcap_mosaic wanted = ccdcap_code_mosaic(code);

	return wanted == CCDCAP_GREY || wanted == mosaic ||
	       (ccdcap_is_bayer(wanted) && ccdcap_is_bayer(mosaic));
}

static void ccd_rate_candidate(const struct ccd_sensor *sensor,
			       const struct v4l2_mbus_framefmt *request,
			       const struct ccd_layout *present,
			       const struct ccd_layout *candidate,
			       u64 *penalties)
{
	struct ccdcap_frame frame = ccd_frame_of(sensor, candidate);
	const struct ccd_mode *mode = candidate->mode;

	penalties[CCD_OTHER_MOSAIC] = !ccd_mosaic_fits(frame.mosaic,
						       request->code);
	penalties[CCD_SIZE_ERROR] = ccd_size_error(sensor, request, candidate);
	penalties[CCD_OTHER_SIZE] = !!penalties[CCD_SIZE_ERROR];
	penalties[CCD_OTHER_BINNING] = candidate->binning != present->binning;
	penalties[CCD_SHORT_STRIP] = mode->scan == CCD_SCAN_SPARSE &&
				     frame.height < request->height;
	penalties[CCD_OTHER_READOUT] = mode->readout != present->mode->readout;
	penalties[CCD_OTHER_STANDARD] = mode->standard !=
					present->mode->standard;
}

/*
 * Every mode is a candidate, with the present binning and without any. It keeps
 * the present crop only if the request is for just that size.
 */
static struct ccd_layout
ccd_nearest_layout(const struct ccd_sensor *sensor,
		   const struct v4l2_mbus_framefmt *request,
		   const struct ccd_layout *present)
{
	const u32 binnings[] = { present->binning, CCDCAP_BINNING_1X1 };
	const struct ccd_board *board = &sensor->head.board;
	u64 penalties[CCD_PENALTIES], least[CCD_PENALTIES] = { U64_MAX };
	struct ccd_layout candidate, nearest = *present;
	const struct ccd_mode *mode = NULL;
	unsigned int i;

	while ((mode = ccd_next_mode(sensor, mode))) {
		for (i = 0; i < ARRAY_SIZE(binnings); i++) {
			candidate = *present;
			candidate.binning = binnings[i];
			ccd_layout_set_mode(board, &candidate, mode);
			if (ccd_size_error(sensor, request, &candidate))
				candidate.crop = ccd_default_crop(board, mode);

			ccd_rate_candidate(sensor, request, present, &candidate,
					   penalties);
			if (ccd_is_nearer(penalties, least)) {
				memcpy(least, penalties, sizeof(least));
				nearest = candidate;
			}
		}
	}

	/* A request for fields that was turned down must not act later. */
	nearest.alternate = request->field == V4L2_FIELD_ALTERNATE;
	if (ccd_frame_of(sensor, &nearest).field != V4L2_FIELD_ALTERNATE)
		nearest.alternate = false;
	return nearest;
}

int ccd_set_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		struct v4l2_subdev_format *format)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	struct ccd_layout layout = ccd_format_layout(sensor, state);
	int ret;

	layout = ccd_nearest_layout(sensor, &format->format, &layout);
	ret = ccd_take_layout(sensor, state, format->which, &layout,
			      format->format.code);
	if (ret)
		return ret;

	format->format = *v4l2_subdev_state_get_format(state, 0);
	return 0;
}

int ccd_get_selection(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		      struct v4l2_subdev_selection *selection)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	const struct ccd_mode *mode = ccd_format_layout(sensor, state).mode;
	const struct ccd_board *board = &sensor->head.board;

	switch (selection->target) {
	case V4L2_SEL_TGT_CROP:
		selection->r = *v4l2_subdev_state_get_crop(state, 0);
		return 0;
	case V4L2_SEL_TGT_CROP_DEFAULT:
		selection->r = ccd_default_crop(board, mode);
		return 0;
	case V4L2_SEL_TGT_CROP_BOUNDS:
		selection->r = ccd_bounds(board, mode);
		return 0;
	case V4L2_SEL_TGT_NATIVE_SIZE:
		selection->r = ccd_array(board);
		return 0;
	default:
		return -EINVAL;
	}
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
static void ccd_round_crop(const struct ccdcap_frame *frame,
			   const struct v4l2_rect *bounds, u32 top_step,
			   bool outwards, struct v4l2_rect *crop)
{
	u32 rows = frame->bin.height * frame->num_fields;
	u32 skipped = crop->top - bounds->top;
	s32 bottom = crop->top + crop->height;

	if (outwards) {
		crop->top = bounds->top + rounddown(skipped, top_step);
		crop->height = roundup((u32)(bottom - crop->top), rows);
		crop->width = roundup(crop->width, frame->bin.width);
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

int ccd_set_selection(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		      struct v4l2_subdev_selection *selection)
{
	struct ccd_sensor *sensor = to_ccd_sensor(sd);
	const struct ccd_board *board = &sensor->head.board;
	struct ccd_layout layout = ccd_format_layout(sensor, state);
	struct v4l2_rect bounds = ccd_bounds(board, layout.mode);
	bool sparse = layout.mode->scan == CCD_SCAN_SPARSE;
	bool cover = selection->flags & V4L2_SEL_FLAG_GE;
	bool inside = selection->flags & V4L2_SEL_FLAG_LE;
	struct ccd_geometry geometry;

	if (selection->target != V4L2_SEL_TGT_CROP)
		return -EINVAL;

	layout.crop = selection->r;
	ccd_layout_resolve(board, &layout, &geometry);
	if (cover || inside) {
		layout.crop = ccd_rect_clip(&selection->r, &bounds);
		ccd_round_crop(&geometry.frame, &bounds,
			       sparse ? CCD_SPARSE_ROWS : 1, cover,
			       &layout.crop);
		ccd_layout_resolve(board, &layout, &geometry);
	}

	if (cover && !ccd_rect_contains(&geometry.crop, &selection->r))
		return -ERANGE;
	if (inside && !ccd_rect_contains(&selection->r, &geometry.crop))
		return -ERANGE;

	selection->r = geometry.crop;
	return ccd_take_layout(sensor, state, selection->which, &layout,
			       v4l2_subdev_state_get_format(state, 0)->code);
}
