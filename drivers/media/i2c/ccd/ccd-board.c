// SPDX-License-Identifier: GPL-2.0
/* Reads and checks what the device tree says of the board. */
#include <linux/of.h>
#include <linux/property.h>
#include <linux/time64.h>

#include "ccdcap-compat.h"
#include "compiler/ccd-afe.h"
#include "ccd-sensor.h"

/* The slowest at which the core's longest pulse stays under 10 us */
#define CCD_MIN_PIXEL_RATE	6500000
#define CCD_MAX_OVERCLOCK_PPM	20000
/* How far the first row and column may lie from where the datasheet has them */
#define CCD_MAX_OFFSET		32
#define CCD_MAX_DELAY_US	USEC_PER_SEC
#define CCD_WAVE_MASK		GENMASK(CCD_WAVE_SLOTS - 1, 0)

void ccd_board_init(struct ccd_board *board, const struct ccd_profile *profile,
		    const struct ccd_afe *afe)
{
	*board = (struct ccd_board){
		.profile = profile,
		.afe = afe,
		.pixel_rate = profile->pixel_rate,
		.first_row = profile->rows.front,
		.first_column = profile->dummy_columns + profile->columns.front,
		.first_row_on_v1 = profile->first_row_on_v1,
		.pipeline_delay = afe->pipeline_delay,
		/* Reset, sample the reference, move the packet, sample the signal */
		.waves = {
			[CCD_H1] = 0x0f, [CCD_H2] = 0xf0, [CCD_RG] = 0x03,
			[CCD_SHP] = 0xf9, [CCD_SHD] = 0x9f, [CCD_DATACLK] = 0x0f,
		},
		.amplifier_settle_us = 50 * USEC_PER_MSEC,
	};
}
EXPORT_SYMBOL_IF_KUNIT(ccd_board_init);

static const void *ccd_match_child(struct device *dev, const char *name,
				   const struct of_device_id *table)
{
	struct device_node *child = of_get_child_by_name(dev->of_node, name);
	const struct of_device_id *match = child ? of_match_node(table, child) : NULL;

	of_node_put(child);
	if (!match)
		dev_err(dev, "the %s node is missing, or its compatible is unknown\n", name);
	return match ? match->data : NULL;
}

/* An absent property leaves the values as they are. */
static int ccd_read_cells(struct device *dev, const char *name, u32 *values, int count,
			  u32 min, u32 max)
{
	int i;

	if (!device_property_present(dev, name))
		return 0;

	if (device_property_count_u32(dev, name) != count ||
	    device_property_read_u32_array(dev, name, values, count))
		return dev_err_probe(dev, -EINVAL, "%s must have %d cell(s)\n", name, count);

	for (i = 0; i < count; i++)
		if (values[i] < min || values[i] > max)
			return dev_err_probe(dev, -EINVAL, "%s: %u is outside %u to %u\n",
					     name, values[i], min, max);
	return 0;
}

static int ccd_read_overrides(struct device *dev, struct ccd_board *board)
{
	u32 tile[2] = { }, shutter[2] = { };
	const struct {
		const char *name;
		u32 *values;
		int count;
		u32 min, max;
	} properties[] = {
		{ "ccdcap,field-parity", &board->first_row_on_v1, 1, 0, 1 },
		{ "ccdcap,tile-phase", tile, 2, 0, CCDCAP_TILE_ROWS - 1 },
		{ "ccdcap,first-row", &board->first_row, 1, 0, board->first_row + CCD_MAX_OFFSET },
		{ "ccdcap,first-column", &board->first_column, 1, board->profile->columns.front,
		  board->first_column + CCD_MAX_OFFSET },
		{ "ccdcap,pixel-phases", board->waves, CCD_WAVES, 1, CCD_WAVE_MASK - 1 },
		{ "ccdcap,pipeline-delay", &board->pipeline_delay, 1, 0,
		  FIELD_MAX(CCDT_PIPELINE_DELAY) },
		{ "ccdcap,inverted-pins", &board->inverted_pins, 1, 0, 2 * CCDT_INVERT_SYNC - 1 },
		{ "ccdcap,shutter-delays-us", shutter, 2, 1, CCD_MAX_DELAY_US },
		{ "ccdcap,amplifier-settle-us", &board->amplifier_settle_us, 1, 0,
		  CCD_MAX_DELAY_US },
	};
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(properties); i++) {
		ret = ccd_read_cells(dev, properties[i].name, properties[i].values,
				     properties[i].count, properties[i].min, properties[i].max);
		if (ret)
			return ret;
	}

	board->tile_column = tile[0];
	board->tile_row = tile[1];
	board->has_shutter = shutter[1];
	board->shutter_open_us = shutter[0];
	board->shutter_close_us = shutter[1];
	return 0;
}

static bool ccd_is_one_pulse(const struct ccd_board *board, u8 wave, u32 min_ns)
{
	return hweight8(wave & ~rol8(wave, 1)) == 1 &&
	       hweight8(wave) >= ccd_ns_to_clocks(board, min_ns * CCD_WAVE_SLOTS);
}

static int ccd_check_waves(struct device *dev, const struct ccd_board *board)
{
	const struct ccd_profile *profile = board->profile;
	u8 h1 = board->waves[CCD_H1], h2 = board->waves[CCD_H2];

	if (!ccd_is_one_pulse(board, h1, 0) || !ccd_is_one_pulse(board, h2, 0) ||
	    !ccd_is_one_pulse(board, h1 & ~h2, profile->h_min_ns) ||
	    !ccd_is_one_pulse(board, h2 & ~h1, profile->h_min_ns))
		return dev_err_probe(dev, -EINVAL,
				     "ccdcap,pixel-phases: H1 and H2 must each be high alone for %u ns\n",
				     profile->h_min_ns);

	/* Otherwise leaving the stopped state would be one more shift. */
	if (!(h1 & ~h2 & BIT(0)))
		return dev_err_probe(dev, -EINVAL,
				     "ccdcap,pixel-phases: a pixel must begin with H1 high, H2 low\n");

	if (!ccd_is_one_pulse(board, board->waves[CCD_RG], profile->rg_min_ns))
		return dev_err_probe(dev, -EINVAL,
				     "ccdcap,pixel-phases: RG must be one pulse of %u ns or more\n",
				     profile->rg_min_ns);
	return 0;
}

int ccd_board_parse(struct device *dev, struct ccd_board *board, unsigned long pixel_rate)
{
	const struct ccd_profile *profile = ccd_match_child(dev, "sensor", ccd_profiles);
	const struct ccd_afe *afe = ccd_match_child(dev, "afe", ccd_afes);
	unsigned long max_rate;
	int ret;

	if (!profile || !afe)
		return -EINVAL;

	max_rate = profile->pixel_rate + div_u64((u64)profile->pixel_rate * CCD_MAX_OVERCLOCK_PPM,
						 1000000);
	if (pixel_rate < CCD_MIN_PIXEL_RATE || pixel_rate > max_rate)
		return dev_err_probe(dev, -EINVAL,
				     "the pixel clock is %lu Hz; the %s takes %u to %lu Hz\n",
				     pixel_rate, profile->name, CCD_MIN_PIXEL_RATE, max_rate);

	ccd_board_init(board, profile, afe);
	board->pixel_rate = pixel_rate;

	ret = ccd_read_overrides(dev, board);
	if (ret)
		return ret;

	return ccd_check_waves(dev, board);
}
