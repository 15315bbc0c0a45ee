// SPDX-License-Identifier: GPL-2.0
/* The timing core on I2C */
#include <linux/i2c.h>
#include <linux/module.h>

#include "ccdcap-compat.h"
#include "ccd-sensor.h"

#define CCD_I2C_ADDRESS_BYTES	2

static const struct regmap_config ccd_i2c_regmap = {
	.reg_bits = 16,
	.val_bits = 32,
};

/* regmap splits transfers to suit the adapter, but cannot split a word. */
static bool ccd_i2c_can_carry_a_word(const struct i2c_adapter_quirks *quirks)
{
	return !quirks ||
	       ((!quirks->max_read_len ||
		 quirks->max_read_len >= sizeof(u32)) &&
		(!quirks->max_write_len ||
		 quirks->max_write_len >= CCD_I2C_ADDRESS_BYTES + sizeof(u32)));
}

static int ccd_i2c_probe(struct i2c_client *client)
{
	if (!ccd_i2c_can_carry_a_word(client->adapter->quirks))
		return dev_err_probe(&client->dev, -EOPNOTSUPP,
				     "the adapter must write 6 bytes and read 4 at a time\n");

	return ccd_sensor_probe(&client->dev,
				devm_regmap_init_i2c(client, &ccd_i2c_regmap));
}

static void ccd_i2c_remove(struct i2c_client *client)
{
	ccd_sensor_remove(&client->dev);
}

static void ccd_i2c_shutdown(struct i2c_client *client)
{
	ccd_sensor_shutdown(&client->dev);
}

static const struct of_device_id ccd_i2c_of_match[] = {
	{ .compatible = "ccdcap,timing-core" },
	{ }
};
MODULE_DEVICE_TABLE(of, ccd_i2c_of_match);

static struct i2c_driver ccd_i2c_driver = {
	.driver = {
		.name = "ccdcap-i2c",
		.of_match_table = ccd_i2c_of_match,
		.pm = pm_ptr(&ccd_pm_ops),
	},
	CCDCAP_I2C_PROBE(ccd_i2c_probe),
	.remove = ccd_i2c_remove,
	.shutdown = ccd_i2c_shutdown,
};
module_i2c_driver(ccd_i2c_driver);

MODULE_DESCRIPTION("The ccdcap timing core on I2C");
MODULE_LICENSE("GPL");
