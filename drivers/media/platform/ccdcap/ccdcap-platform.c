// SPDX-License-Identifier: GPL-2.0
/*
 * V4L2 capture driver for the ccdcap capture core
 *
 *                +--------------------+    +--------------------+
 *   CCD, AFE ==> | sensor sub-device  |-+->| ccdcap image       | video, format,
 *                | (timing core)      | |  +--------------------+ stream, dma
 *                +--------------------+ |  +--------------------+
 *                                       +->| ccdcap metadata    | meta
 *                                          +--------------------+
 *
 * The image node does everything; nothing needs setting up through the media
 * device. This file binds the platform device and waits for the sensor.
 */
#include <linux/clk.h>
#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/slab.h>

#include <media/videobuf2-dma-contig.h>

#include "ccdcap.h"

static struct ccdcap_capture *ccdcap_from_notifier(struct v4l2_async_notifier *notifier)
{
	return container_of(notifier, struct ccdcap_capture, notifier);
}

static void ccdcap_unbind(struct v4l2_async_notifier *notifier, struct v4l2_subdev *sensor,
			  struct v4l2_async_connection *connection)
{
	struct ccdcap_capture *capture = ccdcap_from_notifier(notifier);

	guard(mutex)(&capture->lock);
	if (capture->camera)
		ccdcap_camera_destroy(capture->camera);
	capture->camera = NULL;
}

static int ccdcap_bound(struct v4l2_async_notifier *notifier, struct v4l2_subdev *sensor,
			struct v4l2_async_connection *connection)
{
	struct ccdcap_capture *capture = ccdcap_from_notifier(notifier);
	struct ccdcap_camera *camera;

	/* A sub-device's name is its model, a space and its address. */
	snprintf(capture->media.model, sizeof(capture->media.model), "%.*s",
		 (int)strcspn(sensor->name, " "), sensor->name);

	guard(mutex)(&capture->lock);
	camera = ccdcap_camera_create(capture, sensor);
	if (IS_ERR(camera))
		return PTR_ERR(camera);

	capture->camera = camera;
	return 0;
}

static void ccdcap_release_sensor_node(struct video_device *node)
{
	struct ccdcap_capture *capture = container_of(node->v4l2_dev, struct ccdcap_capture, v4l2);
	struct v4l2_subdev *sensor = video_get_drvdata(node);

	capture->release_subdev_node(node);
	ccdcap_sensor_put(sensor);
}

/*
 * The sensor's node may stay open after an unbind. V4L2 still writes to a
 * sub-device after calling its release operation, so the node's reference has
 * to be dropped one step later, from here.
 */
static int ccdcap_complete(struct v4l2_async_notifier *notifier)
{
	struct ccdcap_capture *capture = ccdcap_from_notifier(notifier);
	struct v4l2_subdev *sensor = capture->camera->sensor;
	int ret;

	ret = v4l2_device_register_subdev_nodes(&capture->v4l2);
	if (ret)
		return ret;

	/* While a node from an earlier binding is open, V4L2 makes no new one. */
	if (sensor->devnode && sensor->devnode->release != ccdcap_release_sensor_node &&
	    !ccdcap_sensor_get(sensor)) {
		capture->release_subdev_node = sensor->devnode->release;
		sensor->devnode->release = ccdcap_release_sensor_node;
	}
	return 0;
}

static const struct v4l2_async_notifier_operations ccdcap_notifier_ops = {
	.bound = ccdcap_bound,
	.complete = ccdcap_complete,
	.unbind = ccdcap_unbind,
};

static int ccdcap_await_sensor(struct ccdcap_capture *capture)
{
	struct v4l2_async_connection *connection;
	struct fwnode_handle *endpoint;
	int ret;

	endpoint = fwnode_graph_get_next_endpoint(dev_fwnode(capture->dev), NULL);
	if (!endpoint)
		return dev_err_probe(capture->dev, -EINVAL, "the port has no endpoint\n");

	v4l2_async_nf_init(&capture->notifier, &capture->v4l2);
	capture->notifier.ops = &ccdcap_notifier_ops;
	connection = v4l2_async_nf_add_fwnode_remote(&capture->notifier, endpoint,
						     struct v4l2_async_connection);
	fwnode_handle_put(endpoint);

	ret = PTR_ERR_OR_ZERO(connection);
	if (!ret)
		ret = v4l2_async_nf_register(&capture->notifier);
	if (ret) {
		v4l2_async_nf_cleanup(&capture->notifier);
		return dev_err_probe(capture->dev, ret, "cannot link to the remote-endpoint\n");
	}
	return 0;
}

