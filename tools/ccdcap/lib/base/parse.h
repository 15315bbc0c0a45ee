/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers as people type them. */
#ifndef CCDCAP_PARSE_H
#define CCDCAP_PARSE_H

#include <linux/videodev2.h>
#include <stdbool.h>
#include <stddef.h>

int parse_int(const char *text, int low, int high, int *value);
int parse_double(const char *text, double low, double high, double *value);

/* A whole number that may be written as a real, as in 12.0 */
int parse_whole(const char *text, int low, int high, int *value);

int parse_decibels(const char *text, double *decibels);

/* -5, or with the unit as in -5C */
int parse_celsius(const char *text, double *celsius);

/* Two positive whole numbers around one of @separators, as in 752x582 */
int parse_pair(const char *text, const char *separators, int high, int *first, int *second);

/* 1/250, 20ms, 2.5s, 1m30s or 0; a bare number is in seconds */
int parse_duration(const char *text, double *seconds);

/* WIDTHxHEIGHT+LEFT+TOP */
int parse_rectangle(const char *text, struct v4l2_rect *rectangle);

/* The same, or only WIDTHxHEIGHT, which is to be @centred */
int parse_crop(const char *text, struct v4l2_rect *rectangle, bool *centred);

/* Returns the index of @text in @names, whatever its case. */
int parse_choice(const char *text, const char *const *names, size_t count);

#endif
