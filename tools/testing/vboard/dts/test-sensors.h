/* SPDX-License-Identifier: GPL-2.0 */
/*
 * In place of overlays/sensors.h, for the sensors that the driver knows only
 * from their nodes. The progressive ones run below their own pixel rates, which
 * the timing core cannot reach.
 */
#if defined(SENSOR_icx259al)
#define TEST_SENSOR		"sensors/icx259al.dtsi"
#define CCD_COMPATIBLE		"sony,icx259al", "ccdcap,interline-ccd"
#define CCD_PIXEL_HZ		14187500
#define CCD_VL_MICROVOLT	7000000
#elif defined(SENSOR_icx285al)
#define TEST_SENSOR		"sensors/icx285al.dtsi"
#define CCD_COMPATIBLE		"sony,icx285al", "ccdcap,interline-ccd"
#define CCD_PIXEL_HZ		18000000
#define CCD_VL_MICROVOLT	7000000
#elif defined(SENSOR_icx424al)
#define TEST_SENSOR		"sensors/icx424al.dtsi"
#define CCD_COMPATIBLE		"sony,icx424al", "ccdcap,interline-ccd"
#define CCD_PIXEL_HZ		18000000
#define CCD_VL_MICROVOLT	7500000
#endif

#ifdef TEST_SENSOR
#define CCD_SPI_HZ		(CCD_PIXEL_HZ / 6)
#endif
