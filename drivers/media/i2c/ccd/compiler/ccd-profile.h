/* SPDX-License-Identifier: GPL-2.0 */
/* What the datasheet says of a sensor, and what a board adds to that */
#ifndef CCD_PROFILE_H
#define CCD_PROFILE_H

#include <linux/mod_devicetable.h>
#include <linux/types.h>

#include "uapi/ccdcap.h"

/**
 * enum ccd_scan - how photodiodes reach the V register
 * @CCD_SCAN_MIXED: two fields, each of all rows added in pairs
 * @CCD_SCAN_SPLIT: two fields, each of every second row
 * @CCD_SCAN_SPARSE: one field, of the rows on the A gates; a line is all that
 *	CCD_SPARSE_ROWS rows hold, added in the H register
 */
enum ccd_scan {
	CCD_SCAN_MIXED,
	CCD_SCAN_SPLIT,
	CCD_SCAN_SPARSE,
};

#define CCD_SPARSE_ROWS		8

/**
 * struct ccd_mode - one readout mode in one timing
 * @readout: its item in the Readout Mode menu
 * @standard: tells the timings of one readout apart; 0 is the default
 * @scan: how it reads the photodiodes
 * @band_lines: output lines, if it sweeps the top and bottom away
 * @lines: lines in a frame, the short ones included
 * @short_lines: lines of each field that hold the readout pulse
 * @short_clocks: the length of those
 */
struct ccd_mode {
	u8 readout;
	u8 standard;
	enum ccd_scan scan;
	u16 band_lines;
	u16 lines;
	u16 short_lines;
	u16 short_clocks;
};

/**
 * struct ccd_axis - the rows, or the columns, in the order of readout
 * @front: optical black before the effective ones
 * @effective: those that see light
 * @rear: optical black after them
 * @pitch_nm: the size of a cell
 */
struct ccd_axis {
	u16 front;
	u16 effective;
	u16 rear;
	u16 pitch_nm;
};

/**
 * struct ccd_range - the limits of a rail, as magnitudes
 * @min_mv: the lowest voltage
 * @max_mv: the highest
 */
struct ccd_range {
	u16 min_mv;
	u16 max_mv;
};

/**
 * struct ccd_pulse - the width of a pulse
 * @min_ns: the least that works
 * @typ_ns: what to aim for
 */
struct ccd_pulse {
	u16 min_ns;
	u16 typ_ns;
};

/**
 * struct ccd_profile - one sensor
 * @name: as printed on it
 * @columns: the array, across
 * @rows: the array, down
 * @dummy_columns: cells of the H register before the first column
 * @first_row_on_v1: otherwise it is on V3
 * @tile: CCDCAP_FILTER_* from the first effective pixel on
 * @pixel_rate: nominal, in Hz
 * @line_clocks: the length of a line
 * @step_clocks: one of the eight steps of a V shift
 * @readout: the readout pulse
 * @sub: the SUB pulse
 * @h_min_ns: the shortest high or low time of H1 and H2
 * @rg_min_ns: the shortest RG pulse
 * @vh: the positive rail
 * @vl: the negative rail
 * @vsub: the substrate bias, if it can come from outside
 * @vsub_tolerance_ppm: how closely that must match the code on the part
 * @needs_vsub: it has no bias of its own
 * @still_subs: SUB pulses due before a mechanical shutter's exposure
 * @still_bias_us: how long substrate bias control must be on before it
 * @default_exposure_us: fits into every mode at its datasheet rate
 * @readout_names: the Readout Mode menu, ending in NULL
 * @modes: the first is the default
 * @num_modes: their number
 */
struct ccd_profile {
	const char *name;
	struct ccd_axis columns;
	struct ccd_axis rows;
	u16 dummy_columns;
	bool first_row_on_v1;
	const u8 (*tile)[CCDCAP_TILE_COLUMNS];

	u32 pixel_rate;
	u16 line_clocks;
	u16 step_clocks;
	struct ccd_pulse readout;
	struct ccd_pulse sub;
	u16 h_min_ns;
	u16 rg_min_ns;

	struct ccd_range vh;
	struct ccd_range vl;
	struct ccd_range vsub;
	u32 vsub_tolerance_ppm;
	bool needs_vsub;

	u16 still_subs;
	u16 still_bias_us;

	u32 default_exposure_us;
	const char * const *readout_names;
	const struct ccd_mode *modes;
	unsigned int num_modes;
};

enum ccd_wave { CCD_H1, CCD_H2, CCD_RG, CCD_SHP, CCD_SHD, CCD_DATACLK, CCD_WAVES };

#define CCD_WAVE_SLOTS		8

/**
 * struct ccd_board - a sensor as fitted: its profile after the device tree
 * @profile: the sensor
 * @afe: its analogue front end
 * @pixel_rate: the real one, in Hz
 * @first_row: rows before the first effective one
 * @first_column: H clocks before the first effective pixel
 * @first_row_on_v1: otherwise it is on V3
 * @tile_column: where in the profile's tile the first effective pixel is
 * @tile_row: likewise
 * @pipeline_delay: of the AFE, in clocks
 * @waves: each fast pin's level in each slot of a pixel
 * @inverted_pins: CCDT_INVERT_* bits
 * @has_shutter: a mechanical one
 * @shutter_open_us: from the command until it is open
 * @shutter_close_us: from the command until it is shut
 * @amplifier_settle_us: from raising its supply until it works
 */
struct ccd_board {
	const struct ccd_profile *profile;
	const struct ccd_afe *afe;
	u32 pixel_rate;
	u32 first_row;
	u32 first_column;
	u32 first_row_on_v1;
	u32 tile_column;
	u32 tile_row;
	u32 pipeline_delay;
	u32 waves[CCD_WAVES];
	u32 inverted_pins;
	bool has_shutter;
	u32 shutter_open_us;
	u32 shutter_close_us;
	u32 amplifier_settle_us;
};

extern const struct of_device_id ccd_profiles[];

void ccd_board_init(struct ccd_board *board, const struct ccd_profile *profile,
		    const struct ccd_afe *afe);

#endif
