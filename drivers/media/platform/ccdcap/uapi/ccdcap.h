/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* User-space interface of ccdcap. Every number in this file is frozen. */
#ifndef _UAPI_CCDCAP_H
#define _UAPI_CCDCAP_H

#include <linux/types.h>
#include <linux/videodev2.h>

/*
 * Complementary colour mosaics: little-endian 16-bit samples, left-aligned,
 * exactly as in V4L2_PIX_FMT_Y16. In CMYG a sample is one photosite; in
 * CMYG_SUM, row y is the sum of sensor rows y and y + 1.
 */
#define V4L2_PIX_FMT_CCDCAP_CMYG	v4l2_fourcc('C', 'M', 'Y', 'G')
#define V4L2_PIX_FMT_CCDCAP_CMYG_SUM	v4l2_fourcc('C', 'M', 'Y', 'S')

/* One struct ccdcap_metadata per buffer */
#define V4L2_META_FMT_CCDCAP		v4l2_fourcc('C', 'C', 'D', 'M')

/*
 * Bus codes for the two mosaics, with which the sub-device can be asked for
 * one of them. The grey codes fit every mode, and are the default.
 */
#define MEDIA_BUS_FMT_CCDCAP_CMYG12_1X12	0x5c01
#define MEDIA_BUS_FMT_CCDCAP_CMYG_SUM12_1X12	0x5c02
#define MEDIA_BUS_FMT_CCDCAP_CMYG16_1X16	0x5c03
#define MEDIA_BUS_FMT_CCDCAP_CMYG_SUM16_1X16	0x5c04

#define V4L2_CID_USER_CCDCAP_BASE	(V4L2_CID_USER_BASE + 0x1c00)

/* Menu. Its items depend on the sensor; item 0 is the default. */
#define V4L2_CID_CCDCAP_READOUT_MODE	(V4L2_CID_USER_CCDCAP_BASE + 0)

/*
 * Read-only __u8[CCDCAP_TILE_ROWS][CCDCAP_TILE_COLUMNS]: the filters behind the
 * top left samples of the frame, as CCDCAP_FILTER_* bits. A sum of two colours
 * has two bits, and a monochrome frame none. With V4L2_FIELD_ALTERNATE the
 * even rows describe the top field and the odd rows the bottom field.
 */
#define V4L2_CID_CCDCAP_COLOUR_TILE	(V4L2_CID_USER_CCDCAP_BASE + 1)

#define CCDCAP_TILE_ROWS		4
#define CCDCAP_TILE_COLUMNS		2

#define CCDCAP_FILTER_RED		0x01
#define CCDCAP_FILTER_GREEN		0x02
#define CCDCAP_FILTER_BLUE		0x04
#define CCDCAP_FILTER_CYAN		0x08
#define CCDCAP_FILTER_MAGENTA		0x10
#define CCDCAP_FILTER_YELLOW		0x20

/* Integer: the converter's code for optical black, in 12-bit steps */
#define V4L2_CID_CCDCAP_CLAMP_LEVEL	(V4L2_CID_USER_CCDCAP_BASE + 2)

/* Menu: charge binning, columns by rows */
#define V4L2_CID_CCDCAP_BINNING		(V4L2_CID_USER_CCDCAP_BASE + 3)

enum ccdcap_binning {
	CCDCAP_BINNING_1X1 = 0,
	CCDCAP_BINNING_1X2 = 1,
	CCDCAP_BINNING_1X4 = 2,
	CCDCAP_BINNING_2X2 = 3,
};

/* Menu: lower the output amplifier's supply during the exposure */
#define V4L2_CID_CCDCAP_GLOW_REDUCTION	(V4L2_CID_USER_CCDCAP_BASE + 4)

enum ccdcap_glow_reduction {
	CCDCAP_GLOW_REDUCTION_OFF = 0,
	CCDCAP_GLOW_REDUCTION_AUTO = 1,
	CCDCAP_GLOW_REDUCTION_ON = 2,
};

/* Menu: what starts an exposure */
#define V4L2_CID_CCDCAP_TRIGGER_MODE	(V4L2_CID_USER_CCDCAP_BASE + 5)

enum ccdcap_trigger_mode {
	CCDCAP_TRIGGER_FREE_RUNNING = 0,
	CCDCAP_TRIGGER_SOFTWARE = 1,
	CCDCAP_TRIGGER_EDGE = 2,
	CCDCAP_TRIGGER_PULSE_WIDTH = 3,
};

