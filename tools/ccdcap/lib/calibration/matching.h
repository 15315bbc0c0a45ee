/* SPDX-License-Identifier: GPL-2.0 */
/* Whether two frames were taken alike, so that they can be combined pixel by pixel. */
#ifndef CCDCAP_MATCHING_H
#define CCDCAP_MATCHING_H

#include "frame/frame.h"

/* Whether two frames cover the same pixels in the same way. @other is called "the @name". */
int check_same_area(const struct frame *frame, const struct frame *other, const char *name);
/* The same, and whether the converter's zero is the same in both */
int check_same_readout(const struct frame *frame, const struct frame *other, const char *name);
int check_same_exposure(const struct frame *frame, const struct frame *other, const char *name);
void warn_of_row_order(const struct frame *frame, const struct frame *other, const char *name);

/* The failure for a frame that is in colour already */
int fail_developed(void);

#endif
