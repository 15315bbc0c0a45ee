// SPDX-License-Identifier: GPL-2.0
/*
 * Starts, stops and restarts a stream, and delivers its buffers
 *
 * A program that has given a software trigger waits for its buffer. So in that
 * mode every frame that is lost, to a fault, to sleep or for want of a buffer,
 * takes the next buffer that there is and flags it. The sensor is paused before
 * that happens, and keeps any later trigger until it runs again.
 */
#include <media/v4l2-event.h>

#include "ccdcap.h"
#include "trace.h"

#define CCDCAP_RESTART_DELAY	(HZ / 5)
#define CCDCAP_MAX_ATTEMPTS	4

static void ccdcap_count_errors(u32 *counters, u32 errors)
{
	counters[CCDCAP_OVERFLOWS] += !!(errors & CCDCAP_META_OVERFLOW);
	counters[CCDCAP_SHORT] += !!(errors & CCDCAP_META_SHORT);
	counters[CCDCAP_LONG] += !!(errors & CCDCAP_META_LONG);
	counters[CCDCAP_BUS_ERRORS] += !!(errors & CCDCAP_META_BUS_ERROR);
	counters[CCDCAP_BAD_RECORDS] += !!(errors & CCDCAP_META_NO_RECORD);
}

static bool ccdcap_is_awaited(const struct ccdcap_stream *stream)
{
	return stream->frame.trigger == CCDCAP_TRIGGER_SOFTWARE;
}

static void ccdcap_deliver(struct ccdcap_camera *camera,
			   const struct ccdcap_report *report)
{
	struct ccdcap_stream *stream = &camera->stream;
	struct vb2_v4l2_buffer *vb = &report->buffer->vb;
	struct ccdcap_receiver *rx = camera->rx;
	u32 sequence = stream->sequence_base + report->frame;
	s32 dropped = sequence - stream->next_sequence;

	vb->vb2_buf.timestamp = report->timestamp;
	vb->sequence = sequence;
	vb->field = stream->field;
	if (vb->field == V4L2_FIELD_ALTERNATE)
		vb->field = report->second == stream->layout.second_on_top ?
			    V4L2_FIELD_TOP : V4L2_FIELD_BOTTOM;

	stream->next_sequence = sequence + 1;
	rx->counters[CCDCAP_BUFFERS]++;
	rx->counters[CCDCAP_DROPPED] += max(dropped, 0);
	trace_ccdcap_buffer_done(camera->image.vdev.num, sequence,
				 report->errors);

	if (report->errors) {
		ccdcap_count_errors(rx->counters, report->errors);
		/* read() cannot flag a frame, so it skips it, or else fails. */
		if (vb2_fileio_is_active(&camera->image.queue)) {
			if (!ccdcap_is_awaited(stream)) {
				list_add_tail(&report->buffer->link,
					      &rx->buffers);
				return;
			}
			vb2_set_plane_payload(&vb->vb2_buf, 0, 0);
		}
	} else {
		stream->attempts = 0;
	}

	if (rx->wants_records)
		ccdcap_meta_deliver(camera, report);
	vb2_buffer_done(&vb->vb2_buf, report->errors ? VB2_BUF_STATE_ERROR :
						       VB2_BUF_STATE_DONE);
}

/* Reports the frames that are lost, as far as there are buffers. */
static void ccdcap_deliver_lost(struct ccdcap_camera *camera)
{
	struct ccdcap_stream *stream = &camera->stream;
	struct list_head *buffers = &camera->rx->buffers;
	struct ccdcap_report lost = {
		.errors = CCDCAP_META_SHORT | CCDCAP_META_NO_RECORD,
	};

	lockdep_assert_held(&camera->rx->lock);
	for (; stream->lost && !list_empty(buffers); stream->lost--) {
		lost.frame = stream->next_sequence - stream->sequence_base;
		lost.timestamp = ktime_get_ns();
		lost.buffer = list_first_entry(buffers, struct ccdcap_buffer,
					       link);
		list_del(&lost.buffer->link);
		ccdcap_deliver(camera, &lost);
	}
}

