/* SPDX-License-Identifier: GPL-2.0 */
/* A camera's cooler. The kernel runs it, so it goes on when the program ends. */
#ifndef CCDCAP_COOLER_H
#define CCDCAP_COOLER_H

#include "camera/camera.h"

/* In kelvins from the set point. A thermometer with steps of half a degree gets there too. */
#define COOLER_TOLERANCE	0.25

/* Temperatures are in degrees Celsius. */
struct cooler {
	bool on;
	double set_point;
	double lowest;
	double highest;
	/* In percent */
	int power;
};

/* Fails if the camera has none. */
int cooler_read(const struct camera *camera, struct cooler *cooler);

/* The set point of a cooler that is on, or else NAN */
double cooler_target(const struct camera *camera);

int cooler_switch(const struct camera *camera, bool on);

/* Changes the set point and switches on. */
int cooler_start(const struct camera *camera, double celsius);

#endif
