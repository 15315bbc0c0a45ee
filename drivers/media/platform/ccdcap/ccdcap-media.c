// SPDX-License-Identifier: GPL-2.0
/*
 * The media device of a receiver, which waits for its sensor
 *
 *                +--------------------+    +--------------------+
 *   CCD, AFE ==> | sensor sub-device  |-+->| ccdcap image       |
 *                | (timing core)      | |  +--------------------+
 *                +--------------------+ |  +--------------------+
 *                                       +->| ccdcap metadata    |
 *                                          +--------------------+
 *
 * The image node does everything; nothing needs setting up through the media
 * device. That exists only while a sensor is bound. A camera's memory lasts
 * until the last of its nodes is closed, and binding again makes a new one, so
 * old files never meet new hardware.
 */
#include <linux/debugfs.h>
#include <linux/property.h>
#include <linux/slab.h>

#include <media/media-device.h>
#include <media/v4l2-async.h>

#include "ccdcap.h"

/**
 * struct ccdcap_media - a receiver's devices; freed when its last node closes
 * @rx: the receiver
 * @v4l2: the V4L2 device
 * @mdev: the media device
 * @notifier: waits for the sensor
 * @lock: guards the camera of @rx against system sleep
 */
struct ccdcap_media {
	struct ccdcap_receiver *rx;
	struct v4l2_device v4l2;
	struct media_device mdev;
	struct v4l2_async_notifier notifier;
	struct mutex lock; /* taken before the nodes' */
};

static struct ccdcap_media *
to_ccdcap_media(struct v4l2_async_notifier *notifier)
{
	return container_of(notifier, struct ccdcap_media, notifier);
}

static int ccdcap_attach(struct ccdcap_camera *camera, struct v4l2_subdev *sd)
{
	struct v4l2_ctrl_handler *handler = sd->ctrl_handler;
	struct ccdcap_source *source = &camera->source;
	struct ccdcap_receiver *rx = camera->rx;
	struct ccdcap_attachment attachment;
	struct v4l2_ctrl *cell, *link;
	enum ccdcap_mosaic mosaic;
	int ret;

	ret = v4l2_subdev_call(sd, core, command, CCDCAP_ATTACH, &attachment);
	if (ret)
		return dev_err_probe(rx->dev, ret,
				     "%s is not a ccdcap timing core\n",
				     sd->name);

	cell = v4l2_ctrl_find(handler, V4L2_CID_UNIT_CELL_SIZE);
	link = v4l2_ctrl_find(handler, V4L2_CID_LINK_FREQ);
	*source = (struct ccdcap_source){
		.sd = sd,
		.ops = attachment.ops,
		.clock_rate = link->qmenu_int[v4l2_ctrl_g_ctrl(link)],
		.cell = *cell->p_cur.p_area,
		.has_offset = v4l2_ctrl_find(handler,
					     V4L2_CID_CCDCAP_AFE_OFFSET),
	};
	source->sample_bits = ccdcap_get_control(source,
						 V4L2_CID_CCDCAP_SAMPLE_BITS);
	for (mosaic = CCDCAP_RGGB; mosaic < CCDCAP_MOSAICS; mosaic++)
		source->bayer |= ccdcap_format_is_listed(source, mosaic);

	if (rx->ops->check_pace)
		return rx->ops->check_pace(rx, attachment.link_bps);
	return 0;
}

static void ccdcap_destroy_camera(struct ccdcap_camera *camera)
{
	debugfs_remove(camera->debugfs);
	ccdcap_node_unregister(&camera->image);
	ccdcap_node_unregister(&camera->meta);
	if (camera->layout_held)
		camera->source.ops->hold_layout(camera->source.sd, false);
	camera->rx->camera = NULL;
	ccdcap_node_put_camera(camera);
}

static int ccdcap_bound(struct v4l2_async_notifier *notifier,
			struct v4l2_subdev *sensor,
			struct v4l2_async_connection *connection)
{
	struct ccdcap_media *media = to_ccdcap_media(notifier);
	struct ccdcap_receiver *rx = media->rx;
	struct ccdcap_camera *camera;
	int ret;

	camera = kzalloc(sizeof(*camera), GFP_KERNEL);
	if (!camera)
		return -ENOMEM;

	kref_init(&camera->ref);
	camera->v4l2 = &media->v4l2;
	camera->rx = rx;

	spin_lock_irq(&rx->lock);
	memset(rx->counters, 0, sizeof(rx->counters));
	spin_unlock_irq(&rx->lock);

	/* A sub-device's name is its model, a space and its address. */
	snprintf(media->mdev.model, sizeof(media->mdev.model), "%.*s",
		 (int)strcspn(sensor->name, " "), sensor->name);

	guard(mutex)(&media->lock);
	ccdcap_stream_init(camera);
	ret = ccdcap_attach(camera, sensor);
	if (ret)
		goto err_destroy;

	ret = ccdcap_video_register(camera);
	if (ret)
		goto err_destroy;

	ret = ccdcap_meta_register(camera);
	if (ret)
		goto err_destroy;

	ccdcap_debug_add(camera);
	return 0;

err_destroy:
	ccdcap_destroy_camera(camera);
	return ret;
}

