// SPDX-License-Identifier: GPL-2.0
#include <poll.h>

#include "base/clamp.h"
#include "base/error.h"
#include "camera/imager.h"

/* The driver grants any crop on this grid, whatever the binning. */
#define CROP_COLUMNS	32
#define CROP_ROWS	16
#define MAX_LOST_FRAMES	3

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

static int describe_level(const struct camera *camera, uint32_t control, struct level *level)
{
	struct v4l2_query_ext_ctrl query;

	if (!camera_has_control(camera, control, &query))
		return -1;
	*level = (struct level){
		.control = control, .lowest = query.minimum, .highest = query.maximum,
		.value = camera_get_or(camera, control, query.default_value),
	};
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
	if (describe_level(camera, V4L2_CID_ANALOGUE_GAIN, &imager->gain))
		return -1;
	if (describe_level(camera, V4L2_CID_CCDCAP_AFE_OFFSET, &imager->offset))
		return describe_level(camera, V4L2_CID_CCDCAP_CLAMP_LEVEL, &imager->offset);
	return 0;
}

/* So that the imager does not take its own changes for another program's */
static void note_controls(struct imager *imager)
{
	claim_read_controls(&imager->claim, imager->seen);
}

/*
 * What another program has set is what the camera gets back, and its gain and
 * offset become ours. True if it has changed anything else.
 */
static bool follow_controls(struct imager *imager)
{
	int64_t now[CLAIM_CONTROLS];
	bool disturbed = false;

	claim_read_controls(&imager->claim, now);
	for (int i = 0; i < CLAIM_CONTROLS; i++) {
		if (now[i] == imager->seen[i] || now[i] == CONTROL_ABSENT)
			continue;
		imager->seen[i] = now[i];
		imager->claim.controls[i] = now[i];
		if (claim_controls[i] == imager->gain.control)
			imager->gain.value = now[i];
		else if (claim_controls[i] == imager->offset.control)
			imager->offset.value = now[i];
		else
			disturbed = true;
	}
	return disturbed;
}

static int adopt_claim(struct imager *imager)
{
	if (describe_sensor(imager)) {
		camera_release(&imager->claim);
		return -1;
	}
	claim_give_back(&imager->claim);
	note_controls(imager);
	return 0;
}

int imager_open(struct imager *imager, const char *path)
{
	*imager = (struct imager){ .whole = FRAME_INIT };
	return camera_keep(&imager->claim, path) ?: adopt_claim(imager);
}

int imager_open_free(struct imager *imager)
{
	*imager = (struct imager){ .whole = FRAME_INIT };
	return camera_keep_free(&imager->claim) ?: adopt_claim(imager);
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
	int binning = camera_binning_index(shot->binning);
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

static int apply_shot(struct imager *imager)
{
	const struct camera *camera = &imager->claim.camera;
	const struct shot *shot = &imager->shot;

	if (use_frame_readout(camera, camera_binning_index(shot->binning)) ||
	    (imager->has_shutter &&
	     camera_set(camera, V4L2_CID_CCDCAP_SHUTTER_MODE, shot->shutter)) ||
	    set_region(imager, shot) || undo_other_settings(camera) ||
	    camera_set(camera, imager->gain.control, imager->gain.value) ||
	    camera_set(camera, imager->offset.control, imager->offset.value))
		return -1;
	return camera_set_exposure(camera, shot->seconds);
}

static void end_stream(struct imager *imager)
{
	if (imager->running)
		stream_stop(&imager->stream);
	imager->running = false;
}

int imager_start(struct imager *imager, const struct shot *shot)
{
	struct tile tile;

	follow_controls(imager);
	end_stream(imager);
	frame_free(&imager->whole);
	imager->shot = *shot;
	imager->lost_frames = 0;
	imager->running = !imager_check(imager, shot, &tile) && !claim_borrow(&imager->claim) &&
			  !apply_shot(imager) &&
			  !stream_start(&imager->stream, &imager->claim.camera,
					shot->video ? STREAM_BUFFERS : 1);
	if (!imager->running)
		claim_give_back(&imager->claim);
	note_controls(imager);
	return imager->running ? 0 : -1;
}

void imager_stop(struct imager *imager)
{
	if (!imager->running)
		return;
	follow_controls(imager);
	end_stream(imager);
	claim_give_back(&imager->claim);
	note_controls(imager);
}

int imager_watch(struct imager *imager)
{
	struct pollfd node = { .fd = imager->claim.camera.fd, .events = POLLIN };

	if (camera_is_gone(&imager->claim.camera))
		return -1;
	if (follow_controls(imager) && imager->running && imager->shot.video)
		return imager_start(imager, &imager->shot);
	/* A frame is not overdue if it is the caller that was held up. */
	return imager->running && !poll(&node, 1, 0) ? stream_check_overdue(&imager->stream) : 0;
}

int imager_set_level(struct imager *imager, struct level *level, int value)
{
	bool disturbed;

	if (value < level->lowest || value > level->highest)
		return fail("the %s must be from %d to %d",
			    level == &imager->gain ? "gain" : "offset", level->lowest,
			    level->highest);
	/* Otherwise a change that came before this one would undo it. */
	disturbed = follow_controls(imager);
	level->value = value;
	if (!imager->running || !imager->shot.video)
		return 0;
	if (disturbed)
		return imager_start(imager, &imager->shot);
	if (camera_set(&imager->claim.camera, level->control, value))
		return -1;
	note_controls(imager);
	return 0;
}

/* A frame was there, so the stream waits only if it had to drop that one. */
static int refuse_to_wait(const struct stream *stream, double seconds)
{
	return fail("%s: the frame was damaged on its way from the sensor", stream->camera->path);
}

struct frame frame_part(const struct frame *frame, const struct v4l2_rect *part)
{
	struct frame cut = *frame;

	cut.samples = (uint16_t *)frame_row(frame, part->top) + part->left;
	cut.width = part->width;
	cut.height = part->height;
	cut.left += part->left * frame->binning_x;
	cut.top += part->top * frame->binning_y;
	cut.tile = tile_shifted(&frame->tile, part->left, part->top);
	if (part->top % 2 && frame->field != V4L2_FIELD_NONE)
		cut.field = frame->field == V4L2_FIELD_INTERLACED_BT ? V4L2_FIELD_INTERLACED_TB :
								       V4L2_FIELD_INTERLACED_BT;
	return cut;
}

int imager_take(struct imager *imager, struct frame *frame)
{
	imager->stream.waiting = refuse_to_wait;
	if (stream_next(&imager->stream, &imager->whole)) {
		if (camera_is_gone(&imager->claim.camera) || !imager->shot.video ||
		    ++imager->lost_frames >= MAX_LOST_FRAMES)
			return -1;
		return IMAGER_SKIPPED;
	}
	imager->lost_frames = 0;
	*frame = frame_part(&imager->whole, &imager->trim);
	return 0;
}
