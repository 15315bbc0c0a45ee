// SPDX-License-Identifier: GPL-2.0
/* The metadata node: the timing core's record of each field, in user terms */
#include <linux/bitfield.h>
#include <linux/io.h>
#include <linux/math64.h>

#include <media/videobuf2-vmalloc.h>

#include "ccdcap.h"

#define CCDCAP_RECORD_CLOCK	GENMASK_ULL(47, 0)

/* The error flags go to user space as the core reports them. */
static_assert(CCDCAP_META_OVERFLOW == CCDC_RESULT_OVERFLOW);
static_assert(CCDCAP_META_SHORT == CCDC_RESULT_SHORT);
static_assert(CCDCAP_META_LONG == CCDC_RESULT_LONG);
static_assert(CCDCAP_META_BUS_ERROR == CCDC_RESULT_BUS_ERROR);
static_assert(CCDCAP_META_NO_RECORD == CCDC_RESULT_NO_RECORD);
static_assert(sizeof(struct ccdcap_metadata) == 128);

static void __iomem *ccdcap_record(struct ccdcap_camera *camera, unsigned int slot, bool second)
{
	return camera->regs + CCDC_RECORDS + (2 * slot + second) * CCDC_RECORD_ROOM * sizeof(u32);
}

static u64 ccdcap_read(void __iomem *record, unsigned int first, unsigned int words)
{
	u64 value = 0;

	while (words--)
		value = value << 16 | readl_relaxed(record + (first + words) * sizeof(u32));
	return value;
}

static u64 ccdcap_ns(const struct ccdcap_camera *camera, u64 clocks)
{
	return mul_u64_u32_div(clocks & CCDCAP_RECORD_CLOCK, NSEC_PER_SEC,
			       camera->frame.pixel_rate);
}

/* The image's timestamp is when its last record was sent, which ties the two clocks. */
static void ccdcap_meta_decode(struct ccdcap_camera *camera, struct ccdcap_metadata *meta,
			       void __iomem *first, void __iomem *last, u64 timestamp)
{
	u64 sent_at = ccdcap_read(last, CCDT_RECORD_SENT_AT, 3);
	u64 first_end = ccdcap_read(first, CCDT_RECORD_EXPOSED_AT, 3);
	u64 last_end = ccdcap_read(last, CCDT_RECORD_EXPOSED_AT, 3);
	u64 black_sum = ccdcap_read(first, CCDT_RECORD_BLACK_SUM, 2) +
			ccdcap_read(last, CCDT_RECORD_BLACK_SUM, 2);
	u32 black_count = ccdcap_read(first, CCDT_RECORD_BLACK_COUNT, 1) +
			  ccdcap_read(last, CCDT_RECORD_BLACK_COUNT, 1);
	u32 tag = ccdcap_read(last, CCDT_RECORD_TAG, 2);

	meta->exposure_ns = ccdcap_ns(camera, ccdcap_read(first, CCDT_RECORD_EXPOSURE, 3));
	meta->exposure_start_ns = timestamp - ccdcap_ns(camera, sent_at - first_end) -
				  meta->exposure_ns;
	meta->exposure_end_ns = timestamp - ccdcap_ns(camera, sent_at - last_end);
	meta->gain = FIELD_GET(CCDCAP_TAG_GAIN, tag);
	meta->clamp_level = FIELD_GET(CCDCAP_TAG_CLAMP, tag);
	meta->black_mean = black_count ? DIV_ROUND_CLOSEST_ULL(black_sum, black_count) : 0;
	meta->trigger_count = ccdcap_read(last, CCDT_RECORD_TRIGGERS, 1);
	meta->triggers_missed = ccdcap_read(last, CCDT_RECORD_MISSED, 1);
	meta->flags |= (tag & CCDT_OP_TAG_PATTERN ? CCDCAP_META_TEST_PATTERN : 0) |
		       (tag & CCDCAP_TAG_DARK ? CCDCAP_META_DARK : 0) |
		       (tag & CCDCAP_TAG_GLOW_REDUCED ? CCDCAP_META_GLOW_REDUCED : 0) |
		       (tag & CCDCAP_TAG_NO_PULSE ? CCDCAP_META_NO_READOUT_PULSE : 0);
}

