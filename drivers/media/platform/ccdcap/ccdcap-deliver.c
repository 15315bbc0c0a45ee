// SPDX-License-Identifier: GPL-2.0
/*
 * Numbers the buffers that a receiver has filled, and hands them to vb2.
 *
 * A program that has given a software trigger waits for its buffer. So in that
 * mode every frame that is lost, to a fault, to sleep or for want of a buffer,
 * takes the next buffer that there is and flags it.
 */
#include <media/v4l2-event.h>

#include "ccdcap.h"
#include "trace.h"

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
	return stream->trigger_mode == CCDCAP_TRIGGER_SOFTWARE;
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
void ccdcap_deliver_lost(struct ccdcap_camera *camera)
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

/* How many frames have had no buffer, up to and with this one */
static u32 ccdcap_missing(const struct ccdcap_stream *stream, u32 frame)
{
	return max_t(s32, stream->lost,
		     stream->sequence_base + frame + 1 - stream->next_sequence);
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

/* The receiver's callback */
void ccdcap_deliver_report(struct ccdcap_receiver *rx,
			   const struct ccdcap_report *report)
{
	struct ccdcap_camera *camera = rx->camera;
	struct ccdcap_stream *stream = &camera->stream;

	switch (report->event) {
	case CCDCAP_FRAME_START:
		ccdcap_frame_sync(camera, report->frame);
		break;
	case CCDCAP_BUFFER_DONE:
		ccdcap_deliver(camera, report);
		break;
	case CCDCAP_FRAME_DROPPED:
		if (ccdcap_is_awaited(stream)) {
			stream->lost = ccdcap_missing(stream, report->frame);
			ccdcap_deliver_lost(camera);
		}
		break;
	case CCDCAP_LINK_LOST:
		schedule_delayed_work(&stream->restart, 0);
		break;
	}
}

/**
 * ccdcap_deliver_break() - go on with the sequence after a receiver has stopped
 * @camera: the camera
 * @frame: the last that began. If that was delivered, the next is lost instead.
 * @flagged: the reader gets a buffer for it, and not just a gap
 */
void ccdcap_deliver_break(struct ccdcap_camera *camera, u32 frame, bool flagged)
{
	struct ccdcap_stream *stream = &camera->stream;
	struct ccdcap_receiver *rx = camera->rx;
	u32 missing;

	spin_lock_irq(&rx->lock);
	missing = max(ccdcap_missing(stream, frame), stream->lost + 1);
	stream->sequence_base = stream->next_sequence + missing;
	stream->lost = ccdcap_is_awaited(stream) ? missing : flagged;
	rx->counters[CCDCAP_DROPPED] += missing - stream->lost;
	stream->next_sequence += missing - stream->lost;
	ccdcap_deliver_lost(camera);
	spin_unlock_irq(&rx->lock);
}
