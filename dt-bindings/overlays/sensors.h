/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Nominal board values for the sensor that -DSENSOR_<name> picks */
#if defined(SENSOR_icx076ak)
#define CCD_COMPATIBLE		"sony,icx076ak"
#define CCD_PIXEL_HZ		6750000
#define CCD_VL_MICROVOLT	8000000
/* An example: each part has its own, as a code on its back. */
#define CCD_VSUB_MICROVOLT	9000000
#elif defined(SENSOR_icx096ake)
#define CCD_COMPATIBLE		"sony,icx096ake"
#define CCD_PIXEL_HZ		9534965
#define CCD_VL_MICROVOLT	7500000
#elif defined(SENSOR_icx258ak)
#define CCD_COMPATIBLE		"sony,icx258ak"
#define CCD_PIXEL_HZ		14318182
#define CCD_VL_MICROVOLT	7000000
#elif defined(SENSOR_icx406aqf)
#define CCD_COMPATIBLE		"sony,icx406aqf"
#define CCD_PIXEL_HZ		18000000
#define CCD_VL_MICROVOLT	7500000
#elif defined(SENSOR_icx429akl)
#define CCD_COMPATIBLE		"sony,icx429akl"
#define CCD_PIXEL_HZ		14187500
/* Midway in what both the sensor and the V driver take */
#define CCD_VL_MICROVOLT	8750000
#elif defined(SENSOR_described)
/* Probe refuses all three, until a source of the user's replaces them. */
#define CCD_COMPATIBLE		"ccdcap,interline-ccd"
#define CCD_PIXEL_HZ		0
#define CCD_VL_MICROVOLT	0
/* Slow enough for any pixel clock */
#define CCD_SPI_HZ		1000000
#else
#error "pick a sensor, for example with -DSENSOR_icx429akl"
#endif

/* The core samples SCK with the pixel clock. */
#ifndef CCD_SPI_HZ
#define CCD_SPI_HZ		(CCD_PIXEL_HZ / 6)
#endif
