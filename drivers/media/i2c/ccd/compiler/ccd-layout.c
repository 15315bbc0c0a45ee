// SPDX-License-Identifier: GPL-2.0
/*
 * Rectangles count from the first black column and row, in readout order.
 *
 * Each stage of an interlaced V register serves two sites: an even one on V3
 * and, further from the H register, an odd one on V1. A readout halts a shift
 * where a well lies under the gates to pulse, and then completes it. Packet k
 * is the one that then needs k more shifts to reach the H register:
 *
 *	halt after step		gates		sites in packet k
 *	1			V1, V3		2k, 2k + 1
 *	3			V3		2k
 *	5			V1, V3		2k - 1, 2k
 *	7			V1		2k - 1
 *
 * A stage of a progressive register serves one row, and packet k holds row
 * k - 1. In either kind, each dummy stage puts every row one packet later.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include <media/v4l2-rect.h>

#include "ccdcap-compat.h"
#include "ccd-layout.h"

#define CCD_HALT_BOTH_EVEN	1
#define CCD_HALT_V3		3
#define CCD_HALT_BOTH_ODD	5
#define CCD_HALT_V1		7

#define CCD_MIN_WIDTH		16
#define CCD_MIN_LINES		2
/* For the dummy row, and any stage that the datasheets do not mention */
#define CCD_SPARE_SHIFTS	2

static const struct ccd_bin {
	u8 columns;
	u8 rows;
} ccd_bins[] = {
	[CCDCAP_BINNING_1X1] = { .columns = 1, .rows = 1 },
	[CCDCAP_BINNING_1X2] = { .columns = 1, .rows = 2 },
	[CCDCAP_BINNING_1X4] = { .columns = 1, .rows = 4 },
	[CCDCAP_BINNING_2X2] = { .columns = 2, .rows = 2 },
};

/**
 * ccd_array - all the photosites, optical black included
 * @board: the hardware
 *
 * Return: the rectangle of V4L2_SEL_TGT_NATIVE_SIZE.
 */
struct v4l2_rect ccd_array(const struct ccd_board *board)
{
	const struct ccd_axis *columns = &board->profile->columns;
	const struct ccd_axis *rows = &board->profile->rows;

	return (struct v4l2_rect){
		.width = columns->front + columns->effective + columns->rear,
		.height = board->first_row + rows->effective + rows->rear,
	};
}

/* The sparse gates repeat from the first effective row on. */
static u32 ccd_row_step(const struct ccd_mode *mode)
{
	return mode->scan == CCD_SCAN_SPARSE ? CCD_SPARSE_ROWS : 1;
}

/**
 * ccd_bounds - the photosites that a mode can read
 * @board: the hardware
 * @mode: one of its profile's
 *
 * Return: the rectangle of V4L2_SEL_TGT_CROP_BOUNDS.
 */
struct v4l2_rect ccd_bounds(const struct ccd_board *board,
			    const struct ccd_mode *mode)
{
	struct v4l2_rect bounds = ccd_array(board);
	u32 step = ccd_row_step(mode);

	bounds.top = board->first_row % step;
	bounds.height = rounddown(bounds.height - bounds.top, step);
	return bounds;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_bounds);

/**
 * ccd_default_crop - the photosites that the datasheet has a mode read
 * @board: the hardware
 * @mode: one of its profile's
 *
 * Return: the rectangle of V4L2_SEL_TGT_CROP_DEFAULT.
 */
struct v4l2_rect ccd_default_crop(const struct ccd_board *board,
				  const struct ccd_mode *mode)
{
	const struct ccd_profile *profile = board->profile;
	struct v4l2_rect crop = {
		.left = profile->columns.front,
		.top = board->first_row,
		.width = profile->columns.effective,
		.height = profile->rows.effective,
	};

	if (mode->band_lines) {
		u32 height = mode->band_lines * CCD_SPARSE_ROWS;

		/* Skipping an even number of lines keeps the Bayer order. */
		crop.top += rounddown((crop.height - height) / 2,
				      2 * CCD_SPARSE_ROWS);
		crop.height = height;
	}
	return crop;
}

/**
 * ccd_can_bin - whether a mode allows binning
 * @mode: the mode
 *
 * Return: false for one that adds rows already.
 */
bool ccd_can_bin(const struct ccd_mode *mode)
{
	return mode->scan != CCD_SCAN_SPARSE;
}

/**
 * ccd_layout_init - the default layout
 * @board: the hardware
 * @layout: the result
 */
