// SPDX-License-Identifier: GPL-2.0
/* The timing core on SPI */
#include <linux/clk.h>
#include <linux/module.h>
#include <linux/spi/spi.h>

#include "ccd-sensor.h"

#define CCD_SPI_READ		0x80
/* The core samples SCK with its own clock. */
#define CCD_CLOCKS_PER_BIT	6

static const struct regmap_config ccd_spi_regmap = {
	.reg_bits = 16,
	.pad_bits = 8,
	.val_bits = 32,
	.read_flag_mask = CCD_SPI_READ,
};

static int ccd_spi_limit_speed(struct spi_device *spi)
{
	struct clk *clk = clk_get(&spi->dev, NULL);
	unsigned long limit;

	if (IS_ERR(clk))
		return dev_err_probe(&spi->dev, PTR_ERR(clk),
				     "cannot get the pixel clock\n");

	limit = clk_get_rate(clk) / CCD_CLOCKS_PER_BIT;
	clk_put(clk);
	if (spi->max_speed_hz && spi->max_speed_hz <= limit)
		return 0;

	spi->max_speed_hz = limit;
	return spi_setup(spi);
}

static int ccd_spi_probe(struct spi_device *spi)
{
	int ret;

	ret = ccd_spi_limit_speed(spi);
	if (ret)
		return ret;

	return ccd_sensor_probe(&spi->dev,
				devm_regmap_init_spi(spi, &ccd_spi_regmap));
}

static void ccd_spi_remove(struct spi_device *spi)
{
	ccd_sensor_remove(&spi->dev);
}

static void ccd_spi_shutdown(struct spi_device *spi)
{
	ccd_sensor_shutdown(&spi->dev);
}

static const struct of_device_id ccd_spi_of_match[] = {
	{ .compatible = "ccdcap,timing-core" },
	{ }
};
MODULE_DEVICE_TABLE(of, ccd_spi_of_match);

static const struct spi_device_id ccd_spi_ids[] = {
	{ "timing-core" },
	{ }
};
MODULE_DEVICE_TABLE(spi, ccd_spi_ids);

static struct spi_driver ccd_spi_driver = {
	.driver = {
		.name = "ccdcap-spi",
		.of_match_table = ccd_spi_of_match,
		.pm = pm_ptr(&ccd_pm_ops),
	},
	.id_table = ccd_spi_ids,
	.probe = ccd_spi_probe,
	.remove = ccd_spi_remove,
	.shutdown = ccd_spi_shutdown,
};
module_spi_driver(ccd_spi_driver);

MODULE_DESCRIPTION("The ccdcap timing core on SPI");
MODULE_LICENSE("GPL");
