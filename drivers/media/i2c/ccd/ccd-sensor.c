// SPDX-License-Identifier: GPL-2.0
/*
 * V4L2 sub-device for a bare interline CCD behind the ccdcap timing core
 *
 *   profiles, afe, board     what is fitted
 *            |
 *   layout -> raster -> timing (clocking, program)     pure functions
 *      ^                  |
 *   modes, ctrls       stream -> core -> regmap -> SPI or I2C
 *      ^                  |
 *   subdev             power -> regulators, clock, reset
 */
#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/slab.h>

#include "ccdcap-compat.h"
#include "ccd-sensor.h"

static void ccd_sensor_free(struct kref *ref)
{
	struct ccd_sensor *sensor = container_of(ref, struct ccd_sensor, ref);

	v4l2_ctrl_handler_free(&sensor->ctrls.handler);
	media_entity_cleanup(&sensor->sd.entity);
	mutex_destroy(&sensor->lock);
	put_device(sensor->dev);
	kfree(sensor);
}

void ccd_sensor_put(struct ccd_sensor *sensor)
{
	kref_put(&sensor->ref, ccd_sensor_free);
}

static void ccd_sensor_put_action(void *sensor)
{
	ccd_sensor_put(sensor);
}

static int ccd_init_subdev(struct ccd_sensor *sensor)
{
	struct v4l2_subdev *sd = &sensor->sd;
	int ret;

	v4l2_subdev_init(sd, &ccd_subdev_ops);
	sd->owner = THIS_MODULE;
	sd->dev = sensor->dev;
	sd->internal_ops = &ccd_internal_ops;
	sd->flags = V4L2_SUBDEV_FL_HAS_DEVNODE | V4L2_SUBDEV_FL_HAS_EVENTS;
	sd->entity.function = MEDIA_ENT_F_CAM_SENSOR;
	snprintf(sd->name, sizeof(sd->name), "%s %s", sensor->head.board.profile->name,
		 dev_name(sensor->dev));
	sensor->pad.flags = MEDIA_PAD_FL_SOURCE;

	ccd_layout_init(&sensor->head.board, &sensor->layout);
	ccd_raster_plan(&sensor->head.board, &sensor->layout, &sensor->raster);

	ret = ccd_ctrls_init(sensor);
	if (ret)
		return ret;

	return media_entity_pads_init(&sd->entity, 1, &sensor->pad);
}

/* Final: the rails are down, and nothing brings them up again. */
void ccd_sensor_shutdown(struct device *dev)
{
	struct ccd_sensor *sensor = container_of(dev_get_drvdata(dev), struct ccd_sensor, head);

	guard(mutex)(&sensor->lock);
	ccd_head_shutdown(&sensor->head);
}
EXPORT_SYMBOL_GPL(ccd_sensor_shutdown);

int ccd_sensor_probe(struct device *dev, struct regmap *regmap)
{
	struct ccd_sensor *sensor;
	int ret;

	if (IS_ERR(regmap))
		return dev_err_probe(dev, PTR_ERR(regmap), "cannot set up the registers\n");

	sensor = kzalloc(sizeof(*sensor), GFP_KERNEL);
	if (!sensor)
		return -ENOMEM;

	kref_init(&sensor->ref);
	mutex_init(&sensor->lock);
	sensor->dev = get_device(dev);

	ret = devm_add_action_or_reset(dev, ccd_sensor_put_action, sensor);
	if (ret)
		return ret;

	ret = ccd_head_probe(&sensor->head, dev, regmap);
	if (ret)
		return ret;

	ret = ccd_init_subdev(sensor);
	if (!ret)
		ret = v4l2_async_register_subdev(&sensor->sd);
	if (ret) {
		ccd_sensor_shutdown(dev);
		return dev_err_probe(dev, ret, "cannot register the sub-device\n");
	}

	return 0;
}
EXPORT_SYMBOL_GPL(ccd_sensor_probe);

void ccd_sensor_remove(struct device *dev)
{
	struct ccd_sensor *sensor = container_of(dev_get_drvdata(dev), struct ccd_sensor, head);

	v4l2_async_unregister_subdev(&sensor->sd);
	ccd_sensor_shutdown(dev);
}
EXPORT_SYMBOL_GPL(ccd_sensor_remove);

MODULE_DESCRIPTION("Sony interline CCDs behind the ccdcap timing core");
MODULE_LICENSE("GPL");
