/* SPDX-License-Identifier: GPL-2.0 */
/* What the datasheet says of a sensor */
#ifndef CCD_PROFILE_H
#define CCD_PROFILE_H

#include <linux/math.h>
#include <linux/mod_devicetable.h>
#include <linux/types.h>

#include "uapi/ccdcap.h"
#include "ccd-v-register.h"

#define CCD_OVERCLOCK_PERCENT	2

/**
 * enum ccd_scan - how photodiodes reach the V register
 * @CCD_SCAN_MIXED: two fields, each of all rows added in pairs
 * @CCD_SCAN_SPLIT: two fields, each of every second row
 * @CCD_SCAN_SPARSE: one field, of the rows on the A gates; a line is all that
 *	CCD_SPARSE_ROWS rows hold, added in the H register
 * @CCD_SCAN_PROGRESSIVE: one field, in which each row has a stage of its own
 */
enum ccd_scan {
	CCD_SCAN_MIXED,
	CCD_SCAN_SPLIT,
	CCD_SCAN_SPARSE,
	CCD_SCAN_PROGRESSIVE,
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
 * struct ccd_pulse - a readout or SUB pulse
 * @min_ns: the least time for which it must be flat
 * @aim_ns: the flat time to give it, where the mode and the core allow
 * @edge_ns: what the slowest V driver's edge takes off that time
 */
struct ccd_pulse {
	u16 min_ns;
	u16 aim_ns;
	u16 edge_ns;
};

/**
 * struct ccd_step - one of the steps of a V shift, with its edge
 * @min_ns: what the datasheet's fastest mode leaves for it
 * @aim_ns: time for the slowest electrode to settle, where the line has room
 */
struct ccd_step {
	u16 min_ns;
	u16 aim_ns;
};

/**
 * struct ccd_switching - the switching table of H1, H2 and RG
 * @h_level_ns: the least flat time of H1 and H2, high or low
 * @h_overlap_ns: the least for which one is flat high and the other flat low
 * @h_edge_ps: their typical edge
 * @rg_high_ns: the least flat time of RG, high
 * @rg_low_ns: and low
 * @rg_edge_ps: its typical edge
 */
struct ccd_switching {
	u16 h_level_ns;
	u16 h_overlap_ns;
	u16 h_edge_ps;
	u16 rg_high_ns;
	u16 rg_low_ns;
	u16 rg_edge_ps;
};

/**
 * struct ccd_profile - one sensor
 * @name: as printed on it
 * @described: it comes from the device tree
 * @v_register: its kind
 * @columns: the array, across
 * @rows: the array, down
 * @dummy_columns: cells of the H register before the first column
 * @dummy_stages: stages of the V register before the first row's
 * @first_row_on_v1: otherwise it is on V3
 * @tile: CCDCAP_FILTER_* from the first effective pixel on; zero if mono
 * @pixel_rate: nominal, in Hz
 * @line_clocks: the length of a line
 * @step: a step of a V shift
 * @readout: the readout pulse
 * @sub: the SUB pulse
 * @switching: the limits of the fast clocks
 * @rg_width: the default RG pulse, in 256ths of a pixel. The shortest that
 *	@switching allows leaves the reset level most time to settle; zero asks
 *	for that at the board's clock.
 * @vh: the positive rail
 * @vl: the negative rail
 * @vsub: the substrate bias, if it can come from outside
 * @vsub_tolerance_ppm: how closely that must match the code on the part
 * @needs_vsub: it has no bias of its own
 * @h_below_sub: H1 and H2 must stay below SUB, so low while @vh is down
 * @still_subs: SUB pulses due before a mechanical shutter's exposure
 * @still_bias_us: how long substrate bias control must be on before it
 * @default_exposure_us: fits into every mode at its datasheet rate
 * @readout_names: the Readout Mode menu, ending in NULL
 * @modes: the first is the default
 * @num_modes: their number
 */
struct ccd_profile {
	const char *name;
	bool described;
	const struct ccd_v_register *v_register;
	struct ccd_axis columns;
	struct ccd_axis rows;
	u16 dummy_columns;
	u16 dummy_stages;
	bool first_row_on_v1;
	const u8 (*tile)[CCDCAP_TILE_COLUMNS];

	u32 pixel_rate;
	u16 line_clocks;
	struct ccd_step step;
	struct ccd_pulse readout;
	struct ccd_pulse sub;
	struct ccd_switching switching;
	u8 rg_width;

	struct ccd_range vh;
	struct ccd_range vl;
	struct ccd_range vsub;
	u32 vsub_tolerance_ppm;
	bool needs_vsub;
	bool h_below_sub;

	u16 still_subs;
	u16 still_bias_us;

	u32 default_exposure_us;
	const char * const *readout_names;
	const struct ccd_mode *modes;
	unsigned int num_modes;
};

static inline u32 ccd_fastest_rate(const struct ccd_profile *profile)
{
	return mult_frac(profile->pixel_rate, 100 + CCD_OVERCLOCK_PERCENT, 100);
}

extern const u8 ccd_cmyg[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS];
extern const u8 ccd_rggb[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS];
extern const char * const ccd_video_readouts[];

/* The known sensors: each entry's data is a struct ccd_profile. */
extern const struct of_device_id ccd_profiles[];

#endif
