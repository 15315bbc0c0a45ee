/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The nominal figures of the front ends. A frame's converter tells which it
 * came from: 12 bits are the AD9945's, and 16 the AD9826's.
 */
#ifndef CCDCAP_FRONT_END_H
#define CCDCAP_FRONT_END_H

#include "frame/frame.h"

int gain_code_max(const struct frame *frame);
double gain_decibels(const struct frame *frame, int code);

/* The signal that fills the converter at the frame's gain */
double full_scale_millivolts(const struct frame *frame);

/* @text is a code, or decibels. With a NULL @frame, any front end will do. */
int gain_parse(const char *text, const struct frame *frame, int *code);

#endif
