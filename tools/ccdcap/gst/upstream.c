// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "upstream.h"

/* The pad that feeds @pad or its element: one step upstream, also into and out of bins */
static GstPad *step_upstream(GstPad *pad)
{
	GValue item = G_VALUE_INIT;
	GstPad *next = NULL;
	GstIterator *links;

	if (GST_PAD_IS_SINK(pad))
		return gst_pad_get_peer(pad);

	links = gst_pad_iterate_internal_links(pad);
	if (links && gst_iterator_next(links, &item) == GST_ITERATOR_OK) {
		next = g_value_dup_object(&item);
		g_value_unset(&item);
	}
	if (links)
		gst_iterator_free(links);
	return next;
}

bool upstream_open_camera(GstPad *sink, struct camera *camera)
{
	GstPad *pad = gst_object_ref(sink);
	char *device = NULL;
	bool opened;

	while (pad && !device) {
		GstObject *parent = gst_pad_get_parent(pad);
		GstPad *next = step_upstream(pad);

		if (parent && !strcmp(G_OBJECT_TYPE_NAME(parent), "GstV4l2Src"))
			g_object_get(parent, "device", &device, NULL);
		gst_clear_object(&parent);
		gst_object_unref(pad);
		pad = next;
	}
	opened = device && !camera_open(camera, device);
	gst_clear_object(&pad);
	g_free(device);
	return opened;
}

static void put_first(GstCaps **caps, GstCaps *wanted)
{
	GstCaps *first = gst_caps_intersect_full(*caps, wanted, GST_CAPS_INTERSECT_FIRST);

	*caps = gst_caps_merge(first, *caps);
	gst_caps_unref(wanted);
}

/* v4l2src knows only whole frames, and the sizes that the driver lists. */
static int present_size(const struct camera *camera, struct v4l2_frmivalenum *mode)
{
	struct v4l2_pix_format format;
	struct v4l2_rect crop, whole;

	if (camera_get_format(camera, &format) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP, &crop) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_DEFAULT, &whole))
		return -1;
	if (format.field == V4L2_FIELD_ALTERNATE)
		format.height *= 2;
	*mode = (struct v4l2_frmivalenum){
		.pixel_format = format.pixelformat,
		.width = format.width * whole.width / crop.width,
		.height = format.height * whole.height / crop.height,
	};
	return 0;
}

/* The interval in force if the driver lists it, and otherwise the first that it lists */
static struct v4l2_fract present_interval(const struct camera *camera, struct v4l2_frmivalenum mode)
{
	struct v4l2_streamparm parameters = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	const struct v4l2_fract *now = &parameters.parm.capture.timeperframe;
	struct v4l2_fract interval = { 0, 0 };

	camera_call(camera, VIDIOC_G_PARM, &parameters, "read the frame rate");
	for (; !camera_call(camera, VIDIOC_ENUM_FRAMEINTERVALS, &mode, "list rates"); mode.index++)
		if (!mode.index || (uint64_t)mode.discrete.numerator * now->denominator ==
				   (uint64_t)mode.discrete.denominator * now->numerator)
			interval = mode.discrete;
	return interval;
}

static void put_mode_first(GstCaps **caps, const struct camera *camera)
{
	struct v4l2_frmivalenum mode;
	struct v4l2_fract interval;
	GstCaps *wanted;

	if (present_size(camera, &mode))
		return;
	wanted = gst_caps_from_string("video/x-bayer; video/x-raw");
	gst_caps_set_simple(wanted, "width", G_TYPE_INT, mode.width,
			    "height", G_TYPE_INT, mode.height, NULL);
	put_first(caps, gst_caps_copy(wanted));

	interval = present_interval(camera, mode);
	if (interval.numerator)
		gst_caps_set_simple(wanted, "framerate", GST_TYPE_FRACTION, interval.denominator,
				    interval.numerator, NULL);
	put_first(caps, wanted);
}

/*
 * Left to itself v4l2src takes 8 bits and the highest frame rate, which on
 * the ICX406 is a strip of 35 rows. It heeds what comes first in the caps downstream.
 */
void upstream_prefer_present_mode(GstPad *sink, GstCaps **caps)
{
	struct camera camera;

	put_first(caps, gst_caps_from_string("video/x-bayer, format = { " BAYER_12_BITS " }"));
	put_first(caps, gst_caps_from_string("video/x-bayer, format = { " BAYER_16_BITS " }; "
					     "video/x-raw, format = GRAY16_LE"));
	if (!upstream_open_camera(sink, &camera))
		return;
	put_mode_first(caps, &camera);
	camera_close(&camera);
}