/* Menu: the active level of the trigger input */
#define V4L2_CID_CCDCAP_TRIGGER_POLARITY (V4L2_CID_USER_CCDCAP_BASE + 6)

enum ccdcap_trigger_polarity {
	CCDCAP_TRIGGER_ACTIVE_HIGH = 0,
	CCDCAP_TRIGGER_ACTIVE_LOW = 1,
};

/* Integer: microseconds from the trigger to the exposure */
#define V4L2_CID_CCDCAP_TRIGGER_DELAY	(V4L2_CID_USER_CCDCAP_BASE + 7)

/* Button */
#define V4L2_CID_CCDCAP_SOFTWARE_TRIGGER (V4L2_CID_USER_CCDCAP_BASE + 8)

/* Menu. It exists only where the device tree declares a mechanical shutter. */
#define V4L2_CID_CCDCAP_SHUTTER_MODE	(V4L2_CID_USER_CCDCAP_BASE + 9)

enum ccdcap_shutter_mode {
	CCDCAP_SHUTTER_OPEN = 0,
	CCDCAP_SHUTTER_STILL = 1,
	CCDCAP_SHUTTER_DARK = 2,
};

/* Boolean. Off leaves the photodiodes unread, so a frame shows smear alone. */
#define V4L2_CID_CCDCAP_READOUT_PULSE	(V4L2_CID_USER_CCDCAP_BASE + 10)

/* Integer: what the pixel clock is divided by for the H and sampling clocks */
#define V4L2_CID_CCDCAP_SLOW_SCAN	(V4L2_CID_USER_CCDCAP_BASE + 11)

/* Integer, signed: the front end's offset code. Only where it has one. */
#define V4L2_CID_CCDCAP_AFE_OFFSET	(V4L2_CID_USER_CCDCAP_BASE + 12)

/* Menu: the converter's full scale. Only where the front end has a choice. */
#define V4L2_CID_CCDCAP_INPUT_RANGE	(V4L2_CID_USER_CCDCAP_BASE + 13)

enum ccdcap_input_range {
	CCDCAP_INPUT_RANGE_4V = 0,
	CCDCAP_INPUT_RANGE_2V = 1,
};

/*
 * __u8[6][2]: when H1, H2, RG, SHP, SHD and DATACLK rise and fall, in 256ths
 * of a pixel; the step is what the core can play. It gives ERANGE if a
 * switching table would break, and EBUSY while streaming.
 */
#define V4L2_CID_CCDCAP_PIXEL_EDGES	(V4L2_CID_USER_CCDCAP_BASE + 14)

/*
 * Read-only integer: the sensor's temperature in thousandths of a degree
 * Celsius. It exists only where the device tree names a thermometer.
 */
#define V4L2_CID_CCDCAP_TEMPERATURE	(V4L2_CID_USER_CCDCAP_BASE + 15)

/* Read-only integer: the converter's bits. Drivers without it have 12. */
#define V4L2_CID_CCDCAP_SAMPLE_BITS	(V4L2_CID_USER_CCDCAP_BASE + 16)

/* Read-only menu: the fields in which a frame is read out */
#define V4L2_CID_CCDCAP_FIELD_ORDER	(V4L2_CID_USER_CCDCAP_BASE + 17)

enum ccdcap_field_order {
	CCDCAP_FIELD_ORDER_SINGLE = 0,
	CCDCAP_FIELD_ORDER_TOP_FIRST = 1,
	CCDCAP_FIELD_ORDER_BOTTOM_FIRST = 2,
};

/* Button: puts every other control but the pixel edges back to its default */
#define V4L2_CID_CCDCAP_RESTORE_DEFAULTS (V4L2_CID_USER_CCDCAP_BASE + 18)

/*
 * Boolean. On pulses only the gates of the modes that skip rows, so a whole
 * frame shows which rows they read. It exists only where there are such modes.
 */
#define V4L2_CID_CCDCAP_SPARSE_GATES_ONLY (V4L2_CID_USER_CCDCAP_BASE + 19)

/*
 * Boolean: holds the sensor at the set point. The driver clears it, and logs
 * why, on a fault and before system sleep. This and the next two exist only
 * where the device tree names a cooler.
 */
