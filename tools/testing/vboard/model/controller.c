// SPDX-License-Identifier: GPL-2.0
#include "controller.h"

#include "report.h"
#include "settings.h"

#define PART_ID		0xfe0
#define CELL_ID		0xff0

void controller_wait(struct controller *bus, double cycles)
{
	if (bus->due == NEVER)
		bus->exact_due = board_clock;
	bus->exact_due += cycles / CONTROLLER_HZ * settings.pixel_hz;
	bus->due = bus->exact_due + 1;
}

uint32_t primecell_id(uint32_t part, uint32_t offset)
{
	uint32_t id = offset >= CELL_ID ? 0xb105f00d : offset >= PART_ID ? 0x00041000 | part : 0;

	return id >> 2 * (offset & 0xc) & 0xff;
}
