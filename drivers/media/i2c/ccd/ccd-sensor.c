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
#include <linux/clk.h>
#include <linux/gpio/consumer.h>
#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/slab.h>

#include "ccdcap-compat.h"
#include "ccd-sensor.h"

/* Long enough that a change of mode needs neither a power cycle nor a full upload */
#define CCD_AUTOSUSPEND_MS	1000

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

static void ccd_clk_rate_put(void *clk)
{
	clk_rate_exclusive_put(clk);
}

static int ccd_get_resources(struct ccd_sensor *sensor)
{
	struct device *dev = sensor->dev;
	int ret;

	sensor->clk = devm_clk_get(dev, NULL);
	if (IS_ERR(sensor->clk))
		return dev_err_probe(dev, PTR_ERR(sensor->clk), "cannot get the pixel clock\n");

	/* Every pulse width rests on this rate, so nobody else may change it. */
	ret = clk_rate_exclusive_get(sensor->clk);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(dev, ccd_clk_rate_put, sensor->clk);
	if (ret)
		return ret;

	sensor->reset = devm_gpiod_get_optional(dev, "reset", GPIOD_OUT_HIGH);
	if (IS_ERR(sensor->reset))
		return dev_err_probe(dev, PTR_ERR(sensor->reset), "cannot get reset-gpios\n");

	ret = ccd_board_parse(dev, &sensor->board, clk_get_rate(sensor->clk));
	if (ret)
		return ret;

	return ccd_power_get_rails(sensor);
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
	snprintf(sd->name, sizeof(sd->name), "%s %s", sensor->board.profile->name,
		 dev_name(sensor->dev));
	sensor->pad.flags = MEDIA_PAD_FL_SOURCE;

	ccd_layout_init(&sensor->board, &sensor->layout);
	ccd_raster_plan(&sensor->board, &sensor->layout, &sensor->raster);

	ret = ccd_ctrls_init(sensor);
	if (ret)
		return ret;

	return media_entity_pads_init(&sd->entity, 1, &sensor->pad);
}

/* Final: the rails are down, and nothing brings them up again. */
void ccd_sensor_shutdown(struct device *dev)
{
	struct ccd_sensor *sensor = dev_get_drvdata(dev);

	guard(mutex)(&sensor->lock);
	sensor->gone = true;
	ccd_stream_off(sensor);

	pm_runtime_disable(dev);
	pm_runtime_dont_use_autosuspend(dev);
	if (!pm_runtime_status_suspended(dev))
		ccd_power_off(sensor);
	pm_runtime_set_suspended(dev);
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
	sensor->core.dev = dev;
	sensor->core.regmap = regmap;
	dev_set_drvdata(dev, sensor);

	ret = devm_add_action_or_reset(dev, ccd_sensor_put_action, sensor);
	if (ret)
		return ret;

	ret = ccd_get_resources(sensor);
	if (ret)
		return ret;

	ret = ccd_init_subdev(sensor);
	if (ret)
		return ret;

	ret = ccd_power_on(sensor);
	if (ret)
		return ret;

	pm_runtime_set_active(dev);
	pm_runtime_set_autosuspend_delay(dev, CCD_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_mark_last_busy(dev);
	pm_runtime_enable(dev);

	ret = v4l2_async_register_subdev(&sensor->sd);
	if (ret) {
		ccd_sensor_shutdown(dev);
		return dev_err_probe(dev, ret, "cannot register the sub-device\n");
	}

	pm_runtime_idle(dev);
	return 0;
}
EXPORT_SYMBOL_GPL(ccd_sensor_probe);

void ccd_sensor_remove(struct device *dev)
{
	struct ccd_sensor *sensor = dev_get_drvdata(dev);

	v4l2_async_unregister_subdev(&sensor->sd);
	ccd_sensor_shutdown(dev);
}
EXPORT_SYMBOL_GPL(ccd_sensor_remove);

MODULE_DESCRIPTION("Sony interline CCDs behind the ccdcap timing core");
MODULE_LICENSE("GPL");
