// SPDX-License-Identifier: GPL-2.0
#include "dma.h"

#include "report.h"
#include "settings.h"

#define AXI_BOUNDARY	4096

static int write_burst(struct dma *dma)
{
	uint64_t left = dma->strobes;
	int failed = 0;

	if (dma->faulty && settings.dma_errors) {
		settings.dma_errors--;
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

uint8_t dma_accept(struct dma *dma, const struct fpga *fpga)
{
	unsigned int flags = *fpga->dma_flags;

	if (flags & DMA_ADDRESS) {
		dma->address = *fpga->dma_address;
		dma->length = *fpga->dma_length + 1;
		dma->beats = 0;
		dma->strobes = 0;
		if (dma->address % AXI_BOUNDARY + 4 * dma->length > AXI_BOUNDARY)
			report_breach("AXI: a burst crosses 4 KiB");
	}
	if (!(flags & DMA_DATA))
		return 0;

	dma->words[dma->beats % MOST_BEATS] = *fpga->dma_data;
	dma->strobes |= (uint64_t)*fpga->dma_strobes << 4 * (dma->beats++ % MOST_BEATS);
	if (!(flags & DMA_LAST))
		return 0;

	if (dma->beats != dma->length || dma->beats > MOST_BEATS)
		report_breach("AXI: a burst of %u beats announced %u", dma->beats, dma->length);
	return DMA_ANSWERED | (write_burst(dma) ? DMA_FAILED : 0);
}
