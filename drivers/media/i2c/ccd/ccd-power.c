// SPDX-License-Identifier: GPL-2.0
/* The rails, in the order that keeps the sensor's protection diodes off */
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>
#include <linux/xarray.h>

#include "ccd-board.h"
#include "ccd-power.h"

/* On top of the regulators' own ramps, so that two rails never move together */
#define CCD_RAIL_GAP_US		1000
#define CCD_PLL_LOCK_US		1000
/* Also time for the pads to reach their resistors' levels */
#define CCD_RESET_US		100
/*
 * As +15 V rises, the shutter's capacitor lifts SUB by as much. 1 Mohm and
 * 0.1 uF take 135 ms to bring it back to the lowest bias.
 */
#define CCD_SUBSTRATE_SETTLE_US	(200 * USEC_PER_MSEC)
#define CCD_UV_PER_MV		1000

static const char * const ccd_rail_names[CCD_RAILS] = {
	[CCD_VDD] = "vdd",
	[CCD_VSUB] = "vsub",
	[CCD_VH] = "vh",
	[CCD_VL] = "vl",
};

/*
 * Only the consumer that enabled a regulator can disable it. So a device that
 * is unbound with rails up leaves a copy of its struct ccd_power here, by its
 * address, for its next probe.
 */
static DEFINE_XARRAY(ccd_left_up);

static void ccd_clk_rate_put(void *clk)
{
	clk_rate_exclusive_put(clk);
}

/**
 * ccd_power_get_clock - claim the clock and its rate, and hold the core reset
 * @power: zeroed
 * @dev: the device that is being probed
 *
 * Return: 0 or an error, which is logged.
 */
int ccd_power_get_clock(struct ccd_power *power, struct device *dev)
{
	int ret;

	power->dev = dev;
	power->clk = devm_clk_get(dev, NULL);
	if (IS_ERR(power->clk))
		return dev_err_probe(dev, PTR_ERR(power->clk),
				     "cannot get the pixel clock\n");

	/* Every pulse width rests on this rate, so nobody may change it. */
	ret = clk_rate_exclusive_get(power->clk);
	if (ret)
		return dev_err_probe(dev, ret, "cannot hold the pixel clock\n");
	ret = devm_add_action_or_reset(dev, ccd_clk_rate_put, power->clk);
	if (ret)
		return ret;

	power->reset = devm_gpiod_get_optional(dev, "reset", GPIOD_OUT_HIGH);
	if (IS_ERR(power->reset))
		return dev_err_probe(dev, PTR_ERR(power->reset),
				     "cannot get reset-gpios\n");
	return 0;
}

static int ccd_check_rail(struct ccd_power *power, enum ccd_rail rail,
			  const char *sensor, const struct ccd_range *range)
{
	int uv = regulator_get_voltage(power->rails[rail]);

	if (uv < 0)
		return dev_err_probe(power->dev, uv,
				     "%s-supply has no voltage\n",
				     ccd_rail_names[rail]);

	if (uv < range->min_mv * CCD_UV_PER_MV ||
	    uv > range->max_mv * CCD_UV_PER_MV)
		return dev_err_probe(power->dev, -EINVAL,
				     "%s-supply is %d mV; the %s takes %u to %u mV\n",
				     ccd_rail_names[rail], uv / CCD_UV_PER_MV,
				     sensor, range->min_mv, range->max_mv);
	return 0;
}

/* Each part has its own substrate voltage, as a code on its back. */
static int ccd_set_vsub(struct ccd_power *power,
			const struct ccd_profile *profile)
{
	u32 min_uv = profile->vsub.min_mv * CCD_UV_PER_MV;
	u32 max_uv = profile->vsub.max_mv * CCD_UV_PER_MV;
	struct device *dev = power->dev;
	u32 uv, tolerance;
	int ret;

	if (!max_uv)
		return dev_err_probe(dev, -EINVAL,
				     "the %s must not have a vsub-supply\n",
				     profile->name);

	if (device_property_read_u32(dev, "ccdcap,substrate-microvolt", &uv) ||
	    uv < min_uv || uv > max_uv)
		return dev_err_probe(dev, -EINVAL,
				     "vsub-supply needs ccdcap,substrate-microvolt, from %u to %u\n",
				     min_uv, max_uv);

	tolerance = div_u64((u64)uv * profile->vsub_tolerance_ppm, 1000000);
	ret = regulator_set_voltage_triplet(power->rails[CCD_VSUB],
					    uv - tolerance, uv, uv + tolerance);
	if (ret)
		return dev_err_probe(dev, ret,
				     "vsub-supply cannot give %u mV\n",
				     uv / CCD_UV_PER_MV);
	return 0;
}

