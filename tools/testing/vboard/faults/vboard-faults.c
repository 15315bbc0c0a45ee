// SPDX-License-Identifier: GPL-2.0
/*
 * Faults that the board's hardware cannot show by itself: a regulator and a
 * clock whose drivers fail, a thermometer, and an I2C adapter with small
 * transfers. It has no alias, so a test chooses when its devices probe.
 */
#include <linux/clk-provider.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/i2c.h>
#include <linux/iio/iio.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/machine.h>
#include <linux/regulator/of_regulator.h>

static unsigned int fail_at;
module_param(fail_at, uint, 0644);
MODULE_PARM_DESC(fail_at, "Counts down with each enable; the one that reaches zero fails");

static int stuck_line = -1;
module_param(stuck_line, int, 0644);
MODULE_PARM_DESC(stuck_line, "The control line whose regulator fails to switch off");

static bool stuck_but_off;
module_param(stuck_but_off, bool, 0644);
MODULE_PARM_DESC(stuck_but_off, "That regulator reports the failure, but does switch off");

static unsigned short i2c_limit;
module_param(i2c_limit, ushort, 0444);
MODULE_PARM_DESC(i2c_limit, "The most bytes in a message on adapter 0");

static int millicelsius;
module_param(millicelsius, int, 0644);
MODULE_PARM_DESC(millicelsius, "What the thermometer reads");

static bool thermometer_fails;
module_param(thermometer_fails, bool, 0644);
MODULE_PARM_DESC(thermometer_fails, "Its readings time out");

static unsigned int conversion_ms;
module_param(conversion_ms, uint, 0644);
MODULE_PARM_DESC(conversion_ms, "How long each takes");

struct faulty_clock {
	struct clk_hw hw;
	struct gpio_desc *gpio;
};

static int faulty_enable(struct gpio_desc *gpio)
{
	if (fail_at && !--fail_at)
		return -EIO;

	gpiod_set_value_cansleep(gpio, 1);
	return 0;
}

static int faulty_rail_enable(struct regulator_dev *rdev)
{
	return faulty_enable(rdev_get_drvdata(rdev));
}

static int faulty_rail_disable(struct regulator_dev *rdev)
{
	u32 line;
	bool fails = !of_property_read_u32_index(rdev->dev.of_node, "gpio", 1, &line) &&
		     line == stuck_line;

	if (!fails || stuck_but_off)
		gpiod_set_value_cansleep(rdev_get_drvdata(rdev), 0);
	return fails ? -EIO : 0;
}

static int faulty_rail_is_enabled(struct regulator_dev *rdev)
{
	return gpiod_get_value_cansleep(rdev_get_drvdata(rdev));
}

static const struct regulator_ops faulty_rail_ops = {
	.enable = faulty_rail_enable,
	.disable = faulty_rail_disable,
	.is_enabled = faulty_rail_is_enabled,
};

static int faulty_rail_probe(struct device *dev)
{
	struct regulator_desc *desc = devm_kzalloc(dev, sizeof(*desc), GFP_KERNEL);
	struct regulator_config config = { .dev = dev, .of_node = dev->of_node };

	if (!desc)
		return -ENOMEM;

	config.driver_data = devm_gpiod_get(dev, NULL, GPIOD_OUT_LOW);
	if (IS_ERR(config.driver_data))
		return PTR_ERR(config.driver_data);

	config.init_data = of_get_regulator_init_data(dev, dev->of_node, desc);
	if (!config.init_data)
		return -EINVAL;

	desc->name = dev_name(dev);
	desc->ops = &faulty_rail_ops;
	desc->owner = THIS_MODULE;
	desc->n_voltages = 1;
	desc->fixed_uV = config.init_data->constraints.min_uV;
	return PTR_ERR_OR_ZERO(devm_regulator_register(dev, desc, &config));
}

static int faulty_clock_prepare(struct clk_hw *hw)
{
	return faulty_enable(container_of(hw, struct faulty_clock, hw)->gpio);
}

static void faulty_clock_unprepare(struct clk_hw *hw)
{
	gpiod_set_value_cansleep(container_of(hw, struct faulty_clock, hw)->gpio, 0);
}

static const struct clk_ops faulty_clock_ops = {
	.prepare = faulty_clock_prepare,
	.unprepare = faulty_clock_unprepare,
};

static int faulty_clock_probe(struct device *dev)
{
	struct faulty_clock *clock = devm_kzalloc(dev, sizeof(*clock), GFP_KERNEL);
	struct clk_parent_data parent = { .index = 0 };
	struct clk_init_data init = {
		.name = dev_name(dev),
		.ops = &faulty_clock_ops,
		.parent_data = &parent,
		.num_parents = 1,
	};

	if (!clock)
		return -ENOMEM;

	clock->gpio = devm_gpiod_get(dev, "enable", GPIOD_OUT_LOW);
	clock->hw.init = &init;
	return PTR_ERR_OR_ZERO(clock->gpio) ?: devm_clk_hw_register(dev, &clock->hw) ?:
	       devm_of_clk_add_hw_provider(dev, of_clk_hw_simple_get, &clock->hw);
}

static int thermometer_read(struct iio_dev *iio, const struct iio_chan_spec *channel, int *value,
			    int *fraction, long info)
{
	if (conversion_ms)
		msleep(conversion_ms);
	*value = millicelsius;
	return thermometer_fails ? -ETIMEDOUT : IIO_VAL_INT;
}

static int thermometer_probe(struct device *dev)
{
	static const struct iio_chan_spec channels[] = {
		{ .type = IIO_TEMP, .info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED) },
		{ .type = IIO_VOLTAGE, .info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED) },
	};
	static const struct iio_info info = { .read_raw = thermometer_read };
	struct iio_dev *iio = devm_iio_device_alloc(dev, 0);

	if (!iio)
		return -ENOMEM;

	iio->name = "thermometer";
	iio->info = &info;
	iio->channels = channels;
	iio->num_channels = ARRAY_SIZE(channels);
	return devm_iio_device_register(dev, iio);
}

static int faulty_probe(struct platform_device *pdev)
{
	int (*probe)(struct device *dev) = device_get_match_data(&pdev->dev);

	return probe(&pdev->dev);
}

static const struct of_device_id faulty_of_match[] = {
	{ .compatible = "vboard,faulty-regulator", .data = faulty_rail_probe },
	{ .compatible = "vboard,faulty-clock", .data = faulty_clock_probe },
	{ .compatible = "vboard,thermometer", .data = thermometer_probe },
	{ }
};

static struct platform_driver faulty_driver = {
	.driver = { .name = "vboard-faults", .of_match_table = faulty_of_match },
	.probe = faulty_probe,
};

static void set_quirks(const struct i2c_adapter_quirks *quirks)
{
	struct i2c_adapter *adapter = i2c_get_adapter(0);

	if (adapter)
		adapter->quirks = quirks;
	i2c_put_adapter(adapter);
}

static int __init faulty_init(void)
{
	static struct i2c_adapter_quirks quirks;
	int ret = platform_driver_register(&faulty_driver);

	quirks.max_read_len = i2c_limit;
	quirks.max_write_len = i2c_limit;
	if (!ret)
		set_quirks(&quirks);
	return ret;
}
module_init(faulty_init);

static void __exit faulty_exit(void)
{
	set_quirks(NULL);
	platform_driver_unregister(&faulty_driver);
}
module_exit(faulty_exit);

MODULE_DESCRIPTION("Fault injection for the ccdcap virtual board");
MODULE_LICENSE("GPL");