#define V4L2_CID_CCDCAP_COOLER		(V4L2_CID_USER_CCDCAP_BASE + 20)

/* Integer: in thousandths of a degree Celsius */
#define V4L2_CID_CCDCAP_COOLER_SET_POINT (V4L2_CID_USER_CCDCAP_BASE + 21)

/* Read-only integer: the duty cycle, in percent */
#define V4L2_CID_CCDCAP_COOLER_POWER	(V4L2_CID_USER_CCDCAP_BASE + 22)

/*
 * Read-only __u32[4]: what ccdcap,pipeline-delay, ccdcap,first-column,
 * ccdcap,first-row and ccdcap,field-parity are unless the device tree gives
 * them.
 */
#define V4L2_CID_CCDCAP_NOMINAL_ORIGIN	(V4L2_CID_USER_CCDCAP_BASE + 23)

#define CCDCAP_METADATA_VERSION		1

/* Errors. With any of these the image buffer has V4L2_BUF_FLAG_ERROR. */
#define CCDCAP_META_OVERFLOW		0x00000001 /* memory was too slow */
#define CCDCAP_META_SHORT		0x00000002 /* samples are missing */
#define CCDCAP_META_LONG		0x00000004 /* too many of them */
#define CCDCAP_META_BUS_ERROR		0x00000008 /* a memory write failed */
#define CCDCAP_META_NO_RECORD		0x00000010 /* the facts below are 0 */
#define CCDCAP_META_ERRORS		0x0000ffff
/* Conditions */
#define CCDCAP_META_TEST_PATTERN	0x00010000
#define CCDCAP_META_DARK		0x00020000 /* the shutter stayed shut */
#define CCDCAP_META_GLOW_REDUCED	0x00040000
#define CCDCAP_META_NO_READOUT_PULSE	0x00080000
#define CCDCAP_META_LATE		0x00100000 /* the readout had to wait */
#define CCDCAP_META_TEMPERATURE		0x00200000 /* that field is valid */

/**
 * struct ccdcap_metadata - what the hardware did for one image buffer
 * @version: CCDCAP_METADATA_VERSION. Later versions only add fields.
 * @size: bytes in this structure
 * @flags: CCDCAP_META_* bits
 * @sequence: the image buffer's sequence number
 * @field: the image buffer's enum v4l2_field
 * @exposure_ns: how long each photosite of the first field was exposed
 * @exposure_start_ns: CLOCK_MONOTONIC when the first field's exposure began
 * @exposure_end_ns: CLOCK_MONOTONIC when the last field's exposure ended
 * @gain: the applied V4L2_CID_ANALOGUE_GAIN
 * @clamp_level: the applied V4L2_CID_CCDCAP_CLAMP_LEVEL
 * @black_mean: mean of the optical black columns, on the scale of Y16
 * @trigger_count: triggers accepted since streaming began, modulo 65536
 * @triggers_missed: triggers that came too early, modulo 65536
 * @temperature: of the sensor in thousandths of a degree Celsius, if @flags
 *	has CCDCAP_META_TEMPERATURE
 * @last_exposure_ns: as @exposure_ns, for the buffer's last field
 * @late_ns: how long the readout waited for the host
 * @afe_offset: the applied V4L2_CID_CCDCAP_AFE_OFFSET
 * @input_range: the applied V4L2_CID_CCDCAP_INPUT_RANGE
 * @sample_bits: the value of V4L2_CID_CCDCAP_SAMPLE_BITS
 * @slow_scan: the applied V4L2_CID_CCDCAP_SLOW_SCAN
 * @reserved: zero
 *
 * A driver may leave all from @temperature on at zero. If @sample_bits is zero,
 * read it as 12, @slow_scan as 1, and @last_exposure_ns as @exposure_ns.
 */
struct ccdcap_metadata {
	__u16 version;
	__u16 size;
	__u32 flags;
	__u32 sequence;
	__u32 field;
	__u64 exposure_ns;
	__u64 exposure_start_ns;
	__u64 exposure_end_ns;
	__u32 gain;
	__u32 clamp_level;
	__u32 black_mean;
	__u32 trigger_count;
	__u32 triggers_missed;
	__s32 temperature;
	__u64 last_exposure_ns;
	__u64 late_ns;
	__s32 afe_offset;
	__u32 input_range;
	__u32 sample_bits;
	__u32 slow_scan;
	__u32 reserved[8];
};

#endif
