// SPDX-License-Identifier: GPL-2.0
/*
 * A Peltier cooler on a PWM
 *
 *   set point -> ramp -> target -> PI controller -> PWM
 *                                       ^
 *          thermometer -> checks -------+
 *
 * The controls have a handler, and so a lock, of their own: the loop never
 * waits for the sensor, nor the sensor for a conversion of the thermometer.
 */
#include <linux/cleanup.h>
#include <linux/math.h>
#include <linux/property.h>
#include <linux/pwm.h>

#include "ccd-cooler.h"
#include "ccd-thermometer.h"
#include "ccdcap-compat.h"
#include "uapi/ccdcap.h"

/* Temperatures are in thousandths of a degree Celsius. */
#define CCD_MIN_SET_POINT_PROPERTY	"ccdcap,cooler-min-millicelsius"
/* The datasheets' lowest operating temperature */
#define CCD_DEFAULT_MIN_SET_POINT	-10000
#define CCD_LOWEST_MIN_SET_POINT	-50000
#define CCD_MAX_SET_POINT		30000
/* 10 K below their highest, since a thermometer lags */
#define CCD_OVERHEATED			50000

#define CCD_LOWEST_READING		-60000
#define CCD_HIGHEST_READING		120000
#define CCD_LARGEST_JUMP		10000
#define CCD_MAX_BAD_READINGS		3

#define CCD_COOLER_PERIOD_MS		250
#define CCD_FULL_POWER			1000000
/*
 * The error that gives full power, and the integral time. A narrower band rings
 * on a light cold finger, and a shorter time on a heavy one.
 */
#define CCD_PROPORTIONAL_BAND		2500
#define CCD_INTEGRAL_MS			30000
#define CCD_RAMP_PER_MINUTE		5000
/* The time constant with which the ramp ends, so that nothing overshoots */
#define CCD_LANDING_MS			30000

/* Full power must cool by this much in this time, and never warm by that. */
#define CCD_STRAIN_MIN_FALL		100
#define CCD_STRAIN_MS			60000
#define CCD_STRAIN_MAX_RISE		3000

/* One step of the control law. Returns the power. */
static int ccd_loop_regulate(struct ccd_cooler_loop *loop, int set_point,
			     int ms)
{
	const int max_step = CCD_RAMP_PER_MINUTE * ms / 60;
	const int band = CCD_PROPORTIONAL_BAND * 1000;
	const int measured = loop->millicelsius * 1000;
	int step, proportional;

	step = mult_frac(set_point * 1000 - loop->target, ms, CCD_LANDING_MS);
	loop->target += clamp(step, -max_step, max_step);
	/* A target that ran on would be caught up with faster than the ramp. */
	loop->target = clamp(loop->target, measured - band, measured + band);

	proportional = mult_frac(measured - loop->target, CCD_FULL_POWER / 1000,
				 CCD_PROPORTIONAL_BAND);
	loop->integral += mult_frac(proportional, ms, CCD_INTEGRAL_MS);
	loop->integral = clamp(loop->integral, 0, CCD_FULL_POWER);

	return clamp(proportional + loop->integral, 0, CCD_FULL_POWER);
}

/* Takes in a good reading. Returns the power. */
static int ccd_loop_step(struct ccd_cooler_loop *loop, int set_point,
			 int millicelsius, ktime_t now)
{
	int ms = 0;

	/* A stall must not let the ramp or the integral leap. */
	if (loop->read_at)
		ms = min_t(s64, ktime_ms_delta(now, loop->read_at),
			   MSEC_PER_SEC);
	else
		loop->target = millicelsius * 1000;

	loop->read_at = now;
	loop->millicelsius = millicelsius;
	loop->bad_readings = 0;
	return ccd_loop_regulate(loop, set_point, ms);
}

static bool ccd_loop_believes(const struct ccd_cooler_loop *loop,
			      int millicelsius)
{
	if (millicelsius < CCD_LOWEST_READING ||
	    millicelsius > CCD_HIGHEST_READING)
		return false;

	return !loop->read_at ||
	       abs(millicelsius - loop->millicelsius) <= CCD_LARGEST_JUMP;
}

