/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BOARD_SETTINGS_H
#define BOARD_SETTINGS_H

#include <stdint.h>

/* Sends "name=value" or "name" to the board model. Returns 0 or -errno. */
int board_setting(const char *text, uint64_t *value);

#endif
