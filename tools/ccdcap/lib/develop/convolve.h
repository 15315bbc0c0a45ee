/* SPDX-License-Identifier: GPL-2.0 */
/* One row of one layer of a network. Every implementation gives the plain one's bits. */
#ifndef CCDCAP_CONVOLVE_H
#define CCDCAP_CONVOLVE_H

#include "develop/kernels.h"
#include "develop/network.h"

/* Cells are worked this many at a time. */
#define CONVOLVE_BLOCK	4

/**
 * struct convolution - rows of cells, each cell's channels side by side
 * @layer: the shape
 * @weights: the layer's, for this row
 * @in: the rows of the first cell's window, from its left column on
 * @addend: or NULL
 * @thresholds: one for each output, or NULL
 * @out: the result
 * @cells: a multiple of CONVOLVE_BLOCK
 */
struct convolution {
	const struct layer *layer;
	const int16_t *weights;
	const int16_t *in[MOST_LAYER_ROWS];
	const int16_t *addend;
	const int16_t *thresholds;
	int16_t *out;
	int cells;
};

/* Uses the vector unit of @kernels. */
void convolve(const struct kernels *kernels, const struct convolution *c);

#endif