void ccd_layout_init(const struct ccd_board *board, struct ccd_layout *layout)
{
	*layout = (struct ccd_layout){
		.mode = board->profile->modes,
		.shutter = board->has_shutter ? CCDCAP_SHUTTER_STILL :
						CCDCAP_SHUTTER_OPEN,
		.divider = board->min_divider,
		.crop = ccd_default_crop(board, board->profile->modes),
	};
}
EXPORT_SYMBOL_IF_KUNIT(ccd_layout_init);

/**
 * ccd_layout_set_mode - change a layout's mode
 * @board: the hardware
 * @layout: its crop carries over between modes that cover the same area, and
 *	its binning if the new mode allows it
 * @mode: one of the profile's
 */
void ccd_layout_set_mode(const struct ccd_board *board,
			 struct ccd_layout *layout,
			 const struct ccd_mode *mode)
{
	struct v4l2_rect old = ccd_default_crop(board, layout->mode);
	struct v4l2_rect new = ccd_default_crop(board, mode);

	if (!v4l2_rect_equal(&old, &new))
		layout->crop = new;
	if (!ccd_can_bin(mode))
		layout->binning = CCDCAP_BINNING_1X1;
	layout->mode = mode;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_layout_set_mode);

static struct v4l2_rect ccd_fit_crop(const struct ccd_board *board,
				     const struct ccd_layout *layout,
				     u32 columns, u32 rows)
{
	struct v4l2_rect bounds = ccd_bounds(board, layout->mode);
	struct v4l2_rect crop = layout->crop;
	u32 skipped;

	crop.width = clamp_t(u32, crop.width, CCD_MIN_WIDTH * columns,
			     bounds.width);
	crop.width = rounddown(crop.width, columns);
	crop.height = clamp_t(u32, crop.height, CCD_MIN_LINES * rows,
			      bounds.height);
	crop.height = rounddown(crop.height, rows);

	crop.left = clamp_t(s32, crop.left, 0, bounds.width - crop.width);
	skipped = clamp_t(s64, (s64)crop.top - bounds.top, 0,
			  bounds.height - crop.height);
	crop.top = bounds.top + rounddown(skipped, ccd_row_step(layout->mode));
	return crop;
}

static struct ccd_field ccd_field_from(const struct ccd_board *board, u32 row,
				       bool split)
{
	u32 site = 2 * board->profile->dummy_stages + row +
		   board->first_row_on_v1;
	bool on_v1 = site & 1;
	struct ccd_field field = { .first_packet = (site + 1) / 2 };

	if (split) {
		field.gates = on_v1 ? CCD_GATES_V1 : CCD_GATES_V3;
		field.halt = on_v1 ? CCD_HALT_V1 : CCD_HALT_V3;
	} else {
		field.gates = CCD_GATES_V1 | CCD_GATES_V3;
		field.halt = on_v1 ? CCD_HALT_BOTH_ODD : CCD_HALT_BOTH_EVEN;
	}
	return field;
}

static void ccd_fill_fields(const struct ccd_board *board,
			    const struct ccd_mode *mode,
			    struct ccd_geometry *geometry)
{
	const struct ccd_profile *profile = board->profile;
	struct ccdcap_frame *frame = &geometry->frame;
	u32 top = geometry->crop.top, i;

	if (mode->scan == CCD_SCAN_PROGRESSIVE) {
		geometry->field[0] = (struct ccd_field){
			.gates = profile->v_register->gates,
			.halt = profile->v_register->halt,
			.first_packet = profile->dummy_stages + top + 1,
		};
		return;
	}

	if (mode->scan == CCD_SCAN_SPARSE) {
		top += board->sparse_offset;
		geometry->field[0] = ccd_field_from(board, top, false);
		geometry->field[0].gates = CCD_GATES_A;
		return;
	}

	/* The field of the first effective row is always read first. */
	frame->second_on_top = (top - board->first_row) % frame->num_fields;
	for (i = 0; i < frame->num_fields; i++) {
		u32 row = top + (i ^ frame->second_on_top);

		geometry->field[i] = ccd_field_from(board, row,
						    geometry->split);
	}
}

static bool ccd_is_bayer(const struct ccd_profile *profile)
{
	return (profile->tile[0][0] | profile->tile[0][1] |
		profile->tile[1][0] | profile->tile[1][1]) & CCDCAP_FILTER_RED;
}

static u8 ccd_filter_at(const struct ccd_board *board, u32 row, u32 column)
{
	row = (row + board->tile_row) % CCDCAP_TILE_ROWS;
	column = (column + board->tile_column) % CCDCAP_TILE_COLUMNS;
	return board->profile->tile[row][column];
}

static void ccd_fill_tile(const struct ccd_board *board,
			  const struct ccd_mode *mode,
			  struct ccd_geometry *geometry)
{
	s32 top = geometry->crop.top - (s32)board->first_row;
	s32 left = geometry->crop.left - board->profile->columns.front;
	unsigned int x, y;

