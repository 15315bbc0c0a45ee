// SPDX-License-Identifier: GPL-2.0
/*
 * V4L2 sub-device for a bare interline CCD behind the ccdcap timing core
 *
 *   subdev -> format     the operations; the nearest layout to a request
 *        |      |
 *   ctrls -> active      the one active layout, and all that shows it
 *               |
 *            stream -> compiler/     from a layout to a program that runs
 *               |
 *             head -> power, core    rails, clock, and regmap over SPI or I2C
 */
#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/property.h>
#include <linux/regmap.h>

#include "ccd-active.h"
#include "ccd-ctrls.h"
#include "ccd-hold.h"
#include "ccd-lifetime.h"
#include "ccd-subdev.h"

static struct ccd_sensor *ccd_dev_to_sensor(struct device *dev)
{
	struct ccd_head *head = dev_get_drvdata(dev);

	return container_of(head, struct ccd_sensor, head);
}

static int ccd_parse_endpoint(struct ccd_sensor *sensor)
{
	struct v4l2_fwnode_endpoint parsed = { .bus_type = V4L2_MBUS_PARALLEL };
	const struct v4l2_mbus_config_parallel *bus = &parsed.bus.parallel;
	struct device *dev = sensor->sd.dev;
	struct fwnode_handle *endpoint;
	int ret;

	/* A head can be brought up before it has a receiver. */
	endpoint = fwnode_graph_get_next_endpoint(dev_fwnode(dev), NULL);
	if (!endpoint)
		return 0;

	ret = v4l2_fwnode_endpoint_parse(endpoint, &parsed);
	fwnode_handle_put(endpoint);
	if (ret)
		return dev_err_probe(dev, ret,
				     "the endpoint must be a parallel bus\n");

	if (bus->flags & (V4L2_MBUS_HSYNC_ACTIVE_LOW |
			  V4L2_MBUS_VSYNC_ACTIVE_LOW |
			  V4L2_MBUS_PCLK_SAMPLE_FALLING |
			  V4L2_MBUS_PCLK_SAMPLE_DUALEDGE))
		return dev_err_probe(dev, -EINVAL,
				     "hsync-active, vsync-active and pclk-sample must be 1\n");

	if (bus->bus_width && (bus->bus_width < CCDCAP_MIN_BITS ||
			       bus->bus_width > CCDCAP_MAX_BITS ||
			       bus->bus_width % 2))
		return dev_err_probe(dev, -EINVAL,
				     "bus-width must be 8, 10, 12, 14 or 16\n");

	sensor->bus_bits = bus->bus_width;
	return 0;
}

static int
ccd_init_subdev(struct ccd_sensor *sensor,
		const struct v4l2_fwnode_device_properties *properties)
{
	const struct ccd_board *board = &sensor->head.board;
	struct v4l2_subdev *sd = &sensor->sd;
	int ret;

	if (!sensor->bus_bits)
		sensor->bus_bits = board->afe->bits;
	sensor->link_frequency = board->pixel_rate;

	sd->owner = THIS_MODULE;
	sd->internal_ops = &ccd_internal_ops;
	sd->state_lock = &sensor->head.lock;
	sd->flags = V4L2_SUBDEV_FL_HAS_DEVNODE | V4L2_SUBDEV_FL_HAS_EVENTS;
	sd->entity.function = MEDIA_ENT_F_CAM_SENSOR;
	snprintf(sd->name, sizeof(sd->name), "%s %s", board->profile->name,
		 dev_name(sd->dev));

	sensor->pad.flags = MEDIA_PAD_FL_SOURCE;
	ret = media_entity_pads_init(&sd->entity, 1, &sensor->pad);
	if (ret)
		return ret;

	ret = ccd_ctrls_init(sensor, properties);
	if (ret)
		return ret;

	scoped_guard(mutex, &sensor->head.lock)
		ret = ccd_active_init(sensor);
	if (ret)
		return dev_err_probe(sd->dev, ret,
				     "the default mode cannot be timed\n");

	ret = v4l2_subdev_init_finalize(sd);
	if (ret)
		return ret;

	ret = v4l2_async_register_subdev(sd);
	if (ret)
		return dev_err_probe(sd->dev, ret,
				     "cannot register the sub-device\n");
	return 0;
}

