// SPDX-License-Identifier: GPL-2.0
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/time64.h>

#include "ccdcap-compat.h"
#include "ccd-waves.h"

/**
 * ccd_waves_round - move each edge back to one that an output stage can play
 * @waves: to change
 * @phases: the parts of a pixel, a power of two
 */
void ccd_waves_round(struct ccd_waves *waves, u32 phases)
{
	u32 unit = CCD_PIXEL_UNITS / phases;
	struct ccd_edges *pin;

	for (pin = waves->pin; pin < waves->pin + CCD_WAVES; pin++) {
		pin->rise = round_down(pin->rise, unit);
		pin->fall = round_down(pin->fall, unit);
	}
}

/**
 * ccd_edges_to_levels - a pin's level in each part of a pixel
 * @edges: on those parts
 * @phases: how many there are
 *
 * Return: a mask whose bit n is the level in part n.
 */
u32 ccd_edges_to_levels(struct ccd_edges edges, u32 phases)
{
	u8 width = edges.fall - edges.rise;
	u32 levels = 0, n;

	for (n = 0; n < phases; n++)
		if ((u8)(n * CCD_PIXEL_UNITS / phases - edges.rise) < width)
			levels |= BIT(n);
	return levels;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_edges_to_levels);

/**
 * ccd_edges_from_levels - the edges of a wave given in eighths
 * @edges: the result
 * @levels: bit n is the level in eighth n
 *
 * Return: 0, or -EINVAL if the wave is not one pulse.
 */
int ccd_edges_from_levels(struct ccd_edges *edges, u8 levels)
{
	const u32 unit = CCD_PIXEL_UNITS / CCD_BASIC_PHASES;
	u8 rises = levels & ~rol8(levels, 1);
	u8 falls = ~levels & rol8(levels, 1);

	if (hweight8(rises) != 1)
		return -EINVAL;

	edges->rise = __ffs(rises) * unit;
	edges->fall = __ffs(falls) * unit;
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_edges_from_levels);

/* The levels hold one pulse, which is flat for that long after its edge. */
static bool ccd_is_flat(u32 levels, u32 ns, u32 edge_ps, u32 pixel_ps)
{
	return hweight32(levels & ~rol32(levels, 1)) == 1 &&
	       hweight32(levels) * pixel_ps / CCD_MAX_PHASES >=
	       ns * PSEC_PER_NSEC + edge_ps;
}

/**
 * ccd_waves_check - hold waves to a sensor's switching table
 * @waves: on at most CCD_MAX_PHASES parts of a pixel
 * @table: the limits
 * @pixel_ps: the length of a pixel
 *
 * Return: NULL, or the first rule that they break.
 */
const char *ccd_waves_check(const struct ccd_waves *waves,
			    const struct ccd_switching *table, u32 pixel_ps)
{
	u32 h1 = ccd_edges_to_levels(waves->pin[CCD_H1], CCD_MAX_PHASES);
	u32 h2 = ccd_edges_to_levels(waves->pin[CCD_H2], CCD_MAX_PHASES);
	u32 rg = ccd_edges_to_levels(waves->pin[CCD_RG], CCD_MAX_PHASES);
	const u32 h_levels[] = { h1, ~h1, h2, ~h2 };
	const u32 h_overlaps[] = { h1 & ~h2, h2 & ~h1 };
	unsigned int i;

	for (i = 0; i < CCD_WAVES; i++)
		if (waves->pin[i].rise == waves->pin[i].fall)
			return "each pin must rise and fall once a pixel";

	for (i = 0; i < ARRAY_SIZE(h_levels); i++)
		if (!ccd_is_flat(h_levels[i], table->h_level_ns,
				 table->h_edge_ps, pixel_ps))
			return "H1 or H2 is high or low too briefly";

	for (i = 0; i < ARRAY_SIZE(h_overlaps); i++)
		if (!ccd_is_flat(h_overlaps[i], table->h_overlap_ns,
				 table->h_edge_ps, pixel_ps))
			return "H1 or H2 is high alone too briefly";

	/* Otherwise leaving the stopped state would be one more shift. */
	if (!(h1 & ~h2 & BIT(0)))
		return "a pixel must begin with H1 high, H2 low";

	/* Their edges would cross below the least cross-point voltage. */
	if (h1 & ~rol32(h1 | h2, 1))
		return "H2 must not fall before H1 rises";

	if (!ccd_is_flat(rg, table->rg_high_ns, table->rg_edge_ps, pixel_ps))
		return "RG is high too briefly";
	if (!ccd_is_flat(~rg, table->rg_low_ns, table->rg_edge_ps, pixel_ps))
		return "RG is low too briefly";
	return NULL;
}
