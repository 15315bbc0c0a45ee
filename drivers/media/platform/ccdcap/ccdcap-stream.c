// SPDX-License-Identifier: GPL-2.0
/* Starts, stops and restarts a stream */
#include "ccdcap.h"
#include "trace.h"

#define CCDCAP_RESTART_DELAY	(HZ / 5)
#define CCDCAP_MAX_ATTEMPTS	4

/* The sensor must be paused before a program hears, and triggers again. */
static void ccdcap_pause(struct ccdcap_camera *camera, bool flagged)
{
	u32 frame;

	if (!camera->stream.running)
		return;

	camera->stream.running = false;
	frame = camera->rx->ops->stop(camera->rx);
	camera->source.ops->pause(camera->source.sd);
	ccdcap_deliver_break(camera, frame, flagged);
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

	if (++stream->attempts > CCDCAP_MAX_ATTEMPTS) {
		ccdcap_give_up(camera);
		return;
	}

	rx->counters[CCDCAP_RESTARTS]++;
	ret = ccdcap_start(camera);
	trace_ccdcap_restart(camera->image.vdev.num, stream->attempts, ret);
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
	camera->rx->report = ccdcap_deliver_report;
}

/**
 * ccdcap_stream_on() - start the receiver and the sensor, from sequence 0
 * @camera: the camera
 *
 * Return: 0, or an error with all buffers back in the receiver's list.
 */
int ccdcap_stream_on(struct ccdcap_camera *camera)
{
	struct ccdcap_stream *stream = &camera->stream;
	const struct ccdcap_source *source = &camera->source;
	int ret;

	stream->slow_scan =
		ccdcap_get_control(source, V4L2_CID_CCDCAP_SLOW_SCAN);
	stream->shutter_mode =
		ccdcap_get_control(source, V4L2_CID_CCDCAP_SHUTTER_MODE);
	stream->trigger_mode =
		ccdcap_get_control(source, V4L2_CID_CCDCAP_TRIGGER_MODE);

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
 * @camera: the camera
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
		ccdcap_pause(camera, stream->trigger_mode !=
				     CCDCAP_TRIGGER_FREE_RUNNING);
	else if (!stream->running && ccdcap_start(camera))
		schedule_delayed_work(&stream->restart, CCDCAP_RESTART_DELAY);
}
