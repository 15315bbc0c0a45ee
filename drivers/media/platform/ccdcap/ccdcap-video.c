// SPDX-License-Identifier: GPL-2.0
/* The image node. Crop, interval and controls go straight to the sensor. */
#include <media/v4l2-event.h>

#include "ccdcap.h"

#define CCDCAP_SYNC_EVENTS	8

/*
 * vb2 has no callback for when its last buffer goes. Every file operation but
 * mmap() may free buffers or fail to allocate them, so each ends with this.
 */
static void ccdcap_release_layout(struct file *file)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	struct ccdcap_node *node = &camera->image;

	guard(mutex)(&node->lock);
	if (!camera->layout_held || vb2_is_busy(&node->queue) ||
	    !video_is_registered(&node->vdev))
		return;

	camera->source.ops->hold_layout(camera->source.sd, false);
	camera->layout_held = false;
}

static long ccdcap_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	long ret = video_ioctl2(file, cmd, arg);

	if (cmd != VIDIOC_QBUF && cmd != VIDIOC_DQBUF)
		ccdcap_release_layout(file);
	return ret;
}

static ssize_t ccdcap_read(struct file *file, char __user *data, size_t count,
			   loff_t *position)
{
	ssize_t ret = vb2_fop_read(file, data, count, position);

	ccdcap_release_layout(file);
	/* Only a lost frame that a trigger waits for is empty. */
	return !ret && count ? -EIO : ret;
}

static __poll_t ccdcap_poll(struct file *file, poll_table *wait)
{
	__poll_t events = vb2_fop_poll(file, wait);

	if (events & EPOLLERR)
		ccdcap_release_layout(file);
	return events;
}

static int ccdcap_close(struct file *file)
{
	int ret = ccdcap_release(file);

	ccdcap_release_layout(file);
	return ret;
}

static int ccdcap_pass_selection(struct ccdcap_camera *camera,
				 struct v4l2_selection *selection, bool set)
{
	struct v4l2_subdev *sd = camera->source.sd;
	struct v4l2_subdev_selection request = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.target = selection->target,
		.flags = selection->flags,
		.r = selection->r,
	};
	int ret;

	if (selection->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	if (set)
		ret = v4l2_subdev_call_state_active(sd, pad, set_selection,
						    &request);
	else
		ret = v4l2_subdev_call_state_active(sd, pad, get_selection,
						    &request);
	selection->r = request.r;
	return ret;
}

static int ccdcap_g_selection(struct file *file, void *fh,
			      struct v4l2_selection *selection)
{
	return ccdcap_pass_selection(video_drvdata(file), selection, false);
}

static int ccdcap_s_selection(struct file *file, void *fh,
			      struct v4l2_selection *selection)
{
	return ccdcap_pass_selection(video_drvdata(file), selection, true);
}

static int ccdcap_g_parm(struct file *file, void *fh,
			 struct v4l2_streamparm *parm)
{
	parm->parm.capture = (struct v4l2_captureparm){
		.capability = V4L2_CAP_TIMEPERFRAME,
		.timeperframe = ccdcap_get_frame(video_drvdata(file)).interval,
		.readbuffers = CCDCAP_READ_BUFFERS,
	};
	return 0;
}

static int ccdcap_s_parm(struct file *file, void *fh,
			 struct v4l2_streamparm *parm)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	int ret;

	ret = camera->source.ops->set_interval(camera->source.sd,
					       parm->parm.capture.timeperframe);
	if (ret)
		return ret;

	return ccdcap_g_parm(file, fh, parm);
}

/* The start of a frame costs an interrupt only while somebody listens. */
static void ccdcap_count_listeners(struct v4l2_subscribed_event *event,
				   int change)
{
	struct ccdcap_camera *camera = video_get_drvdata(event->fh->vdev);
	struct ccdcap_receiver *rx = camera->rx;
	int before;

	spin_lock_irq(&rx->lock);
	before = rx->frame_start_listeners;
	rx->frame_start_listeners += change;
	if (rx->ops->sync_changed && (!before || !rx->frame_start_listeners))
		rx->ops->sync_changed(rx);
	spin_unlock_irq(&rx->lock);
}

static int ccdcap_sync_add(struct v4l2_subscribed_event *event,
			   unsigned int elems)
{
	ccdcap_count_listeners(event, 1);
	return 0;
}

static void ccdcap_sync_del(struct v4l2_subscribed_event *event)
{
	ccdcap_count_listeners(event, -1);
}

static const struct v4l2_subscribed_event_ops ccdcap_sync_ops = {
	.add = ccdcap_sync_add,
	.del = ccdcap_sync_del,
};

