/* SPDX-License-Identifier: GPL-2.0 */
/* Waiting for the sensor to reach a temperature. */
#ifndef CCDCAP_COOLING_H
#define CCDCAP_COOLING_H

#include "camera/cooler.h"

/* Starts the cooler and waits. Whatever comes of it, the cooler is left as it then is. */
int cooling_reach(const struct camera *camera, double celsius, bool quiet);

/* Fails if the cooler is off, or has another set point. */
int cooling_check(const struct camera *camera, double celsius);

#endif
