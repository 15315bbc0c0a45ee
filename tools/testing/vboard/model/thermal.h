/* SPDX-License-Identifier: GPL-2.0 */
/* The heat in a cooled head. It needs nothing else of the board. */
#ifndef THERMAL_H
#define THERMAL_H

#define ZERO_CELSIUS		273.15
/* A step should be much shorter than every time constant. */
#define THERMAL_STEP_SECONDS	0.02

/* What acts on the head during a step */
struct thermal_conditions {
	double room_celsius;
	/* As a part of the supply's full current. A negative one heats the sensor. */
	double current;
	double sensor_watts;
	/* The time constants of the cold side and of the thermometer on it */
	double cold_seconds, thermometer_seconds;
	/* From the heat sink to the room */
	double sink_kelvin_per_watt;
};

/* Temperatures, in degrees Celsius */
struct thermal {
	double sensor, sink, thermometer;
};

void thermal_step(struct thermal *thermal, const struct thermal_conditions *conditions,
		  double seconds);

#endif
