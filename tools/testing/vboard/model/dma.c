// SPDX-License-Identifier: GPL-2.0
#include "dma.h"

#include "report.h"
#include "settings.h"

#define AXI_BOUNDARY	4096

/* The fields of the port dma_attributes, by the AXI4 specification */
enum {
	SIZE_MASK	= 7 << 0,
	SIZE_4_BYTES	= 2 << 0,
	BURST_MASK	= 3 << 3,
	BURST_INCR	= 1 << 3,
	CACHE_MODIFIABLE = 2 << 5,
	CACHE_ALLOCATE	= 12 << 5,
	PROT_NON_SECURE	= 2 << 9,
	PROT_INSTRUCTION = 4 << 9,
};

SETTING(dma_errors, 0);
/* The memory refuses other writes, as a Zynq-7000's does. */
SETTING(secure_memory, 0);

static void check_burst(struct dma *dma, unsigned int attributes)
{
	if (dma->address % AXI_BOUNDARY + 4 * dma->length > AXI_BOUNDARY)
		report_breach("AXI: a burst crosses 4 KiB");
	if ((attributes & SIZE_MASK) != SIZE_4_BYTES || dma->address % 4)
		report_breach("AXI: the beats are not whole 32-bit words");
	if ((attributes & BURST_MASK) != BURST_INCR)
		report_breach("AXI: a burst's address does not increment");
	if (attributes & CACHE_ALLOCATE && !(attributes & CACHE_MODIFIABLE))
		report_breach("AXI: AWCACHE has a reserved value");
	if (attributes & PROT_INSTRUCTION)
		report_breach("AXI: samples are marked as instructions");
	dma->refused = secure_memory && attributes & PROT_NON_SECURE;
}

static int write_burst(struct dma *dma)
{
	uint64_t left = dma->strobes;
	int failed = 0;

	if (dma->refused)
		return 1;
	if (dma->faulty && dma_errors) {
		dma_errors--;
		return 1;
	}
	/* One write for each run of strobes */
	while (left) {
		int first = __builtin_ctzll(left);
		uint64_t rest = left & (left + (1ull << first));

		failed |= dma->host->dma_write(dma->address + first, (char *)dma->words + first,
					       __builtin_popcountll(left ^ rest));
		left = rest;
	}
	return failed;
}

uint8_t dma_accept(struct dma *dma, const struct axi_core *core)
{
	unsigned int flags = *core->dma_flags;

	if (flags & DMA_ADDRESS) {
		dma->address = *core->dma_address;
		dma->length = *core->dma_length + 1;
		dma->beats = 0;
		dma->strobes = 0;
		check_burst(dma, *core->dma_attributes);
	}
	if (!(flags & DMA_DATA))
		return 0;

	dma->words[dma->beats % MOST_BEATS] = *core->dma_data;
	dma->strobes |= (uint64_t)*core->dma_strobes << 4 * (dma->beats++ % MOST_BEATS);
	if (!(flags & DMA_LAST))
		return 0;

	if (dma->beats != dma->length || dma->beats > MOST_BEATS)
		report_breach("AXI: a burst of %u beats announced %u", dma->beats, dma->length);
	return DMA_ANSWERED | (write_burst(dma) ? DMA_FAILED : 0);
}