/* How many frames, up to and with this one, have had no buffer */
static s32 ccdcap_undelivered(const struct ccdcap_stream *stream, u32 frame)
{
	return stream->sequence_base + frame + 1 - stream->next_sequence;
}

static void ccdcap_frames_dropped(struct ccdcap_camera *camera, u32 last)
{
	struct ccdcap_stream *stream = &camera->stream;

	if (!ccdcap_is_awaited(stream))
		return;

	stream->lost = max_t(s32, stream->lost,
			     ccdcap_undelivered(stream, last));
	ccdcap_deliver_lost(camera);
}

static void ccdcap_frame_sync(struct ccdcap_camera *camera, u32 frame)
{
	struct v4l2_event event = {
		.type = V4L2_EVENT_FRAME_SYNC,
		.u.frame_sync.frame_sequence = camera->stream.sequence_base +
					       frame,
	};

	v4l2_event_queue(&camera->image.vdev, &event);
}

static void ccdcap_report(struct ccdcap_receiver *rx,
			  const struct ccdcap_report *report)
{
	struct ccdcap_camera *camera = rx->camera;

	switch (report->event) {
	case CCDCAP_FRAME_START:
		ccdcap_frame_sync(camera, report->frame);
		break;
	case CCDCAP_BUFFER_DONE:
		ccdcap_deliver(camera, report);
		break;
	case CCDCAP_FRAME_DROPPED:
		ccdcap_frames_dropped(camera, report->frame);
		break;
	case CCDCAP_LINK_LOST:
		schedule_delayed_work(&camera->stream.restart, 0);
		break;
	}
}

/*
 * The sequence goes on after the frame that was under way, or else due. The
 * reader hears of that frame if @flagged, and otherwise only sees the gap.
 */
static void ccdcap_pause(struct ccdcap_camera *camera, bool flagged)
{
	struct ccdcap_stream *stream = &camera->stream;
	struct ccdcap_receiver *rx = camera->rx;
	u32 begun, missing;

	if (!stream->running)
		return;

	stream->running = false;
	begun = rx->ops->stop(rx);
	camera->source.ops->pause(camera->source.sd);

	spin_lock_irq(&rx->lock);
	missing = max_t(s32, ccdcap_undelivered(stream, begun),
			stream->lost + 1);
	stream->sequence_base = stream->next_sequence + missing;
	stream->lost = ccdcap_is_awaited(stream) ? missing : flagged;
	rx->counters[CCDCAP_DROPPED] += missing - stream->lost;
	stream->next_sequence += missing - stream->lost;
	ccdcap_deliver_lost(camera);
	spin_unlock_irq(&rx->lock);
}

static int ccdcap_start(struct ccdcap_camera *camera)
{
	struct ccdcap_stream *stream = &camera->stream;
	struct v4l2_subdev *sensor = camera->source.sd;
	struct ccdcap_receiver *rx = camera->rx;
	int ret;

	ret = rx->ops->start(rx, &stream->layout);
	if (ret)
		return ret;

	if (stream->on)
		ret = camera->source.ops->resume(sensor);
	else
		ret = v4l2_subdev_enable_streams(sensor, 0, BIT_ULL(0));
	if (ret) {
		rx->ops->stop(rx);
		return ret;
	}

	stream->running = true;
	return 0;
}

static void ccdcap_give_up(struct ccdcap_camera *camera)
{
	struct ccdcap_receiver *rx = camera->rx;

	dev_err(rx->dev, "the stream cannot be restarted\n");
	camera->stream.on = false;
	rx->counters[CCDCAP_FAILURES]++;
	vb2_queue_error(&camera->image.queue);

	spin_lock_irq(&rx->lock);
	if (rx->wants_records)
		vb2_queue_error(&camera->meta.queue);
	spin_unlock_irq(&rx->lock);
}

