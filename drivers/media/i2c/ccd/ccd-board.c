// SPDX-License-Identifier: GPL-2.0
/* Reads and checks what the device tree says of the board. */
#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/time64.h>

#include "ccdcap-regs.h"
#include "ccd-board.h"
#include "ccd-sensor-node.h"

/* How far the first row and column may lie from the datasheet's */
#define CCD_MAX_OFFSET		32
#define CCD_MAX_DELAY_US	USEC_PER_SEC
#define CCD_MAX_FLUSH_LINES	16
#define CCD_MAX_SPARSE_ROW	22
#define CCD_MIN_LINK_BPS	1000000
#define CCD_EDGE_STEP_PS	500

#define CCD_PIXEL_EDGES		"ccdcap,pixel-edges"
#define CCD_PIXEL_PHASES	"ccdcap,pixel-phases"
#define CCD_SPARSE_PROPERTY	"ccdcap,sparse-rows"

static const struct of_device_id ccd_afes[] = {
	{ .compatible = "adi,ad9826", .data = &ccd_ad9826 },
	{ .compatible = "adi,ad9945", .data = &ccd_ad9945 },
	{ }
};

static const struct ccd_afe *ccd_read_afe(struct device *dev)
{
	struct device_node *node = of_get_child_by_name(dev->of_node, "afe");
	const struct of_device_id *match = of_match_node(ccd_afes, node);

	of_node_put(node);
	if (match)
		return match->data;

	dev_err(dev, "the afe node is missing, or its compatible is unknown\n");
	return NULL;
}

/**
 * ccd_board_read_cells - read an optional property, and check its values
 * @dev: the device that is being probed
 * @name: the property
 * @values: the result; an absent property leaves them as they are
 * @count: how many it must have
 * @min: the least of each
 * @max: the greatest
 *
 * Return: 0 or -EINVAL, which is logged.
 */
int ccd_board_read_cells(struct device *dev, const char *name, u32 *values,
			 int count, u32 min, u32 max)
{
	int i;

	if (!device_property_present(dev, name))
		return 0;

	if (device_property_count_u32(dev, name) != count ||
	    device_property_read_u32_array(dev, name, values, count))
		return dev_err_probe(dev, -EINVAL, "%s must have %d cell(s)\n",
				     name, count);

	for (i = 0; i < count; i++)
		if (values[i] < min || values[i] > max)
			return dev_err_probe(dev, -EINVAL,
					     "%s: %u is outside %u to %u\n",
					     name, values[i], min, max);
	return 0;
}

static int ccd_read_overrides(struct device *dev, struct ccd_board *board)
{
	u32 tile[2] = { }, shutter[2] = { };
	const struct {
		const char *name;
		u32 *values;
		bool pair;
		u32 min, max;
	} properties[] = {
		{
			.name = "ccdcap,field-parity",
			.values = &board->first_row_on_v1, .max = 1,
		}, {
			.name = "ccdcap,tile-phase", .pair = true,
			.values = tile, .max = CCDCAP_TILE_ROWS - 1,
		}, {
			.name = "ccdcap,first-row",
			.values = &board->first_row,
			.max = board->first_row + CCD_MAX_OFFSET,
		}, {
			.name = "ccdcap,first-column",
			.values = &board->first_column,
			.min = board->profile->columns.front,
			.max = board->first_column + CCD_MAX_OFFSET,
		}, {
			.name = "ccdcap,flush-lines",
			.values = &board->flush_lines,
			.min = 1, .max = CCD_MAX_FLUSH_LINES,
		}, {
			.name = "ccdcap,pipeline-delay",
			.values = &board->pipeline_delay,
			.max = FIELD_MAX(CCDT_PIPELINE_DELAY),
		}, {
			.name = "ccdcap,inverted-pins",
			.values = &board->inverted_pins,
			.max = 2 * CCDT_INVERT_SYNC - 1,
		}, {
			.name = "ccdcap,shutter-delays-us", .pair = true,
			.values = shutter, .min = 1, .max = CCD_MAX_DELAY_US,
		}, {
			.name = "ccdcap,amplifier-settle-us",
			.values = &board->amplifier_settle_us,
			.max = CCD_MAX_DELAY_US,
		}, {
			.name = "ccdcap,link-bps",
			.values = &board->link_bps,
			.min = CCD_MIN_LINK_BPS, .max = U32_MAX,
		},
	};
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(properties); i++) {
		ret = ccd_board_read_cells(dev, properties[i].name,
					   properties[i].values,
					   properties[i].pair ? 2 : 1,
					   properties[i].min,
					   properties[i].max);
		if (ret)
			return ret;
	}

	board->gates_in_turn = device_property_present(dev,
						       "ccdcap,gates-in-turn");
	board->tile_column = tile[0];
	board->tile_row = tile[1];
	board->has_shutter = shutter[1];
	board->shutter_open_us = shutter[0];
	board->shutter_close_us = shutter[1];
	return 0;
}

