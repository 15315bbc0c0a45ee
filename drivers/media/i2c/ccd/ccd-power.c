// SPDX-License-Identifier: GPL-2.0
/* The rails, in the order that keeps the sensor's protection diodes off */
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/pm_runtime.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include "compiler/ccd-afe.h"
#include "ccd-sensor.h"

/* On top of the regulators' own ramps, so that two rails never move together */
#define CCD_RAIL_GAP_US		1000
#define CCD_PLL_LOCK_US		1000
#define CCD_RESET_US		100

static const char * const ccd_rail_names[CCD_RAILS] = {
	[CCD_VDD] = "vdd", [CCD_VH] = "vh", [CCD_VSUB] = "vsub", [CCD_VL] = "vl",
};

static int ccd_check_rail(struct ccd_sensor *sensor, enum ccd_rail rail,
			  const struct ccd_range *range)
{
	int uv = regulator_get_voltage(sensor->rails[rail]);

	if (uv < 0)
		return dev_err_probe(sensor->dev, uv, "%s-supply has no voltage\n",
				     ccd_rail_names[rail]);

	if (uv < range->min_mv * 1000 || uv > range->max_mv * 1000)
		return dev_err_probe(sensor->dev, -EINVAL,
				     "%s-supply is %d mV; the %s takes %u to %u mV\n",
				     ccd_rail_names[rail], uv / 1000, sensor->board.profile->name,
				     range->min_mv, range->max_mv);
	return 0;
}

/* Each part has its own substrate voltage, as a code on its back. */
static int ccd_set_vsub(struct ccd_sensor *sensor)
{
	const struct ccd_profile *profile = sensor->board.profile;
	u32 min_uv = profile->vsub.min_mv * 1000, max_uv = profile->vsub.max_mv * 1000;
	u32 uv, tolerance;
	int ret;

	if (!max_uv)
		return dev_err_probe(sensor->dev, -EINVAL, "the %s must not have a vsub-supply\n",
				     profile->name);

	if (device_property_read_u32(sensor->dev, "ccdcap,substrate-microvolt", &uv) ||
	    uv < min_uv || uv > max_uv)
		return dev_err_probe(sensor->dev, -EINVAL,
				     "vsub-supply needs ccdcap,substrate-microvolt, from %u to %u\n",
				     min_uv, max_uv);

	tolerance = div_u64((u64)uv * profile->vsub_tolerance_ppm, 1000000);
	ret = regulator_set_voltage_triplet(sensor->rails[CCD_VSUB], uv - tolerance, uv,
					    uv + tolerance);
	if (ret)
		return dev_err_probe(sensor->dev, ret, "vsub-supply cannot give %u mV\n",
				     uv / 1000);
	return 0;
}

/* Without its property, a rail would become a dummy, or any regulator of that name. */
static struct regulator *ccd_get_supply(struct device *dev, const char *name)
{
	char property[16];

	snprintf(property, sizeof(property), "%s-supply", name);
	if (!device_property_present(dev, property))
		return ERR_PTR(-ENODEV);

	return devm_regulator_get_optional(dev, name);
}

int ccd_power_get_rails(struct ccd_sensor *sensor)
{
	const struct ccd_profile *profile = sensor->board.profile;
	struct device *dev = sensor->dev;
	enum ccd_rail rail;
	int ret;

	for (rail = 0; rail < CCD_RAILS; rail++) {
		struct regulator *supply = ccd_get_supply(dev, ccd_rail_names[rail]);

		if (PTR_ERR(supply) == -ENODEV && rail == CCD_VSUB && !profile->needs_vsub)
			continue;
		if (IS_ERR(supply))
			return dev_err_probe(dev, PTR_ERR(supply), "cannot get %s-supply\n",
					     ccd_rail_names[rail]);
		sensor->rails[rail] = supply;
	}

	ret = ccd_check_rail(sensor, CCD_VH, &profile->vh);
	if (ret)
		return ret;

	ret = ccd_check_rail(sensor, CCD_VL, &profile->vl);
	if (ret)
		return ret;

	return sensor->rails[CCD_VSUB] ? ccd_set_vsub(sensor) : 0;
}

static int ccd_rail_on(struct ccd_sensor *sensor, enum ccd_rail rail)
{
	int ret;

	if (!sensor->rails[rail])
		return 0;

	ret = regulator_enable(sensor->rails[rail]);
	if (ret) {
		dev_err(sensor->dev, "cannot enable %s-supply: %pe\n", ccd_rail_names[rail],
			ERR_PTR(ret));
		return ret;
	}
	fsleep(max_t(u32, CCD_RAIL_GAP_US, rail == CCD_VDD ? sensor->board.afe->power_up_us : 0));
	return 0;
}

static void ccd_rail_off(struct ccd_sensor *sensor, enum ccd_rail rail)
{
	if (!sensor->rails[rail])
		return;

	regulator_disable(sensor->rails[rail]);
	fsleep(CCD_RAIL_GAP_US);
}

static void ccd_disable_core(struct ccd_sensor *sensor)
{
	gpiod_set_value_cansleep(sensor->reset, 1);
	fsleep(CCD_RESET_US);
	clk_disable_unprepare(sensor->clk);
}

/* Takes down everything that comes up before this rail. */
static void ccd_power_off_below(struct ccd_sensor *sensor, enum ccd_rail rail)
{
	/* The pins must be still before a rail drops, even if the bus is dead. */
	bool parked = !ccd_core_halt(&sensor->core);

	if (!parked)
		ccd_disable_core(sensor);

	while (--rail > CCD_VDD)
		ccd_rail_off(sensor, rail);

	if (parked) {
		ccd_core_release(&sensor->core);
		ccd_disable_core(sensor);
	}
	ccd_rail_off(sensor, CCD_VDD);
}

int ccd_power_on(struct ccd_sensor *sensor)
{
	enum ccd_rail rail = CCD_VH;
	int ret;

	ret = ccd_rail_on(sensor, CCD_VDD);
	if (ret)
		return ret;

	ret = clk_prepare_enable(sensor->clk);
	if (ret) {
		dev_err(sensor->dev, "cannot enable the pixel clock: %pe\n", ERR_PTR(ret));
		ccd_rail_off(sensor, CCD_VDD);
		return ret;
	}
	fsleep(CCD_PLL_LOCK_US);
	gpiod_set_value_cansleep(sensor->reset, 0);
	fsleep(CCD_RESET_US);

	/* No high voltage until the pins are known to be idle. */
	ret = ccd_core_park(&sensor->core, &sensor->board);
	if (ret)
		goto err_off;

	for (; rail < CCD_RAILS; rail++) {
		ret = ccd_rail_on(sensor, rail);
		if (ret)
			goto err_off;
	}
	return 0;

err_off:
	ccd_power_off_below(sensor, rail);
	return ret;
}

void ccd_power_off(struct ccd_sensor *sensor)
{
	ccd_power_off_below(sensor, CCD_RAILS);
}

static int ccd_runtime_suspend(struct device *dev)
{
	ccd_power_off(dev_get_drvdata(dev));
	return 0;
}

static int ccd_runtime_resume(struct device *dev)
{
	return ccd_power_on(dev_get_drvdata(dev));
}

const struct dev_pm_ops ccd_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(pm_runtime_force_suspend, pm_runtime_force_resume)
	RUNTIME_PM_OPS(ccd_runtime_suspend, ccd_runtime_resume, NULL)
};
EXPORT_SYMBOL_GPL(ccd_pm_ops);
