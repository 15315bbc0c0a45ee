// SPDX-License-Identifier: GPL-2.0
#include <linux/bitfield.h>
#include <linux/gcd.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "ccdcap-compat.h"
#include "ccdcap-regs.h"
#include "ccd-raster.h"

/* Twice the readout pulse's rise time */
#define CCD_GUARD_NS		1000
#define CCD_MAX_SUB_STEPS	5
#define CCD_CLAMP_COLUMNS	20
/* A line's last step hides the instructions that lead to the next line. */
#define CCD_LOOKAHEAD_CLOCKS	24

u64 ccd_ns_to_clocks(const struct ccd_board *board, u64 ns)
{
	return DIV_ROUND_UP_ULL(ns * board->pixel_rate, NSEC_PER_SEC);
}

u32 ccd_us_to_lines(const struct ccd_board *board, const struct ccd_raster *raster, u64 us)
{
	return DIV_ROUND_CLOSEST_ULL(div_u64(us * board->pixel_rate, USEC_PER_SEC), raster->line);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_us_to_lines);

u64 ccd_lines_to_us(const struct ccd_board *board, const struct ccd_raster *raster, u32 lines)
{
	return DIV_ROUND_CLOSEST_ULL((u64)lines * raster->line * USEC_PER_SEC, board->pixel_rate);
}

/* Exact wherever the fraction fits, which is for frames of up to two minutes. */
struct v4l2_fract ccd_interval(const struct ccd_board *board, u64 clocks)
{
	u32 rate = board->pixel_rate;
	u32 divisor;

	if (clocks > S32_MAX) {
		clocks = DIV_ROUND_CLOSEST_ULL(clocks * MSEC_PER_SEC, rate);
		rate = MSEC_PER_SEC;
	}
	divisor = gcd(clocks, rate);
	return (struct v4l2_fract){ (u32)clocks / divisor, rate / divisor };
}

static void ccd_plan_line(const struct ccd_board *board, struct ccd_raster *raster)
{
	const struct ccd_profile *profile = board->profile;
	const struct ccd_geometry *geometry = &raster->geometry;
	u32 start = board->first_column - profile->columns.front + geometry->crop.left;
	u32 black = board->first_column + profile->columns.effective;
	/* In the middle of the rear black, clear of both edges, and whole pairs */
	u32 clamp = min(CCD_CLAMP_COLUMNS, round_down(profile->columns.rear - 2, 2));
	u32 clamp_start = black + (profile->columns.rear - clamp) / 2;
	/* One clock past the last column, since PBLK blanks a clock early */
	u32 h_clocks = black + profile->columns.rear + 1;
	u32 sub = min_t(u32, ccd_ns_to_clocks(board, profile->sub.typ_ns), CCDT_MAX_PULSE);

	raster->shift = CCD_SHIFT_STEPS * profile->step_clocks;
	raster->line = max_t(u32, profile->line_clocks,
			     geometry->shifts * raster->shift + h_clocks);
	raster->sweep_shifts = (raster->line - CCD_LOOKAHEAD_CLOCKS) / raster->shift;
	raster->sub_steps = min_t(u32, DIV_ROUND_UP(sub, profile->step_clocks), CCD_MAX_SUB_STEPS);
	raster->sub_end = (CCD_SUB_AFTER_STEP + raster->sub_steps) * profile->step_clocks;

	raster->window = FIELD_PREP(CCDT_WINDOW_START, start) |
			 FIELD_PREP(CCDT_WINDOW_END, start + geometry->crop.width);
	raster->clamp = FIELD_PREP(CCDT_CLAMP_START, clamp_start) |
			FIELD_PREP(CCDT_CLAMP_END, clamp_start + clamp);
}

/* A sweep leaves charge in the H register, so a line without a shift follows it. */
static void ccd_plan_span(const struct ccd_raster *raster, const struct ccd_field *field,
			  struct ccd_span *span)
{
	const struct ccd_geometry *geometry = &raster->geometry;
	u32 last_read = field->first_packet + geometry->lines * geometry->shifts - 1;

	span->top_shifts = field->first_packet ? field->first_packet - 1 : 0;
	span->bottom_shifts = geometry->last_packet - min(last_read, geometry->last_packet);
	span->read_lines = DIV_ROUND_UP(span->top_shifts, raster->sweep_shifts) +
			   !!field->first_packet + geometry->lines +
			   DIV_ROUND_UP(span->bottom_shifts, raster->sweep_shifts) + 1;
	span->lines = max(span->read_lines, raster->rest_lines);
}

void ccd_raster_plan(const struct ccd_board *board, const struct ccd_layout *layout,
		     struct ccd_raster *raster)
{
	const struct ccd_profile *profile = board->profile;
	const struct ccd_mode *mode = layout->mode;
	struct ccd_geometry *geometry = &raster->geometry;
	u32 fields, lines = 0, datasheet_lines = 0, i;

	ccd_layout_resolve(board, layout, geometry);
	fields = geometry->frame.num_fields;
	ccd_plan_line(board, raster);

	raster->transfer = mode->short_lines * mode->short_clocks;
	raster->pulse = ccd_ns_to_clocks(board, profile->readout.typ_ns);
	raster->guard = ccd_ns_to_clocks(board, CCD_GUARD_NS);
	raster->pulse_end = raster->shift + raster->guard + raster->pulse;
	raster->rest_lines = DIV_ROUND_UP(raster->pulse * (CCDT_PULSE_REST + 1), raster->line);

	/* Whole frames keep the datasheet's rate; anything less runs flat out. */
	if (layout->binning == CCDCAP_BINNING_1X1 &&
	    geometry->crop.height >= ccd_default_crop(board, mode).height)
		datasheet_lines = mode->lines - fields * mode->short_lines;

	for (i = 0; i < fields; i++) {
		struct ccd_span *span = &raster->span[i];

		ccd_plan_span(raster, &geometry->field[i], span);
		span->lines = max(span->lines, (datasheet_lines + fields - 1 - i) / fields);
		lines += span->lines;
	}

	raster->frame_lines = lines + DIV_ROUND_CLOSEST(fields * raster->transfer, raster->line);
	geometry->frame.interval = ccd_interval(board, (u64)lines * raster->line +
						       fields * raster->transfer);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_raster_plan);
