/* SPDX-License-Identifier: GPL-2.0 */
/* JSON on standard output. @key is NULL at the top and inside an array. */
#ifndef CCDCAP_JSON_H
#define CCDCAP_JSON_H

#include <stdbool.h>

/* New members keep the version. It rises only if an old reader would go wrong. */
#define JSON_VERSION	1

/* @bracket is one of {, [, } and ]. */
void json_open(const char *key, char bracket);
void json_close(char bracket);

void json_text(const char *key, const char *text);
/* NaN and the infinities become null. */
void json_number(const char *key, double number);
void json_bool(const char *key, bool value);

#endif
