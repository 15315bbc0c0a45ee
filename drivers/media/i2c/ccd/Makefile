# SPDX-License-Identifier: GPL-2.0
# The uapi, register and compatibility headers serve both drivers.
ccflags-y := -I$(dir $(lastword $(MAKEFILE_LIST)))../../platform/ccdcap

ccdcap-sensor-y := $(addprefix compiler/ccd-, \
	afe.o clocking.o layout.o profiles.o program.o raster.o timing.o)
ccdcap-sensor-y += ccd-board.o ccd-core.o ccd-power.o ccd-stream.o
ccdcap-sensor-y += ccd-ctrls.o ccd-modes.o ccd-sensor.o ccd-subdev.o
ccdcap-i2c-y := ccd-i2c.o
ccdcap-spi-y := ccd-spi.o
ccdcap-kunit-y := $(addprefix tests/ccd-, afe-test.o machine.o timing-test.o)

obj-$(CONFIG_VIDEO_CCDCAP_SENSOR) += ccdcap-sensor.o
obj-$(CONFIG_VIDEO_CCDCAP_I2C) += ccdcap-i2c.o
obj-$(CONFIG_VIDEO_CCDCAP_SPI) += ccdcap-spi.o
obj-$(CONFIG_VIDEO_CCDCAP_KUNIT_TEST) += ccdcap-kunit.o