/*
 * A dead or reversed element, a hot heat sink and a thermometer that is stuck
 * or has come off all look like a set point that is out of reach.
 *
 * Return: false if full power does not cool.
 */
static bool ccd_loop_watch_strain(struct ccd_cooler_loop *loop, int power)
{
	int fall = loop->strained_millicelsius - loop->millicelsius;

	if (power < CCD_FULL_POWER) {
		loop->strained_at = 0;
		return true;
	}

	if (!loop->strained_at || fall >= CCD_STRAIN_MIN_FALL) {
		loop->strained_at = loop->read_at;
		loop->strained_millicelsius = loop->millicelsius;
		return true;
	}

	return -fall < CCD_STRAIN_MAX_RISE &&
	       ktime_ms_delta(loop->read_at, loop->strained_at) < CCD_STRAIN_MS;
}

static int ccd_cooler_drive(struct ccd_cooler *cooler, int power)
{
	struct pwm_state state;
	int ret;

	lockdep_assert_held(cooler->handler.lock);

	pwm_init_state(cooler->pwm, &state);
	pwm_set_relative_duty_cycle(&state, power, CCD_FULL_POWER);
	state.enabled = true;
	ret = pwm_apply_might_sleep(cooler->pwm, &state);
	if (ret)
		return ret;

	return __v4l2_ctrl_s_ctrl(cooler->power,
				  DIV_ROUND_CLOSEST(power,
						    CCD_FULL_POWER / 100));
}

static int ccd_cooler_cut_power(struct ccd_cooler *cooler)
{
	struct pwm_state state;
	int ret;

	/* A PWM that is only disabled may stay at the level that it had. */
	ret = ccd_cooler_drive(cooler, 0);
	if (ret)
		return ret;

	/* Many rest low, which is full power to an inverted input. */
	pwm_get_state(cooler->pwm, &state);
	state.enabled = state.polarity == PWM_POLARITY_INVERSED;
	return pwm_apply_might_sleep(cooler->pwm, &state);
}

static void ccd_cooler_schedule(struct ccd_cooler *cooler)
{
	if (!cooler->gone)
		queue_delayed_work(system_freezable_wq, &cooler->work,
				   msecs_to_jiffies(CCD_COOLER_PERIOD_MS));
}

/* Every way of switching off ends here. The work tries again if it fails. */
static void ccd_cooler_stop(struct ccd_cooler *cooler)
{
	int ret;

	ret = ccd_cooler_cut_power(cooler);
	if (ret) {
		dev_err_ratelimited(cooler->dev,
				    "the cooler may still have power: its PWM gives %pe\n",
				    ERR_PTR(ret));
		ccd_cooler_schedule(cooler);
	}
}

/* Clearing the control stops the cooler, and tells programs by an event. */
static __printf(2, 3) void ccd_cooler_trip(struct ccd_cooler *cooler,
					   const char *format, ...)
{
	va_list arguments;
	struct va_format why = { .fmt = format, .va = &arguments };

	if (!cooler->enable->cur.val)
		return;

	__v4l2_ctrl_s_ctrl(cooler->enable, 0);
	va_start(arguments, format);
	dev_warn(cooler->dev, "cooler off: %pV\n", &why);
	va_end(arguments);
}

static void ccd_cooler_step(struct ccd_cooler *cooler, int millicelsius)
{
	struct ccd_cooler_loop *loop = &cooler->loop;
	int power, ret;

	if (millicelsius >= CCD_OVERHEATED) {
		ccd_cooler_trip(cooler,
				"the sensor is overheating, at %d C; check the heat sink",
				millicelsius / 1000);
		return;
	}

	power = ccd_loop_step(loop, cooler->set_point->cur.val, millicelsius,
			      ktime_get());
	if (!ccd_loop_watch_strain(loop, power)) {
		ccd_cooler_trip(cooler,
				"full power does not cool, at %d C; raise the set point, or check the heat sink, element and thermometer",
				DIV_ROUND_CLOSEST(millicelsius, 1000));
		return;
	}

	ret = ccd_cooler_drive(cooler, power);
	if (ret)
		ccd_cooler_trip(cooler, "its PWM gives %pe", ERR_PTR(ret));
}

