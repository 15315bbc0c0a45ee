// SPDX-License-Identifier: GPL-2.0
/*
 * A camera lasts from the binding of a sensor until the last of its nodes is
 * closed. Binding again makes a new one, so stale files never meet new hardware.
 */
#include <linux/debugfs.h>
#include <linux/interrupt.h>
#include <linux/slab.h>

#include "ccdcap.h"

int ccdcap_querycap(struct file *file, void *fh, struct v4l2_capability *cap)
{
	struct ccdcap_camera *camera = video_drvdata(file);

	strscpy(cap->driver, "ccdcap", sizeof(cap->driver));
	strscpy(cap->card, camera->capture->media.model, sizeof(cap->card));
	cap->capabilities = camera->image.vdev.device_caps | camera->meta.vdev.device_caps |
			    V4L2_CAP_DEVICE_CAPS;
	return 0;
}

int ccdcap_enum_input(struct file *file, void *fh, struct v4l2_input *input)
{
	if (input->index)
		return -EINVAL;

	input->type = V4L2_INPUT_TYPE_CAMERA;
	strscpy(input->name, "Camera", sizeof(input->name));
	return 0;
}

int ccdcap_g_input(struct file *file, void *fh, unsigned int *index)
{
	*index = 0;
	return 0;
}

int ccdcap_s_input(struct file *file, void *fh, unsigned int index)
{
	return index ? -EINVAL : 0;
}

void ccdcap_node_return_buffers(struct ccdcap_camera *camera, struct ccdcap_node *node,
				enum vb2_buffer_state state)
{
	struct ccdcap_buffer *buffer, *next;
	unsigned long flags;

	spin_lock_irqsave(&camera->irq_lock, flags);
	list_for_each_entry_safe(buffer, next, &node->waiting, link) {
		list_del(&buffer->link);
		vb2_buffer_done(&buffer->vb.vb2_buf, state);
	}
	spin_unlock_irqrestore(&camera->irq_lock, flags);
}

/* Keeps the sensor's memory, and the code of its controls, past an unbind. */
int ccdcap_sensor_get(struct v4l2_subdev *sensor)
{
	int ret = v4l2_subdev_call(sensor, core, command, CCDCAP_LINK_GET, NULL);

	if (!ret)
		__module_get(sensor->owner);
	return ret;
}

void ccdcap_sensor_put(struct v4l2_subdev *sensor)
{
	struct module *owner = sensor->owner;

	v4l2_subdev_call(sensor, core, command, CCDCAP_LINK_PUT, NULL);
	module_put(owner);
}

static void ccdcap_camera_free(struct kref *ref)
{
	struct ccdcap_camera *camera = container_of(ref, struct ccdcap_camera, ref);

	ccdcap_sensor_put(camera->sensor);
	kfree(camera);
}

static void ccdcap_node_release(struct video_device *vdev)
{
	struct ccdcap_camera *camera = video_get_drvdata(vdev);

	kref_put(&camera->ref, ccdcap_camera_free);
}

/* Completes what the node's own file has set up, and links it to the sensor. */
int ccdcap_node_register(struct ccdcap_camera *camera, struct ccdcap_node *node, const char *name)
{
	struct video_device *vdev = &node->vdev;
	int ret;

	mutex_init(&node->lock);
	INIT_LIST_HEAD(&node->waiting);
	node->pad.flags = MEDIA_PAD_FL_SINK;

	node->queue.dev = camera->capture->dev;
	node->queue.drv_priv = camera;
	node->queue.lock = &node->lock;
	node->queue.buf_struct_size = sizeof(struct ccdcap_buffer);
	node->queue.timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC |
				      V4L2_BUF_FLAG_TSTAMP_SRC_EOF;

	strscpy(vdev->name, name, sizeof(vdev->name));
	vdev->v4l2_dev = &camera->capture->v4l2;
	vdev->queue = &node->queue;
	vdev->lock = &node->lock;
	vdev->release = ccdcap_node_release;
	video_set_drvdata(vdev, camera);

	ret = vb2_queue_init(&node->queue);
	if (ret)
		return ret;

	ret = media_entity_pads_init(&vdev->entity, 1, &node->pad);
	if (ret)
		return ret;

	ret = video_register_device(vdev, VFL_TYPE_VIDEO, -1);
	if (ret)
		return ret;
	kref_get(&camera->ref);

	return media_create_pad_link(&camera->sensor->entity, 0, &vdev->entity, 0,
				     MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
}

static void ccdcap_node_unregister(struct ccdcap_node *node)
{
	if (!video_is_registered(&node->vdev))
		return;

	vb2_video_unregister_device(&node->vdev);
	/* An ioctl that got in first may still be about to start the stream. */
	guard(mutex)(&node->lock);
	vb2_queue_release(&node->queue);
	node->queue.owner = NULL;
}

struct ccdcap_camera *ccdcap_camera_create(struct ccdcap_capture *capture,
					   struct v4l2_subdev *sensor)
{
	struct ccdcap_camera *camera;
	int ret;

	camera = kzalloc(sizeof(*camera), GFP_KERNEL);
	if (!camera)
		return ERR_PTR(-ENOMEM);

	if (ccdcap_sensor_get(sensor)) {
		dev_err(capture->dev, "%s is not a ccdcap timing core\n", sensor->name);
		kfree(camera);
		return ERR_PTR(-EINVAL);
	}

	kref_init(&camera->ref);
	camera->capture = capture;
	camera->regs = capture->regs;
	camera->sensor = sensor;
	mutex_init(&camera->stream_lock);
	spin_lock_init(&camera->irq_lock);
	ccdcap_stream_init(camera);

	ret = request_irq(capture->irq, ccdcap_dma_irq, 0, dev_name(capture->dev), camera);
	if (ret) {
		kref_put(&camera->ref, ccdcap_camera_free);
		return ERR_PTR(ret);
	}

	ret = ccdcap_video_register(camera);
	if (ret)
		goto err_destroy;

	ret = ccdcap_meta_register(camera);
	if (ret)
		goto err_destroy;

	ccdcap_debug_add(camera);
	return camera;

err_destroy:
	ccdcap_camera_destroy(camera);
	return ERR_PTR(ret);
}

void ccdcap_camera_destroy(struct ccdcap_camera *camera)
{
	debugfs_remove(camera->debugfs);
	ccdcap_node_unregister(&camera->image);
	ccdcap_node_unregister(&camera->meta);
	ccdcap_video_freeze(camera, false);
	free_irq(camera->capture->irq, camera);
	kref_put(&camera->ref, ccdcap_camera_free);
}
