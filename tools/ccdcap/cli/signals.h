/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A frame as the datasheets' test equipment sees it: millivolts above optical
 * black, averaged over cells so that noise and spot blemishes drop out.
 */
#ifndef CCDCAP_SIGNALS_H
#define CCDCAP_SIGNALS_H

#include "frame/frame.h"

#define CELL_COLUMNS	16
#define CELL_ROWS	10

/* The mean at each site of the colour tile */
struct cell {
	double at[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS];
};

struct signals {
	struct tile tile;
	struct mosaic mosaic;
	struct cell cells[CELL_ROWS][CELL_COLUMNS];
	/* The signal at which the converter clips */
	double ceiling;
};

/* Cells left out at each edge */
struct zone {
	int columns;
	int rows;
};

#define ZONE_WHOLE	((struct zone){ 0, 0 })
#define ZONE_INNER	((struct zone){ CELL_COLUMNS / 8, CELL_ROWS / 10 })
#define ZONE_MIDDLE	((struct zone){ CELL_COLUMNS / 4, CELL_ROWS / 4 })
#define ZONE_CENTRE	((struct zone){ CELL_COLUMNS / 2 - 1, CELL_ROWS / 2 - 1 })

/* Which sites of a cell make a signal. Zero, or ANY, leaves a choice open. */
struct channel {
	uint8_t filters;
	enum { ANY_ROW, FIRST_TYPE, SECOND_TYPE } row_type;
	enum { ANY_FIELD, TOP_FIELD, BOTTOM_FIELD } field;
	/* The difference within a row, rather than the mean */
	bool chroma;
};

struct spread {
	double mean;
	double min;
	double max;
};

/* @frame is the effective area with the rear optical black, which starts at @width. */
int signals_read(const struct frame *frame, int width, struct signals *signals);

void signals_subtract(struct signals *from, const struct signals *other);

struct spread signals_spread(const struct signals *signals, struct zone zone,
			     struct channel channel);

/* The datasheet's main signal: Y, or Gr in a Bayer mosaic */
struct channel signals_main(const struct signals *signals);

/* The variance in time around ZONE_MIDDLE, in square millivolts, from two like frames */
double signals_noise(const struct frame *first, const struct frame *second);

#endif