/* Called under irq_lock, just before the image is handed over. */
void ccdcap_meta_deliver(struct ccdcap_camera *camera, const struct vb2_v4l2_buffer *image,
			 unsigned int slot, u32 result)
{
	bool second = result & CCDC_RESULT_SECOND;
	bool alone = camera->frame.field == V4L2_FIELD_ALTERNATE;
	struct ccdcap_metadata *meta;
	struct ccdcap_buffer *buffer;

	buffer = list_first_entry_or_null(&camera->meta.waiting, struct ccdcap_buffer, link);
	if (!buffer)
		return;
	list_del(&buffer->link);

	meta = vb2_plane_vaddr(&buffer->vb.vb2_buf, 0);
	*meta = (struct ccdcap_metadata){
		.version = CCDCAP_METADATA_VERSION,
		.size = sizeof(*meta),
		.flags = result & ~CCDC_RESULT_SECOND,
		.sequence = image->sequence,
		.field = image->field,
	};
	if (!(result & CCDC_RESULT_NO_RECORD))
		ccdcap_meta_decode(camera, meta, ccdcap_record(camera, slot, second && alone),
				   ccdcap_record(camera, slot, second), image->vb2_buf.timestamp);

	buffer->vb.sequence = image->sequence;
	buffer->vb.field = V4L2_FIELD_NONE;
	buffer->vb.vb2_buf.timestamp = image->vb2_buf.timestamp;
	vb2_buffer_done(&buffer->vb.vb2_buf, VB2_BUF_STATE_DONE);
}

static int ccdcap_meta_queue_setup(struct vb2_queue *queue, unsigned int *num_buffers,
				   unsigned int *num_planes, unsigned int sizes[],
				   struct device *alloc_devs[])
{
	if (*num_planes)
		return *num_planes != 1 || sizes[0] < sizeof(struct ccdcap_metadata) ? -EINVAL : 0;

	*num_planes = 1;
	sizes[0] = sizeof(struct ccdcap_metadata);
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
	unsigned long flags;

	spin_lock_irqsave(&camera->irq_lock, flags);
	list_add_tail(&to_ccdcap_buffer(vb)->link, &camera->meta.waiting);
	spin_unlock_irqrestore(&camera->irq_lock, flags);
}

static int ccdcap_meta_start_streaming(struct vb2_queue *queue, unsigned int count)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);
	unsigned long flags;

	spin_lock_irqsave(&camera->irq_lock, flags);
	camera->meta_on = true;
	spin_unlock_irqrestore(&camera->irq_lock, flags);
	return 0;
}

static void ccdcap_meta_stop_streaming(struct vb2_queue *queue)
{
	struct ccdcap_camera *camera = vb2_get_drv_priv(queue);
	unsigned long flags;

	spin_lock_irqsave(&camera->irq_lock, flags);
	camera->meta_on = false;
	spin_unlock_irqrestore(&camera->irq_lock, flags);
	ccdcap_node_return_buffers(camera, &camera->meta, VB2_BUF_STATE_ERROR);
}

static const struct vb2_ops ccdcap_meta_queue_ops = {
	.queue_setup = ccdcap_meta_queue_setup,
	.buf_prepare = ccdcap_meta_buf_prepare,
	.buf_queue = ccdcap_meta_buf_queue,
	.start_streaming = ccdcap_meta_start_streaming,
	.stop_streaming = ccdcap_meta_stop_streaming,
	CCDCAP_VB2_WAIT_OPS
};

static int ccdcap_meta_enum_fmt(struct file *file, void *fh, struct v4l2_fmtdesc *desc)
{
	if (desc->index)
		return -EINVAL;

	desc->pixelformat = V4L2_META_FMT_CCDCAP;
	strscpy(desc->description, "ccdcap Frame Metadata", sizeof(desc->description));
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
	.open = v4l2_fh_open,
	.release = vb2_fop_release,
	.poll = vb2_fop_poll,
	.mmap = vb2_fop_mmap,
	.unlocked_ioctl = video_ioctl2,
};

int ccdcap_meta_register(struct ccdcap_camera *camera)
{
	struct ccdcap_node *node = &camera->meta;

	node->queue.type = V4L2_BUF_TYPE_META_CAPTURE;
	node->queue.io_modes = VB2_MMAP;
	node->queue.ops = &ccdcap_meta_queue_ops;
	node->queue.mem_ops = &vb2_vmalloc_memops;

	node->vdev.device_caps = V4L2_CAP_META_CAPTURE | V4L2_CAP_STREAMING;
	node->vdev.fops = &ccdcap_meta_fops;
	node->vdev.ioctl_ops = &ccdcap_meta_ioctls;

	return ccdcap_node_register(camera, node, "ccdcap metadata");
}