static int ccdcap_subscribe_event(struct v4l2_fh *fh,
				  const struct v4l2_event_subscription *sub)
{
	if (sub->type == V4L2_EVENT_FRAME_SYNC && !sub->id)
		return v4l2_event_subscribe(fh, sub, CCDCAP_SYNC_EVENTS,
					    &ccdcap_sync_ops);

	return v4l2_ctrl_subscribe_event(fh, sub);
}

static const struct v4l2_ioctl_ops ccdcap_video_ioctls = {
	.vidioc_querycap = ccdcap_querycap,
	.vidioc_enum_input = ccdcap_enum_input,
	.vidioc_g_input = ccdcap_g_input,
	.vidioc_s_input = ccdcap_s_input,

	.vidioc_enum_fmt_vid_cap = ccdcap_enum_fmt,
	.vidioc_g_fmt_vid_cap = ccdcap_g_fmt,
	.vidioc_try_fmt_vid_cap = ccdcap_try_fmt,
	.vidioc_s_fmt_vid_cap = ccdcap_s_fmt,
	.vidioc_enum_framesizes = ccdcap_enum_framesizes,
	.vidioc_enum_frameintervals = ccdcap_enum_frameintervals,
	.vidioc_g_selection = ccdcap_g_selection,
	.vidioc_s_selection = ccdcap_s_selection,
	.vidioc_g_pixelaspect = ccdcap_g_pixelaspect,
	.vidioc_g_parm = ccdcap_g_parm,
	.vidioc_s_parm = ccdcap_s_parm,

	.vidioc_reqbufs = vb2_ioctl_reqbufs,
	.vidioc_create_bufs = vb2_ioctl_create_bufs,
	.vidioc_prepare_buf = vb2_ioctl_prepare_buf,
	.vidioc_querybuf = vb2_ioctl_querybuf,
	.vidioc_qbuf = vb2_ioctl_qbuf,
	.vidioc_dqbuf = vb2_ioctl_dqbuf,
	.vidioc_expbuf = vb2_ioctl_expbuf,
	.vidioc_streamon = vb2_ioctl_streamon,
	.vidioc_streamoff = vb2_ioctl_streamoff,

	.vidioc_log_status = ccdcap_log_status,
	.vidioc_subscribe_event = ccdcap_subscribe_event,
	.vidioc_unsubscribe_event = v4l2_event_unsubscribe,
};

static const struct v4l2_file_operations ccdcap_video_fops = {
	.owner = THIS_MODULE,
	.open = ccdcap_open,
	.release = ccdcap_close,
	.read = ccdcap_read,
	.poll = ccdcap_poll,
	.mmap = vb2_fop_mmap,
	.unlocked_ioctl = ccdcap_ioctl,
};

/* The sensor must send what the buffers were laid out for. */
static int ccdcap_link_validate(struct media_link *link)
{
	struct video_device *vdev =
		media_entity_to_video_device(link->sink->entity);
	struct ccdcap_camera *camera = video_get_drvdata(vdev);
	const struct ccdcap_frame *expected = &camera->stream.frame;
	struct ccdcap_frame frame = ccdcap_get_frame(camera);

	if (frame.width != expected->width ||
	    frame.height != expected->height ||
	    frame.field != expected->field ||
	    frame.mosaic != expected->mosaic)
		return -EPIPE;
	return 0;
}

static const struct media_entity_operations ccdcap_video_entity_ops = {
	.link_validate = ccdcap_link_validate,
};

/**
 * ccdcap_video_register() - make the image node
 * @camera: the camera
 *
 * Return: 0 or a negative error.
 */
int ccdcap_video_register(struct ccdcap_camera *camera)
{
	struct ccdcap_node *node = &camera->image;

	camera->choice.row_alignment = 1;

	node->queue.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	node->queue.io_modes = VB2_MMAP | VB2_DMABUF | VB2_READ;
	node->queue.allow_cache_hints = true;
	/* Without CMA a large buffer must give ENOMEM, not a warning. */
	node->queue.gfp_flags = __GFP_NOWARN;
	node->queue.ops = &ccdcap_queue_ops;
	node->queue.mem_ops = camera->rx->mem_ops;

	node->vdev.device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING |
				 V4L2_CAP_READWRITE;
	node->vdev.fops = &ccdcap_video_fops;
	node->vdev.ioctl_ops = &ccdcap_video_ioctls;
	node->vdev.ctrl_handler = camera->source.sd->ctrl_handler;
	node->vdev.entity.flags = MEDIA_ENT_FL_DEFAULT;
	node->vdev.entity.ops = &ccdcap_video_entity_ops;

	return ccdcap_node_register(camera, node, "ccdcap image");
}
