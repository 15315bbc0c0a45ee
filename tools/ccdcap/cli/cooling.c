// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "base/error.h"
#include "cooling.h"
#include "progress.h"

/* The temperature must stay at the set point for this long, and not just pass it. */
#define STEADY_SECONDS		10
/* The wait ends when the temperature has not come this much nearer in this time. */
#define LEAST_APPROACH		0.1
#define PATIENCE_SECONDS	600
#define FULL_POWER		100
/* The control counts thousandths of a degree. */
#define SAME_SET_POINT		0.001

static int read_running(const struct camera *camera, double celsius, struct cooler *cooler)
{
	if (cooler_read(camera, cooler))
		return -1;
	if (!cooler->on)
		return fail("the cooler went off: unless another program did that, dmesg says why");
	if (fabs(cooler->set_point - celsius) >= SAME_SET_POINT)
		return fail("another program changed the set point to %g C", cooler->set_point);
	return 0;
}

int cooling_check(const struct camera *camera, double celsius)
{
	struct cooler cooler;

	return read_running(camera, celsius, &cooler);
}

static int fail_out_of_reach(const struct cooler *cooler, double temperature)
{
	if (temperature < cooler->set_point && !cooler->power)
		return fail("the sensor stays at %.1f C, and the cooler cannot warm it to %g C",
			    temperature, cooler->set_point);
	return fail("the sensor stays at %.1f C with %d%% power, and does not reach %g C; %s",
		    temperature, cooler->power, cooler->set_point, "the cooler is still on");
}

static int wait_for(const struct camera *camera, double celsius, bool quiet)
{
	struct cooler cooler = { 0 };
	double nearest = INFINITY;
	int steady = 0, stalled = 0;

	for (int seconds = 0; !fail_if_interrupted(); seconds++) {
		/* The kernel judges failed readings. Here they are only no progress. */
		double temperature = camera_temperature(camera);
		double distance = fabs(temperature - celsius);
		bool flat_out = cooler.power == FULL_POWER;

		if (read_running(camera, celsius, &cooler)) {
			if (flat_out && !cooler.on && !isnan(temperature))
				fail("full power got the sensor only to %.1f C, and %s",
				     temperature, failure());
			return -1;
		}
		steady = distance <= COOLER_TOLERANCE ? steady + 1 : 0;
		if (steady > STEADY_SECONDS)
			return 0;

		if (distance <= nearest - LEAST_APPROACH) {
			nearest = distance;
			stalled = 0;
		} else if (++stalled > PATIENCE_SECONDS && !steady) {
			return fail_out_of_reach(&cooler, temperature);
		}
		if (!quiet && !isnan(temperature))
			progress_show(seconds, "Cooling to %g C: %.1f C at %d%% power after %d s",
				      celsius, temperature, cooler.power, seconds);
		sleep(1);
	}
	return -1;
}

int cooling_reach(const struct camera *camera, double celsius, bool quiet)
{
	int error;

	if (!cooling_check(camera, celsius) &&
	    fabs(camera_temperature(camera) - celsius) <= COOLER_TOLERANCE)
		return 0;
	error = cooler_start(camera, celsius) ?: wait_for(camera, celsius, quiet);
	progress_end();
	return error;
}
