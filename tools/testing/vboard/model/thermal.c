// SPDX-License-Identifier: GPL-2.0
/*
 *   room -- leak -- sensor and cold finger == Peltier element == heat sink -- room
 *
 * The element carries heat in proportion to its current and to the absolute
 * temperature of each face. Half of its own I^2 R goes to either face, and it
 * conducts heat back. The figures are guesses at a single stage of 15 W.
 */
#include "thermal.h"

#include <math.h>

#define FULL_AMPS		2.5
#define SEEBECK_VOLTS_PER_K	0.025
#define PELTIER_OHMS		2.0
#define PELTIER_WATTS_PER_K	0.15
#define LEAK_WATTS_PER_K	0.03
/* 150 g of aluminium */
#define SINK_JOULES_PER_K	135.0

/* Moves a temperature towards the one at which it would settle. */
static void settle(double *celsius, double settled, double time_constant, double seconds)
{
	*celsius = settled + (*celsius - settled) * exp(-seconds / time_constant);
}

void thermal_step(struct thermal *thermal, const struct thermal_conditions *conditions,
		  double seconds)
{
	double amps = conditions->current * FULL_AMPS;
	double carried_per_k = SEEBECK_VOLTS_PER_K * amps;
	double joule_watts = amps * amps * PELTIER_OHMS / 2;
	double back_watts = PELTIER_WATTS_PER_K * (thermal->sink - thermal->sensor);
	double cold_watts = conditions->sensor_watts + joule_watts + back_watts +
			    LEAK_WATTS_PER_K * (conditions->room_celsius - thermal->sensor) -
			    carried_per_k * (thermal->sensor + ZERO_CELSIUS);
	double hot_watts = joule_watts - back_watts +
			   carried_per_k * (thermal->sink + ZERO_CELSIUS);
	double sink_k_per_w = conditions->sink_kelvin_per_watt;

	settle(&thermal->thermometer, thermal->sensor, conditions->thermometer_seconds, seconds);
	settle(&thermal->sensor,
	       thermal->sensor + cold_watts / (PELTIER_WATTS_PER_K + LEAK_WATTS_PER_K),
	       conditions->cold_seconds, seconds);
	settle(&thermal->sink, conditions->room_celsius + hot_watts * sink_k_per_w,
	       SINK_JOULES_PER_K * sink_k_per_w, seconds);
}
