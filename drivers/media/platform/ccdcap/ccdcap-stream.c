// SPDX-License-Identifier: GPL-2.0
/* The image queue: starts and stops the pipeline, and restarts it when it breaks */
#include <media/videobuf2-dma-contig.h>

#include "ccdcap.h"
#include "trace.h"

/* It looks at the link, never for frames, so no exposure or trigger can time out. */
#define CCDCAP_WATCHDOG_DELAY	(HZ / 2)
#define CCDCAP_RESTART_DELAY	(HZ / 5)
#define CCDCAP_MAX_ATTEMPTS	4

/* On a whole second, where other timers wake the CPU anyway */
static void ccdcap_arm_watchdog(struct ccdcap_camera *camera)
{
	mod_timer(&camera->watchdog, round_jiffies_up(jiffies + CCDCAP_WATCHDOG_DELAY));
}

static void ccdcap_watchdog(struct timer_list *timer)
{
	struct ccdcap_camera *camera = container_of(timer, struct ccdcap_camera, watchdog);

	if (ccdcap_dma_poll(camera))
		ccdcap_arm_watchdog(camera);
	else
		schedule_delayed_work(&camera->restart, 0);
}

static void ccdcap_pipeline_stop(struct ccdcap_camera *camera, bool broken)
{
	timer_delete_sync(&camera->watchdog);
	ccdcap_dma_stop(camera, broken);
	if (camera->sensor_on)
		v4l2_subdev_call(camera->sensor, video, s_stream, 0);
	camera->sensor_on = false;
}

static int ccdcap_pipeline_start(struct ccdcap_camera *camera)
{
	int ret;

	ret = ccdcap_dma_start(camera);
	if (ret)
		return ret;

	ret = v4l2_subdev_call(camera->sensor, video, s_stream, 1);
	if (ret) {
		ccdcap_dma_stop(camera, false);
		return ret;
	}

	camera->sensor_on = true;
	ccdcap_arm_watchdog(camera);
	return 0;
}

static void ccdcap_give_up(struct ccdcap_camera *camera)
{
	unsigned long flags;

	dev_err(camera->capture->dev, "the stream cannot be restarted\n");
	camera->streaming = false;
	camera->counters[CCDCAP_FAILURES]++;
	vb2_queue_error(&camera->image.queue);

	spin_lock_irqsave(&camera->irq_lock, flags);
	if (camera->meta_on)
		vb2_queue_error(&camera->meta.queue);
	spin_unlock_irqrestore(&camera->irq_lock, flags);
}

static void ccdcap_restart(struct work_struct *work)
{
	struct ccdcap_camera *camera = container_of(work, struct ccdcap_camera, restart.work);
	unsigned int attempt;
	int ret;

	guard(mutex)(&camera->stream_lock);
	if (!camera->streaming || camera->asleep)
		return;

	if (camera->sensor_on) {
		/* One fault may be reported twice, and the first report has mended it. */
		if (ccdcap_dma_poll(camera)) {
			ccdcap_arm_watchdog(camera);
			return;
		}
		dev_warn_ratelimited(camera->capture->dev, "the link was lost; restarting\n");
	}
	ccdcap_pipeline_stop(camera, true);

	attempt = ++camera->attempts;
	if (attempt > CCDCAP_MAX_ATTEMPTS) {
		ccdcap_give_up(camera);
		return;
	}

	camera->counters[CCDCAP_RESTARTS]++;
	ret = ccdcap_pipeline_start(camera);
	trace_ccdcap_restart(camera->image.vdev.num, attempt, ret);
	if (ret)
		schedule_delayed_work(&camera->restart, CCDCAP_RESTART_DELAY);
}

void ccdcap_stream_init(struct ccdcap_camera *camera)
{
	INIT_DELAYED_WORK(&camera->restart, ccdcap_restart);
	timer_setup(&camera->watchdog, ccdcap_watchdog, 0);
}

void ccdcap_stream_sleep(struct ccdcap_camera *camera, bool asleep)
{
	guard(mutex)(&camera->stream_lock);
	camera->asleep = asleep;
	if (!camera->streaming)
		return;

	if (asleep)
		ccdcap_pipeline_stop(camera, false);
	else if (!camera->sensor_on && ccdcap_pipeline_start(camera))
		schedule_delayed_work(&camera->restart, CCDCAP_RESTART_DELAY);
}

static int ccdcap_queue_setup(struct vb2_queue *queue, unsigned int *num_buffers,
			      unsigned int *num_planes, unsigned int sizes[],
			      struct device *alloc_devs[])
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);

	/* Once frozen, the layout read here holds for as long as any buffer does. */
	if (!vb2_is_busy(queue)) {
		ccdcap_video_freeze(camera, true);
		camera->pack = ccdcap_format_get(camera, &camera->frame, &camera->pix)->pack;
	}

	if (*num_planes)
		return *num_planes != 1 || sizes[0] < camera->pix.sizeimage ? -EINVAL : 0;

	*num_planes = 1;
	sizes[0] = camera->pix.sizeimage;
	return 0;
}

static int ccdcap_buf_prepare(struct vb2_buffer *vb)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(vb->vb2_queue);

	if (vb2_plane_size(vb, 0) < camera->pix.sizeimage ||
	    !IS_ALIGNED(vb2_dma_contig_plane_dma_addr(vb, 0), CCDC_ALIGNMENT))
		return -EINVAL;

	vb2_set_plane_payload(vb, 0, camera->pix.sizeimage);
	return 0;
}

static void ccdcap_buf_queue(struct vb2_buffer *vb)
{
	ccdcap_dma_queue(vb2_get_drv_priv(vb->vb2_queue), to_ccdcap_buffer(vb));
}

static int ccdcap_start_streaming(struct vb2_queue *queue, unsigned int count)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);
	int ret;

	guard(mutex)(&camera->stream_lock);
	camera->sequence_base = 0;
	camera->next_sequence = 0;
	camera->attempts = 0;

	ret = ccdcap_pipeline_start(camera);
	if (ret)
		ccdcap_node_return_buffers(camera, &camera->image, VB2_BUF_STATE_QUEUED);
	camera->streaming = !ret;
	return ret;
}

static void ccdcap_stop_streaming(struct vb2_queue *queue)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);

	scoped_guard(mutex, &camera->stream_lock) {
		camera->streaming = false;
		ccdcap_pipeline_stop(camera, false);
	}
	cancel_delayed_work_sync(&camera->restart);
	ccdcap_node_return_buffers(camera, &camera->image, VB2_BUF_STATE_ERROR);
}

const struct vb2_ops ccdcap_stream_ops = {
	.queue_setup = ccdcap_queue_setup,
	.buf_prepare = ccdcap_buf_prepare,
	.buf_queue = ccdcap_buf_queue,
	.start_streaming = ccdcap_start_streaming,
	.stop_streaming = ccdcap_stop_streaming,
	CCDCAP_VB2_WAIT_OPS
};
