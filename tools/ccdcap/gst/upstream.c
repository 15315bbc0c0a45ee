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

static void put_first(GstCaps **caps, GstCaps *wish)
{
	GstCaps *first = gst_caps_intersect_full(*caps, wish, GST_CAPS_INTERSECT_FIRST);

	*caps = gst_caps_merge(first, *caps);
	gst_caps_unref(wish);
}

static GstCaps *present_mode(const struct camera *camera)
{
	struct v4l2_pix_format format;
	struct v4l2_frmivalenum rate;
	GstCaps *caps;

	if (camera_get_format(camera, &format))
		return gst_caps_new_empty();
	rate = (struct v4l2_frmivalenum){
		.pixel_format = format.pixelformat,
		.width = format.width,
		.height = format.height * (format.field == V4L2_FIELD_ALTERNATE ? 2 : 1),
	};
	if (camera_call(camera, VIDIOC_ENUM_FRAMEINTERVALS, &rate, "list frame rates"))
		return gst_caps_new_empty();

	caps = gst_caps_from_string("video/x-bayer; video/x-raw");
	gst_caps_set_simple(caps, "width", G_TYPE_INT, rate.width,
			    "height", G_TYPE_INT, rate.height,
			    "framerate", GST_TYPE_FRACTION, rate.discrete.denominator,
			    rate.discrete.numerator, NULL);
	return caps;
}

/*
 * Left to itself v4l2src takes 8 bits and the highest frame rate, which on
 * the ICX406 is a strip of 35 rows. It heeds what comes first in the caps downstream.
 */
void upstream_prefer_present_mode(GstPad *sink, GstCaps **caps)
{
	struct camera camera;

	if (!upstream_open_camera(sink, &camera))
		return;
	put_first(caps, gst_caps_from_string("video/x-bayer, format = { " BAYER_WORDS " }; "
					     "video/x-raw, format = GRAY16_LE"));
	put_first(caps, present_mode(&camera));
	camera_close(&camera);
}
