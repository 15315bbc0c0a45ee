// SPDX-License-Identifier: GPL-2.0
/*
 * A line is its V shifts, the time to empty the H register, and whatever is
 * left. Slow scan multiplies the datasheet's line, and a slow link stretches it
 * further. The steps of a shift take as much of that room as they can use.
 *
 * The H clocks can start and stop only between two pixels, so each part of a
 * line, and each transfer slot, is a whole number of them.
 */
#include <linux/bitfield.h>
#include <linux/gcd.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "ccdcap-compat.h"
#include "ccd-raster.h"

/* Longer than the readout pulse's slowest edge */
#define CCD_GUARD_NS		1000
/* A step hides the instructions between two shifts. */
#define CCD_MIN_STEP_CLOCKS	4
#define CCD_CLAMP_COLUMNS	20
#define CCD_FLUSH_LINES		2

/* A serial link carries a line as words, and needs time between its blocks. */
#define CCD_LINK_WORD_BITS	16
#define CCD_LINK_LINE_WORDS	2
#define CCD_LINK_BUSY_EIGHTHS	7

/**
 * ccd_us_to_lines - the number of lines nearest to a time
 * @board: the hardware
 * @raster: for the length of a line
 * @us: at most a day
 *
 * Return: the lines.
 */
u32 ccd_us_to_lines(const struct ccd_board *board,
		    const struct ccd_raster *raster, u64 us)
{
	u64 clocks = div_u64(us * board->pixel_rate, USEC_PER_SEC);

	return DIV_ROUND_CLOSEST_ULL(clocks, raster->line);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_us_to_lines);

/**
 * ccd_lines_to_us - the time of some lines
 * @board: the hardware
 * @raster: for the length of a line
 * @lines: how many
 *
 * Return: the nearest number of microseconds.
 */
u64 ccd_lines_to_us(const struct ccd_board *board,
		    const struct ccd_raster *raster, u32 lines)
{
	u64 halves = mul_u64_u32_div((u64)lines * raster->line,
				     2 * USEC_PER_SEC, board->pixel_rate);

	return (halves + 1) / 2;
}

/**
 * ccd_interval - the time of some clocks, as a frame interval
 * @board: the hardware
 * @clocks: how many
 *
 * Return: seconds. They are exact wherever the fraction fits, which is for
 * frames of up to two minutes, and otherwise to a millisecond.
 */
struct v4l2_fract ccd_interval(const struct ccd_board *board, u64 clocks)
{
	u32 rate = board->pixel_rate;
	u32 divisor;

	if (clocks > S32_MAX) {
		clocks = DIV_ROUND_CLOSEST_ULL(clocks * MSEC_PER_SEC, rate);
		rate = MSEC_PER_SEC;
	}
	divisor = gcd(clocks, rate);
	return (struct v4l2_fract){
		.numerator = (u32)clocks / divisor,
		.denominator = rate / divisor,
	};
}

/**
 * ccd_raster_stretch - the blanking that slows a raster to a frame interval
 * @board: the hardware
 * @raster: from ccd_raster_plan()
 * @interval: any; one that is too short, or has a zero, gives no blanking
 * @extra_lines: the result, for struct ccd_settings
 * @extra_clocks: likewise. With it, a frame is right to the nearest pixel.
 */
void ccd_raster_stretch(const struct ccd_board *board,
			const struct ccd_raster *raster,
			struct v4l2_fract interval, u32 *extra_lines,
			u32 *extra_clocks)
{
	u32 divider = raster->geometry.divider;
	u64 clocks = (u64)interval.numerator * board->pixel_rate;

	if (interval.denominator)
		clocks = DIV64_U64_ROUND_CLOSEST(clocks, (u64)divider *
						 interval.denominator);
	else
		clocks = 0;

	clocks = clamp(clocks * divider, raster->frame_clocks,
		       raster->frame_clocks +
		       (u64)CCD_MAX_EXTRA_LINES * raster->line);
	*extra_lines = div_u64_rem(clocks - raster->frame_clocks, raster->line,
				   extra_clocks);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_raster_stretch);

static void ccd_plan_columns(const struct ccd_board *board,
			     struct ccd_raster *raster)
{
	const struct ccd_axis *columns = &board->profile->columns;
	const struct ccd_geometry *geometry = &raster->geometry;
	u32 start = board->first_column - columns->front + geometry->crop.left;
	u32 black = board->first_column + columns->effective;
	/* In the middle of the rear black, clear of both edges, whole pairs */
	u32 clamp = min(CCD_CLAMP_COLUMNS, round_down(columns->rear - 2, 2));
	u32 clamp_start = black + (columns->rear - clamp) / 2;