/* Without its property, a rail would be a dummy, or any of that name. */
static struct regulator *ccd_get_supply(struct device *dev, const char *name)
{
	char property[16];

	snprintf(property, sizeof(property), "%s-supply", name);
	if (!device_property_present(dev, property))
		return ERR_PTR(-ENODEV);

	return regulator_get_optional(dev, name);
}

/*
 * Such a rail is not refused, since the board may keep the order by itself.
 * CCD_VDD comes first and goes last, so it may as well stay on.
 */
static void ccd_warn_if_on(struct ccd_power *power, enum ccd_rail rail)
{
	if (rail != CCD_VDD && power->rails[rail] &&
	    regulator_is_enabled(power->rails[rail]) > 0 &&
	    !__test_and_set_bit(rail, &power->unswitched))
		dev_warn(power->dev, "%s-supply is on without the driver (regulator-always-on, no switch, or shared), so the board itself must keep the order of the rails\n",
			 ccd_rail_names[rail]);
}

static void ccd_put_supplies(void *data)
{
	struct ccd_power *power = data, *copy;
	enum ccd_rail rail;

	if (!power->num_on) {
		for (rail = 0; rail < CCD_RAILS; rail++)
			regulator_put(power->rails[rail]);
		return;
	}

	dev_err(power->dev, "the rails stay up until the driver is bound again\n");
	get_device(power->dev);
	__module_get(THIS_MODULE);
	copy = kmemdup(power, sizeof(*power), GFP_KERNEL);
	if (xa_err(xa_store(&ccd_left_up, (unsigned long)power->dev, copy,
			    GFP_KERNEL)))
		kfree(copy);
}

static bool ccd_take_over_supplies(struct ccd_power *power)
{
	struct ccd_power *old = xa_erase(&ccd_left_up,
					 (unsigned long)power->dev);

	if (!old)
		return false;

	memcpy(power->rails, old->rails, sizeof(power->rails));
	power->num_on = old->num_on;
	power->stuck = old->stuck;
	power->clock_on = old->clock_on;
	power->pins_driven = old->pins_driven;
	kfree(old);
	module_put(THIS_MODULE);
	put_device(power->dev);
	return true;
}

static int ccd_get_supplies(struct ccd_power *power, bool needs_vsub)
{
	enum ccd_rail rail;
	int ret;

	ret = devm_add_action(power->dev, ccd_put_supplies, power);
	if (ret || ccd_take_over_supplies(power))
		return ret;

	for (rail = 0; rail < CCD_RAILS; rail++) {
		const char *name = ccd_rail_names[rail];
		struct regulator *supply = ccd_get_supply(power->dev, name);

		if (PTR_ERR(supply) == -ENODEV && rail == CCD_VSUB &&
		    !needs_vsub)
			continue;
		if (IS_ERR(supply))
			return dev_err_probe(power->dev, PTR_ERR(supply),
					     "cannot get %s-supply\n", name);
		power->rails[rail] = supply;
		ccd_warn_if_on(power, rail);
	}
	return 0;
}

/**
 * ccd_power_get_rails - claim the supplies, and check their voltages
 * @power: from ccd_power_get_clock()
 * @board: for the sensor's limits
 *
 * If the last unbind had to leave rails up, @power has them up too.
 *
 * Return: 0 or an error, which is logged.
 */
