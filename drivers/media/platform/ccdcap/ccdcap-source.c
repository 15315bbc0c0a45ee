// SPDX-License-Identifier: GPL-2.0
/*
 * The sensor alone knows size, field and mosaic, and is asked each time, so the
 * video node cannot disagree with the controls or with the sensor's own node.
 */
#include <linux/bitops.h>

#include "ccdcap-source.h"

/**
 * ccdcap_source_lists() - say whether the sensor enumerates a mosaic's code
 * @source: the sensor
 * @mosaic: the colours
 *
 * Return: true if it does.
 */
bool ccdcap_source_lists(const struct ccdcap_source *source,
			 enum ccdcap_mosaic mosaic)
{
	struct v4l2_subdev_mbus_code_enum entry = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
	};

	while (!v4l2_subdev_call_state_active(source->sd, pad, enum_mbus_code,
					      &entry)) {
		if (entry.code == ccdcap_source_code(source, mosaic))
			return true;
		entry.index++;
	}
	return false;
}

/**
 * ccdcap_source_init() - learn what never changes about a sensor
 * @source: the result
 * @sd: the sub-device
 *
 * Return: 0, or -EINVAL if it lacks the controls of a ccdcap timing core.
 */
int ccdcap_source_init(struct ccdcap_source *source, struct v4l2_subdev *sd)
{
	struct v4l2_ctrl_handler *handler = sd->ctrl_handler;
	struct v4l2_ctrl *cell, *link, *bits;
	enum ccdcap_mosaic mosaic;

	source->sd = sd;
	source->tile = v4l2_ctrl_find(handler, V4L2_CID_CCDCAP_COLOUR_TILE);
	source->field_order = v4l2_ctrl_find(handler,
					     V4L2_CID_CCDCAP_FIELD_ORDER);
	source->slow_scan = v4l2_ctrl_find(handler, V4L2_CID_CCDCAP_SLOW_SCAN);
	source->clamp = v4l2_ctrl_find(handler, V4L2_CID_CCDCAP_CLAMP_LEVEL);
	bits = v4l2_ctrl_find(handler, V4L2_CID_CCDCAP_SAMPLE_BITS);
	cell = v4l2_ctrl_find(handler, V4L2_CID_UNIT_CELL_SIZE);
	link = v4l2_ctrl_find(handler, V4L2_CID_LINK_FREQ);
	if (!source->tile || !source->field_order || !source->slow_scan ||
	    !source->clamp || !bits || !cell || !link)
		return -EINVAL;

	source->has_offset = v4l2_ctrl_find(handler,
					    V4L2_CID_CCDCAP_AFE_OFFSET);
	source->has_thermometer = v4l2_ctrl_find(handler,
						 V4L2_CID_CCDCAP_TEMPERATURE);
	source->sample_bits = v4l2_ctrl_g_ctrl(bits);
	source->clock_rate = link->qmenu_int[v4l2_ctrl_g_ctrl(link)];
	source->cell = *cell->p_cur.p_area;
	for (mosaic = CCDCAP_RGGB; mosaic < CCDCAP_MOSAICS; mosaic++)
		source->bayer |= ccdcap_source_lists(source, mosaic);
	return 0;
}

static int ccdcap_source_read(const struct ccdcap_source *source,
			      struct v4l2_subdev_state *state, u32 which,
			      struct ccdcap_bus *bus)
{
	struct v4l2_subdev_format format = { .which = which };
	struct v4l2_subdev_selection crop = {
		.which = which,
		.target = V4L2_SEL_TGT_CROP,
	};
	int ret;

	ret = v4l2_subdev_call(source->sd, pad, get_fmt, state, &format);
	if (ret)
		return ret;

	ret = v4l2_subdev_call(source->sd, pad, get_selection, state, &crop);
	if (ret)
		return ret;

	*bus = (struct ccdcap_bus){
		.width = format.format.width,
		.height = format.format.height,
		.field = format.format.field,
		.mosaic = ccdcap_code_mosaic(format.format.code),
		.crop = crop.r,
	};
	return 0;
}

static int ccdcap_source_write(const struct ccdcap_source *source,
			       struct v4l2_subdev_state *state, u32 which,
			       struct ccdcap_bus *bus)
{
	struct v4l2_subdev_format format = {
		.which = which,
		.format = {
			.width = bus->width,
			.height = bus->height,
			.field = bus->field,
			.code = ccdcap_source_code(source, bus->mosaic),
		},
	};
	int ret;