	if (mode->scan == CCD_SCAN_SPARSE)
		top = top / CCD_SPARSE_ROWS + board->sparse_odd;

	for (y = 0; y < CCDCAP_TILE_ROWS; y++) {
		for (x = 0; x < CCDCAP_TILE_COLUMNS; x++) {
			u8 filters = ccd_filter_at(board, top + y, left + x);

			if (mode->scan == CCD_SCAN_MIXED)
				filters |= ccd_filter_at(board, top + y + 1,
							 left + x);
			geometry->tile[y][x] = filters;
		}
	}
}

static enum ccdcap_mosaic ccd_bayer_order(const struct ccd_geometry *geometry)
{
	if (geometry->tile[0][0] == CCDCAP_FILTER_RED)
		return CCDCAP_RGGB;
	if (geometry->tile[0][0] == CCDCAP_FILTER_BLUE)
		return CCDCAP_BGGR;
	if (geometry->tile[0][1] == CCDCAP_FILTER_RED)
		return CCDCAP_GRBG;
	return CCDCAP_GBRG;
}

static u32 ccd_field_order(const struct ccd_layout *layout,
			   const struct ccd_geometry *geometry)
{
	bool bottom_first = geometry->frame.second_on_top;

	if (geometry->frame.num_fields == 1)
		return V4L2_FIELD_NONE;
	if (layout->alternate && !geometry->still)
		return V4L2_FIELD_ALTERNATE;
	if (layout->stacked)
		return bottom_first ? V4L2_FIELD_SEQ_BT : V4L2_FIELD_SEQ_TB;
	if (geometry->still)
		return V4L2_FIELD_NONE;
	return bottom_first ? V4L2_FIELD_INTERLACED_BT :
			      V4L2_FIELD_INTERLACED_TB;
}

/**
 * ccd_layout_resolve - work out what a layout reads and sends
 * @board: the hardware
 * @layout: its crop and divider may be anything; the nearest that work count
 * @geometry: the result, without an interval
 */
void ccd_layout_resolve(const struct ccd_board *board,
			const struct ccd_layout *layout,
			struct ccd_geometry *geometry)
{
	const struct ccd_bin *bin = &ccd_bins[layout->binning];
	struct ccdcap_frame *frame = &geometry->frame;
	enum ccd_scan scan = layout->mode->scan;
	bool bayer = ccd_is_bayer(board->profile);
	bool progressive = scan == CCD_SCAN_PROGRESSIVE;
	/*
	 * An interlaced Bayer field has rows of one kind, which add without
	 * losing colour. All other binning reads every row in a single field.
	 */
	bool merged = bin->columns > 1 ||
		      (bin->rows > 1 && (!bayer || progressive));
	u32 fields = merged || progressive || scan == CCD_SCAN_SPARSE ? 1 : 2;
	u32 rows_in_stage = progressive ? 1 : 2;
	u32 rows = bin->rows * ccd_row_step(layout->mode);

	memset(geometry, 0, sizeof(*geometry));
	geometry->split = !merged && scan == CCD_SCAN_SPLIT;
	geometry->still = layout->shutter != CCDCAP_SHUTTER_OPEN &&
			  (merged || progressive || geometry->split);
	geometry->divider = clamp(layout->divider, board->min_divider,
				  board->max_divider);
	geometry->crop = ccd_fit_crop(board, layout, bin->columns,
				      rows * fields);
	geometry->lines = geometry->crop.height / rows / fields;
	geometry->shifts = rows * fields / rows_in_stage;
	geometry->last_packet = DIV_ROUND_UP(ccd_array(board).height,
					     rows_in_stage) +
				board->profile->dummy_stages + CCD_SPARE_SHIFTS;

	frame->bin = (struct v4l2_area){ bin->columns, rows };
	frame->num_fields = fields;
	ccd_fill_fields(board, layout->mode, geometry);
	frame->field = ccd_field_order(layout, geometry);
	frame->width = geometry->crop.width / bin->columns;
	frame->height = geometry->lines;
	if (frame->field != V4L2_FIELD_ALTERNATE)
		frame->height *= fields;

	if (!merged)
		ccd_fill_tile(board, layout->mode, geometry);

	if (!geometry->tile[0][0])
		frame->mosaic = CCDCAP_GREY;
	else if (bayer)
		frame->mosaic = ccd_bayer_order(geometry);
	else if (scan == CCD_SCAN_MIXED)
		frame->mosaic = CCDCAP_CMYG_SUM;
	else
		frame->mosaic = CCDCAP_CMYG;

	frame->pixel_rate = DIV_ROUND_CLOSEST(board->pixel_rate,
					      geometry->divider);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_layout_resolve);
