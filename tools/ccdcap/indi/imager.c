// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "base/clamp.h"
#include "base/error.h"
#include "develop/linear.h"
#include "imager.h"

/* The driver grants any crop on this grid, whatever the binning. */
#define CROP_COLUMNS	32
#define CROP_ROWS	16

static int binning_index(struct binning binning)
{
	for (int i = 0; i < CAMERA_BINNINGS; i++)
		if (camera_binnings[i].columns == binning.columns &&
		    camera_binnings[i].rows == binning.rows)
			return i;
	return fail("the sensor bins 1x1, 1x2, 1x4 or 2x2, but not %dx%d", binning.columns,
		    binning.rows);
}

/* Field readout would expose each field by itself, and so take twice as long. */
static int use_frame_readout(const struct camera *camera, int binning)
{
	return camera_use_frame_readout(camera) ?:
	       camera_set(camera, V4L2_CID_CCDCAP_BINNING, binning) ?: camera_use_words(camera);
}

/* Which binning keeps the colours depends on the sensor's filters and on its V register. */
static int list_tiles(struct imager *imager)
{
	const struct camera *camera = &imager->claim.camera;

	for (int i = 0; i < CAMERA_BINNINGS; i++)
		if (use_frame_readout(camera, i) ||
		    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_DEFAULT, &imager->effective) ||
		    camera_set_crop(camera, &imager->effective) ||
		    camera_get_tile(camera, &imager->tiles[i]))
			return -1;
	return 0;
}

static int describe_sensor(struct imager *imager)
{
	const struct camera *camera = &imager->claim.camera;
	struct v4l2_query_ext_ctrl query;
	struct exposure_range range;

	if (list_tiles(imager) || use_frame_readout(camera, CCDCAP_BINNING_1X1) ||
	    camera_get_rectangle(camera, V4L2_SEL_TGT_CROP_DEFAULT, &imager->effective) ||
	    camera_set_crop(camera, &imager->effective) ||
	    camera_describe(camera, &imager->sensor) || camera_exposure_range(camera, &range))
		return -1;
	imager->longest = range.longest;
	imager->has_shutter = camera_has_control(camera, V4L2_CID_CCDCAP_SHUTTER_MODE, &query);
	imager->offset_control = camera_has_control(camera, V4L2_CID_CCDCAP_AFE_OFFSET, &query) ?
				 V4L2_CID_CCDCAP_AFE_OFFSET : V4L2_CID_CCDCAP_CLAMP_LEVEL;
	return 0;
}

int imager_open(struct imager *imager, const char *path)
{
	*imager = (struct imager){ .whole = FRAME_INIT };
	if (camera_claim(&imager->claim, path))
		return -1;
	if (describe_sensor(imager)) {
		camera_release(&imager->claim);
		return -1;
	}
	return 0;
}

void imager_close(struct imager *imager)
{
	imager_stop(imager);
	frame_free(&imager->whole);
	camera_release(&imager->claim);
}

/* The region in samples, from the first effective one */
static struct v4l2_rect binned_region(const struct shot *shot)
{
	const struct v4l2_rect *region = &shot->region;

	return (struct v4l2_rect){
		region->left / shot->binning.columns, region->top / shot->binning.rows,
		region->width / shot->binning.columns, region->height / shot->binning.rows,
	};
}

int imager_check(const struct imager *imager, const struct shot *shot, struct tile *tile)
{
	const struct v4l2_rect *region = &shot->region, *whole = &imager->effective;
	int binning = binning_index(shot->binning);
	struct v4l2_rect samples;

	if (binning < 0)
		return -1;
	if (region->left < 0 || region->left + (int64_t)region->width > whole->width ||
	    region->top < 0 || region->top + (int64_t)region->height > whole->height)
		return fail("a frame of %ux%u at %d,%d does not fit into %ux%u", region->width,
			    region->height, region->left, region->top, whole->width, whole->height);
	samples = binned_region(shot);
	if (!samples.width || !samples.height)
		return fail("a frame of %ux%u is smaller than its binning", region->width,
			    region->height);

	*tile = tile_shifted(&imager->tiles[binning], samples.left, samples.top);
	return 0;
}

/* Widens a span to the grid. Near the end of the sensor it may grow backwards. */
static void cover(int32_t *start, uint32_t *length, int grid, int limit)
{
	int end = clamp_int((*start + *length + grid - 1) / grid * grid, 0, limit);

	*start = clamp_int(*start, 0, end - grid) / grid * grid;
	*length = end - *start;
}

/*
 * Clients rely on getting exactly their region, but the driver's crop has a
 * least size and steps. So it reads a little more, and the rest is cut off.
 */