static int ccd_read_sparse_rows(struct device *dev, struct ccd_board *board)
{
	u32 rows[CCD_SPARSE_GATES];
	int ret;

	if (!device_property_present(dev, CCD_SPARSE_PROPERTY))
		return 0;

	ret = ccd_board_read_cells(dev, CCD_SPARSE_PROPERTY, rows,
				   ARRAY_SIZE(rows), 0, CCD_MAX_SPARSE_ROW);
	if (ret)
		return ret;

	if (ccd_board_set_sparse_rows(board, rows))
		return dev_err_probe(dev, -EINVAL,
				     "%s: give an even pair and an odd pair, ascending, that fit into two runs of 8 rows\n",
				     CCD_SPARSE_PROPERTY);
	return 0;
}

static int ccd_refuse_waves(struct device *dev, const struct ccd_board *board,
			    const char *name, const char *rule)
{
	return dev_err_probe(dev, -EINVAL, "%s: %s (%s, %s, %u phases)\n", name,
			     rule, board->profile->name, board->afe->name,
			     board->phases);
}

static int ccd_read_pixel_edges(struct device *dev, struct ccd_board *board)
{
	u32 cells[2 * CCD_WAVES];
	const char *rule;
	unsigned int i;
	int ret;

	ret = ccd_board_read_cells(dev, CCD_PIXEL_EDGES, cells,
				   ARRAY_SIZE(cells), 0, CCD_PIXEL_UNITS - 1);
	if (ret)
		return ret;

	for (i = 0; i < CCD_WAVES; i++) {
		board->waves.pin[i].rise = cells[2 * i];
		board->waves.pin[i].fall = cells[2 * i + 1];
	}
	ccd_waves_round(&board->waves, board->phases);

	rule = ccd_board_check_waves(board, &board->waves);
	if (rule)
		return ccd_refuse_waves(dev, board, CCD_PIXEL_EDGES, rule);
	return 0;
}

/*
 * Eighths of a pixel are often too coarse to leave time for the edges. Waves
 * that fail only on that account keep their sampling, and get the default H
 * and RG.
 */
static int ccd_read_pixel_phases(struct device *dev, struct ccd_board *board)
{
	struct ccd_board no_edges = *board;
	struct ccd_waves waves;
	u32 levels[CCD_WAVES];
	const char *rule;
	unsigned int i;
	int ret;

	ret = ccd_board_read_cells(dev, CCD_PIXEL_PHASES, levels, CCD_WAVES, 1,
				   U8_MAX - 1);
	if (ret)
		return ret;

	for (i = 0; i < CCD_WAVES; i++)
		if (ccd_edges_from_levels(&waves.pin[i], levels[i]))
			return ccd_refuse_waves(dev, board, CCD_PIXEL_PHASES,
						"each pin must have one pulse");

	no_edges.switching.h_edge_ps = 0;
	no_edges.switching.rg_edge_ps = 0;
	rule = ccd_board_check_waves(&no_edges, &waves);
	if (rule)
		return ccd_refuse_waves(dev, board, CCD_PIXEL_PHASES, rule);

	if (ccd_board_check_waves(board, &waves))
		for (i = CCD_H1; i <= CCD_RG; i++)
			waves.pin[i] = board->waves.pin[i];
	board->waves = waves;
	return 0;
}

static int ccd_read_waves(struct device *dev, struct ccd_board *board)
{
	/* The finer one wins, so that it can be added to any overlay. */
	if (device_property_present(dev, CCD_PIXEL_EDGES))
		return ccd_read_pixel_edges(dev, board);
	if (device_property_present(dev, CCD_PIXEL_PHASES))
		return ccd_read_pixel_phases(dev, board);
	return 0;
}

/**
 * ccd_board_parse - describe a board, and refuse one that no core can run
 * @dev: the device that is being probed
 * @board: the result, which ccd_board_fit_core() must complete
 * @description: holds @board's profile, unless that is built in
 * @pixel_rate: of the core's clock, in Hz
 *
 * Return: 0 or -EINVAL, which is logged.
 */
