/* SPDX-License-Identifier: GPL-2.0 */
/* The tile of a CMYG frame, from its samples alone. */
#ifndef CCDCAP_TILE_FIND_H
#define CCDCAP_TILE_FIND_H

#include "frame/frame.h"

/* The frame holds words. If several tiles suit it, the failure names them, the likeliest first. */
int tile_find(const struct frame *frame, struct tile *tile);

#endif
