// SPDX-License-Identifier: GPL-2.0
/* vboard-set NAME=VALUE... changes the board; vboard-set NAME prints a reading. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "board-settings.h"

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		uint64_t value;

		if (board_setting(argv[i], &value)) {
			fprintf(stderr, "vboard-set: no such setting or value: %s\n", argv[i]);
			return 1;
		}
		if (!strchr(argv[i], '='))
			printf("%" PRId64 "\n", (int64_t)value);
	}
	return 0;
}
