// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "base/clamp.h"
#include "base/error.h"
#include "camera/cooler.h"
#include "camera/stream.h"

#define POLL_MS			250
/* Power-up, and flushing the sensor, come on top of the first frame's time. */
#define TIMEOUT_FRAMES		3
#define TIMEOUT_SECONDS		10
#define MAX_DAMAGED		3
/* How far a late second field's exposure may be off: unnoticed, and worth scaling */
#define FIELDS_ALIKE		0.001
#define FIELDS_USABLE		0.05

static double seconds_on(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

static struct v4l2_buffer buffer_of(const struct queue *queue, int index)
{
	return (struct v4l2_buffer){
		.type = queue->type, .memory = V4L2_MEMORY_MMAP, .index = index,
		/* The mapping is read-only, so the cache never holds anything to write back. */
		.flags = V4L2_BUF_FLAG_NO_CACHE_CLEAN,
	};
}

/* The functions on queues fail with errno and no message. */
static int queue_request(struct queue *queue, int count)
{
	struct v4l2_requestbuffers request = {
		.count = count, .type = queue->type, .memory = V4L2_MEMORY_MMAP,
	};

#ifdef V4L2_MEMORY_FLAG_NON_COHERENT
	/* Where DMA is not coherent, buffers would otherwise be uncached and slow to read. */
	request.flags = V4L2_MEMORY_FLAG_NON_COHERENT;
#endif
	return ioctl(queue->fd, VIDIOC_REQBUFS, &request) ?: (int)request.count;
}

static int queue_start(struct queue *queue, int wanted)
{
	int granted = queue_request(queue, wanted);

	if (granted < 0)
		return -1;
	while (queue->count < granted && queue->count < RECORD_BUFFERS) {
		struct v4l2_buffer buffer = buffer_of(queue, queue->count);
		void *memory;

		if (ioctl(queue->fd, VIDIOC_QBUF, &buffer) ||
		    ioctl(queue->fd, VIDIOC_QUERYBUF, &buffer))
			return -1;
		memory = mmap(NULL, buffer.length, PROT_READ, MAP_SHARED, queue->fd,
			      buffer.m.offset);
		if (memory == MAP_FAILED)
			return -1;
		queue->length[queue->count] = buffer.length;
		queue->memory[queue->count++] = memory;
	}
	return ioctl(queue->fd, VIDIOC_STREAMON, &queue->type);
}

static void queue_stop(struct queue *queue)
{
	ioctl(queue->fd, VIDIOC_STREAMOFF, &queue->type);
	for (int i = 0; i < queue->count; i++)
		munmap(queue->memory[i], queue->length[i]);
	queue_request(queue, 0);
}

int records_start(struct queue *records, const struct camera *camera)
{
	*records = (struct queue){
		.fd = camera_open_metadata(camera), .type = V4L2_BUF_TYPE_META_CAPTURE,
	};
	if (records->fd < 0)
		return -1;
	if (queue_start(records, RECORD_BUFFERS)) {
		fail_camera(camera, "start streaming");
		records_stop(records);
		return -1;
	}
	return 0;
}

void records_stop(struct queue *records)
{
	queue_stop(records);
	close(records->fd);
}

bool records_next(struct queue *records, struct ccdcap_metadata *metadata)
{
	struct v4l2_buffer buffer = buffer_of(records, 0);

	if (ioctl(records->fd, VIDIOC_DQBUF, &buffer))
		return false;
	memcpy(metadata, records->memory[buffer.index], sizeof(*metadata));
	ioctl(records->fd, VIDIOC_QBUF, &buffer);
	return true;
}

void frame_black_from_record(struct frame *frame, const struct ccdcap_metadata *metadata)
{
	frame->exposure = metadata->exposure_ns / 1e9;
	frame_set_black(frame, metadata->clamp_level << 4);
	if (!(metadata->flags & CCDCAP_META_TEST_PATTERN))
		frame_use_measured_black(frame, ldexp(metadata->black_mean, frame->bits - 16));
}

int stream_start(struct stream *stream, const struct camera *camera, int frames)
{
	struct v4l2_query_ext_ctrl query;
	int64_t trigger;

	*stream = (struct stream){
		.camera = camera,
		.images = { .fd = camera->fd, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE },
	};
	if (camera_use_words(camera) || camera_describe(camera, &stream->description) ||
	    camera_get_exposure(camera, &stream->exposure) ||
	    camera_frame_seconds(camera, &stream->frame_seconds) ||
	    camera_get(camera, V4L2_CID_CCDCAP_TRIGGER_MODE, &trigger))
		return -1;
	stream->triggered = trigger != CCDCAP_TRIGGER_FREE_RUNNING;
	stream->has_cooler = camera_has_control(camera, V4L2_CID_CCDCAP_COOLER, &query);
	/* Each field of pair sums empties every photosite. */
	stream->exposures = 1 + (frame_is_field_readout(&stream->description) &&
				 V4L2_FIELD_HAS_BOTH(stream->description.field));

	if (records_start(&stream->records, camera))
		return -1;
	if (queue_start(&stream->images, clamp_int(frames, 1, STREAM_BUFFERS))) {
		fail_camera(camera, "start streaming");
		stream_stop(stream);
		return -1;
	}
	stream->waiting_since = seconds_on(CLOCK_MONOTONIC);
	return 0;
}

/* It leaves the message of an earlier failure alone. */
static void run_free(const struct camera *camera)
{
	struct v4l2_control mode = { V4L2_CID_CCDCAP_TRIGGER_MODE, CCDCAP_TRIGGER_FREE_RUNNING };

	ioctl(camera->fd, VIDIOC_S_CTRL, &mode);
}

int stream_start_on_demand(struct stream *stream, const struct camera *camera)
{
	if (camera_set(camera, V4L2_CID_CCDCAP_TRIGGER_MODE, CCDCAP_TRIGGER_SOFTWARE))
		return -1;
	/* A fault may fill one buffer unasked. */
	if (stream_start(stream, camera, 2)) {
		run_free(camera);
		return -1;
	}
	stream->triggered = false;
	stream->on_demand = true;
	return 0;
}

void stream_stop(struct stream *stream)
{
	queue_stop(&stream->images);
	records_stop(&stream->records);
	if (stream->on_demand)
		run_free(stream->camera);
}

double stream_waited(const struct stream *stream)
{
	return seconds_on(CLOCK_MONOTONIC) - stream->waiting_since;
}

int stream_check_overdue(const struct stream *stream)
{
	double patience = TIMEOUT_FRAMES * fmax(stream->frame_seconds, stream->exposure) +
			  TIMEOUT_SECONDS;
	double waited = stream_waited(stream);

	if (waited > patience && !stream->triggered)
		return fail("%s: no frame came in %.0f s", stream->camera->path, waited);
	return 0;
}

static int wait_for_image(struct stream *stream, struct v4l2_buffer *buffer)
{
	struct pollfd node = { .fd = stream->images.fd, .events = POLLIN };

	stream->waiting_since = seconds_on(CLOCK_MONOTONIC);
	while (!fail_if_interrupted()) {
		poll(&node, 1, POLL_MS);
		*buffer = buffer_of(&stream->images, 0);
		if (!ioctl(node.fd, VIDIOC_DQBUF, buffer))
			return 0;
		if (errno != EAGAIN)
			return fail_camera(stream->camera, "capture");
		if (stream_check_overdue(stream) ||
		    (stream->waiting && stream->waiting(stream, stream_waited(stream))))
			break;
	}
	return -1;
}

/* A record is complete before its image, so there is no need to wait. */
static bool find_record(struct stream *stream, uint32_t sequence)
{
	while (records_next(&stream->records, &stream->metadata))
		if (stream->metadata.sequence == sequence)
			return true;
	return false;
}

static void format_date(uint64_t monotonic_ns, char date[FRAME_TEXT_SIZE])
{
	double utc = seconds_on(CLOCK_REALTIME) - seconds_on(CLOCK_MONOTONIC) + monotonic_ns / 1e9;
	time_t whole = utc;
	struct tm parts;
	size_t length = strftime(date, FRAME_TEXT_SIZE, "%FT%T", gmtime_r(&whole, &parts));

	snprintf(date + length, FRAME_TEXT_SIZE - length, ".%03d", (int)((utc - whole) * 1000));
}

/* By what part a late readout changed the second field's exposure */
static double unevenness(const struct ccdcap_metadata *metadata)
{
	if (!(metadata->flags & CCDCAP_META_LATE) || !metadata->last_exposure_ns ||
	    !metadata->exposure_ns)
		return 0;
	return fabs((double)metadata->last_exposure_ns / metadata->exposure_ns - 1);
}

static int take_frame(const struct stream *stream, const char *samples, struct frame *frame)
{
	const struct ccdcap_metadata *metadata = &stream->metadata;
	struct frame taken = stream->description;

	if (frame->samples) {
		taken.samples = frame->samples;
		taken.stride = frame->stride;
	} else if (frame_allocate(&taken)) {
		return -1;
	}
	/* A video buffer may be uncached, so it is read once and in order. */
	for (int y = 0; y < taken.height; y++)
		memcpy(frame_row(&taken, y), samples + y * stream->description.stride,
		       taken.stride);

	frame_black_from_record(&taken, metadata);
	if (unevenness(metadata) > FIELDS_ALIKE)
		taken.last_exposure = metadata->last_exposure_ns / 1e9;
	if (metadata->flags & CCDCAP_META_TEMPERATURE)
		taken.temperature = metadata->temperature / 1000.0;
	if (stream->has_cooler)
		taken.set_point = cooler_target(stream->camera);
	taken.gain = metadata->gain;
	/* These too may have changed since the stream began. An old driver's record lacks them. */
	if (metadata->sample_bits && taken.range_volts) {
		taken.offset = metadata->afe_offset;
		taken.range_volts = metadata->input_range == CCDCAP_INPUT_RANGE_2V ? 2 : 4;
	}
	taken.sequence = metadata->sequence & INT_MAX;
	taken.flags = metadata->flags & INT_MAX;
	format_date(metadata->exposure_start_ns, taken.date);
	if (metadata->flags & CCDCAP_META_DARK)
		taken.type = FRAME_DARK;
	free(frame->precise);
	free(frame->cards);
	*frame = taken;
	return 0;
}

static const char *damage(const struct ccdcap_metadata *metadata)
{
	if (metadata->flags & CCDCAP_META_OVERFLOW)
		return "memory was too slow";
	if (metadata->flags & CCDCAP_META_BUS_ERROR)
		return "a transfer to memory failed";
	if (metadata->flags & (CCDCAP_META_SHORT | CCDCAP_META_LONG))
		return "the number of samples was wrong";
	return "the metadata was missing";
}

int stream_next(struct stream *stream, struct frame *frame)
{
	for (int attempt = 0; attempt < MAX_DAMAGED; attempt++) {
		struct v4l2_buffer buffer;
		bool whole;

		if (stream->on_demand &&
		    camera_set(stream->camera, V4L2_CID_CCDCAP_SOFTWARE_TRIGGER, 1))
			return -1;
		if (wait_for_image(stream, &buffer))
			return -1;
		whole = find_record(stream, buffer.sequence) &&
			!(buffer.flags & V4L2_BUF_FLAG_ERROR);
		/* Uneven fields are better than no frame, but the next may be even. */
		if (unevenness(&stream->metadata) > FIELDS_USABLE && !stream->triggered &&
		    attempt + 1 < MAX_DAMAGED)
			whole = false;
		if (whole && take_frame(stream, stream->images.memory[buffer.index], frame))
			return -1;
		/* If this fails, the frame is good all the same and the next wait says why. */
		buffer = buffer_of(&stream->images, buffer.index);
		ioctl(stream->images.fd, VIDIOC_QBUF, &buffer);
		if (whole)
			return 0;
	}
	return fail("%s: %d frames in a row were damaged: %s", stream->camera->path, MAX_DAMAGED,
		    damage(&stream->metadata));
}