static int set_region(struct imager *imager, const struct shot *shot)
{
	const struct v4l2_rect *whole = &imager->effective;
	const struct binning binning = shot->binning;
	struct v4l2_rect crop = shot->region, *trim = &imager->trim;

	cover(&crop.left, &crop.width, CROP_COLUMNS, whole->width);
	cover(&crop.top, &crop.height, CROP_ROWS, whole->height);
	crop.left += whole->left;
	crop.top += whole->top;
	crop.height -= crop.height % binning.rows;
	if (camera_set_crop(&imager->claim.camera, &crop))
		return -1;

	*trim = binned_region(shot);
	trim->left -= (crop.left - whole->left) / binning.columns;
	trim->top -= (crop.top - whole->top) / binning.rows;
	if (trim->left < 0 || trim->left + trim->width > crop.width / binning.columns ||
	    trim->top < 0 || trim->top + trim->height > crop.height / binning.rows)
		return fail("the driver cannot read that region");
	return 0;
}

/* Whatever another program left on would spoil or delay the frames. */
static int undo_other_settings(const struct camera *camera)
{
	if (camera_get_or(camera, V4L2_CID_CCDCAP_SPARSE_GATES_ONLY, 0) &&
	    camera_set(camera, V4L2_CID_CCDCAP_SPARSE_GATES_ONLY, 0))
		return -1;
	return camera_set(camera, V4L2_CID_CCDCAP_TRIGGER_MODE, CCDCAP_TRIGGER_FREE_RUNNING) ?:
	       camera_set(camera, V4L2_CID_TEST_PATTERN, 0) ?:
	       camera_set(camera, V4L2_CID_CCDCAP_READOUT_PULSE, 1) ?:
	       camera_set(camera, V4L2_CID_VBLANK, 0);
}

int imager_start(struct imager *imager, const struct shot *shot)
{
	const struct camera *camera = &imager->claim.camera;
	struct tile tile;

	imager_stop(imager);
	frame_free(&imager->whole);
	if (imager_check(imager, shot, &tile) ||
	    use_frame_readout(camera, binning_index(shot->binning)) ||
	    (imager->has_shutter &&
	     camera_set(camera, V4L2_CID_CCDCAP_SHUTTER_MODE, shot->shutter)) ||
	    set_region(imager, shot) || undo_other_settings(camera) ||
	    camera_set_exposure(camera, shot->seconds) ||
	    stream_start(&imager->stream, camera, shot->video ? STREAM_BUFFERS : 1))
		return -1;
	imager->running = true;
	return 0;
}

void imager_stop(struct imager *imager)
{
	if (imager->running)
		stream_stop(&imager->stream);
	imager->running = false;
}

/* A frame was there, so the stream waits only if it had to drop that one. */
static int refuse_to_wait(const struct stream *stream, double seconds)
{
	return fail("%s: the frame was damaged on its way from the sensor", stream->camera->path);
}

int imager_take(struct imager *imager, struct frame *frame)
{
	const struct v4l2_rect *trim = &imager->trim;

	imager->stream.waiting = refuse_to_wait;
	if (stream_next(&imager->stream, &imager->whole))
		return -1;

	*frame = imager->whole;
	frame->samples = (uint16_t *)frame_row(frame, trim->top) + trim->left;
	frame->width = trim->width;
	frame->height = trim->height;
	frame->left += trim->left * frame->binning_x;
	frame->top += trim->top * frame->binning_y;
	frame->tile = tile_shifted(&frame->tile, trim->left, trim->top);
	if (trim->top % 2 && frame->field != V4L2_FIELD_NONE)
		frame->field = frame->field == V4L2_FIELD_INTERLACED_BT ? V4L2_FIELD_INTERLACED_TB :
									  V4L2_FIELD_INTERLACED_BT;
	return 0;
}

void imager_copy_samples(const struct frame *frame, uint16_t *out)
{
	for (int y = 0; y < frame->height; y++)
		memcpy(out + y * frame->width, frame_row(frame, y), frame->width * sizeof(*out));
}

/* The look must be the same for every frame of a night, so nothing in it is automatic. */
int imager_develop_planes(const struct frame *frame, struct look look, uint16_t *out)
{
	size_t count = frame->width * frame->height;
	uint16_t *rgb;

	look.brightness = 1;
	rgb = linear_rgb(frame, &look, PICTURE_FLUX, RGB_PEDESTAL);
	if (!rgb)
		return -1;
	for (size_t i = 0; i < 3 * count; i++)
		out[i % 3 * count + i / 3] = rgb[i];
	free(rgb);
	return 0;
}

/* The first frame settles @look, so that a change of exposure or gain shows. */
int imager_develop_preview(const struct frame *frame, struct look *look, uint8_t *out)
{
	struct picture picture = { 0 };
	int error = meter_look(frame, look) ?:
		    picture_allocate(&picture, PICTURE_SRGB, frame) ?:
		    develop(frame, *look, kernels_best(), &picture);

	for (int i = 0; !error && i < frame->width * frame->height; i++)
		memcpy(out + 3 * i, (uint8_t *)picture.pixels + 4 * i, 3);
	free(picture.pixels);
	return error;
}