static void ccd_cooler_work(struct work_struct *work)
{
	struct ccd_cooler *cooler = container_of(work, struct ccd_cooler,
						 work.work);
	int millicelsius, ret;

	/* Unlocked, so that a slow thermometer cannot delay switching off */
	ret = ccd_thermometer_read(cooler->thermometer, &millicelsius);

	guard(mutex)(cooler->handler.lock);
	if (!cooler->enable->cur.val) {
		ccd_cooler_stop(cooler);
		return;
	}

	ccd_cooler_schedule(cooler);
	if (!ret && ccd_loop_believes(&cooler->loop, millicelsius)) {
		ccd_cooler_step(cooler, millicelsius);
		return;
	}

	/* The power stays as it is through a glitch on the bus. */
	if (++cooler->loop.bad_readings < CCD_MAX_BAD_READINGS)
		return;

	if (ret)
		ccd_cooler_trip(cooler, "the thermometer fails with %pe",
				ERR_PTR(ret));
	else
		ccd_cooler_trip(cooler, "the thermometer reads an absurd %d C",
				DIV_ROUND_CLOSEST(millicelsius, 1000));
}

/* Only the switch has this operation. The loop reads the set point. */
static int ccd_cooler_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct ccd_cooler *cooler = container_of(ctrl->handler,
						 struct ccd_cooler, handler);

	if (cooler->gone)
		return -ENODEV;

	if (ctrl->val) {
		cooler->loop = (struct ccd_cooler_loop){ };
		ccd_cooler_schedule(cooler);
	} else {
		ccd_cooler_stop(cooler);
	}
	return 0;
}

static const struct v4l2_ctrl_ops ccd_cooler_ctrl_ops = {
	.s_ctrl = ccd_cooler_s_ctrl,
};

static int ccd_cooler_init_controls(struct ccd_cooler *cooler,
				    s32 min_set_point)
{
	static const struct v4l2_ctrl_config enable = {
		.ops = &ccd_cooler_ctrl_ops,
		.id = V4L2_CID_CCDCAP_COOLER,
		.name = "Cooler",
		.type = V4L2_CTRL_TYPE_BOOLEAN,
		.max = 1,
		.step = 1,
	};
	const struct v4l2_ctrl_config set_point = {
		.id = V4L2_CID_CCDCAP_COOLER_SET_POINT,
		.name = "Cooler Set Point",
		.type = V4L2_CTRL_TYPE_INTEGER,
		.min = min_set_point,
		.max = CCD_MAX_SET_POINT,
		.step = 1,
	};
	static const struct v4l2_ctrl_config power = {
		.id = V4L2_CID_CCDCAP_COOLER_POWER,
		.name = "Cooler Power",
		.type = V4L2_CTRL_TYPE_INTEGER,
		.max = 100,
		.step = 1,
		.flags = V4L2_CTRL_FLAG_READ_ONLY,
	};
	struct v4l2_ctrl_handler *handler = &cooler->handler;

	v4l2_ctrl_handler_init(handler, 3);
	cooler->enable = v4l2_ctrl_new_custom(handler, &enable, NULL);
	cooler->set_point = v4l2_ctrl_new_custom(handler, &set_point, NULL);
	cooler->power = v4l2_ctrl_new_custom(handler, &power, NULL);
	return handler->error;
}

