/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The small convolutional networks of the best development, one for each
 * mosaic. tools/training makes their weights.
 *
 * A network works on cells of 2x2 samples, and on the samples' square roots, in
 * which shot noise is the same at every level. It gives all four channels of
 * struct mosaic at each of a cell's pixels, so it need not know the filters' colours.
 *
 *	samples --+--> features --+--> detect --> correct --(+)--> ... --+
 *		  |		  +--------------------------^		 |
 *		  +--> planes, by linear interpolation -----------------(+)--> planes
 *
 * No layer has a bias, and the weights of one colour's samples add up to zero
 * in every feature. A flat colour thus comes out exactly, whatever was learnt.
 */
#ifndef CCDCAP_NETWORK_H
#define CCDCAP_NETWORK_H

#include <stdint.h>

#define CELL_SITES		4
#define CELL_PLANES		(4 * CELL_SITES)

/* A sample enters as the root of itself plus this, where the ceiling is 1. */
#define NETWORK_PEDESTAL	(1.0f / 256)
/* The word that stands for a root of 1 */
#define NETWORK_ONE		8192
#define WEIGHT_BITS		12

#define MOST_LAYERS		32
#define MOST_LAYER_ROWS		5
#define MOST_CHANNELS		64
/* A layer's outputs are a multiple of this. */
#define OUTPUT_GROUP		16

#define FROM_SAMPLES		(-1)
#define NO_ADDEND		(-1)

/**
 * struct layer - a convolution over cells
 * @source: the earlier layer that it reads, or FROM_SAMPLES
 * @addend: an earlier layer that is added to the result, or NO_ADDEND
 * @rows: the height of its window, which is odd
 * @columns: likewise the width
 * @inputs: the source's channels, a multiple of 4
 * @outputs: its own
 * @weights: for even and odd rows of cells. They go by group of outputs, then
 *	by pair of inputs in the order of the window, then by output.
 * @thresholds: NULL for a linear layer. Otherwise each output is only what
 *	exceeds so many times the frame's noise, with WEIGHT_BITS of fraction.
 */
struct layer {
	int source;
	int addend;
	int rows;
	int columns;
	int inputs;
	int outputs;
	const int16_t *weights[2];
	const int32_t *thresholds;
};

/* The first cell starts at the first site of @tile. The last layer gives the planes. */
struct network {
	const char *tile;
	const struct layer *layers;
	int count;
};

extern const struct network network_bayer, network_cmyg, network_sums, network_field;

#endif
