// SPDX-License-Identifier: GPL-2.0
/* Starts, stops and restarts a stream, and delivers its buffers */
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
		/* read() cannot flag a frame as damaged, so it skips it. */
		if (vb2_fileio_is_active(&camera->image.queue)) {
			list_add_tail(&report->buffer->link, &rx->buffers);
			return;
		}
	} else {
		stream->attempts = 0;
	}

	if (rx->wants_records)
		ccdcap_meta_deliver(camera, report);
	vb2_buffer_done(&vb->vb2_buf, report->errors ? VB2_BUF_STATE_ERROR :
						       VB2_BUF_STATE_DONE);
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
	case CCDCAP_LINK_LOST:
		schedule_delayed_work(&camera->stream.restart, 0);
		break;
	}
}

/*
 * The next start goes on with the sequence, after a gap. If the stream broke,
 * the reader hears of it through the frame that was under way.
 */
static void ccdcap_stop_receiver(struct ccdcap_camera *camera, bool broken)
{
	struct ccdcap_stream *stream = &camera->stream;
	struct ccdcap_receiver *rx = camera->rx;
	struct ccdcap_report cut_off = {
		.errors = CCDCAP_META_SHORT | CCDCAP_META_NO_RECORD,
	};
	u32 next_frame;

	cut_off.frame = rx->ops->stop(rx);

	spin_lock_irq(&rx->lock);
	next_frame = stream->next_sequence - stream->sequence_base;
	if ((s32)(cut_off.frame - next_frame) < 0)
		cut_off.frame = next_frame;

	if (broken && !list_empty(&rx->buffers)) {
		cut_off.buffer = list_first_entry(&rx->buffers,
						  struct ccdcap_buffer, link);
		cut_off.timestamp = ktime_get_ns();
		list_del(&cut_off.buffer->link);
		ccdcap_deliver(camera, &cut_off);
	}
	stream->sequence_base += cut_off.frame + 1;
	spin_unlock_irq(&rx->lock);
}

static void ccdcap_stop(struct ccdcap_camera *camera, bool broken)
{
	if (!camera->stream.running)
		return;

	camera->stream.running = false;
	ccdcap_stop_receiver(camera, broken);
	v4l2_subdev_disable_streams(camera->source.sd, 0, BIT_ULL(0));
}

static int ccdcap_start(struct ccdcap_camera *camera)
{
	struct ccdcap_receiver *rx = camera->rx;
	int ret;

	ret = rx->ops->start(rx, &camera->stream.layout);
	if (ret)
		return ret;

	ret = v4l2_subdev_enable_streams(camera->source.sd, 0, BIT_ULL(0));
	if (ret) {
		ccdcap_stop_receiver(camera, false);
		return ret;
	}

	camera->stream.running = true;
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
	ccdcap_stop(camera, true);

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
	int ret;

	scoped_guard(mutex, &stream->lock) {
		stream->sequence_base = 0;
		stream->next_sequence = 0;
		stream->attempts = 0;
		ret = ccdcap_start(camera);
		stream->on = !ret;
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
	scoped_guard(mutex, &camera->stream.lock) {
		camera->stream.on = false;
		ccdcap_stop(camera, false);
	}
	cancel_delayed_work_sync(&camera->stream.restart);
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

	if (asleep)
		ccdcap_stop(camera, false);
	else if (!stream->running && ccdcap_start(camera))
		schedule_delayed_work(&stream->restart, CCDCAP_RESTART_DELAY);
}
