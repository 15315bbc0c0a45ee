/* SPDX-License-Identifier: GPL-2.0 */
/* Writing JSON, from one thread at a time. @key is NULL at the top and inside an array. */
#ifndef CCDCAP_JSON_H
#define CCDCAP_JSON_H

#include <stdbool.h>
#include <stdio.h>

/* New members keep the version. It rises only if an old reader would go wrong. */
#define JSON_VERSION	1

/* Where it goes from now on. At first, and after NULL, that is standard output. */
void json_use(FILE *file);

/* @bracket is one of {, [, } and ]. */
void json_open(const char *key, char bracket);
void json_close(char bracket);

void json_text(const char *key, const char *text);
/* NaN and the infinities become null. */
void json_number(const char *key, double number);
void json_bool(const char *key, bool value);

#endif