/**
 * ccd_sensor_shutdown() - take the rails down for good
 * @dev: the SPI or I2C device
 */
void ccd_sensor_shutdown(struct device *dev)
{
	struct ccd_sensor *sensor = ccd_dev_to_sensor(dev);

	ccd_cooler_shutdown(&sensor->cooler);
	scoped_guard(mutex, &sensor->head.lock) {
		ccd_stream_off(&sensor->stream);
		ccd_head_shutdown(&sensor->head);
	}
	cancel_delayed_work_sync(&sensor->stream.watch);
	ccd_thermometer_stop(&sensor->thermometer);
}
EXPORT_SYMBOL_GPL(ccd_sensor_shutdown);

/**
 * ccd_sensor_probe() - probe a timing core, on either bus
 * @dev: the SPI or I2C device
 * @regmap: its registers, or an error pointer
 *
 * Return: 0 or a negative error.
 */
int ccd_sensor_probe(struct device *dev, struct regmap *regmap)
{
	struct v4l2_fwnode_device_properties properties;
	struct ccd_sensor *sensor;
	enum ccd_stage hold;
	int ret;

	if (IS_ERR(regmap))
		return dev_err_probe(dev, PTR_ERR(regmap),
				     "cannot set up the registers\n");

	sensor = ccd_lifetime_alloc(dev);
	if (!sensor)
		return -ENOMEM;

	mutex_init(&sensor->head.lock);
	xa_init(&sensor->tried);
	ccd_stream_init(&sensor->stream, &sensor->head);
	v4l2_subdev_init(&sensor->sd, &ccd_subdev_ops);

	ret = ccd_hold_register(dev, &hold);
	if (ret)
		return ret;
	if (hold != CCD_NOT_HELD)
		return ccd_head_probe(&sensor->head, dev, regmap, hold);

	ret = v4l2_fwnode_device_parse(dev, &properties);
	if (ret)
		return dev_err_probe(dev, ret, "bad orientation or rotation\n");

	ret = ccd_parse_endpoint(sensor);
	if (ret)
		return ret;

	ret = ccd_thermometer_get(&sensor->thermometer, dev);
	if (ret)
		return ret;

	ret = ccd_cooler_probe(&sensor->cooler, dev, &sensor->thermometer);
	if (ret)
		return ret;

	ret = ccd_head_probe(&sensor->head, dev, regmap, CCD_NOT_HELD);
	if (ret)
		return ret;

	ret = ccd_init_subdev(sensor, &properties);
	if (ret)
		ccd_sensor_shutdown(dev);
	return ret;
}
EXPORT_SYMBOL_GPL(ccd_sensor_probe);

/**
 * ccd_sensor_remove() - undo ccd_sensor_probe()
 * @dev: the SPI or I2C device
 */
void ccd_sensor_remove(struct device *dev)
{
	struct ccd_sensor *sensor = ccd_dev_to_sensor(dev);

	if (sensor->head.hold == CCD_NOT_HELD)
		v4l2_async_unregister_subdev(&sensor->sd);
	ccd_sensor_shutdown(dev);
}
EXPORT_SYMBOL_GPL(ccd_sensor_remove);

static int ccd_sensor_suspend(struct device *dev)
{
	ccd_cooler_suspend(&ccd_dev_to_sensor(dev)->cooler);
	return pm_runtime_force_suspend(dev);
}

const struct dev_pm_ops ccd_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(ccd_sensor_suspend, pm_runtime_force_resume)
	RUNTIME_PM_OPS(ccd_head_runtime_suspend, ccd_head_runtime_resume, NULL)
};
EXPORT_SYMBOL_GPL(ccd_pm_ops);

CCDCAP_IMPORT_NS(IIO_CONSUMER);
MODULE_DESCRIPTION("Sony interline CCDs behind the ccdcap timing core");
MODULE_LICENSE("GPL");
