/* SPDX-License-Identifier: GPL-2.0 */
/* The colour tile: which filters lie behind which samples. */
#ifndef CCDCAP_TILE_H
#define CCDCAP_TILE_H

#include <ccdcap.h>
#include <stdbool.h>
#include <stdint.h>

#define TILE_TEXT_SIZE	128

/* A CMYG sensor's first rows: single, and summed in pairs and woven */
#define TILE_CMYG	"Cy,Ye/G,Mg/Cy,Ye/Mg,G"
#define TILE_CMYG_SUMS	"G+Cy,Mg+Ye/G+Cy,Mg+Ye/Cy+Mg,G+Ye/Cy+Mg,G+Ye"

/* As V4L2_CID_CCDCAP_COLOUR_TILE gives it */
struct tile {
	uint8_t filters[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS];
};

enum mosaic_kind {
	MOSAIC_MONO,
	MOSAIC_BAYER,
	MOSAIC_CMYG,
	MOSAIC_CMYG_SUM,
};

/**
 * struct mosaic - a tile seen as two types of row, each with two channels
 * @kind: the family
 * @filters: CCDCAP_FILTER_* bits by row type and channel. In a Bayer mosaic
 *	channel 1 is green, and row type 0 has the red.
 * @row_type: the type of each tile row
 * @swapped: 1 for each tile row that starts with its channel 1
 * @row_step: the distance to the nearest row of the other type in the same
 *	field: 2 in a woven frame of pair sums, otherwise 1
 * @period: rows after which the tile repeats
 */
struct mosaic {
	enum mosaic_kind kind;
	uint8_t filters[2][2];
	uint8_t row_type[CCDCAP_TILE_ROWS];
	uint8_t swapped[CCDCAP_TILE_ROWS];
	int row_step;
	int period;
};

/* Rows between slashes, as in "Cy,Ye/G,Mg/Cy,Ye/Mg,G"; or "RGGB", or "mono" */
int tile_parse(const char *text, struct tile *tile);
void tile_format(const struct tile *tile, char text[TILE_TEXT_SIZE]);

bool tile_is_mono(const struct tile *tile);
bool tile_has_sums(const struct tile *tile);

/* "RGGB" and the like, or NULL for any other tile */
const char *tile_bayer_order(const struct tile *tile);

/* The tile of the top (0) or bottom (1) field alone. Pair sums of one field stay as they are. */
struct tile tile_of_field(const struct tile *woven, int field);

/* The tile of a crop that starts at this column and row */
struct tile tile_shifted(const struct tile *tile, int left, int top);

int mosaic_from_tile(const struct tile *tile, struct mosaic *mosaic);

static inline uint8_t tile_filters(const struct tile *tile, unsigned int x, unsigned int y)
{
	return tile->filters[y % CCDCAP_TILE_ROWS][x % CCDCAP_TILE_COLUMNS];
}

#endif
