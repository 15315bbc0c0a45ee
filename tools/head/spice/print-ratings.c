// SPDX-License-Identifier: GPL-2.0
/* Prints a sensor's absolute maximum table, which the virtual board's model owns. */
#include <stdio.h>

#include "datasheet.h"

static const char * const names[TERMINALS] = {
	[T_GND] = "GND", [T_VDD] = "VDD RD VDSUB", [T_VOUT] = "VOUT", [T_CGG] = "CGG",
	[T_CSUB] = "CSUB", [T_SUB] = "SUB", [T_VL] = "VL", [T_RG] = "RG", [T_H1] = "H1",
	[T_H2] = "H2", [T_V1] = "V1 V1A", [T_V1B] = "V1B", [T_V2] = "V2", [T_V2B] = "V2B",
	[T_V3] = "V3 V3A", [T_V3B] = "V3B", [T_V4] = "V4",
};

static void print_pins(unsigned int pins)
{
	for (int i = 0; i < TERMINALS; i++)
		if (pins >> i & 1)
			printf("%s ", names[i]);
	putchar(',');
}

int main(int argc, char **argv)
{
	const struct datasheet *sheet = argc == 2 ? datasheet_find(argv[1]) : NULL;

	if (!sheet)
		return 1;
	for (const struct rating *row = sheet->ratings; row->pins; row++) {
		print_pins(row->pins);
		print_pins(row->against);
		printf("%g,%g\n", row->least, row->most);
	}
	return 0;
}
