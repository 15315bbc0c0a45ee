// SPDX-License-Identifier: GPL-2.0
/*
 * Each pad's resistor pulls it to the level that is idle at the sensor, so an
 * inverter on the board turns the resistor round. The floating pads thus tell
 * which pins are inverted, whatever the device tree claims.
 */
#include "ccdcap-compat.h"
#include "ccdcap-regs.h"
#include "ccd-pulls.h"

#define CCD_V_DRIVER_PADS (CCDT_PADS_XV | CCDT_PADS_XSG | CCDT_PADS_XSUB)
#define CCD_UNPOWERED_HINT \
	"; a likely cause is an unpowered V driver that drags the pull-ups down"

#define CCD_PAD_GROUP(group, members) \
	{ .name = #group, .pin = CCDT_INVERT_##group, .pads = (members) }

static const struct ccd_pad_group {
	const char *name;
	u32 pin;
	u32 pads;
} ccd_pad_groups[] = {
	CCD_PAD_GROUP(XV, CCDT_PADS_XV),
	CCD_PAD_GROUP(XSG, CCDT_PADS_XSG),
	CCD_PAD_GROUP(XSUB, CCDT_PADS_XSUB),
	/* Boards made for core 1.0 pull H1 the other way. */
	CCD_PAD_GROUP(H, CCDT_PADS_H2),
	CCD_PAD_GROUP(RG, CCDT_PADS_RG),
	CCD_PAD_GROUP(SAMPLE, CCDT_PADS_SHP | CCDT_PADS_SHD),
	CCD_PAD_GROUP(DATACLK, CCDT_PADS_DATACLK),
	CCD_PAD_GROUP(CLPOB, CCDT_PADS_CLPOB),
	CCD_PAD_GROUP(PBLK, CCDT_PADS_PBLK),
	CCD_PAD_GROUP(AMP_LOW, CCDT_PADS_AMP_LOW),
	CCD_PAD_GROUP(SHUTTER, CCDT_PADS_SHUTTER),
	CCD_PAD_GROUP(SUB_BIAS, CCDT_PADS_SUB_BIAS),
	CCD_PAD_GROUP(STROBE, CCDT_PADS_STROBE),
	CCD_PAD_GROUP(SYNC, CCDT_PADS_SYNC),
};

/* Those of a group's pads that should float high */
static u32 ccd_pads_expected(const struct ccd_board *board,
			     const struct ccd_pad_group *group)
{
	return group->pads & (board->inverted_pins & group->pin ?
			      ~CCDT_PADS_IDLE : CCDT_PADS_IDLE);
}

static const struct ccd_pad_group *
ccd_first_mismatch(const struct ccd_board *board, u32 pads)
{
	const struct ccd_pad_group *group = ccd_pad_groups;

	for (; group < ccd_pad_groups + ARRAY_SIZE(ccd_pad_groups); group++)
		if ((pads & group->pads) != ccd_pads_expected(board, group))
			return group;
	return NULL;
}

/**
 * ccd_pulls_match - whether the wiring is what the device tree says
 * @board: for its inverted pins
 * @pads: the value of CCDT_PADS
 *
 * Return: true if it is.
 */
bool ccd_pulls_match(const struct ccd_board *board, u32 pads)
{
	return !ccd_first_mismatch(board, pads);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_pulls_match);

/**
 * ccd_pulls_explain - log the first pin that does not match, if there is one
 * @dev: for the message
 * @board: for its inverted pins
 * @pads: the value of CCDT_PADS
 */
void ccd_pulls_explain(struct device *dev, const struct ccd_board *board,
		       u32 pads)
{
	const struct ccd_pad_group *group = ccd_first_mismatch(board, pads);
	const char *pull, *cause = "";
	u32 levels;

	if (!group)
		return;

	/*
	 * Without +15 V, the diodes at a V driver's inputs drag their pull-ups
	 * to a level that may read either way. If all read low they look
	 * inverted, and to believe that would hold the gates at +15 V.
	 */
	levels = pads & group->pads;
	if (group->pads & CCD_V_DRIVER_PADS && levels != group->pads)
		cause = CCD_UNPOWERED_HINT;

	pull = ccd_pads_expected(board, group) ? "up" : "down";
	if (levels && levels != group->pads)
		dev_err(dev, "the %s pads read neither as expected nor inverted: all must be pulled %s (the pads read %#x)%s\n",
			group->name, pull, pads, cause);
	else
		dev_err(dev, "ccdcap,inverted-pins = <%#x> does not match the board: it needs %s pulled %s (the pads read %#x)%s\n",
			board->inverted_pins, group->name, pull, pads, cause);
}

/**
 * ccd_pulls_warn - log wiring that matches, but may stress the sensor
 * @dev: for the message
 * @board: the hardware
 * @pads: the value of CCDT_PADS, which matches @board
 */
void ccd_pulls_warn(struct device *dev, const struct ccd_board *board, u32 pads)
{
	bool h1 = pads & CCDT_PADS_H1, h2 = pads & CCDT_PADS_H2;

	if (board->profile->h_below_sub && h1 != h2)
		dev_warn(dev, "this board is safe for the %s only with H1 pulled %s, or an H swing that tracks +15 V\n",
			 board->profile->name, h2 ? "up" : "down");
}
