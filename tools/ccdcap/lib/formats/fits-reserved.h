/* SPDX-License-Identifier: GPL-2.0 */
/* The user's keywords, held to what the FITS standard reserves their names for. */
#ifndef CCDCAP_FITS_RESERVED_H
#define CCDCAP_FITS_RESERVED_H

#include "frame/frame.h"

/*
 * Takes KEY=VALUE as a user types it, in place of an earlier value. Unless the
 * standard gives the keyword a type, a value is text if it is quoted, or is
 * neither a number nor T or F.
 */
int user_keyword_add(struct frame *frame, const char *text);

/* Whether a card ties the pixels to places on the sky */
bool card_maps_sky(const char *card);

#endif