int ccd_board_parse(struct device *dev, struct ccd_board *board,
		    struct ccd_description *description,
		    unsigned long pixel_rate)
{
	const struct ccd_profile *profile;
	const struct ccd_afe *afe;
	unsigned long max_rate;
	int ret;

	profile = ccd_sensor_node_read(dev, description);
	afe = ccd_read_afe(dev);
	if (!profile || !afe)
		return -EINVAL;

	max_rate = min_t(u32, ccd_fastest_rate(profile), CCD_MAX_PIXEL_RATE);
	if (profile->described && pixel_rate > ccd_fastest_rate(profile))
		return dev_err_probe(dev, -EINVAL,
				     "sensor: ccdcap,pixel-rate-hz allows a pixel clock of at most %lu Hz, not %lu\n",
				     max_rate, pixel_rate);
	if (pixel_rate < CCD_MIN_PIXEL_RATE || pixel_rate > max_rate)
		return dev_err_probe(dev, -EINVAL,
				     "the pixel clock is %lu Hz; the %s takes %u to %lu Hz\n",
				     pixel_rate, profile->name,
				     CCD_MIN_PIXEL_RATE, max_rate);

	ccd_board_init(board, profile, afe, pixel_rate);
	ret = ccd_read_overrides(dev, board);
	if (ret)
		return ret;

	ret = ccd_read_sparse_rows(dev, board);
	if (ret)
		return ret;

	return ccd_read_waves(dev, board);
}

static const char *ccd_beyond_basic_core(const struct ccd_board *board)
{
	if (board->min_divider > 1)
		return board->afe->name;
	if (board->link_bps)
		return "ccdcap,link-bps";
	if (board->gates_in_turn)
		return "ccdcap,gates-in-turn";
	return NULL;
}

/* One line that names all that a coarse core leaves to the board */
static void ccd_warn_of_core(struct device *dev, const struct ccd_board *board)
{
	const struct ccd_profile *profile = board->profile;
	u32 rg_edge_ps = board->switching.rg_edge_ps;
	s32 v_edge_ns = div_u64((u64)board->max_pulse * NSEC_PER_SEC,
				board->pixel_rate) - profile->readout.min_ns;
	char wiring[224] = "";
	int n = 0;

	if (board->basic_core)
		n += scnprintf(wiring + n, sizeof(wiring) - n,
			       "; a right ccdcap,inverted-pins");
	if (board->basic_core && profile->h_below_sub)
		n += scnprintf(wiring + n, sizeof(wiring) - n,
			       "; H1 pulled down, or an H swing that tracks +15 V");
	if (v_edge_ns < profile->readout.edge_ns)
		n += scnprintf(wiring + n, sizeof(wiring) - n,
			       "; V driver edges of at most %d ns", v_edge_ns);
	if (rg_edge_ps < profile->switching.rg_edge_ps)
		n += scnprintf(wiring + n, sizeof(wiring) - n,
			       "; RG edges of at most %u ps", rg_edge_ps);
	if (n)
		dev_warn(dev, "this timing core is safe for the %s only with%s\n",
			 profile->name, wiring + 1);
}

static int ccd_try_description(struct device *dev,
			       const struct ccd_board *board)
{
	struct ccd_timing *scratch = kzalloc(sizeof(*scratch), GFP_KERNEL);
	const char *refusal;

	if (!scratch)
		return -ENOMEM;

	refusal = ccd_description_try(board, scratch);
	kfree(scratch);
	if (refusal)
		return dev_err_probe(dev, -EINVAL, "sensor: %s\n", refusal);
	return 0;
}

/**
 * ccd_board_fit_core - complete a board for the timing core that it has
 * @dev: the device that is being probed
 * @board: from ccd_board_parse()
 * @basic: the core is 1.0
 * @phases: the parts of a clock that it plays
 *
 * Where the core cannot keep the sensor safe by itself, this logs what the
 * board must do in its place.
 *
 * Return: 0, -ENOMEM, or -EINVAL, which is logged.
 */
int ccd_board_fit_core(struct device *dev, struct ccd_board *board, bool basic,
		       u32 phases)
{
	struct ccd_switching *switching = &board->switching;
	const char *feature = ccd_beyond_basic_core(board);
	const char *doubt;
	int ret;

	if (basic && feature)
		return dev_err_probe(dev, -EINVAL, "%s needs timing core 1.1\n",
				     feature);

	ccd_board_set_core(board, basic, phases);
	if (board->profile->described) {
		ret = ccd_try_description(dev, board);
		if (ret)
			return ret;
	}

	/* If no RG pulse leaves time for typical edges, find those that fit. */
	while (ccd_board_check_waves(board, &board->waves) &&
	       switching->rg_edge_ps >= CCD_EDGE_STEP_PS)
		switching->rg_edge_ps -= CCD_EDGE_STEP_PS;

	ret = ccd_read_waves(dev, board);
	if (ret)
		return ret;

	doubt = ccd_board_doubt_waves(board, &board->waves);
	if (doubt)
		dev_warn(dev, "the pixel edges may spoil the %s's samples: %s\n",
			 board->afe->name, doubt);

	ccd_warn_of_core(dev, board);
	return 0;
}
