// SPDX-License-Identifier: GPL-2.0
/*
 * A camera lasts from the binding of a sensor until the last of its nodes is
 * closed. Binding again makes a new one, so old files never meet new hardware.
 */
#include <linux/debugfs.h>
#include <linux/slab.h>

#include "ccdcap.h"

/**
 * ccdcap_camera_create() - make the nodes for a sensor that has just bound
 * @v4l2: the V4L2 device
 * @rx: the receiver, stopped
 * @sensor: the sub-device
 *
 * Return: the camera, or an error pointer.
 */
struct ccdcap_camera *ccdcap_camera_create(struct v4l2_device *v4l2,
					   struct ccdcap_receiver *rx,
					   struct v4l2_subdev *sensor)
{
	struct ccdcap_camera *camera;
	int ret;

	camera = kzalloc(sizeof(*camera), GFP_KERNEL);
	if (!camera)
		return ERR_PTR(-ENOMEM);

	kref_init(&camera->ref);
	camera->v4l2 = v4l2;
	camera->rx = rx;
	ccdcap_stream_init(camera);

	spin_lock_irq(&rx->lock);
	memset(rx->counters, 0, sizeof(rx->counters));
	spin_unlock_irq(&rx->lock);

	ret = ccdcap_source_init(&camera->source, sensor);
	if (ret) {
		dev_err(rx->dev, "%s is not a ccdcap timing core\n",
			sensor->name);
		goto err_destroy;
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

/**
 * ccdcap_camera_destroy() - stop the stream and remove the nodes
 * @camera: the camera, whose sensor and receiver are both still there
 */
void ccdcap_camera_destroy(struct ccdcap_camera *camera)
{
	debugfs_remove(camera->debugfs);
	ccdcap_node_unregister(&camera->image);
	ccdcap_node_unregister(&camera->meta);
	ccdcap_queue_release_layout(camera);
	ccdcap_node_put_camera(camera);
}
