// SPDX-License-Identifier: GPL-2.0
/* What the image and metadata nodes have in common */
#include <linux/slab.h>

#include <media/v4l2-event.h>

#include "ccdcap.h"

int ccdcap_open(struct file *file)
{
	guard(mutex)(video_devdata(file)->lock);
	return v4l2_fh_open(file);
}

int ccdcap_release(struct file *file)
{
	guard(mutex)(video_devdata(file)->lock);
	return _vb2_fop_release(file, NULL);
}

int ccdcap_querycap(struct file *file, void *fh, struct v4l2_capability *cap)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	struct media_device *media = camera->v4l2->mdev;

	strscpy(cap->driver, media->driver_name, sizeof(cap->driver));
	strscpy(cap->card, media->model, sizeof(cap->card));
	strscpy(cap->bus_info, media->bus_info, sizeof(cap->bus_info));
	cap->capabilities = camera->image.vdev.device_caps |
			    camera->meta.vdev.device_caps |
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

/**
 * ccdcap_node_return_buffers() - give empty buffers back to vb2
 * @camera: the camera; the receiver's lock must not be held
 * @buffers: either node's list
 * @state: the state to give them
 */
void ccdcap_node_return_buffers(struct ccdcap_camera *camera,
				struct list_head *buffers,
				enum vb2_buffer_state state)
{
	struct ccdcap_buffer *buffer, *next;

	spin_lock_irq(&camera->rx->lock);
	list_for_each_entry_safe(buffer, next, buffers, link) {
		list_del(&buffer->link);
		vb2_buffer_done(&buffer->vb.vb2_buf, state);
	}
	spin_unlock_irq(&camera->rx->lock);
}

static void ccdcap_node_free_camera(struct kref *ref)
{
	kfree(container_of(ref, struct ccdcap_camera, ref));
}

/**
 * ccdcap_node_put_camera() - drop a reference to the nodes' memory
 * @camera: the camera
 */
void ccdcap_node_put_camera(struct ccdcap_camera *camera)
{
	kref_put(&camera->ref, ccdcap_node_free_camera);
}

static void ccdcap_node_release(struct video_device *vdev)
{
	ccdcap_node_put_camera(video_get_drvdata(vdev));
}

/**
 * ccdcap_node_register() - register a node, and link it to the sensor
 * @camera: the camera
 * @node: with its type, memory and operations set
 * @name: its entity's name
 *
 * Return: 0 or a negative error. Either way ccdcap_node_unregister() undoes it.
 */
int ccdcap_node_register(struct ccdcap_camera *camera, struct ccdcap_node *node,
			 const char *name)
{
	struct video_device *vdev = &node->vdev;
	int ret;

	mutex_init(&node->lock);
	node->pad.flags = MEDIA_PAD_FL_SINK;

	node->queue.dev = camera->rx->dev;
	node->queue.drv_priv = camera;
	node->queue.lock = &node->lock;
	node->queue.buf_struct_size = sizeof(struct ccdcap_buffer);
	node->queue.timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC |
				      V4L2_BUF_FLAG_TSTAMP_SRC_EOF;

	strscpy(vdev->name, name, sizeof(vdev->name));
	vdev->v4l2_dev = camera->v4l2;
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

	return media_create_pad_link(&camera->source.sd->entity, 0,
				     &vdev->entity, 0,
				     MEDIA_LNK_FL_ENABLED |
				     MEDIA_LNK_FL_IMMUTABLE);
}

/**
 * ccdcap_node_unregister() - stop a node and remove it
 * @node: the node, unlocked
 *
 * Files that stay open then hold nothing of the sensor or the receiver.
 */
void ccdcap_node_unregister(struct ccdcap_node *node)
{
	struct v4l2_fh *fh;

	if (!video_is_registered(&node->vdev))
		return;

	vb2_video_unregister_device(&node->vdev);

	/* An ioctl that got in first may still have started the stream. */
	guard(mutex)(&node->lock);
	vb2_queue_release(&node->queue);
	node->queue.owner = NULL;

	/* Opening and closing take the lock, so the list stands still. */
	list_for_each_entry(fh, &node->vdev.fh_list, list)
		v4l2_event_unsubscribe_all(fh);
}
