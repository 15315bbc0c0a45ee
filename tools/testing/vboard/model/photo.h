/* SPDX-License-Identifier: GPL-2.0 */
/* Light, filters and photodiodes. Charge is in millivolts at the CCD's output. */
#ifndef PHOTO_H
#define PHOTO_H

#include "datasheet.h"

/* Running totals of all that makes charge. Two of them span an exposure. */
struct dose {
	double seconds, light, dark, glow;
};

struct photo {
	const struct datasheet *sheet;
	/* The scene behind each photosite's filter: 1 under the brightest, for white */
	float *response, *column_mean, *glow_columns;
	/* The light's colour that the response was made for */
	double colour[3];
	/* Dark current relative to optical black's, and charge that comes a readout late */
	float *dark_columns, *trapped;
	unsigned int readouts;
	double last_readout;
	struct dose dose, drained, *row_read;
	int shut, will_shut, amplifier_on;
	double shutter_moves_at;
};

int photo_init(struct photo *photo, const struct datasheet *sheet);
/* Call before any setting changes: what went before counts at the old one. */
const struct dose *photo_dose(struct photo *photo);
void photo_shutter(struct photo *photo, int shut);
void photo_amplifier(struct photo *photo, int on);
void photo_drain(struct photo *photo);
/* Empties one row of photodiodes into a packet of all_columns cells. */
void photo_read_row(struct photo *photo, int row, float *packet);
/* Adds what leaked into a packet of the V register since it was made. */
void photo_smear(struct photo *photo, const struct dose *made, float *packet);

#endif