	/* One pixel past the last column, since PBLK blanks one early */
	raster->h_time = (black + columns->rear + 1) * geometry->divider;
	raster->window = FIELD_PREP(CCDT_WINDOW_START, start) |
			 FIELD_PREP(CCDT_WINDOW_END,
				    start + geometry->crop.width);
	raster->clamp = FIELD_PREP(CCDT_CLAMP_START, clamp_start) |
			FIELD_PREP(CCDT_CLAMP_END, clamp_start + clamp);
	raster->settle = FIELD_PREP(CCDT_SETTLE_START, board->first_column) |
			 FIELD_PREP(CCDT_SETTLE_END, black);
	raster->settle_columns = board->basic_core ? clamp : columns->effective;
}

/* The clocks in which a serial link carries one line, if there is one */
static u32 ccd_link_clocks(const struct ccd_board *board,
			   const struct ccd_geometry *geometry)
{
	u64 bits = (geometry->frame.width + CCD_LINK_LINE_WORDS) *
		   CCD_LINK_WORD_BITS;
	u32 clocks;

	if (!board->link_bps)
		return 0;

	clocks = DIV64_U64_ROUND_UP(bits * 8 * board->pixel_rate,
				    (u64)board->link_bps *
				    CCD_LINK_BUSY_EIGHTHS);
	return roundup(clocks, geometry->divider);
}

/* Return: the line that the sensor would have behind the fastest link. */
static u32 ccd_plan_line(const struct ccd_board *board,
			 const struct ccd_mode *mode, struct ccd_raster *raster)
{
	const struct ccd_profile *profile = board->profile;
	const struct ccd_geometry *geometry = &raster->geometry;
	u32 nominal = profile->line_clocks * geometry->divider;
	u32 link = ccd_link_clocks(board, geometry);
	u32 room = max3(nominal, link, raster->h_time) - raster->h_time;
	u32 least = ccd_ns_to_clocks(board, profile->step.min_ns);
	u32 aim = ccd_ns_to_clocks(board, profile->step.aim_ns);
	u32 steps = profile->v_register->steps, line;

	/* Binning has no rate to keep, so its shifts lengthen the line. */
	if (!ccd_can_bin(mode))
		room = rounddown(room / geometry->shifts, geometry->divider);

	raster->step = max3(min(room / steps, aim), least,
			    (u32)CCD_MIN_STEP_CLOCKS);
	raster->shift = roundup(steps * raster->step, geometry->divider);

	line = max(nominal, geometry->shifts * raster->shift + raster->h_time);
	raster->line = max(line, link);
	raster->sweep_shifts = (raster->line - CCD_LOOKAHEAD_CLOCKS) /
			       raster->shift;
	return line;
}

static u32 ccd_pulse_clocks(const struct ccd_board *board,
			    const struct ccd_pulse *pulse)
{
	return min_t(u32, board->max_pulse,
		     ccd_ns_to_clocks(board, pulse->aim_ns + pulse->edge_ns));
}

static void ccd_plan_pulses(const struct ccd_board *board,
			    struct ccd_raster *raster)
{
	const struct ccd_profile *profile = board->profile;
	const struct ccd_v_register *v = profile->v_register;
	u32 duty;

	raster->sub_start = v->sub_after * raster->step;
	raster->sub_end = min(raster->sub_start +
			      ccd_pulse_clocks(board, &profile->sub),
			      v->sub_until * raster->step);

	/* A progressive register needs all its gates at once. */
	raster->in_turn = board->gates_in_turn && !raster->geometry.split &&
			  !v->progressive;
	raster->pulse = ccd_pulse_clocks(board, &profile->readout);
	raster->guard = max_t(u32, ccd_ns_to_clocks(board, CCD_GUARD_NS),
			      raster->step);
	raster->readout = raster->pulse;

	/* An electrode passes 15 V early on its way up, and late coming down */
	duty = raster->pulse +
	       ccd_ns_to_clocks(board, profile->readout.edge_ns) / 4;
	if (raster->in_turn) {
		raster->readout += raster->guard + raster->pulse;
		duty *= 2;
	}
	raster->pulse_end = raster->shift + raster->guard + raster->readout;
	raster->rest_lines = DIV_ROUND_UP(duty * (CCDT_PULSE_REST + 1),
					  raster->line);
}

