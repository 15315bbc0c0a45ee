// SPDX-License-Identifier: GPL-2.0
/*
 * Compatibility code: it works around V4L2, and mainline would drop it.
 *
 * The sub-device's node may stay open after either driver is unbound. V4L2 ties
 * a node to its sub-device until the last file closes: until then it makes no
 * new node, and afterwards it still writes to the sub-device. So each file
 * holds the sensor's memory, and a node that is unregistered is handed over to
 * a placeholder, which leaves the sub-device free to be registered again.
 *
 * An open() that races with the unbind fails inside V4L2, out of reach of this.
 */
#include <linux/module.h>
#include <linux/slab.h>

#include <media/v4l2-device.h>
#include <media/v4l2-event.h>

#include "ccd-lifetime.h"

static void ccd_lifetime_free(struct kref *ref)
{
	struct ccd_sensor *sensor = container_of(ref, struct ccd_sensor, ref);

	v4l2_subdev_cleanup(&sensor->sd);
	v4l2_ctrl_handler_free(&sensor->ctrls.handler);
	v4l2_ctrl_handler_free(&sensor->thermometer.handler);
	v4l2_ctrl_handler_free(&sensor->cooler.handler);
	media_entity_cleanup(&sensor->sd.entity);
	put_device(sensor->sd.dev);
	kfree(sensor);
}

static void ccd_lifetime_put(void *data)
{
	struct ccd_sensor *sensor = data;

	kref_put(&sensor->ref, ccd_lifetime_free);
}

/**
 * ccd_lifetime_alloc() - allocate a sensor
 * @dev: its device, which holds a reference until it is unbound
 *
 * Return: the sensor, zeroed but for its sub-device's @dev, or NULL.
 */
struct ccd_sensor *ccd_lifetime_alloc(struct device *dev)
{
	struct ccd_sensor *sensor = kzalloc(sizeof(*sensor), GFP_KERNEL);

	if (!sensor)
		return NULL;

	kref_init(&sensor->ref);
	sensor->sd.dev = get_device(dev);
	if (devm_add_action_or_reset(dev, ccd_lifetime_put, sensor))
		return NULL;
	return sensor;
}

void ccd_lifetime_open(struct ccd_sensor *sensor)
{
	kref_get(&sensor->ref);
}

void ccd_lifetime_close(struct ccd_sensor *sensor, struct v4l2_subdev_fh *fh)
{
	/* V4L2 would do this later, when the controls may be gone. */
	v4l2_event_unsubscribe_all(&fh->vfh);
	ccd_lifetime_put(sensor);
}

static int ccd_placeholder_open(struct v4l2_subdev *sd,
				struct v4l2_subdev_fh *fh)
{
	return -ENODEV;
}

static int ccd_placeholder_close(struct v4l2_subdev *sd,
				 struct v4l2_subdev_fh *fh)
{
	struct ccd_sensor *sensor = ccd_handler_to_sensor(fh->vfh.ctrl_handler);

	return sensor->sd.internal_ops->close(&sensor->sd, fh);
}

static const struct v4l2_subdev_internal_ops ccd_placeholder_internal_ops = {
	.open = ccd_placeholder_open,
	.close = ccd_placeholder_close,
};

/* A call that races with the hand-over finds a device with no operations. */
static const struct v4l2_subdev_ops ccd_placeholder_ops;
static struct v4l2_device ccd_placeholder_device;

static struct v4l2_subdev ccd_placeholder = {
	.owner = THIS_MODULE,
	.v4l2_dev = &ccd_placeholder_device,
	.ops = &ccd_placeholder_ops,
	.internal_ops = &ccd_placeholder_internal_ops,
};

void ccd_lifetime_unregistered(struct v4l2_subdev *sd)
{
	struct video_device *node = sd->devnode;

	if (!node)
		return;

	/* Releasing a node puts its sub-device's owner. */
	__module_get(ccd_placeholder.owner);
	video_set_drvdata(node, &ccd_placeholder);
	sd->devnode = NULL;
	video_unregister_device(node);
}
