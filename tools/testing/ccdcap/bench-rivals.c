// SPDX-License-Identifier: GPL-2.0
/*
 * bench-rivals libraw|bayer2rgb RUNS DNG
 *
 * Prints their nanoseconds per pixel. Like bench-develop, it counts no file
 * access and no first touch of memory.
 */
#include <gst/check/gstharness.h>
#include <libraw/libraw.h>
#include <malloc.h>

#include "stopwatch.h"

struct converter {
	GstHarness *harness;
	GstBuffer *mosaic;
};

static int run_libraw(void *raw)
{
	int error = libraw_dcraw_process(raw);

	if (!error)
		libraw_dcraw_clear_mem(libraw_dcraw_make_mem_image(raw, &error));
	return error;
}

static int run_bayer2rgb(void *context)
{
	struct converter *converter = context;
	GstBuffer *picture = gst_harness_push_and_pull(converter->harness,
						       gst_buffer_ref(converter->mosaic));

	if (!picture)
		return -1;
	gst_buffer_unref(picture);
	return 0;
}

/* It gets 8-bit samples, which are its fastest. */
static double time_bayer2rgb(const libraw_data_t *raw, int runs)
{
	int width = raw->sizes.raw_width, height = raw->sizes.raw_height;
	char *size = g_strdup_printf("width=%d,height=%d,framerate=1/1", width, height);
	guint8 *samples = g_malloc(width * height);
	struct converter converter;

	for (int i = 0; i < width * height; i++)
		samples[i] = raw->rawdata.raw_image[i] >> 8;

	gst_init(NULL, NULL);
	converter.mosaic = gst_buffer_new_wrapped(samples, width * height);
	converter.harness = gst_harness_new("bayer2rgb");
	gst_harness_set_caps_str(converter.harness,
				 g_strconcat("video/x-bayer,format=rggb,", size, NULL),
				 g_strconcat("video/x-raw,format=RGBx,", size, NULL));
	return best_ns(run_bayer2rgb, &converter, runs);
}

int main(int argc, char **argv)
{
	libraw_data_t *raw = libraw_init(0);
	double ns;

	mallopt(M_MMAP_MAX, 0);
	mallopt(M_TRIM_THRESHOLD, INT_MAX);
	if (argc != 4 || libraw_open_file(raw, argv[3]) || libraw_unpack(raw))
		return 2;

	raw->params.user_qual = 0;
	raw->params.use_camera_wb = 1;
	ns = strcmp(argv[1], "libraw") ? time_bayer2rgb(raw, atoi(argv[2])) :
					 best_ns(run_libraw, raw, atoi(argv[2]));
	printf("%f\n", ns / raw->sizes.raw_width / raw->sizes.raw_height);
	return ns < 0;
}