static int ccdcap_get_resources(struct platform_device *pdev, struct ccdcap_capture *capture)
{
	struct device *dev = &pdev->dev;
	struct resource *window;
	struct clk *clk;
	int ret;

	capture->regs = devm_platform_get_and_ioremap_resource(pdev, 0, &window);
	if (IS_ERR(capture->regs))
		return PTR_ERR(capture->regs);
	if (resource_size(window) < SZ_4K)
		return dev_err_probe(dev, -EINVAL, "reg must cover 4 KiB\n");

	capture->irq = platform_get_irq(pdev, 0);
	if (capture->irq < 0)
		return capture->irq;

	clk = devm_clk_get_enabled(dev, NULL);
	if (IS_ERR(clk))
		return dev_err_probe(dev, PTR_ERR(clk), "cannot get the bus clock\n");

	ret = ccdcap_dma_identify(capture);
	if (ret)
		return ret;

	ret = dma_set_mask_and_coherent(dev, DMA_BIT_MASK(32));
	if (ret)
		return ret;

	return vb2_dma_contig_set_max_seg_size(dev, DMA_BIT_MASK(32));
}

static void ccdcap_free(struct v4l2_device *v4l2)
{
	struct ccdcap_capture *capture = container_of(v4l2, struct ccdcap_capture, v4l2);

	media_device_cleanup(&capture->media);
	kfree(capture);
}

static void ccdcap_put(void *data)
{
	struct ccdcap_capture *capture = data;

	v4l2_device_unregister(&capture->v4l2);
	v4l2_device_put(&capture->v4l2);
}

static int ccdcap_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct ccdcap_capture *capture;
	int ret;

	capture = kzalloc(sizeof(*capture), GFP_KERNEL);
	if (!capture)
		return -ENOMEM;

	ret = v4l2_device_register(dev, &capture->v4l2);
	if (ret) {
		kfree(capture);
		return ret;
	}

	capture->dev = dev;
	mutex_init(&capture->lock);
	capture->media.dev = dev;
	strscpy(capture->media.driver_name, "ccdcap", sizeof(capture->media.driver_name));
	strscpy(capture->media.model, "no sensor", sizeof(capture->media.model));
	media_device_init(&capture->media);
	capture->v4l2.mdev = &capture->media;
	capture->v4l2.release = ccdcap_free;
	platform_set_drvdata(pdev, capture);

	ret = devm_add_action_or_reset(dev, ccdcap_put, capture);
	if (ret)
		return ret;

	ret = ccdcap_get_resources(pdev, capture);
	if (ret)
		return ret;

	ret = media_device_register(&capture->media);
	if (ret)
		return ret;

	ret = ccdcap_await_sensor(capture);
	if (ret)
		media_device_unregister(&capture->media);
	return ret;
}

static void ccdcap_remove(struct platform_device *pdev)
{
	struct ccdcap_capture *capture = platform_get_drvdata(pdev);

	v4l2_async_nf_unregister(&capture->notifier);
	v4l2_async_nf_cleanup(&capture->notifier);
	media_device_unregister(&capture->media);
}

static void ccdcap_sleep(struct device *dev, bool asleep)
{
	struct ccdcap_capture *capture = dev_get_drvdata(dev);

	guard(mutex)(&capture->lock);
	if (capture->camera)
		ccdcap_stream_sleep(capture->camera, asleep);
}

static void ccdcap_shutdown(struct platform_device *pdev)
{
	ccdcap_sleep(&pdev->dev, true);
}

/* These two run before any device suspends and after all have resumed, the sensor too. */
static int ccdcap_pm_prepare(struct device *dev)
{
	ccdcap_sleep(dev, true);
	return 0;
}

static void ccdcap_pm_complete(struct device *dev)
{
	ccdcap_sleep(dev, false);
}

static const struct dev_pm_ops ccdcap_pm_ops = {
	.prepare = ccdcap_pm_prepare,
	.complete = ccdcap_pm_complete,
};

static const struct of_device_id ccdcap_of_match[] = {
	{ .compatible = "ccdcap,capture-core" },
	{ }
};
MODULE_DEVICE_TABLE(of, ccdcap_of_match);

static struct platform_driver ccdcap_driver = {
	.driver = {
		.name = "ccdcap",
		.of_match_table = ccdcap_of_match,
		.pm = pm_sleep_ptr(&ccdcap_pm_ops),
	},
	.probe = ccdcap_probe,
	CCDCAP_PLATFORM_REMOVE(ccdcap_remove),
	.shutdown = ccdcap_shutdown,
};

static int __init ccdcap_init(void)
{
	int ret;

	ccdcap_debug_init();
	ret = platform_driver_register(&ccdcap_driver);
	if (ret)
		ccdcap_debug_exit();
	return ret;
}
module_init(ccdcap_init);

static void __exit ccdcap_exit(void)
{
	platform_driver_unregister(&ccdcap_driver);
	ccdcap_debug_exit();
}
module_exit(ccdcap_exit);

MODULE_DESCRIPTION("The ccdcap capture core");
MODULE_LICENSE("GPL");
