/* SPDX-License-Identifier: GPL-2.0 */
/* Which photosites make which samples: mode, crop and binning */
#ifndef CCD_LAYOUT_H
#define CCD_LAYOUT_H

#include <linux/bits.h>
#include <linux/videodev2.h>

#include "ccdcap-source.h"
#include "ccd-fitting.h"

/**
 * struct ccd_layout - what the user chose
 * @mode: one of the profile's
 * @binning: an enum ccdcap_binning
 * @shutter: an enum ccdcap_shutter_mode
 * @alternate: a buffer for each field, where there are two exposed in turn
 * @stacked: otherwise two fields travel as one, the first read above the second
 * @divider: slow scan: clocks in a pixel, kept within the board's limits
 * @crop: as asked for, so that trimming it for one binning does not outlast it
 */
struct ccd_layout {
	const struct ccd_mode *mode;
	u32 binning;
	u32 shutter;
	bool alternate;
	bool stacked;
	u32 divider;
	struct v4l2_rect crop;
};

/**
 * struct ccd_field - how to read one field
 * @gates: those to pulse, as CCD_GATES_* bits
 * @halt: the step of a V shift after which to pulse them
 * @first_packet: further shifts until the first wanted one is in the H register
 */
struct ccd_field {
	u8 gates;
	u8 halt;
	u16 first_packet;
};

/**
 * struct ccd_geometry - what follows from a layout
 * @crop: the photosites that are read
 * @frame: what the receiver sees
 * @tile: the value of V4L2_CID_CCDCAP_COLOUR_TILE
 * @split: each field leaves the other's rows in their photodiodes
 * @still: the mechanical shutter ends the exposure
 * @divider: clocks in a pixel
 * @shifts: V shifts for a line
 * @lines: lines in a field
 * @last_packet: after this many shifts the V register is empty
 * @field: in the order of readout
 */
struct ccd_geometry {
	struct v4l2_rect crop;
	struct ccdcap_frame frame;
	u8 tile[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS];
	bool split;
	bool still;
	u32 divider;
	u32 shifts;
	u32 lines;
	u32 last_packet;
	struct ccd_field field[2];
};

struct v4l2_rect ccd_array(const struct ccd_board *board);
struct v4l2_rect ccd_bounds(const struct ccd_board *board,
			    const struct ccd_mode *mode);
struct v4l2_rect ccd_default_crop(const struct ccd_board *board,
				  const struct ccd_mode *mode);
bool ccd_can_bin(const struct ccd_mode *mode);
void ccd_layout_init(const struct ccd_board *board, struct ccd_layout *layout);
void ccd_layout_set_mode(const struct ccd_board *board,
			 struct ccd_layout *layout,
			 const struct ccd_mode *mode);
void ccd_layout_resolve(const struct ccd_board *board,
			const struct ccd_layout *layout,
			struct ccd_geometry *geometry);

#endif