static int ccdcap_complete(struct v4l2_async_notifier *notifier)
{
	struct ccdcap_media *media = to_ccdcap_media(notifier);
	int ret;

	ret = v4l2_device_register_subdev_nodes(&media->v4l2);
	if (ret)
		return ret;

	return media_device_register(&media->mdev);
}

static void ccdcap_unbind(struct v4l2_async_notifier *notifier,
			  struct v4l2_subdev *sensor,
			  struct v4l2_async_connection *connection)
{
	struct ccdcap_media *media = to_ccdcap_media(notifier);

	guard(mutex)(&media->lock);
	if (media->rx->camera)
		ccdcap_destroy_camera(media->rx->camera);

	/* This empties the graph, where V4L2 would leave the open nodes. */
	media_device_unregister(&media->mdev);
}

static const struct v4l2_async_notifier_operations ccdcap_notifier_ops = {
	.bound = ccdcap_bound,
	.complete = ccdcap_complete,
	.unbind = ccdcap_unbind,
};

static int ccdcap_await_sensor(struct ccdcap_media *media)
{
	struct v4l2_async_notifier *notifier = &media->notifier;
	struct v4l2_async_connection *connection;
	struct device *dev = media->rx->dev;
	struct fwnode_handle *endpoint;
	int ret;

	endpoint = fwnode_graph_get_next_endpoint(dev_fwnode(dev), NULL);
	if (!endpoint)
		return dev_err_probe(dev, -EINVAL,
				     "the port has no endpoint\n");

	v4l2_async_nf_init(notifier, &media->v4l2);
	notifier->ops = &ccdcap_notifier_ops;
	connection = v4l2_async_nf_add_fwnode_remote(notifier, endpoint,
						     typeof(*connection));
	fwnode_handle_put(endpoint);

	ret = PTR_ERR_OR_ZERO(connection);
	if (!ret)
		ret = v4l2_async_nf_register(notifier);
	if (ret) {
		v4l2_async_nf_cleanup(notifier);
		return dev_err_probe(dev, ret,
				     "cannot link to the remote-endpoint\n");
	}
	return 0;
}

static void ccdcap_media_free(struct v4l2_device *v4l2)
{
	struct ccdcap_media *media =
		container_of(v4l2, struct ccdcap_media, v4l2);

	media_device_cleanup(&media->mdev);
	kfree(media);
}

static void ccdcap_media_put(struct ccdcap_media *media)
{
	v4l2_device_unregister(&media->v4l2);
	v4l2_device_put(&media->v4l2);
}

int ccdcap_receiver_register(struct ccdcap_receiver *rx)
{
	struct ccdcap_media *media;
	struct media_device *mdev;
	int ret;

	media = kzalloc(sizeof(*media), GFP_KERNEL);
	if (!media)
		return -ENOMEM;

	INIT_LIST_HEAD(&rx->buffers);
	rx->media = media;
	media->rx = rx;
	mutex_init(&media->lock);
	dev_set_drvdata(rx->dev, rx);

	ret = v4l2_device_register(rx->dev, &media->v4l2);
	if (ret) {
		kfree(media);
		return ret;
	}

	mdev = &media->mdev;
	mdev->dev = rx->dev;
	strscpy(mdev->driver_name, "ccdcap", sizeof(mdev->driver_name));
	/* V4L2 has no prefix for a device on SPI. */
	snprintf(mdev->bus_info, sizeof(mdev->bus_info), "platform:%s",
		 dev_name(rx->dev));
	media_device_init(mdev);
	media->v4l2.mdev = mdev;
	media->v4l2.release = ccdcap_media_free;

	ret = ccdcap_await_sensor(media);
	if (ret)
		ccdcap_media_put(media);
	return ret;
}
EXPORT_SYMBOL_GPL(ccdcap_receiver_register);

void ccdcap_receiver_shutdown(struct ccdcap_receiver *rx)
{
	v4l2_async_nf_unregister(&rx->media->notifier);
	v4l2_async_nf_cleanup(&rx->media->notifier);
}
EXPORT_SYMBOL_GPL(ccdcap_receiver_shutdown);

void ccdcap_receiver_unregister(struct ccdcap_receiver *rx)
{
	ccdcap_receiver_shutdown(rx);
	ccdcap_media_put(rx->media);
}
EXPORT_SYMBOL_GPL(ccdcap_receiver_unregister);

static void ccdcap_sleep(struct ccdcap_receiver *rx, bool asleep)
{
	guard(mutex)(&rx->media->lock);
	if (rx->camera)
		ccdcap_stream_sleep(rx->camera, asleep);
}

static int ccdcap_pm_prepare(struct device *dev)
{
	ccdcap_sleep(dev_get_drvdata(dev), true);
	return 0;
}

static void ccdcap_pm_complete(struct device *dev)
{
	ccdcap_sleep(dev_get_drvdata(dev), false);
}

/* These run before any device suspends, and after all have resumed. */
const struct dev_pm_ops ccdcap_receiver_pm_ops = {
	.prepare = ccdcap_pm_prepare,
	.complete = ccdcap_pm_complete,
};
EXPORT_SYMBOL_GPL(ccdcap_receiver_pm_ops);
