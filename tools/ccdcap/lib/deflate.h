/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A deflate encoder (RFC 1951) for the filtered rows of a photograph. They are
 * noise, in which a search for repeats finds little, yet that search took more
 * than half of a whole development even with libdeflate's fastest level. This
 * one knows only Huffman codes and runs of zeros.
 */
#ifndef CCDCAP_DEFLATE_H
#define CCDCAP_DEFLATE_H

#include "util.h"

/* The bits that did not fill a byte at the end of the last block. It starts as zeros. */
struct deflater {
	uint64_t bits;
	unsigned int count;
};

/* The room that a block of @size bytes may need */
size_t deflate_bound(size_t size);

/* Returns how many bytes it wrote to @out. */
size_t deflate_block(struct deflater *deflater, const uint8_t *data, size_t size, bool last,
		     uint8_t *out);

#endif