static void ccdcap_restart(struct work_struct *work)
{
	struct ccdcap_camera *camera =
		container_of(work, struct ccdcap_camera, stream.restart.work);
	struct ccdcap_stream *stream = &camera->stream;
	struct ccdcap_receiver *rx = camera->rx;
	unsigned int attempt;
	int ret;

	guard(mutex)(&stream->lock);
	if (!stream->on || stream->asleep)
		return;

	if (stream->running) {
		/* One fault may be reported twice, and be mended by now. */
		if (rx->ops->link_up(rx))
			return;
		dev_warn_ratelimited(rx->dev,
				     "the link was lost; restarting\n");
	}
	ccdcap_pause(camera, true);

	attempt = ++stream->attempts;
	if (attempt > CCDCAP_MAX_ATTEMPTS) {
		ccdcap_give_up(camera);
		return;
	}

	rx->counters[CCDCAP_RESTARTS]++;
	ret = ccdcap_start(camera);
	trace_ccdcap_restart(camera->image.vdev.num, attempt, ret);
	if (ret)
		schedule_delayed_work(&stream->restart, CCDCAP_RESTART_DELAY);
}

/**
 * ccdcap_stream_init() - prepare a new camera's stream
 * @camera: the camera
 */
void ccdcap_stream_init(struct ccdcap_camera *camera)
{
	mutex_init(&camera->stream.lock);
	INIT_DELAYED_WORK(&camera->stream.restart, ccdcap_restart);
	camera->rx->camera = camera;
	camera->rx->report = ccdcap_report;
}

/**
 * ccdcap_stream_on() - start the receiver and the sensor, from sequence 0
 * @camera: the camera, with its image node locked
 *
 * Return: 0, or an error with all buffers back in the receiver's list.
 */
int ccdcap_stream_on(struct ccdcap_camera *camera)
{
	struct ccdcap_stream *stream = &camera->stream;
	u32 trigger;
	int ret;

	scoped_guard(mutex, &stream->lock) {
		stream->sequence_base = 0;
		stream->next_sequence = 0;
		stream->attempts = 0;
		ret = ccdcap_start(camera);
		stream->on = !ret;

		/* Only now is the trigger mode fixed. */
		trigger = ccdcap_get_frame(camera).trigger;
		spin_lock_irq(&camera->rx->lock);
		stream->frame.trigger = trigger;
		spin_unlock_irq(&camera->rx->lock);
	}
	if (ret)
		cancel_delayed_work_sync(&stream->restart);
	return ret;
}

/**
 * ccdcap_stream_off() - stop both, leaving the empty buffers in their list
 * @camera: the camera, with its image node locked
 */
void ccdcap_stream_off(struct ccdcap_camera *camera)
{
	struct ccdcap_stream *stream = &camera->stream;

	scoped_guard(mutex, &stream->lock) {
		if (stream->running)
			camera->rx->ops->stop(camera->rx);
		v4l2_subdev_disable_streams(camera->source.sd, 0, BIT_ULL(0));
		stream->on = false;
		stream->running = false;
		stream->lost = 0;
	}
	cancel_delayed_work_sync(&stream->restart);
}

/**
 * ccdcap_stream_queue() - hand an empty buffer down
 * @camera: the camera
 * @buffer: the buffer
 */
void ccdcap_stream_queue(struct ccdcap_camera *camera,
			 struct ccdcap_buffer *buffer)
{
	struct ccdcap_receiver *rx = camera->rx;

	spin_lock_irq(&rx->lock);
	list_add_tail(&buffer->link, &rx->buffers);
	ccdcap_deliver_lost(camera);
	if (rx->ops->buffer_queued)
		rx->ops->buffer_queued(rx);
	spin_unlock_irq(&rx->lock);
}

/**
 * ccdcap_stream_sleep() - pause a stream for system sleep, or resume it
 * @camera: the camera
 * @asleep: true to pause
 */
void ccdcap_stream_sleep(struct ccdcap_camera *camera, bool asleep)
{
	struct ccdcap_stream *stream = &camera->stream;

	guard(mutex)(&stream->lock);
	stream->asleep = asleep;
	if (!stream->on)
		return;

	/* Running free, nobody waits for any one frame. */
	if (asleep)
		ccdcap_pause(camera, stream->frame.trigger !=
				     CCDCAP_TRIGGER_FREE_RUNNING);
	else if (!stream->running && ccdcap_start(camera))
		schedule_delayed_work(&stream->restart, CCDCAP_RESTART_DELAY);
}
