// SPDX-License-Identifier: GPL-2.0
/* The metadata node */
#include <media/videobuf2-vmalloc.h>

#include "ccdcap.h"

#define CCDCAP_THERMOMETER_PERIOD	HZ

/**
 * ccdcap_meta_deliver() - describe an image that is about to be handed over
 * @camera: the camera
 * @report: of an image buffer that has its sequence and field
 */
void ccdcap_meta_deliver(struct ccdcap_camera *camera,
			 const struct ccdcap_report *report)
{
	const struct vb2_v4l2_buffer *image = &report->buffer->vb;
	struct ccdcap_metadata *meta;
	struct ccdcap_buffer *buffer;

	lockdep_assert_held(&camera->rx->lock);

	/* The receiver may have had the records before anybody wanted them. */
	if (!report->last_record && !(report->errors & CCDCAP_META_NO_RECORD))
		return;

	buffer = list_first_entry_or_null(&camera->meta_buffers,
					  struct ccdcap_buffer, link);
	if (!buffer)
		return;
	list_del(&buffer->link);

	meta = vb2_plane_vaddr(&buffer->vb.vb2_buf, 0);
	*meta = (struct ccdcap_metadata){
		.version = CCDCAP_METADATA_VERSION,
		.size = sizeof(*meta),
		.flags = report->errors,
		.sequence = image->sequence,
		.field = image->field,
	};
	if (!(report->errors & CCDCAP_META_NO_RECORD))
		ccdcap_record_decode(camera, report, meta);
	if (camera->has_temperature) {
		meta->temperature = camera->temperature;
		meta->flags |= CCDCAP_META_TEMPERATURE;
	}

	buffer->vb.sequence = image->sequence;
	buffer->vb.field = V4L2_FIELD_NONE;
	buffer->vb.vb2_buf.timestamp = report->timestamp;
	vb2_buffer_done(&buffer->vb.vb2_buf, VB2_BUF_STATE_DONE);
}

/* A control cannot be read in an interrupt, so a frame gets the last value. */
static void ccdcap_meta_read_temperature(struct work_struct *work)
{
	struct ccdcap_camera *camera =
		container_of(work, struct ccdcap_camera, thermometer.work);
	struct v4l2_control reading = { .id = V4L2_CID_CCDCAP_TEMPERATURE };
	int ret;

	ret = v4l2_g_ctrl(camera->source.sd->ctrl_handler, &reading);

	spin_lock_irq(&camera->rx->lock);
	camera->temperature = reading.value;
	camera->has_temperature = !ret;
	spin_unlock_irq(&camera->rx->lock);

	queue_delayed_work(system_freezable_wq, &camera->thermometer,
			   CCDCAP_THERMOMETER_PERIOD);
}

static int ccdcap_meta_queue_setup(struct vb2_queue *queue,
				   unsigned int *num_buffers,
				   unsigned int *num_planes,
				   unsigned int sizes[],
				   struct device *alloc_devs[])
{
	const unsigned int size = sizeof(struct ccdcap_metadata);

	if (*num_planes)
		return *num_planes != 1 || sizes[0] < size ? -EINVAL : 0;

	*num_planes = 1;
	sizes[0] = size;
	return 0;
}

static int ccdcap_meta_buf_prepare(struct vb2_buffer *vb)
{
	vb2_set_plane_payload(vb, 0, sizeof(struct ccdcap_metadata));
	return 0;
}

static void ccdcap_meta_buf_queue(struct vb2_buffer *vb)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(vb->vb2_queue);

	spin_lock_irq(&camera->rx->lock);
	list_add_tail(&to_ccdcap_buffer(vb)->link, &camera->meta_buffers);
	spin_unlock_irq(&camera->rx->lock);
}

static void ccdcap_meta_want_records(struct ccdcap_receiver *rx, bool wanted)
{
	spin_lock_irq(&rx->lock);
	rx->wants_records = wanted;
	spin_unlock_irq(&rx->lock);
}

static int ccdcap_meta_start_streaming(struct vb2_queue *queue,
				       unsigned int count)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);

	if (v4l2_ctrl_find(camera->source.sd->ctrl_handler,
			   V4L2_CID_CCDCAP_TEMPERATURE))
		ccdcap_meta_read_temperature(&camera->thermometer.work);
	ccdcap_meta_want_records(camera->rx, true);
	return 0;
}

