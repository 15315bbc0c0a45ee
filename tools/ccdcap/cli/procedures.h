/* SPDX-License-Identifier: GPL-2.0 */
/* The datasheets' test procedures. Documentation/measuring.rst gives the formulas. */
#ifndef CCDCAP_PROCEDURES_H
#define CCDCAP_PROCEDURES_H

#include "camera/camera.h"
#include "results.h"
#include "signals.h"

#define RATED_CELSIUS	60

/**
 * struct rig - a sensor under test
 * @camera: its device
 * @sheet: its conditions and limits
 * @kind: the filters in its normal mode
 * @field_readout: that mode adds the rows in pairs, and reads all of them in each field
 * @linear_limit: the millivolts up to which its signal is taken as linear
 * @results: what was found
 * @celsius: its temperature
 * @width: of its effective area
 * @frames: the last frames taken; @frames[0] is the newest
 * @signals: those of the newest frame
 * @white_exposure: the exposure that gives the standard level in the white light...
 * @white_level: ...and the level that it really gave
 * @electron: the millivolts that one electron gives
 */
struct rig {
	const struct camera *camera;
	struct datasheet sheet;
	enum mosaic_kind kind;
	bool field_readout;
	double linear_limit;
	struct results *results;
	double celsius;
	int width;
	struct frame frames[2];
	struct signals signals;
	double white_exposure;
	double white_level;
	double electron;
};

/* Plain settings, in the sensor's normal mode */
int rig_prepare(struct rig *rig);
/* Then finds out what kind of sensor it is, and under which conditions to test it. */
int rig_identify(struct rig *rig);
void rig_free(struct rig *rig);

int measure_sensitivity(struct rig *rig);
/* This one comes before all that follow it here, up to measure_blue(). */
int measure_white(struct rig *rig);
int measure_saturation(struct rig *rig);
int measure_colour(struct rig *rig);
int measure_electron(struct rig *rig);
int measure_red(struct rig *rig);
int measure_green(struct rig *rig);
int measure_blue(struct rig *rig);
int measure_smear(struct rig *rig);
int measure_lag(struct rig *rig);
/* Needs measure_electron(). */
int measure_dark(struct rig *rig);

#endif
