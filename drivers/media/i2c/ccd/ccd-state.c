// SPDX-License-Identifier: GPL-2.0
/*
 * A layout as a sub-device state holds it, whether active or only tried:
 *
 *	format		what the pad sends
 *	crop		the rectangle as it was asked for, so that trimming it
 *			for one binning does not outlast that binning
 *	compose		the size of the uncropped frame, which names the mode
 *			and the binning
 *
 * Shutter mode and slow scan are controls, and the same for every state.
 */
#include <media/v4l2-rect.h>

#include "ccdcap-codes.h"
#include "ccd-sensor.h"

/**
 * ccd_state_settle() - decide how a layout's fields travel
 * @sensor: the sensor
 * @layout: keeps alternate fields only if its mode has any
 *
 * A receiver that cannot weave gets the fields of a frame one above the other.
 */
void ccd_state_settle(const struct ccd_sensor *sensor,
		      struct ccd_layout *layout)
{
	struct ccd_geometry geometry;

	layout->stacked = false;
	if (layout->alternate) {
		ccd_layout_resolve(&sensor->head.board, layout, &geometry);
		layout->alternate = geometry.frame.field ==
				    V4L2_FIELD_ALTERNATE;
	}
	layout->stacked = !sensor->bus.weaves && !layout->alternate;
}

/**
 * ccd_state_default_layout() - give the layout that a new state has
 * @sensor: the sensor
 * @layout: the result
 */
void ccd_state_default_layout(const struct ccd_sensor *sensor,
			      struct ccd_layout *layout)
{
	ccd_layout_init(&sensor->head.board, layout);
	layout->divider = sensor->head.board.min_divider;
	ccd_state_settle(sensor, layout);
}

/**
 * ccd_state_code() - give a frame's bus code
 * @sensor: the sensor
 * @frame: the frame
 * @request: the code that was asked for
 *
 * Few programs know the CMYG codes, so only who asks for one is given one.
 *
 * Return: a MEDIA_BUS_FMT_* value.
 */
u32 ccd_state_code(const struct ccd_sensor *sensor,
		   const struct ccd_frame *frame, u32 request)
{
	enum ccdcap_mosaic asked = ccdcap_code_mosaic(request);
	enum ccdcap_mosaic mosaic = ccdcap_code_mosaic(frame->code);

	if (sensor->bus.weaves &&
	    (asked == CCDCAP_CMYG || asked == CCDCAP_CMYG_SUM)) {
		if (frame->mosaic == CCD_MOSAIC_CMYG)
			mosaic = CCDCAP_CMYG;
		else if (frame->mosaic == CCD_MOSAIC_CMYG_SUM)
			mosaic = CCDCAP_CMYG_SUM;
	}
	return ccdcap_bus_code(mosaic, sensor->bus.bits);
}

static struct v4l2_rect ccd_whole_frame(const struct ccd_board *board,
					const struct ccd_layout *layout)
{
	struct ccd_layout whole = *layout;
	struct ccd_geometry geometry;

	whole.crop = ccd_default_crop(board, layout->mode);
	whole.alternate = false;
	ccd_layout_resolve(board, &whole, &geometry);
	return (struct v4l2_rect){
		.width = geometry.frame.width,
		.height = geometry.frame.height,
	};
}

/* Whether a mode, with some binning, gives the state's size and code */
static bool ccd_state_has_mode(const struct ccd_sensor *sensor,
			       struct v4l2_subdev_state *state,
			       const struct ccd_mode *mode,
			       struct ccd_layout *layout)
{
	const struct ccd_board *board = &sensor->head.board;
	u32 last = ccd_can_bin(mode) ? CCDCAP_BINNING_2X2 : CCDCAP_BINNING_1X1;
	u32 code = ccd_state_get_code(state);
	struct ccd_geometry geometry;
	struct v4l2_rect whole;

	layout->mode = mode;
	for (layout->binning = 0; layout->binning <= last; layout->binning++) {
		whole = ccd_whole_frame(board, layout);
		if (!v4l2_rect_equal(&whole,
				     v4l2_subdev_state_get_compose(state, 0)))
			continue;

		ccd_layout_resolve(board, layout, &geometry);
		return ccd_state_code(sensor, &geometry.frame, code) == code;
	}
	return false;
}

/**
 * ccd_state_load() - read a layout from a state
 * @sensor: the sensor
 * @state: the active state, or a tried one
 * @layout: the result. Of several modes that fit, it has the active one, or
 *	else one with the active timing standard.
 */
void ccd_state_load(const struct ccd_sensor *sensor,
		    struct v4l2_subdev_state *state, struct ccd_layout *layout)
{
	const struct ccd_controls *ctrls = &sensor->ctrls;
	const struct ccd_mode *mode;
	struct ccd_layout candidate;
	bool found = false;

	ccd_state_default_layout(sensor, layout);
	layout->crop = *v4l2_subdev_state_get_crop(state, 0);
	layout->alternate = v4l2_subdev_state_get_format(state, 0)->field ==
			    V4L2_FIELD_ALTERNATE;
	layout->divider = ctrls->slow_scan->cur.val;
	if (ctrls->shutter)
		layout->shutter = ctrls->shutter->cur.val;

	candidate = *layout;
	for (mode = NULL; ccd_next_mode(sensor, &mode);) {
		if (!ccd_state_has_mode(sensor, state, mode, &candidate))
			continue;
		if (!found || mode->standard == sensor->mode->standard)
			*layout = candidate;
		found = true;
		if (mode == sensor->mode)
			break;
	}
	ccd_state_settle(sensor, layout);
}

/**
 * ccd_state_store() - write a layout to a state
 * @sensor: the sensor
 * @state: the active state, or a tried one
 * @layout: the layout, settled
 * @code: the bus code that was asked for, or that the state had
 */
void ccd_state_store(const struct ccd_sensor *sensor,
		     struct v4l2_subdev_state *state,
		     const struct ccd_layout *layout, u32 code)
{
	const struct ccd_board *board = &sensor->head.board;
	struct ccd_geometry geometry;
	const struct ccd_frame *frame = &geometry.frame;

	ccd_layout_resolve(board, layout, &geometry);

	*v4l2_subdev_state_get_format(state, 0) = (struct v4l2_mbus_framefmt){
		.width = frame->width,
		.height = frame->height,
		.code = ccd_state_code(sensor, frame, code),
		.field = frame->field,
		.colorspace = V4L2_COLORSPACE_RAW,
		.quantization = V4L2_QUANTIZATION_FULL_RANGE,
		.xfer_func = V4L2_XFER_FUNC_NONE,
	};
	*v4l2_subdev_state_get_crop(state, 0) = layout->crop;
	*v4l2_subdev_state_get_compose(state, 0) = ccd_whole_frame(board,
								   layout);
}