static void ccdcap_meta_stop_streaming(struct vb2_queue *queue)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);

	ccdcap_meta_want_records(camera->rx, false);
	cancel_delayed_work_sync(&camera->thermometer);
	ccdcap_node_return_buffers(camera, &camera->meta_buffers,
				   VB2_BUF_STATE_ERROR);
}

static const struct vb2_ops ccdcap_meta_queue_ops = {
	.queue_setup = ccdcap_meta_queue_setup,
	.buf_prepare = ccdcap_meta_buf_prepare,
	.buf_queue = ccdcap_meta_buf_queue,
	.start_streaming = ccdcap_meta_start_streaming,
	.stop_streaming = ccdcap_meta_stop_streaming,
	CCDCAP_VB2_WAIT_OPS
};

static int ccdcap_meta_enum_fmt(struct file *file, void *fh,
				struct v4l2_fmtdesc *desc)
{
	if (desc->index)
		return -EINVAL;

	desc->pixelformat = V4L2_META_FMT_CCDCAP;
	strscpy(desc->description, "ccdcap Frame Metadata",
		sizeof(desc->description));
	return 0;
}

static int ccdcap_meta_fmt(struct file *file, void *fh, struct v4l2_format *f)
{
	f->fmt.meta = (struct v4l2_meta_format){
		.dataformat = V4L2_META_FMT_CCDCAP,
		.buffersize = sizeof(struct ccdcap_metadata),
	};
	return 0;
}

static const struct v4l2_ioctl_ops ccdcap_meta_ioctls = {
	.vidioc_querycap = ccdcap_querycap,
	.vidioc_enum_input = ccdcap_enum_input,
	.vidioc_g_input = ccdcap_g_input,
	.vidioc_s_input = ccdcap_s_input,

	.vidioc_enum_fmt_meta_cap = ccdcap_meta_enum_fmt,
	.vidioc_g_fmt_meta_cap = ccdcap_meta_fmt,
	.vidioc_try_fmt_meta_cap = ccdcap_meta_fmt,
	.vidioc_s_fmt_meta_cap = ccdcap_meta_fmt,

	.vidioc_reqbufs = vb2_ioctl_reqbufs,
	.vidioc_create_bufs = vb2_ioctl_create_bufs,
	.vidioc_prepare_buf = vb2_ioctl_prepare_buf,
	.vidioc_querybuf = vb2_ioctl_querybuf,
	.vidioc_qbuf = vb2_ioctl_qbuf,
	.vidioc_dqbuf = vb2_ioctl_dqbuf,
	.vidioc_expbuf = vb2_ioctl_expbuf,
	.vidioc_streamon = vb2_ioctl_streamon,
	.vidioc_streamoff = vb2_ioctl_streamoff,
};

static const struct v4l2_file_operations ccdcap_meta_fops = {
	.owner = THIS_MODULE,
	.open = ccdcap_open,
	.release = ccdcap_release,
	.poll = vb2_fop_poll,
	.mmap = vb2_fop_mmap,
	.unlocked_ioctl = video_ioctl2,
};

/**
 * ccdcap_meta_register() - make the metadata node
 * @camera: the camera
 *
 * Return: 0 or a negative error.
 */
int ccdcap_meta_register(struct ccdcap_camera *camera)
{
	struct ccdcap_node *node = &camera->meta;

	INIT_LIST_HEAD(&camera->meta_buffers);
	INIT_DELAYED_WORK(&camera->thermometer, ccdcap_meta_read_temperature);

	node->queue.type = V4L2_BUF_TYPE_META_CAPTURE;
	node->queue.io_modes = VB2_MMAP;
	node->queue.ops = &ccdcap_meta_queue_ops;
	node->queue.mem_ops = &vb2_vmalloc_memops;

	node->vdev.device_caps = V4L2_CAP_META_CAPTURE | V4L2_CAP_STREAMING;
	node->vdev.fops = &ccdcap_meta_fops;
	node->vdev.ioctl_ops = &ccdcap_meta_ioctls;

	return ccdcap_node_register(camera, node, "ccdcap metadata");
}