	ret = v4l2_subdev_call(source->sd, pad, set_fmt, state, &format);
	if (ret)
		return ret;

	return ccdcap_source_read(source, state, which, bus);
}

/**
 * ccdcap_source_get() - read the active format
 * @source: the sensor
 * @bus: the result; its mosaic is CCDCAP_GREY only for a monochrome frame
 *
 * Return: 0 or the sensor's error.
 */
int ccdcap_source_get(const struct ccdcap_source *source,
		      struct ccdcap_bus *bus)
{
	struct v4l2_subdev_state *state;
	u8 filters;
	int ret;

	state = v4l2_subdev_lock_and_get_active_state(source->sd);
	ret = ccdcap_source_read(source, state, V4L2_SUBDEV_FORMAT_ACTIVE, bus);
	v4l2_subdev_unlock_state(state);
	if (ret || bus->mosaic != CCDCAP_GREY)
		return ret;

	v4l2_ctrl_lock(source->tile);
	filters = source->tile->p_cur.p_u8[0];
	v4l2_ctrl_unlock(source->tile);

	if (filters)
		bus->mosaic = hweight8(filters) > 1 ? CCDCAP_CMYG_SUM :
						      CCDCAP_CMYG;
	return 0;
}

/**
 * ccdcap_source_try() - learn what ccdcap_source_set() would give
 * @source: the sensor
 * @bus: the size, field and mosaic to ask for; then the answer
 *
 * Return: 0, -ENOMEM or the sensor's error.
 */
int ccdcap_source_try(const struct ccdcap_source *source,
		      struct ccdcap_bus *bus)
{
	struct v4l2_subdev_state *active, *state;
	static struct lock_class_key key;
	int ret;

	/* The answer depends on crop and binning, which a new state lacks. */
	state = __v4l2_subdev_state_alloc(source->sd, "ccdcap:try", &key);
	if (IS_ERR(state))
		return PTR_ERR(state);

	active = v4l2_subdev_lock_and_get_active_state(source->sd);
	state->pads[0] = active->pads[0];
	v4l2_subdev_unlock_state(active);

	v4l2_subdev_lock_state(state);
	ret = ccdcap_source_write(source, state, V4L2_SUBDEV_FORMAT_TRY, bus);
	v4l2_subdev_unlock_state(state);

	__v4l2_subdev_state_free(state);
	return ret;
}

/**
 * ccdcap_source_set() - choose the sensor's nearest mode
 * @source: the sensor
 * @bus: the size, field and mosaic to ask for; then the answer
 *
 * Return: 0 or the sensor's error.
 */
int ccdcap_source_set(const struct ccdcap_source *source,
		      struct ccdcap_bus *bus)
{
	const u32 which = V4L2_SUBDEV_FORMAT_ACTIVE;
	struct v4l2_subdev_state *state;
	int ret;

	state = v4l2_subdev_lock_and_get_active_state(source->sd);
	ret = ccdcap_source_write(source, state, which, bus);

	/* The mode is chosen. Leave the pad with a code that all can name. */
	if (!ret && bus->mosaic != CCDCAP_GREY &&
	    !ccdcap_is_bayer(bus->mosaic)) {
		struct ccdcap_bus grey = *bus;

		grey.mosaic = CCDCAP_GREY;
		ret = ccdcap_source_write(source, state, which, &grey);
	}
	v4l2_subdev_unlock_state(state);
	return ret;
}

/**
 * ccdcap_source_grab_layout() - keep the frame's layout as it is, or let it go
 * @source: the sensor
 * @grab: true while buffers exist
 *
 * While the controls that modify the layout are grabbed, the sensor refuses a
 * new format or crop too.
 */
void ccdcap_source_grab_layout(const struct ccdcap_source *source, bool grab)
{
	struct v4l2_ctrl_handler *handler = source->sd->ctrl_handler;
	struct v4l2_ctrl *ctrl;

	guard(mutex)(handler->lock);
	list_for_each_entry(ctrl, &handler->ctrls, node)
		if (ctrl->flags & V4L2_CTRL_FLAG_MODIFY_LAYOUT)
			__v4l2_ctrl_grab(ctrl, grab);
}
