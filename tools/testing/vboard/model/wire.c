// SPDX-License-Identifier: GPL-2.0
#include "wire.h"

#include "settings.h"

#define ADDRESS_BYTES	2
#define READ_FLAG	0x8000
#define FIRST_PROGRAM	0x200

int wire_begin(struct wire *wire)
{
	wire->bytes = 0;
	wire->bytes_read = 0;
	if (!wire->faulty)
		return 0;
	settings.bus_transfers++;
	if (settings.bus_fail_at != 1) {
		settings.bus_fail_at -= !!settings.bus_fail_at;
		return 0;
	}
	if (settings.bus_fail_count > 1)
		settings.bus_fail_count--;
	else
		settings.bus_fail_at = 0;
	return 1;
}

uint8_t wire_send(struct wire *wire, uint8_t byte)
{
	if (wire->bytes++ < ADDRESS_BYTES)
		wire->address = (wire->address << 8 | byte) & 0xffff;
	if (!wire->faulty)
		return byte;

	settings.bus_bytes++;
	if (wire->bytes > settings.bus_longest)
		settings.bus_longest = wire->bytes;
	if (settings.upload_corruptions && wire->bytes == ADDRESS_BYTES + 3 &&
	    wire->address >= FIRST_PROGRAM && wire->address < READ_FLAG) {
		settings.upload_corruptions--;
		return byte ^ 0x10;
	}
	return byte;
}

uint8_t wire_receive(struct wire *wire, uint8_t byte)
{
	unsigned int word = (wire->address & ~READ_FLAG) + wire->bytes_read / 4;
	uint32_t damage = word == 0 ? settings.timing_id_xor :
			  word == 1 ? settings.timing_version_xor : 0;

	damage >>= 24 - 8 * (wire->bytes_read++ % 4);
	return wire->faulty ? byte ^ damage : byte;
}

int wire_is_cut(const struct wire *wire)
{
	return wire->faulty && settings.core_absent;
}
