// SPDX-License-Identifier: GPL-2.0
/*
 * Rectangles count from the first black column and row, in readout order.
 *
 * Each stage of the V register serves two photodiode sites: an even one on V3
 * and, further from the H register, an odd one on V1. A readout halts a shift
 * where a well lies under the gates to pulse, and then completes it. Packet k
 * is the one that then needs k more shifts to reach the H register:
 *
 *	halt after step		gates		sites in packet k
 *	1			V1, V3		2k, 2k + 1
 *	3			V3		2k
 *	5			V1, V3		2k - 1, 2k
 *	7			V1		2k - 1
 */
#include <linux/gcd.h>
#include <linux/kernel.h>
#include <linux/media-bus-format.h>

#include <media/v4l2-rect.h>

#include "ccdcap-compat.h"
#include "ccd-layout.h"

#define CCD_GATES_V1		(BIT(0) | BIT(1))
#define CCD_GATES_V3		(BIT(2) | BIT(3))
#define CCD_GATES_A		(BIT(0) | BIT(2))

#define CCD_MIN_WIDTH		16
#define CCD_MIN_LINES		2
/* For the dummy row, and any stage that the datasheets do not mention */
#define CCD_SPARE_SHIFTS	2

static const struct ccd_bin {
	u8 columns;
	u8 rows;
} ccd_bins[] = {
	[CCDCAP_BINNING_1X1] = { 1, 1 },
	[CCDCAP_BINNING_1X2] = { 1, 2 },
	[CCDCAP_BINNING_1X4] = { 1, 4 },
	[CCDCAP_BINNING_2X2] = { 2, 2 },
};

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

struct v4l2_rect ccd_bounds(const struct ccd_board *board, const struct ccd_mode *mode)
{
	struct v4l2_rect bounds = ccd_array(board);

	bounds.top = board->first_row % ccd_row_step(mode);
	bounds.height = rounddown(bounds.height - bounds.top, ccd_row_step(mode));
	return bounds;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_bounds);

struct v4l2_rect ccd_default_crop(const struct ccd_board *board, const struct ccd_mode *mode)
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
		crop.top += rounddown((crop.height - height) / 2, 2 * CCD_SPARSE_ROWS);
		crop.height = height;
	}
	return crop;
}

bool ccd_can_bin(const struct ccd_mode *mode)
{
	return mode->scan != CCD_SCAN_SPARSE;
}

void ccd_layout_init(const struct ccd_board *board, struct ccd_layout *layout)
{
	*layout = (struct ccd_layout){
		.mode = board->profile->modes,
		.shutter = board->has_shutter ? CCDCAP_SHUTTER_STILL : CCDCAP_SHUTTER_OPEN,
		.crop = ccd_default_crop(board, board->profile->modes),
	};
}
EXPORT_SYMBOL_IF_KUNIT(ccd_layout_init);

/* The crop carries over between modes that cover the same area. */
void ccd_layout_set_mode(const struct ccd_board *board, struct ccd_layout *layout,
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
				     const struct ccd_layout *layout, u32 columns, u32 rows)
{
	struct v4l2_rect bounds = ccd_bounds(board, layout->mode);
	struct v4l2_rect crop = layout->crop;
	u32 skipped;

	crop.width = clamp_t(u32, crop.width, CCD_MIN_WIDTH * columns, bounds.width);
	crop.width = rounddown(crop.width, columns);
	crop.height = clamp_t(u32, crop.height, CCD_MIN_LINES * rows, bounds.height);
	crop.height = rounddown(crop.height, rows);

	crop.left = clamp_t(s32, crop.left, 0, bounds.width - crop.width);
	skipped = clamp_t(s64, (s64)crop.top - bounds.top, 0, bounds.height - crop.height);
	crop.top = bounds.top + rounddown(skipped, ccd_row_step(layout->mode));
	return crop;
}

static struct ccd_field ccd_field_from(const struct ccd_board *board, u32 row, bool split)
{
	u32 site = row + board->first_row_on_v1;
	struct ccd_field field = {
		.gates = CCD_GATES_V1 | CCD_GATES_V3,
		.halt = site & 1 ? 5 : 1,
		.first_packet = (site + 1) / 2,
	};

	if (split) {
		field.gates = site & 1 ? CCD_GATES_V1 : CCD_GATES_V3;
		field.halt += 2;
	}
	return field;
}

static bool ccd_is_bayer(const struct ccd_profile *profile)
{
	return (profile->tile[0][0] | profile->tile[0][1] |
		profile->tile[1][0] | profile->tile[1][1]) & CCDCAP_FILTER_RED;
}

static void ccd_fill_tile(const struct ccd_board *board, const struct ccd_mode *mode,
			  struct ccd_geometry *geometry)
{
	const struct ccd_profile *profile = board->profile;
	s32 top = (geometry->crop.top - (s32)board->first_row) / (s32)ccd_row_step(mode);
	s32 left = geometry->crop.left - profile->columns.front;
	unsigned int x, y;