int ccd_power_get_rails(struct ccd_power *power, const struct ccd_board *board)
{
	const struct ccd_profile *profile = board->profile;
	int ret;

	power->logic_up_us = board->afe->power_up_us;
	power->fall_us = CCD_RAIL_GAP_US;
	ret = ccd_board_read_cells(power->dev, "ccdcap,rail-fall-us",
				   &power->fall_us, 1, CCD_RAIL_GAP_US,
				   USEC_PER_SEC);
	if (ret)
		return ret;

	ret = ccd_get_supplies(power, profile->needs_vsub);
	if (ret)
		return ret;

	if (power->rails[CCD_VSUB])
		power->substrate_settle_us = CCD_SUBSTRATE_SETTLE_US;
	ret = ccd_board_read_cells(power->dev, "ccdcap,substrate-settle-us",
				   &power->substrate_settle_us, 1, 0,
				   2 * USEC_PER_SEC);
	if (ret)
		return ret;

	ret = ccd_check_rail(power, CCD_VH, profile->name, &profile->vh);
	if (ret)
		return ret;

	ret = ccd_check_rail(power, CCD_VL, profile->name, &profile->vl);
	if (ret)
		return ret;

	return power->rails[CCD_VSUB] ? ccd_set_vsub(power, profile) : 0;
}

static int ccd_next_rail_on(struct ccd_power *power)
{
	struct regulator *supply = power->rails[power->num_on];
	int ret = supply ? regulator_enable(supply) : 0;

	if (ret) {
		dev_err(power->dev, "cannot enable %s-supply: %pe\n",
			ccd_rail_names[power->num_on], ERR_PTR(ret));
		return ret;
	}
	if (supply)
		fsleep(CCD_RAIL_GAP_US);
	power->num_on++;
	return 0;
}

static int ccd_last_rail_off(struct ccd_power *power)
{
	enum ccd_rail rail = power->num_on - 1;
	struct regulator *supply = power->rails[rail];
	int ret = supply ? regulator_disable(supply) : 0;

	power->stuck = ret;
	if (ret) {
		dev_err(power->dev, "cannot disable %s-supply: %pe; it and the rails before it stay up\n",
			ccd_rail_names[rail], ERR_PTR(ret));
		return ret;
	}
	if (supply)
		fsleep(power->fall_us);
	power->num_on--;
	ccd_warn_if_on(power, rail);
	return 0;
}

/**
 * ccd_power_raise - switch rails on, in their order
 * @power: with the core's pins floating, if a rail after CCD_VDD is to come up
 * @num_rails: how many must be on, at least
 *
 * Return: 0, or an error, which is logged. The rails that came up stay up.
 */
int ccd_power_raise(struct ccd_power *power, unsigned int num_rails)
{
	int ret = 0;

	/* A regulator_disable() that failed may have worked all the same. */
	if (power->stuck &&
	    regulator_is_enabled(power->rails[power->num_on - 1]) <= 0)
		ret = ccd_last_rail_off(power);

	while (!ret && power->num_on < num_rails)
		ret = ccd_next_rail_on(power);
	return ret;
}

/**
 * ccd_power_lower - switch rails off, in reverse order
 * @power: with the core's pins floating
 * @num_rails: how many may stay on
 *
 * Return: 0, or the error of the rail at which it stopped, which is logged.
 */
int ccd_power_lower(struct ccd_power *power, unsigned int num_rails)
{
	int ret = 0;

	while (!ret && power->num_on > num_rails)
		ret = ccd_last_rail_off(power);
	return ret;
}

/**
 * ccd_power_start_core - give the timing core its clock, and end its reset
 * @power: with CCD_VDD up
 *
 * Return: 0, or an error, which is logged.
 */
int ccd_power_start_core(struct ccd_power *power)
{
	int ret = power->clock_on ? 0 : clk_prepare_enable(power->clk);

	if (ret) {
		dev_err(power->dev, "cannot enable the pixel clock: %pe\n",
			ERR_PTR(ret));
		return ret;
	}
	power->clock_on = true;
	fsleep(max_t(u32, CCD_PLL_LOCK_US, power->logic_up_us));
	gpiod_set_value_cansleep(power->reset, 0);
	fsleep(CCD_RESET_US);
	return 0;
}

/**
 * ccd_power_stop_core - reset the timing core, and stop its clock
 * @power: after ccd_power_start_core()
 */
void ccd_power_stop_core(struct ccd_power *power)
{
	gpiod_set_value_cansleep(power->reset, 1);
	fsleep(CCD_RESET_US);
	clk_disable_unprepare(power->clk);
	power->clock_on = false;
}
