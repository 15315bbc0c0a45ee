// SPDX-License-Identifier: GPL-2.0
/* The image node. Crop, interval and controls go straight to the sensor. */
#include <media/v4l2-ctrls.h>
#include <media/v4l2-event.h>
#include <media/videobuf2-dma-contig.h>

#include "ccdcap.h"

#define CCDCAP_SYNC_EVENTS	8

void ccdcap_video_freeze(struct ccdcap_camera *camera, bool frozen)
{
	ccdcap_ask_sensor(camera, CCDCAP_LINK_FREEZE, &frozen);
}

/* vb2 has no callback for when the last buffer goes. */
static int ccdcap_thaw_if_idle(struct ccdcap_camera *camera, int ret)
{
	if (video_is_registered(&camera->image.vdev) && !vb2_is_busy(&camera->image.queue))
		ccdcap_video_freeze(camera, false);
	return ret;
}

static int ccdcap_reqbufs(struct file *file, void *fh, struct v4l2_requestbuffers *request)
{
	return ccdcap_thaw_if_idle(video_drvdata(file), vb2_ioctl_reqbufs(file, fh, request));
}

static int ccdcap_create_bufs(struct file *file, void *fh, struct v4l2_create_buffers *create)
{
	return ccdcap_thaw_if_idle(video_drvdata(file), vb2_ioctl_create_bufs(file, fh, create));
}

static int ccdcap_release(struct file *file)
{
	struct ccdcap_camera *camera = video_drvdata(file);

	guard(mutex)(&camera->image.lock);
	return ccdcap_thaw_if_idle(camera, _vb2_fop_release(file, NULL));
}

static int ccdcap_g_selection(struct file *file, void *fh, struct v4l2_selection *selection)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	struct v4l2_subdev_selection request = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.target = selection->target,
	};
	int ret;

	if (selection->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	ret = v4l2_subdev_call(camera->sensor, pad, get_selection, NULL, &request);
	selection->r = request.r;
	return ret;
}

static int ccdcap_s_selection(struct file *file, void *fh, struct v4l2_selection *selection)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	struct v4l2_subdev_selection request = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.target = selection->target,
		.r = selection->r,
	};
	int ret;

	if (selection->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	ret = v4l2_subdev_call(camera->sensor, pad, set_selection, NULL, &request);
	selection->r = request.r;
	return ret;
}

static int ccdcap_g_pixelaspect(struct file *file, void *fh, int type, struct v4l2_fract *aspect)
{
	struct ccdcap_frame frame;

	if (type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	ccdcap_ask_sensor(video_drvdata(file), CCDCAP_LINK_GET_FRAME, &frame);
	*aspect = frame.aspect;
	return 0;
}

static int ccdcap_g_parm(struct file *file, void *fh, struct v4l2_streamparm *parm)
{
	if (parm->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	parm->parm.capture = (struct v4l2_captureparm){ .capability = V4L2_CAP_TIMEPERFRAME };
	return ccdcap_ask_sensor(video_drvdata(file), CCDCAP_LINK_GET_INTERVAL,
				 &parm->parm.capture.timeperframe);
}

static int ccdcap_s_parm(struct file *file, void *fh, struct v4l2_streamparm *parm)
{
	int ret;

	if (parm->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	ret = ccdcap_ask_sensor(video_drvdata(file), CCDCAP_LINK_SET_INTERVAL,
				&parm->parm.capture.timeperframe);
	if (ret)
		return ret;

	return ccdcap_g_parm(file, fh, parm);
}

static int ccdcap_sync_add(struct v4l2_subscribed_event *event, unsigned int elems)
{
	ccdcap_dma_listen(video_get_drvdata(event->fh->vdev), 1);
	return 0;
}

static void ccdcap_sync_del(struct v4l2_subscribed_event *event)
{
	ccdcap_dma_listen(video_get_drvdata(event->fh->vdev), -1);
}

static const struct v4l2_subscribed_event_ops ccdcap_sync_ops = {
	.add = ccdcap_sync_add,
	.del = ccdcap_sync_del,
};

static int ccdcap_subscribe_event(struct v4l2_fh *fh, const struct v4l2_event_subscription *sub)
{
	if (sub->type == V4L2_EVENT_FRAME_SYNC && !sub->id)
		return v4l2_event_subscribe(fh, sub, CCDCAP_SYNC_EVENTS, &ccdcap_sync_ops);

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

	.vidioc_reqbufs = ccdcap_reqbufs,
	.vidioc_create_bufs = ccdcap_create_bufs,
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
	.open = v4l2_fh_open,
	.release = ccdcap_release,
	.poll = vb2_fop_poll,
	.mmap = vb2_fop_mmap,
	.unlocked_ioctl = video_ioctl2,
};

int ccdcap_video_register(struct ccdcap_camera *camera)
{
	struct ccdcap_node *node = &camera->image;

	camera->row_alignment = 1;

	node->queue.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	node->queue.io_modes = VB2_MMAP | VB2_DMABUF;
	/* Without CMA a large buffer is beyond the page allocator: ENOMEM, not a warning. */
	node->queue.gfp_flags = __GFP_NOWARN;
	node->queue.ops = &ccdcap_stream_ops;
	node->queue.mem_ops = &vb2_dma_contig_memops;

	node->vdev.device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
	node->vdev.fops = &ccdcap_video_fops;
	node->vdev.ioctl_ops = &ccdcap_video_ioctls;
	node->vdev.ctrl_handler = camera->sensor->ctrl_handler;
	node->vdev.entity.flags = MEDIA_ENT_FL_DEFAULT;

	return ccdcap_node_register(camera, node, "ccdcap image");
}
