// SPDX-License-Identifier: GPL-2.0
/* The image node's vb2 queue */
#include "ccdcap.h"

static int ccdcap_queue_setup(struct vb2_queue *queue,
			      unsigned int *num_buffers,
			      unsigned int *num_planes, unsigned int sizes[],
			      struct device *alloc_devs[])
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);
	const struct ccdcap_layout *layout = &camera->stream.layout;

	/* Unlike an ioctl, read() and poll() can come this far after unbind. */
	if (!video_is_registered(&camera->image.vdev))
		return -ENODEV;

	if (!vb2_is_busy(queue)) {
		camera->source.ops->hold_layout(camera->source.sd, true);
		camera->layout_held = true;
		ccdcap_format_get_layout(camera);
	}

	if (vb2_fileio_is_active(queue)) {
		/* A reader could not tell one field from the other. */
		if (camera->stream.field == V4L2_FIELD_ALTERNATE)
			return -EINVAL;
		*num_buffers = CCDCAP_READ_BUFFERS;
	}

	if (*num_planes)
		return *num_planes != 1 || sizes[0] < layout->size ? -EINVAL :
								     0;

	*num_planes = 1;
	sizes[0] = layout->size;
	return 0;
}

static int ccdcap_buf_prepare(struct vb2_buffer *vb)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(vb->vb2_queue);

	if (vb2_plane_size(vb, 0) < camera->stream.layout.size)
		return -EINVAL;

	vb2_set_plane_payload(vb, 0, camera->stream.layout.size);
	return camera->rx->ops->prepare_buffer(vb);
}

static void ccdcap_buf_finish(struct vb2_buffer *vb)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(vb->vb2_queue);

	if (camera->rx->ops->finish_buffer)
		camera->rx->ops->finish_buffer(vb);
}

static void ccdcap_buf_queue(struct vb2_buffer *vb)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(vb->vb2_queue);
	struct ccdcap_receiver *rx = camera->rx;

	spin_lock_irq(&rx->lock);
	list_add_tail(&to_ccdcap_buffer(vb)->link, &rx->buffers);
	ccdcap_deliver_lost(camera);
	if (rx->ops->buffer_queued)
		rx->ops->buffer_queued(rx);
	spin_unlock_irq(&rx->lock);
}

static int ccdcap_start_streaming(struct vb2_queue *queue, unsigned int count)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);
	struct video_device *vdev = &camera->image.vdev;
	int ret;

	ret = video_device_pipeline_start(vdev, &camera->stream.pipeline);
	if (ret)
		goto err_return_buffers;

	ret = ccdcap_stream_on(camera);
	if (ret)
		goto err_stop_pipeline;
	return 0;

err_stop_pipeline:
	video_device_pipeline_stop(vdev);
err_return_buffers:
	ccdcap_node_return_buffers(camera, &camera->rx->buffers,
				   VB2_BUF_STATE_QUEUED);
	return ret;
}

static void ccdcap_stop_streaming(struct vb2_queue *queue)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);

	ccdcap_stream_off(camera);
	video_device_pipeline_stop(&camera->image.vdev);
	ccdcap_node_return_buffers(camera, &camera->rx->buffers,
				   VB2_BUF_STATE_ERROR);
}

const struct vb2_ops ccdcap_queue_ops = {
	.queue_setup = ccdcap_queue_setup,
	.buf_prepare = ccdcap_buf_prepare,
	.buf_finish = ccdcap_buf_finish,
	.buf_queue = ccdcap_buf_queue,
	.start_streaming = ccdcap_start_streaming,
	.stop_streaming = ccdcap_stop_streaming,
	CCDCAP_VB2_WAIT_OPS
};
