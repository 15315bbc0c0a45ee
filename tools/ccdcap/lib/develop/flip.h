/* SPDX-License-Identifier: GPL-2.0 */
/* Mirrors a finished picture. Mirroring the samples instead would change their tile. */
#ifndef CCDCAP_FLIP_H
#define CCDCAP_FLIP_H

#include "develop/develop.h"

/* @picture is that of @frame, and @flip holds enum flip bits. */
void picture_flip(const struct picture *picture, const struct frame *frame, unsigned int flip);

#endif