/* Where the datasheet's short lines are too short, whole ones join them. */
static u32 ccd_transfer_clocks(const struct ccd_raster *raster, u32 clocks,
			       u32 line)
{
	u32 needed = raster->pulse_end + raster->guard + raster->shift +
		     CCD_AFE_MAX_WORDS * CCD_AFE_WORD_CLOCKS +
		     CCD_LOOKAHEAD_CLOCKS;

	return clocks + roundup(needed - min(clocks, needed), line);
}

/* The clocks of a whole frame at the datasheet's rate, but for slow scan */
static u32 ccd_datasheet_clocks(const struct ccd_board *board,
				const struct ccd_layout *layout,
				const struct ccd_geometry *geometry, u32 line)
{
	const struct ccd_mode *mode = layout->mode;
	u32 short_lines = geometry->frame.num_fields * mode->short_lines;

	/* Anything less than a whole frame runs flat out. */
	if (layout->binning != CCDCAP_BINNING_1X1 ||
	    geometry->crop.height < ccd_default_crop(board, mode).height)
		return 0;

	return (mode->lines - short_lines) * line +
	       short_lines * mode->short_clocks * geometry->divider;
}

/*
 * A sweep leaves charge in the H register, so lines without a shift follow it.
 * Those after the wanted lines are the first to go if the mode lacks the time.
 */
static void ccd_plan_span(const struct ccd_board *board,
			  struct ccd_raster *raster, unsigned int index,
			  u32 budget)
{
	const struct ccd_geometry *geometry = &raster->geometry;
	u32 first = geometry->field[index].first_packet;
	u32 last = first + geometry->lines * geometry->shifts - 1;
	struct ccd_span *span = &raster->span[index];
	u32 lines;

	span->top_shifts = first ? first - 1 : 0;
	span->bottom_shifts = geometry->last_packet -
			      min(last, geometry->last_packet);
	lines = DIV_ROUND_UP(span->top_shifts, raster->sweep_shifts) +
		geometry->lines +
		DIV_ROUND_UP(span->bottom_shifts, raster->sweep_shifts);

	span->top_flushes = first ? raster->flushes : 0;
	span->bottom_flushes = raster->flushes;
	if (budget && lines + span->top_flushes + span->bottom_flushes > budget)
		span->bottom_flushes = 1;
	if (budget && lines + span->top_flushes + 1 > budget &&
	    !board->flush_lines)
		span->top_flushes = min(span->top_flushes, 1U);

	span->read_lines = lines + span->top_flushes + span->bottom_flushes;
	/* With no rate to keep, spare a line for the AFE's black-level loop. */
	if (!budget)
		budget = span->read_lines + 1;
	span->lines = max3(span->read_lines, raster->rest_lines, budget);
}

/**
 * ccd_raster_plan - time a layout
 * @board: the hardware
 * @layout: what to read
 * @raster: the result. ccd_timing_compile() says whether it can be run.
 */
void ccd_raster_plan(const struct ccd_board *board,
		     const struct ccd_layout *layout, struct ccd_raster *raster)
{
	const struct ccd_mode *mode = layout->mode;
	struct ccd_geometry *geometry = &raster->geometry;
	struct ccdcap_frame *frame = &geometry->frame;
	u32 line, transfers, budget, lines = 0, i;

	ccd_layout_resolve(board, layout, geometry);
	ccd_plan_columns(board, raster);
	line = ccd_plan_line(board, mode, raster);
	ccd_plan_pulses(board, raster);
	raster->flushes = board->flush_lines ?: CCD_FLUSH_LINES;
	raster->transfer = ccd_transfer_clocks(raster, geometry->divider *
					       mode->short_lines *
					       mode->short_clocks, line);
	transfers = frame->num_fields * raster->transfer;

	budget = ccd_datasheet_clocks(board, layout, geometry, line);
	budget = DIV_ROUND_UP(budget - min(budget, transfers), raster->line);
	/* A slow link has broken that rate already. */
	if (budget < frame->num_fields * geometry->lines)
		budget = 0;

	for (i = 0; i < frame->num_fields; i++) {
		ccd_plan_span(board, raster, i,
			      (budget + frame->num_fields - 1 - i) /
			      frame->num_fields);
		lines += raster->span[i].lines;
	}

	raster->frame_clocks = (u64)lines * raster->line + transfers;
	raster->frame_lines = lines + DIV_ROUND_CLOSEST(transfers,
							raster->line);
	raster->hblank = raster->line / geometry->divider - frame->width;
	raster->vblank = raster->frame_lines - frame->height;
	frame->interval = ccd_interval(board, raster->frame_clocks);
}
EXPORT_SYMBOL_IF_KUNIT(ccd_raster_plan);
