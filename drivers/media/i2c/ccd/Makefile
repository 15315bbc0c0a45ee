# SPDX-License-Identifier: GPL-2.0
# The uapi, register and compatibility headers serve both drivers.
ccflags-y := -I$(dir $(lastword $(MAKEFILE_LIST)))../../platform/ccdcap

ccdcap-sensor-y := $(addprefix compiler/ccd-, \
	ad9826.o ad9945.o clocking.o description.o fitting.o layout.o \
	profiles.o program.o raster.o timing.o v-register.o waves.o)
ccdcap-sensor-y += $(addprefix ccd-, \
	board.o core.o cycle.o head.o hold.o power.o pulls.o sensor-node.o \
	strays.o stream.o)
ccdcap-sensor-y += $(addprefix ccd-, \
	active.o cooler.o ctrls.o edges.o format.o lifetime.o modes.o sensor.o \
	subdev.o thermometer.o)
ccdcap-i2c-y := ccd-i2c.o
ccdcap-spi-y := ccd-spi.o
ccdcap-kunit-y := $(addprefix tests/ccd-, \
	afe-test.o description-test.o fitting-test.o fixture.o head-test.o \
	machine.o timing-test.o)

obj-$(CONFIG_VIDEO_CCDCAP_SENSOR) += ccdcap-sensor.o
obj-$(CONFIG_VIDEO_CCDCAP_I2C) += ccdcap-i2c.o
obj-$(CONFIG_VIDEO_CCDCAP_SPI) += ccdcap-spi.o
obj-$(CONFIG_VIDEO_CCDCAP_KUNIT_TEST) += ccdcap-kunit.o