static int ccd_cooler_read_min_set_point(struct device *dev, s32 *min)
{
	u32 cell;
	int ret;

	*min = CCD_DEFAULT_MIN_SET_POINT;
	if (!device_property_present(dev, CCD_MIN_SET_POINT_PROPERTY))
		return 0;

	if (device_property_count_u32(dev, CCD_MIN_SET_POINT_PROPERTY) != 1)
		return -EINVAL;

	ret = device_property_read_u32(dev, CCD_MIN_SET_POINT_PROPERTY, &cell);
	if (ret)
		return ret;

	*min = cell;
	if (*min < CCD_LOWEST_MIN_SET_POINT || *min > CCD_DEFAULT_MIN_SET_POINT)
		return -EINVAL;
	return 0;
}

/**
 * ccd_cooler_probe() - take the cooler's PWM, if there is one, and switch off
 * @cooler: zeroed. The caller frees its handler, whatever the result.
 * @dev: the timing core's device
 * @thermometer: from ccd_thermometer_get()
 *
 * Return: 0, or an error, which is logged.
 */
int ccd_cooler_probe(struct ccd_cooler *cooler, struct device *dev,
		     struct ccd_thermometer *thermometer)
{
	struct pwm_device *pwm;
	s32 min_set_point;
	int ret;

	if (!device_property_present(dev, "pwms")) {
		if (device_property_present(dev, CCD_MIN_SET_POINT_PROPERTY))
			return dev_err_probe(dev, -EINVAL, "%s needs pwms\n",
					     CCD_MIN_SET_POINT_PROPERTY);
		return 0;
	}

	if (!device_property_present(dev, "io-channels"))
		return dev_err_probe(dev, -EINVAL,
				     "pwms needs a thermometer in io-channels\n");

	ret = ccd_cooler_read_min_set_point(dev, &min_set_point);
	if (ret)
		return dev_err_probe(dev, ret,
				     "%s must be one number from %d to %d\n",
				     CCD_MIN_SET_POINT_PROPERTY,
				     CCD_LOWEST_MIN_SET_POINT,
				     CCD_DEFAULT_MIN_SET_POINT);

	if (!IS_ENABLED(CONFIG_PWM) || !thermometer->channel) {
		dev_warn(dev, "pwms needs a kernel with CONFIG_PWM and CONFIG_IIO\n");
		return 0;
	}

	pwm = devm_pwm_get(dev, NULL);
	if (IS_ERR(pwm))
		return dev_err_probe(dev, PTR_ERR(pwm), "cannot get pwms\n");

	ret = ccd_cooler_init_controls(cooler, min_set_point);
	if (ret)
		return dev_err_probe(dev, ret,
				     "cannot make the cooler's controls\n");

	cooler->dev = dev;
	cooler->thermometer = thermometer;
	cooler->pwm = pwm;
	INIT_DELAYED_WORK(&cooler->work, ccd_cooler_work);

	/* A boot loader, or a kernel that crashed, may have left it on. */
	scoped_guard(mutex, cooler->handler.lock)
		ret = ccd_cooler_cut_power(cooler);
	if (ret)
		return dev_err_probe(dev, ret,
				     "the PWM refuses the period or polarity in pwms\n");
	return 0;
}

/* Adds the controls to @handler, whose error tells of a failure. */
void ccd_cooler_add_controls(struct ccd_cooler *cooler,
			     struct v4l2_ctrl_handler *handler)
{
	if (cooler->pwm)
		v4l2_ctrl_add_handler(handler, &cooler->handler, NULL, false);
}

/* Nothing would watch the temperature. It stays off after the system wakes. */
void ccd_cooler_suspend(struct ccd_cooler *cooler)
{
	if (!cooler->pwm)
		return;

	guard(mutex)(cooler->handler.lock);
	ccd_cooler_trip(cooler, "the system is going to sleep");
}

/* Switches off for good. */
void ccd_cooler_shutdown(struct ccd_cooler *cooler)
{
	if (!cooler->pwm)
		return;

	scoped_guard(mutex, cooler->handler.lock) {
		ccd_cooler_trip(cooler, "the driver is unbound or shut down");
		cooler->gone = true;
		/* A last attempt, in case the PWM failed earlier */
		ccd_cooler_stop(cooler);
	}
	cancel_delayed_work_sync(&cooler->work);
}
