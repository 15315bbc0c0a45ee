// SPDX-License-Identifier: GPL-2.0
/* The thermometer of the virtual board's cooler. See model/cooler.c. */
#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/iio/iio.h>
#include <linux/io.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#define CONVERSION_MS	0x0
#define READING		0x4
#define READING_FAILED	BIT(31)

struct thermometer {
	void __iomem *registers;
};

static int thermometer_read(struct iio_dev *iio, const struct iio_chan_spec *channel, int *value,
			    int *fraction, long info)
{
	struct thermometer *thermometer = iio_priv(iio);
	u32 reading;

	/* 1/128 K, in millidegrees */
	if (info == IIO_CHAN_INFO_SCALE) {
		*value = 7;
		*fraction = 812500;
		return IIO_VAL_INT_PLUS_MICRO;
	}

	fsleep(readl(thermometer->registers + CONVERSION_MS) * USEC_PER_MSEC);
	reading = readl(thermometer->registers + READING);
	if (reading & READING_FAILED)
		return -ETIMEDOUT;

	*value = sign_extend32(reading, 15);
	return IIO_VAL_INT;
}

static int thermometer_probe(struct platform_device *pdev)
{
	static const struct iio_chan_spec channel = {
		.type = IIO_TEMP,
		.info_mask_separate = BIT(IIO_CHAN_INFO_RAW) | BIT(IIO_CHAN_INFO_SCALE),
	};
	static const struct iio_info info = { .read_raw = thermometer_read };
	struct thermometer *thermometer;
	struct iio_dev *iio;

	iio = devm_iio_device_alloc(&pdev->dev, sizeof(*thermometer));
	if (!iio)
		return -ENOMEM;

	thermometer = iio_priv(iio);
	thermometer->registers = devm_platform_ioremap_resource(pdev, 0);
	if (IS_ERR(thermometer->registers))
		return PTR_ERR(thermometer->registers);

	iio->name = "cooler-thermometer";
	iio->info = &info;
	iio->channels = &channel;
	iio->num_channels = 1;
	return devm_iio_device_register(&pdev->dev, iio);
}

static const struct of_device_id thermometer_of_match[] = {
	{ .compatible = "vboard,cooler-thermometer" },
	{ }
};
MODULE_DEVICE_TABLE(of, thermometer_of_match);

static struct platform_driver thermometer_driver = {
	.driver = { .name = "vboard-thermometer", .of_match_table = thermometer_of_match },
	.probe = thermometer_probe,
};
module_platform_driver(thermometer_driver);

MODULE_DESCRIPTION("The thermometer of the virtual board's cooler");
MODULE_LICENSE("GPL");