	for (y = 0; y < CCDCAP_TILE_ROWS; y++) {
		for (x = 0; x < CCDCAP_TILE_COLUMNS; x++) {
			u32 column = (left + x + board->tile_column) % CCDCAP_TILE_COLUMNS;
			u32 row = top + y + board->tile_row;
			u8 filters = profile->tile[row % CCDCAP_TILE_ROWS][column];

			if (mode->scan == CCD_SCAN_MIXED)
				filters |= profile->tile[(row + 1) % CCDCAP_TILE_ROWS][column];
			geometry->tile[y][x] = filters;
		}
	}
}

static u32 ccd_bus_code(const struct ccd_geometry *geometry)
{
	if (geometry->frame.mosaic != CCDCAP_BAYER)
		return MEDIA_BUS_FMT_Y12_1X12;
	if (geometry->tile[0][0] == CCDCAP_FILTER_RED)
		return MEDIA_BUS_FMT_SRGGB12_1X12;
	if (geometry->tile[0][0] == CCDCAP_FILTER_BLUE)
		return MEDIA_BUS_FMT_SBGGR12_1X12;
	if (geometry->tile[0][1] == CCDCAP_FILTER_RED)
		return MEDIA_BUS_FMT_SGRBG12_1X12;
	return MEDIA_BUS_FMT_SGBRG12_1X12;
}

void ccd_layout_resolve(const struct ccd_board *board, const struct ccd_layout *layout,
			struct ccd_geometry *geometry)
{
	const struct ccd_profile *profile = board->profile;
	const struct ccd_bin *bin = &ccd_bins[layout->binning];
	struct ccdcap_frame *frame = &geometry->frame;
	enum ccd_scan scan = layout->mode->scan;
	bool bayer = ccd_is_bayer(profile);
	/*
	 * A field of a Bayer sensor has rows of one kind, which add without
	 * losing colour. All other binning reads every row in a single field.
	 */
	bool merged = bin->columns > 1 || (bin->rows > 1 && !bayer);
	u32 rows = bin->rows * ccd_row_step(layout->mode);
	u32 i, second_on_top, divisor;

	memset(geometry, 0, sizeof(*geometry));
	frame->num_fields = merged || scan == CCD_SCAN_SPARSE ? 1 : 2;
	geometry->split = !merged && scan == CCD_SCAN_SPLIT;
	geometry->still = layout->shutter != CCDCAP_SHUTTER_OPEN && (merged || geometry->split);
	geometry->pair = bin->columns > 1;
	geometry->crop = ccd_fit_crop(board, layout, bin->columns, rows * frame->num_fields);
	geometry->lines = geometry->crop.height / rows / frame->num_fields;
	geometry->shifts = rows * frame->num_fields / 2;
	geometry->last_packet = (ccd_array(board).height + 1) / 2 + CCD_SPARE_SHIFTS;

	/* The field of the first effective row is always read first. */
	second_on_top = (geometry->crop.top - board->first_row) % frame->num_fields;
	for (i = 0; i < frame->num_fields; i++)
		geometry->field[i] = ccd_field_from(board, geometry->crop.top + (i ^ second_on_top),
						    geometry->split);
	if (scan == CCD_SCAN_SPARSE)
		geometry->field[0].gates = CCD_GATES_A;

	frame->width = geometry->crop.width / bin->columns;
	frame->height = geometry->crop.height / rows;
	frame->second_on_top = second_on_top;
	if (frame->num_fields == 1 || geometry->still) {
		frame->field = V4L2_FIELD_NONE;
	} else if (layout->alternate) {
		frame->field = V4L2_FIELD_ALTERNATE;
		frame->height = geometry->lines;
	} else {
		frame->field = second_on_top ? V4L2_FIELD_INTERLACED_BT : V4L2_FIELD_INTERLACED_TB;
	}

	if (merged) {
		frame->mosaic = bayer ? CCDCAP_BAYER_MERGED : CCDCAP_CMYG_MERGED;
	} else {
		frame->mosaic = bayer ? CCDCAP_BAYER :
				geometry->split ? CCDCAP_CMYG : CCDCAP_CMYG_SUM;
		ccd_fill_tile(board, layout->mode, geometry);
	}
	frame->code = ccd_bus_code(geometry);
	frame->pixel_rate = board->pixel_rate;

	frame->aspect.numerator = profile->rows.pitch_nm * rows;
	frame->aspect.denominator = profile->columns.pitch_nm * bin->columns;
	divisor = gcd(frame->aspect.numerator, frame->aspect.denominator);
	frame->aspect.numerator /= divisor;
	frame->aspect.denominator /= divisor;
}
EXPORT_SYMBOL_IF_KUNIT(ccd_layout_resolve);
